from pathlib import Path
from typing import Any

from django.core.management import CommandError, CommandParser
from django.utils import timezone

from windsite.backups import contents, row_counter
from windsite.backups.writing import write_backup
from windsite.core.command import WindsiteCommand


class Command(WindsiteCommand):
    help = "Write the database and every stored file to one zip file. The service can keep running."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "target",
            nargs="?",
            type=Path,
            default=Path(),
            help="a new file, or a folder in which to name one by the time (the current folder)",
        )

    def handle(self, *args: Any, target: Path | str, **options: Any) -> None:
        target = Path(target)
        if target.is_dir():
            target /= f"windsite-{timezone.now():%Y%m%d-%H%M%S}.zip"
        if target.exists():
            raise CommandError(f"{target} exists already. Give a new name, or a folder.")
        target.parent.mkdir(parents=True, exist_ok=True)
        with row_counter() as advance:
            manifest = write_backup(target, advance)
        size = target.stat().st_size / 1e6
        self.stdout.write(f"Wrote {target} ({size:,.1f} MB): {contents(manifest)}.")
