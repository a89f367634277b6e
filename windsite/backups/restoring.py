"""Loading a backup. The database changes in one transaction, or not at all."""

import json
import shutil
import tempfile
import time
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any
from zipfile import BadZipFile, ZipFile

from django.apps import apps
from django.conf import settings
from django.contrib.contenttypes.models import ContentType
from django.core.cache import cache
from django.core.management import call_command
from django.core.management.color import no_style
from django.db import DataError, IntegrityError, connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder

from windsite.backups import FOLDERS, FORMAT, MANIFEST, tables
from windsite.core.cache import RESTORED, shared
from windsite.core.messages import Refusal

DAMAGE = (BadZipFile, zlib.error, EOFError, KeyError, ValueError, DataError, IntegrityError)


def restore_backup(path: Path, advance: Callable[[int], None]) -> dict[str, Any]:
    """Put the backup's rows and files in place of those that are there. Gives the manifest."""
    with (
        _damage_explained(path),
        ZipFile(path) as archive,
        tempfile.TemporaryDirectory(dir=settings.WINDSITE_HOME, prefix=".restore-") as scratch,
    ):
        manifest = _manifest_of(archive, path)
        files = [name for name in archive.namelist() if name.partition("/")[0] in FOLDERS]
        archive.extractall(scratch, files)
        # SQLite can only change tables with its checks off. They are made up for below.
        with connection.constraint_checks_disabled(), transaction.atomic():
            _load_rows(archive, manifest, advance)
            # Stored files are named by their content, so adding them harms nothing if this fails.
            _move_in(Path(scratch), "files")
        _move_in(Path(scratch), "inbox")
    _remove_others(set(files))
    for store in (cache, shared):  # their keys hold the ids of rows that are gone
        store.clear()
    shared.set(RESTORED, time.time(), None)
    return manifest


@contextmanager
def _damage_explained(path: Path) -> Iterator[None]:
    try:
        yield
    except DAMAGE as error:
        raise Refusal(
            "%(file)s is damaged, or is not a Windsite backup (%(cause)s). "
            "Nothing was changed. Restore another copy.",
            file=str(path),
            cause=" ".join(str(error).split())[:300],
        ) from error


def _manifest_of(archive: ZipFile, path: Path) -> dict[str, Any]:
    manifest = json.loads(archive.read(MANIFEST))
    if not isinstance(manifest, dict):
        raise ValueError(MANIFEST)
    known = MigrationLoader(None, replace_migrations=False).graph.nodes
    if manifest["format"] != FORMAT or any(tuple(m) not in known for m in manifest["migrations"]):
        raise Refusal(
            "%(file)s was made by a later Windsite, %(version)s. Upgrade, and then restore it.",
            file=str(path),
            version=str(manifest["windsite"]),
        )
    return manifest


def _load_rows(archive: ZipFile, manifest: dict[str, Any], advance: Callable[[int], None]) -> None:
    """Build the tables as they were at the backup, fill them, and migrate them to today's."""
    _drop_tables()
    executor = MigrationExecutor(connection)
    applied = set(map(tuple, manifest["migrations"]))
    plan = [
        (migration, backwards)
        for migration, backwards in executor.migration_plan(executor.loader.graph.leaf_nodes())
        if (migration.app_label, migration.name) in applied
    ]
    then = tables.tables_of(executor.migrate([], plan).apps)
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SET CONSTRAINTS ALL DEFERRED")  # migrations make some immediate
    for name, model in then.items():
        with archive.open(f"tables/{name}.jsonl") as source:
            if tables.load(model, source, advance) != manifest["rows"][name]:
                raise ValueError(f"rows of {name} are missing")
    connection.check_constraints()
    with connection.cursor() as cursor:
        for statement in connection.ops.sequence_reset_sql(no_style(), list(then.values())):
            cursor.execute(statement)
        if connection.vendor == "postgresql":
            cursor.execute("ANALYZE")  # or its first queries are planned for empty tables
    ContentType.objects.clear_cache()
    call_command("migrate", verbosity=0, interactive=False, skip_checks=True)


def _drop_tables() -> None:
    """Ours alone: the database may hold others."""
    ours = {model._meta.db_table for model in apps.get_models(include_auto_created=True)}
    ours.add(MigrationRecorder.Migration._meta.db_table)
    cascade = " CASCADE" if connection.vendor == "postgresql" else ""
    with connection.cursor() as cursor:
        for table in ours:
            cursor.execute(f"DROP TABLE IF EXISTS {connection.ops.quote_name(table)}{cascade}")


def _remove_others(restored: set[str]) -> None:
    """What belonged to the rows that are gone. Files that still wait in the inbox stay."""
    home = settings.WINDSITE_HOME
    for folder in ("files", "inbox/refused", "sessions"):
        for path in sorted((home / folder).rglob("*"), reverse=True):
            if path.is_dir() and not path.is_symlink():
                with suppress(OSError):  # it is not empty
                    path.rmdir()
            elif path.relative_to(home).as_posix() not in restored:
                path.unlink()


def _move_in(scratch: Path, folder: str) -> None:
    for file in sorted((scratch / folder).rglob("*")):
        if file.is_file():
            place = settings.WINDSITE_HOME / file.relative_to(scratch)
            place.parent.mkdir(parents=True, exist_ok=True)
            if not (folder == "inbox" and place.exists()):  # a newer file of the same name
                shutil.move(file, place)
