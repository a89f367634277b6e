"""What every Windsite command has in common."""

from typing import Any

from django.core.management import BaseCommand, CommandError, call_command
from django.db import OperationalError, connection
from django.db.migrations.executor import MigrationExecutor

from stations.locks import exclusive
from stations.messages import Refusal


class WindsiteCommand(BaseCommand):
    """Prepares the database, and turns a refusal into one message with no traceback."""

    needs_database = True
    requires_system_checks: list[str] = []

    def execute(self, *args: Any, **options: Any) -> str | None:
        try:
            if self.needs_database:
                prepare_database()
            return super().execute(*args, **options)
        except Refusal as refusal:
            raise CommandError(str(refusal)) from refusal
        except OperationalError as error:
            cause = " ".join(str(error).split())
            raise CommandError(
                f"The database failed: {cause}. Check that it is running and has free space."
            ) from error


def prepare_database() -> None:
    """Apply pending migrations, one process at a time."""
    executor = MigrationExecutor(connection)
    if executor.migration_plan(executor.loader.graph.leaf_nodes()):
        with exclusive("migrate", wait=True):
            call_command("migrate", verbosity=0, interactive=False)
