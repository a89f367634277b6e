import json
from argparse import ArgumentParser, ArgumentTypeError
from datetime import date
from pathlib import Path
from typing import Any

from django.conf import settings
from rich.console import Console

from analysis.files import HEIGHT_ASSUMED, FileStation, read_stations
from analysis.printing.as_json import station_json
from analysis.printing.as_text import station_text
from analysis.turbines.catalogue import built_in
from analysis.wind.inputs import Site
from analysis.wind.pipeline import assess
from analysis.wind.profiles import HIGHEST_HEIGHT, LOWEST_HEIGHT, PROFILES, RECOMMENDED
from analysis.wind.results import Assessment
from stations.readers.arguments import add_reading_arguments, between, reading_options
from stations.readers.files.text import clean
from stations.records import Record
from stations.zones import standard_offset
from windsite.core.command import WindsiteCommand
from windsite.core.messages import Refusal


class Command(WindsiteCommand):
    help = "Assess the wind in some files. Nothing is stored, and no station list is needed."
    needs_database = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        add = parser.add_argument
        add("files", nargs="+", type=Path, metavar="FILE")
        add("--profile", choices=list(PROFILES), default=RECOMMENDED.key)
        add("--from", dest="start", type=_day, metavar="DATE", help="the first day, YYYY-MM-DD")
        add("--to", dest="end", type=_day, metavar="DATE", help="the last day, which is included")
        add("--no-qc", action="store_true", help="skip the checks, and keep every reading")
        height = between(LOWEST_HEIGHT, HIGHEST_HEIGHT)
        add("--height", type=height, metavar="M", help="of the verdict (default: the profile's)")
        add_reading_arguments(parser)

        add = parser.add_argument_group("site").add_argument
        add("--elevation", type=between(-450, 9000), metavar="M", help="for the air's density")
        add("--roughness", type=between(0.0001, 4), metavar="Z0", help="in m, for the log law")
        add("--shear", type=between(0, 0.6), metavar="ALPHA", help="the power law's exponent")
        add("--latitude", type=between(-90, 90), metavar="DEGREES", help="for the wind atlas")

        add = parser.add_mutually_exclusive_group().add_argument
        add("--json", action="store_true", help="print every result as JSON")
        add("--pdf", type=Path, metavar="FILE", help="write a report")
        parser.add_argument(
            "--lang", choices=list(dict(settings.LANGUAGES)), default="en", help="of the report"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        if (options["start"] or date.min) > (options["end"] or date.max):
            raise Refusal("--from is after --to. Swap them.")
        stations = read_stations(
            options["files"], reading_options(options), not options["no_qc"], allow_undated=True
        )
        assessments = {name: _assess(name, stations, options) for name in stations}
        if options["json"]:
            found = [station_json(name, stations[name], one) for name, one in assessments.items()]
            whole = {"profile": options["profile"], "stations": found}
            self.stdout.write(json.dumps(whole, allow_nan=False))
        elif options["pdf"]:
            from reports.publishing.assessment import standalone_pdf  # slow to import

            options["pdf"].write_bytes(standalone_pdf(assessments, options["lang"]))
            self.stdout.write(f"Wrote {options['pdf']}")
        else:
            console = Console(file=self.stdout._out)
            for name, assessment in assessments.items():
                console.print(*station_text(name, stations[name], assessment), sep="\n")


def _assess(name: str, stations: dict[str, FileStation], options: dict[str, Any]) -> Assessment:
    """The files' other stations may stand in for a station's missing nights."""
    station, start, end = stations[name], options["start"], options["end"]
    if not station.dated and (start or end or options["pdf"]):
        raise Refusal("The reports give no year or month. Say which with --month YYYY-MM.")
    site = Site(
        anemometer_height=station.height or Site.anemometer_height,
        elevation=options["elevation"],
        latitude=options["latitude"],
        roughness=options["roughness"],
        shear_exponent=options["shear"],
        utc_offset=standard_offset(settings.WINDSITE_DEFAULT_TIMEZONE),
        height_assumed=not station.height,
    )
    others = {
        other: found.measurements
        for other, found in stations.items()
        if other != name and isinstance(found.measurements, Record)
    }
    profile = PROFILES[options["profile"]].within(start, end).at_height(options["height"])
    result = assess(station.measurements, site, profile, built_in(), neighbours=lambda: others)
    result.notes += [] if station.height else [HEIGHT_ASSUMED]
    return result


def _day(text: str) -> date:
    try:
        day = date.fromisoformat(clean(text))
    except ValueError:
        day = date.min
    if day.year < 1700:  # a Jalali year would select nothing
        raise ArgumentTypeError(f"{text!r} is not a Gregorian date such as 2005-01-31")
    return day
