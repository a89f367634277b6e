import json
from argparse import ArgumentParser
from datetime import date
from pathlib import Path
from typing import Any

from rich.console import Console

from analysis.command_output.as_json import station_json
from analysis.command_output.as_text import station_text
from analysis.command_output.mast import mast_json, mast_text
from analysis.mast_files import assess_mast, describe_mast, read_mast
from reports.management import FileCommand
from stations.readers.masts.task43 import write_task43
from stations.readers.options import add_reading_arguments, between, reading_options
from windsite.core.messages import Refusal


class Command(FileCommand):
    help = (
        "Clean a mast's files, measure its shear and correct it to the long term. Stores nothing."
    )

    def add_arguments(self, parser: ArgumentParser) -> None:
        self.add_shared_arguments(parser, "longitude")
        add = parser.add_argument
        add("--metadata", type=Path, metavar="TASK43.json", help="the sensors, as IEA Task 43")
        add(
            "--cleaning", type=Path, metavar="LOG", help="periods to leave out: Sensor, Start, Stop"
        )
        several: dict[str, Any] = {"type": Path, "action": "append", "metavar": "FILE"}
        add("--reference", **several, help="a reanalysis or a station; repeat it for more years")
        add("--stamps", choices=["start", "end"], help="of its period that a row's time marks")
        add("--write-metadata", type=Path, metavar="FILE", help="save the sensors as IEA Task 43")
        quality = "of a lidar's or sodar's row, in per cent (default: 80)"
        add("--least-quality", type=between(0, 100), metavar="PERCENT", help=quality)
        add_reading_arguments(parser, mast=True)

    def handle(self, *args: Any, **options: Any) -> None:
        names = ("metadata", "elevation", "stamps", "latitude", "longitude", "least_quality")
        described = describe_mast(**{name: options[name] for name in names})
        files = read_mast(options["files"], reading_options(options), described)
        mast = files.description
        if path := options["write_metadata"]:  # first: it is how unknown heights are filled in
            if path.exists():
                raise Refusal("%(file)s exists already. Give another name.", file=str(path))
            path.write_text(write_task43(mast, date.today()), encoding="utf-8")
        station, result = assess_mast(
            files,
            options["cleaning"],
            options["reference"],
            options["elevation"],
            options["height"],
        )
        if options["json"]:
            whole = mast_json(station_json(mast.name, station, result), result)
            self.stdout.write(json.dumps(whole, allow_nan=False))
        elif options["pdf"]:
            result.notes += files.notes
            self.write_pdf({mast.name: result}, options)
        else:
            parts = *station_text(mast.name, station, result), *mast_text(result)
            Console(file=self.stdout._out).print(*parts, sep="\n")
