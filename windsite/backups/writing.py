"""Making a backup, while the service runs on."""

import json
import os
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from django.apps import apps
from django.conf import settings
from django.db import connection, transaction
from django.db.migrations.recorder import MigrationRecorder
from django.utils import timezone

from windsite.backups import FORMAT, MANIFEST, tables
from windsite.core.version import __version__

STILL_ARRIVING = 10  # seconds since an inbox file was last written to


def write_backup(target: Path, advance: Callable[[int], None]) -> dict[str, Any]:
    """Give the manifest. The file appears only when whole, and only its owner can read it."""
    with tempfile.TemporaryDirectory(dir=target.parent, prefix=".windsite-") as scratch:
        partial = Path(scratch, "partial")
        partial.touch(mode=0o600)
        with partial.open("wb") as output:
            with ZipFile(
                output, "w", ZIP_DEFLATED, compresslevel=1, strict_timestamps=False
            ) as archive:
                manifest = _fill(archive, advance)
            output.flush()
            os.fsync(output.fileno())
        partial.replace(target)
    return manifest


def _fill(archive: ZipFile, advance: Callable[[int], None]) -> dict[str, Any]:
    # A file goes from the inbox to files/ and then gets its row. In this order it is never missed.
    files = _add_folder(archive, "inbox", before=time.time() - STILL_ARRIVING)
    rows = {}
    with _one_moment():
        made_at = timezone.now()
        migrations = sorted(MigrationRecorder(connection).applied_migrations())
        for name, model in tables.tables_of(apps).items():
            with archive.open(f"tables/{name}.jsonl", "w", force_zip64=True) as output:
                rows[name] = tables.dump(model, output, advance)
    files += _add_folder(archive, "files")
    manifest = {
        "format": FORMAT,
        "windsite": __version__,
        "made_at": made_at.isoformat(timespec="seconds"),
        "migrations": migrations,
        "rows": rows,
        "files": files,
    }
    archive.writestr(MANIFEST, json.dumps(manifest, indent=1))
    return manifest


@contextmanager
def _one_moment() -> Iterator[None]:
    """Read every table as it was at one instant, without holding up those who write."""
    if connection.vendor == "postgresql":
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
            yield
    else:
        with connection.cursor() as cursor:
            cursor.execute("BEGIN DEFERRED")  # `atomic` would take the write lock
            try:
                yield
            finally:
                cursor.execute("ROLLBACK")


def _add_folder(archive: ZipFile, folder: str, before: float | None = None) -> int:
    count = 0
    for path in sorted((settings.WINDSITE_HOME / folder).rglob("*")):
        name = path.relative_to(settings.WINDSITE_HOME)
        unfinished = any(part.startswith(".") for part in name.parts)
        with suppress(FileNotFoundError):  # collected or deleted meanwhile
            if unfinished or path.is_symlink() or not path.is_file():
                continue
            if before is None or not before < path.stat().st_mtime <= time.time():
                archive.write(path, os.fsencode(name).decode(errors="replace"))
                count += 1
    return count
