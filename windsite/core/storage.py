"""Keeping files under their checksums, and digests of other content."""

import hashlib
import json
import os
import tempfile
from pathlib import Path
from typing import IO, NamedTuple

from django.conf import settings

CHUNK = 1 << 20


class StoredFile(NamedTuple):
    name: str  # within MEDIA_ROOT
    checksum: str


def store_file(content: IO[bytes], folder: str) -> StoredFile:
    """Copy `content` to the disk for good. No file is ever seen there half written."""
    root = Path(settings.MEDIA_ROOT)
    (root / folder).mkdir(parents=True, exist_ok=True)
    digest = hashlib.sha256()
    with tempfile.TemporaryDirectory(dir=root / folder, prefix=".") as scratch:
        partial = Path(scratch, "partial")
        with partial.open("wb") as copy:
            while chunk := content.read(CHUNK):
                digest.update(chunk)
                copy.write(chunk)
            copy.flush()
            os.fsync(copy.fileno())
        checksum = digest.hexdigest()
        name = f"{folder}/{checksum[:2]}/{checksum}"
        (root / name).parent.mkdir(exist_ok=True)
        partial.replace(root / name)
    return StoredFile(name, checksum)


def scratch_file() -> IO[bytes]:
    """A nameless file on the data's own disk, since /tmp may be memory."""
    return tempfile.TemporaryFile(dir=settings.WINDSITE_HOME)


def digest(content: object) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()
