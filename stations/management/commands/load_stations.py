from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import CommandError

from stations.models import UnknownStation
from stations.station_list import Loaded, load_station_list
from windsite.core.command import WindsiteCommand
from windsite.core.messages import Refusal


class Command(WindsiteCommand):
    help = "Add or update stations and province boundaries from CSV, a workbook or GeoJSON."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("files", nargs="+", type=Path, metavar="FILE")

    def handle(self, *args: Any, **options: Any) -> None:
        for path in options["files"]:
            try:
                self._report(path, load_station_list(path))
            except Refusal as refusal:
                raise CommandError(f"{path}: {refusal}") from refusal
        if UnknownStation.objects.exists():
            self._load_waiting()

    def _load_waiting(self) -> None:
        from stations.ingest.receiving import load_waiting, told_of  # which needs pandas

        self.stdout.writelines(f"{line}\n" for line in told_of(load_waiting()))

    def _report(self, path: Path, loaded: Loaded) -> None:
        counts = {
            "stations added": loaded.added,
            "stations updated": loaded.updated,
            "stations unchanged": loaded.unchanged,
            "boundaries stored": loaded.boundaries,
        }
        self.stdout.write(f"{path}: " + ", ".join(f"{n} {what}" for what, n in counts.items() if n))
        for note in loaded.notes:
            self.stdout.write(str(note))
        if loaded.new_provinces:
            self.stdout.write("New provinces: " + ", ".join(loaded.new_provinces))
