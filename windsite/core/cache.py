"""Django's cache as plain files, which hold bytes or JSON and are trusted only when whole.

`cache` holds what can be computed again, and each machine may have its own. `shared` holds the
little that processes tell each other outside the database, and lies in the home.
"""

import hashlib
import json
import logging
import os
import random
import time
import uuid
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from struct import Struct
from typing import Any, cast

from django.core.cache import cache, caches
from django.core.cache.backends.base import DEFAULT_TIMEOUT, BaseCache
from django.utils.connection import ConnectionProxy
from filelock import FileLock

HEAD = Struct("<Id?")  # the checksum of all that follows, when it expires, and whether it is JSON
SUFFIX = ".entry"
RESTORED = "restored"  # the key of when a backup last took the database's place
SLACK = 0.02  # of the limit: about so much is written between two culls
ABANDONED = 3600  # seconds, after which a half-written file has no writer

logger = logging.getLogger(__name__)


class Cache(BaseCache):
    """A full disk or a damaged file costs time, and never a page or a job."""

    def __init__(self, folder: str | Path, params: dict[str, Any]) -> None:
        super().__init__(params)
        self.folder, self.limit = Path(folder), params.get("OPTIONS", {}).get("size_limit")

    def get(self, key: Any, default: Any = None, version: Any = None) -> Any:
        path = self._path(key)
        try:
            content = path.read_bytes()
        except OSError:
            return default
        if len(content) < HEAD.size:
            return default
        checksum, expires, is_json = HEAD.unpack_from(content)
        if checksum != zlib.crc32(memoryview(content)[4:]) or expires <= time.time():
            return default
        with suppress(OSError):
            os.utime(path, (time.time(),) * 2)  # what was used least recently goes first
        return json.loads(content[HEAD.size :]) if is_json else content[HEAD.size :]

    def set(
        self, key: Any, value: Any, timeout: Any = DEFAULT_TIMEOUT, version: Any = None
    ) -> None:
        try:
            self.write(key, value, timeout)
        except OSError as error:
            logger.warning("%s cannot be written to: %s", self.folder, error)

    def write(self, key: str, value: Any, timeout: Any = DEFAULT_TIMEOUT) -> None:
        """Store a value as `set`, for a caller that must know of a failure."""
        is_json, expires = not isinstance(value, bytes), self.get_backend_timeout(timeout)
        body = HEAD.pack(0, float("inf") if expires is None else expires, is_json)[4:]
        body += json.dumps(value).encode() if is_json else value
        self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        partial = self.folder / f"{uuid.uuid4().hex}.partial{SUFFIX}"
        try:
            partial.touch(mode=0o600)
            partial.write_bytes(zlib.crc32(body).to_bytes(4, "little") + body)
            partial.replace(self._path(key))
        finally:
            partial.unlink(missing_ok=True)
        # By chance, since no one process sees all that is written.
        if self.limit and random.random() * SLACK * self.limit < len(body):
            self.tidy()

    def add(
        self, key: Any, value: Any, timeout: Any = DEFAULT_TIMEOUT, version: Any = None
    ) -> bool:
        if is_new := not self.has_key(key):
            self.set(key, value, timeout)
        return is_new

    def touch(self, key: Any, timeout: Any = DEFAULT_TIMEOUT, version: Any = None) -> bool:
        if (value := self.get(key)) is not None:
            self.set(key, value, timeout)
        return value is not None

    def delete(self, key: Any, version: Any = None) -> bool:
        with suppress(OSError):
            self._path(key).unlink()
            return True
        return False

    def clear(self) -> None:
        for path in self.folder.glob(f"*{SUFFIX}"):
            path.unlink(missing_ok=True)

    def tidy(self) -> None:
        """Drop what has expired, and then what is over the limit."""
        entries, now = [], time.time()
        for path in self.folder.glob(f"*{SUFFIX}"):
            with suppress(OSError), path.open("rb") as file:
                status, head = os.fstat(file.fileno()), file.read(HEAD.size)
                if ".partial" in path.name or len(head) < HEAD.size:
                    has_expired = status.st_mtime < now - ABANDONED
                else:
                    has_expired = HEAD.unpack(head)[1] <= now
                    entries += [] if has_expired else [(status.st_mtime, status.st_size, path)]
                if has_expired:
                    path.unlink()
        size = 0
        for _used, own, path in sorted(entries, reverse=True):
            if self.limit and (size := size + own) > self.limit:
                path.unlink(missing_ok=True)

    def _path(self, key: str) -> Path:
        # A restore cannot empty other machines' caches, so it changes every key.
        restored = "" if self.limit is None else shared.get(RESTORED, "")
        digest = hashlib.sha256(f"{restored}{key}".encode(errors="replace")).hexdigest()
        return self.folder / (digest + SUFFIX)


shared = cast(Cache, ConnectionProxy(caches, "shared"))


def get_or_compute(kind: str, identity: object, make: Callable[[], bytes], seconds: float) -> bytes:
    """Kept under the repr of `identity`. Of several who ask at once, only one makes it."""
    digest = hashlib.sha256(repr(identity).encode()).hexdigest()
    key = f"{kind}:{digest}"
    if (value := cache.get(key)) is None:
        with cache_lock(f"{kind}-{digest[:2]}"):  # shared, so that the locks' files stay few
            if (value := cache.get(key)) is None:
                cache.set(key, value := make(), seconds)
    return value


@contextmanager
def cache_lock(name: str) -> Iterator[None]:
    """A lock among the cache's users. It only saves work, so it goes ahead where it cannot lock."""
    with ExitStack() as held:
        with suppress(OSError, NotImplementedError):
            held.enter_context(FileLock(cast(Cache, cache).folder / "locks" / name))
        yield


def source_hash(files: Iterable[Path]) -> str:
    """Hash source files, so that an upgrade does not use what the last version cached."""
    return hashlib.sha256(b"".join(path.read_bytes() for path in sorted(files))).hexdigest()
