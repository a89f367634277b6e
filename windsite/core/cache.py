"""The cache: DiskCache, limited in bytes, which drops what was used least recently."""

import hashlib
import logging
import sqlite3
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from diskcache import DjangoCache, Timeout
from django.core.cache import cache
from django.core.cache.backends.base import BaseCache

from windsite.core.locks import in_turn

logger = logging.getLogger(__name__)


def _or_else(method: str, otherwise: Callable[..., Any]) -> Any:
    def guarded(self: "Cache", *args: Any, **options: Any) -> Any:
        try:
            return getattr(self.store, method)(*args, **options)
        except (OSError, sqlite3.Error, Timeout) as error:
            logger.warning("The cache cannot be used: %s", error)
            self._store = None
            if type(error) is sqlite3.DatabaseError:  # damaged, and worth nothing
                for file in self.folder.glob("*/cache.db*"):
                    file.unlink(missing_ok=True)
            return otherwise(*args, **options)

    return guarded


def _nothing(*_args: Any, **_options: Any) -> None:
    return None


class Cache(BaseCache):
    """A full disk or a damaged cache costs time, and never a page or a job."""

    def __init__(self, folder: str | Path, params: dict[str, Any]) -> None:
        super().__init__(params)
        self.folder, self.params = Path(folder), params
        self._store: DjangoCache | None = None

    @property
    def store(self) -> DjangoCache:
        if self._store is None:
            self._store = DjangoCache(str(self.folder), self.params)
        return self._store

    get = _or_else("get", lambda key, default=None, version=None: default)
    set, add, touch, delete, clear, incr = (
        _or_else(name, _nothing) for name in ("set", "add", "touch", "delete", "clear", "incr")
    )

    def tidy(self) -> None:
        """Drop what has expired or is over the limit, and an earlier release's files."""
        self.store.cull()
        for file in self.folder.glob("*.djcache"):
            file.unlink(missing_ok=True)


def once(kind: str, identity: object, make: Callable[[], bytes], seconds: float) -> bytes:
    """Kept under the repr of `identity`. Of several who ask at once, only one makes it."""
    digest = hashlib.sha256(repr(identity).encode()).hexdigest()
    key = f"{kind}:{digest}"
    if (found := cache.get(key)) is None:
        with in_turn(f"{kind}:{digest[:2]}"):  # shared, so that the locks' files stay few
            if (found := cache.get(key)) is None:
                cache.set(key, found := make(), seconds)
    return found


def edition(files: Iterable[Path]) -> str:
    """Of the code that makes something, so that an upgrade does not use what the last one kept."""
    return hashlib.sha256(b"".join(path.read_bytes() for path in sorted(files))).hexdigest()
