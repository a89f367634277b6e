import json
from argparse import ArgumentParser
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any

from django.conf import settings
from rich.console import Console

from analysis.files import REJECTS_KEPT, FileStation, Rows
from analysis.mast_files import MastFiles, read_mast, read_reference
from analysis.masts.survey import survey
from analysis.printing.as_json import station_json
from analysis.printing.as_text import station_text
from analysis.printing.mast import mast_json, mast_text
from analysis.turbines.catalogue import built_in
from analysis.wind.inputs import Site
from analysis.wind.pipeline import assess
from analysis.wind.profiles import HIGHEST_HEIGHT, LOWEST_HEIGHT, RECOMMENDED
from analysis.wind.results import Assessment
from stations.readers.arguments import add_reading_arguments, between, reading_options
from stations.readers.masts.cleaning_log import read_log
from stations.readers.masts.task43 import read_task43, write_task43
from stations.sensors import Description
from windsite.core.command import WindsiteCommand
from windsite.core.messages import Refusal, naming


class Command(WindsiteCommand):
    help = (
        "Clean a mast's files, measure its shear and correct it to the long term. Stores nothing."
    )
    needs_database = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        add = parser.add_argument
        add("files", nargs="+", type=Path, metavar="FILE")
        add("--metadata", type=Path, metavar="TASK43.json", help="the sensors, as IEA Task 43")
        add(
            "--cleaning", type=Path, metavar="LOG", help="periods to leave out: Sensor, Start, Stop"
        )
        several: dict[str, Any] = {"type": Path, "action": "append", "metavar": "FILE"}
        add("--reference", **several, help="a reanalysis or a station; repeat it for more years")
        height = between(LOWEST_HEIGHT, HIGHEST_HEIGHT)
        add("--height", type=height, metavar="M", help="of the verdict (default: 50)")
        add("--stamps", choices=["start", "end"], help="of its period that a row's time marks")
        add("--write-metadata", type=Path, metavar="FILE", help="save the sensors as IEA Task 43")
        quality = "of a lidar's or sodar's row, in per cent (default: 80)"
        add("--least-quality", type=between(0, 100), metavar="PERCENT", help=quality)
        add_reading_arguments(parser, mast=True)

        add = parser.add_argument_group("site").add_argument
        add("--elevation", type=between(-450, 9000), metavar="M", help="for the air's density")
        add("--latitude", type=between(-90, 90), metavar="DEGREES", help="to choose from a grid")
        add("--longitude", type=between(-180, 180), metavar="DEGREES")

        add = parser.add_mutually_exclusive_group().add_argument
        add("--json", action="store_true", help="print every result as JSON")
        add("--pdf", type=Path, metavar="FILE", help="write a report")
        parser.add_argument(
            "--lang", choices=list(dict(settings.LANGUAGES)), default="en", help="of the report"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        files = read_mast(options["files"], reading_options(options), _described(options))
        mast = files.description
        if path := options["write_metadata"]:  # first: it is how unknown heights are filled in
            if path.exists():
                raise Refusal("%(file)s exists already. Give another name.", file=str(path))
            path.write_text(write_task43(mast, date.today()), encoding="utf-8")
        result = _assess(files, options)
        station = _as_station(files, result)
        if options["json"]:
            whole = mast_json(station_json(mast.name, station, result), result)
            self.stdout.write(json.dumps(whole, allow_nan=False))
        elif options["pdf"]:
            from reports.publishing.assessment import standalone_pdf  # slow to import

            result.notes += files.notes
            options["pdf"].write_bytes(standalone_pdf({mast.name: result}, options["lang"]))
            self.stdout.write(f"Wrote {options['pdf']}")
        else:
            parts = *station_text(mast.name, station, result), *mast_text(result)
            Console(file=self.stdout._out).print(*parts, sep="\n")


def _described(options: dict[str, Any]) -> Description:
    """By the Task 43 file, and then by the options."""
    mast = Description()
    if path := options["metadata"]:
        with naming(path):
            mast = read_task43(path, options["elevation"])
    names = ("latitude", "longitude", "least_quality")
    given = {name: options[name] for name in names if options[name] is not None}
    given |= {"stamps_at_end": options["stamps"] == "end"} if options["stamps"] else {}
    return replace(mast, **given)


def _assess(files: MastFiles, options: dict[str, Any]) -> Assessment:
    mast, spans, reference = files.description, [], None
    if path := options["cleaning"]:
        with naming(path):
            spans = read_log(path, options["date_order"])
    surveyed = survey(files.logged, mast, spans)
    if surveyed.no_wind:
        raise Refusal("%(file)s: %(cause)s", file=str(options["files"][0]), cause=surveyed.no_wind)
    if options["reference"]:
        reference = read_reference(options["reference"], mast.position, options["timezone"])
    site = Site(
        elevation=options["elevation"], latitude=mast.latitude, utc_offset=mast.utc_offset or 0
    )
    profile = RECOMMENDED.at_height(options["height"])
    return assess(surveyed, site, profile, built_in(), reference=reference)


def _as_station(files: MastFiles, result: Assessment) -> FileStation:
    read, rejected, valid = files.counts["read"], files.counts["rejected"], result.quality.valid
    duplicate = read - rejected - len(files.logged)
    rows = Rows(read, valid, len(files.logged) - valid, rejected, duplicate)
    return FileStation(
        "readings", rows=rows, rejects=files.rejects[:REJECTS_KEPT], notes=files.notes
    )
