from pathlib import Path
from typing import Any

from django.contrib.auth.models import User
from django.core.management import CommandError, CommandParser

from stations.models import Province, Station, Upload
from windsite.backups import contents, row_counter
from windsite.backups.restoring import restore_backup
from windsite.core.command import WindsiteCommand
from windsite.core.locks import exclusive
from windsite.operations import heartbeat


class Command(WindsiteCommand):
    help = "Load a backup into the database in use, whether SQLite or PostgreSQL."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument(
            "--replace", action="store_true", help="discard the data and logins that are there"
        )

    def handle(self, *args: Any, file: Path | str, replace: bool, **options: Any) -> None:
        if any(map(heartbeat.is_alive, heartbeat.PARTS)):
            raise CommandError("Windsite is running. Stop it, and then restore.")
        if not replace and any(m.objects.exists() for m in (User, Province, Station, Upload)):
            raise CommandError(
                "The database holds data or logins already. Add --replace to discard them, "
                "or restore into a new WINDSITE_HOME or DATABASE_URL."
            )
        with exclusive("migrate", wait=True), row_counter() as advance:
            manifest = restore_backup(Path(file), advance)
        self.stdout.write(f"Restored the backup of {manifest['made_at']}: {contents(manifest)}.")
