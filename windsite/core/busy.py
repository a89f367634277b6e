"""A request waits only briefly for a writer, so that waiting ones never use up the web threads."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import Any

from django.db import Error, connection
from django.db.backends.signals import connection_created
from django.dispatch import receiver

LONG_TIMEOUT, SHORT_TIMEOUT = 5.0, 0.5  # seconds
LOCK_NOT_AVAILABLE = "55P03"  # PostgreSQL's code

_patient_places = threading.Semaphore(2)  # in a process; any further writer is hasty
_seconds: ContextVar[float | None] = ContextVar("seconds to wait for a lock", default=None)


def is_busy(error: BaseException) -> bool:
    """Return whether the database gave up waiting for another writer."""
    is_timeout = getattr(error.__cause__, "sqlstate", None) == LOCK_NOT_AVAILABLE
    return isinstance(error, Error) and (is_timeout or "database is locked" in str(error))


@contextmanager
def waiting_briefly() -> Iterator[None]:
    has_place = _patient_places.acquire(blocking=False)
    try:
        with waiting_at_most(LONG_TIMEOUT if has_place else SHORT_TIMEOUT):
            yield
    finally:
        if has_place:
            _patient_places.release()


@contextmanager
def waiting_at_most(seconds: float) -> Iterator[None]:
    before = _seconds.set(seconds)
    _apply()
    try:
        yield
    finally:
        _seconds.reset(before)
        _apply()


@receiver(connection_created)
def _on_connecting(**_signal: Any) -> None:
    if _seconds.get() is not None:
        _apply()


def _apply() -> None:
    if connection.connection is None:
        return
    seconds = _seconds.get() or connection.settings_dict["OPTIONS"].get("timeout", 0)
    setting = "PRAGMA busy_timeout" if connection.vendor == "sqlite" else "SET lock_timeout"
    # A broken connection will be reported by the next query.
    with suppress(Error), connection.wrap_database_errors:
        connection.connection.execute(f"{setting} = {round(1000 * seconds)}")
