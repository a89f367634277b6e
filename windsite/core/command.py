"""What every Windsite command has in common."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from django.apps import apps
from django.core.management import BaseCommand, CommandError, CommandParser, call_command
from django.db import DatabaseError, IntegrityError, InterfaceError, ProgrammingError, connection
from django.db.migrations.recorder import MigrationRecorder

from windsite.core import jobs
from windsite.core.locks import exclusive
from windsite.core.messages import Refusal


class WindsiteCommand(BaseCommand):
    """Prepares the database, and turns a refusal into one message with no traceback."""

    needs_database = True
    requires_system_checks: list[str] = []

    def create_parser(self, *args: Any, **kwargs: Any) -> CommandParser:
        parser = super().create_parser(*args, **kwargs)
        # Before Python 3.14, argparse takes a value such as -04:00 for an option.
        parser._negative_number_matcher = re.compile(r"-\.?\d")
        return parser

    def execute(self, *args: Any, **options: Any) -> str | None:
        with plain_errors(), jobs.without_waking_workers():
            if self.needs_database:
                prepare_database()
            return super().execute(*args, **options)


@contextmanager
def plain_errors() -> Iterator[None]:
    try:
        yield
    except Refusal as refusal:
        raise CommandError(str(refusal)) from refusal
    except (DatabaseError, InterfaceError) as error:
        if isinstance(error, IntegrityError | ProgrammingError):
            raise  # a fault of ours, and the traceback is needed to mend it
        cause = " ".join(str(error).split())
        raise CommandError(
            f"The database failed: {cause}. Check that it is running and has free space."
        ) from error
    except BrokenPipeError:
        raise
    except OSError as error:
        where = f"{error.filename}: " if error.filename else ""
        raise CommandError(
            f"{where}{error.strerror or error}. "
            "Check the path, its permissions and the disk's free space."
        ) from error


def prepare_database() -> None:
    """Apply pending migrations, one process at a time."""
    if connection.vendor == "sqlite":
        # Only one of several new connections can switch a new database to its write-ahead log.
        with exclusive("connect", wait=True):
            connection.ensure_connection()
    if _migrations_pending():
        with exclusive("migrate", wait=True):
            call_command("migrate", verbosity=0, interactive=False, skip_checks=True)


def _migrations_pending() -> bool:
    # By file name: importing every migration would slow each command down.
    applied = MigrationRecorder(connection).applied_migrations()
    return any(
        (app.label, file.stem) not in applied
        for app in apps.get_app_configs()
        for file in Path(app.path, "migrations").glob("[0-9]*.py")
    )
