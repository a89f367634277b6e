"""Named locks that die with their process, so a killed worker leaves nothing held."""

import hashlib
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar

from django.conf import settings
from django.db import Error, connection
from filelock import FileLock, Timeout

_mine: ContextVar[frozenset[str]] = ContextVar("locks held", default=frozenset())


@contextmanager
def exclusive(name: str, *, wait: bool = False) -> Iterator[bool]:
    """Hold the lock for the block. Yields False if it is taken and `wait` is off."""
    if name in _mine.get():
        # PostgreSQL would grant it again and a file lock would deadlock: make them agree.
        yield wait
        return
    hold = _advisory_lock if connection.vendor == "postgresql" else _file_lock
    with hold(_digest(name), wait) as held:
        before = _mine.set(_mine.get() | {name} if held else _mine.get())
        try:
            yield held
        finally:
            _mine.reset(before)


def remove_unused() -> None:
    """Every job leaves a lock's file behind. This removes those that are free and a day old."""
    for file in (settings.WINDSITE_HOME / "locks").glob("?" * 16):
        with suppress(OSError, Timeout):
            if file.stat().st_mtime < time.time() - 24 * 3600:
                with FileLock(file, blocking=False):
                    file.unlink()


def _digest(name: str) -> bytes:
    return hashlib.blake2b(name.encode(), digest_size=8).digest()


@contextmanager
def _advisory_lock(digest: bytes, wait: bool) -> Iterator[bool]:
    key = int.from_bytes(digest, signed=True)
    function = "pg_advisory_lock" if wait else "pg_try_advisory_lock"
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {function}(%s)", [key])
        held = bool(cursor.fetchone()[0]) or wait
    try:
        yield held
    finally:
        if held:
            # A cut connection has released the lock already.
            with suppress(Error), connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_unlock(%s)", [key])


@contextmanager
def _file_lock(digest: bytes, wait: bool) -> Iterator[bool]:
    lock = FileLock(settings.WINDSITE_HOME / "locks" / digest.hex())
    with suppress(Timeout):
        lock.acquire(blocking=wait)
    try:
        yield lock.is_locked
    finally:
        lock.release()
