import json
from argparse import ArgumentParser, ArgumentTypeError
from datetime import date
from pathlib import Path
from typing import Any

from django.conf import settings
from rich.console import Console

from analysis.command_output.as_json import station_json
from analysis.command_output.as_text import station_text
from analysis.files import assess_station, read_stations
from analysis.wind.inputs import SITE_LIMITS, Site
from analysis.wind.profiles import HIGHEST_HEIGHT, LOWEST_HEIGHT, PROFILES, RECOMMENDED
from stations.readers.files.text import clean
from stations.readers.options import add_reading_arguments, between, reading_options
from stations.readers.times.dates import standard_offset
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
        add(
            "--elevation",
            type=between(*SITE_LIMITS["elevation"]),
            metavar="M",
            help="for the air's density",
        )
        add(
            "--roughness",
            type=between(*SITE_LIMITS["roughness"]),
            metavar="Z0",
            help="in m, for the log law",
        )
        add(
            "--shear",
            type=between(*SITE_LIMITS["shear"]),
            metavar="ALPHA",
            help="the power law's exponent",
        )
        add(
            "--latitude",
            type=between(*SITE_LIMITS["latitude"]),
            metavar="DEGREES",
            help="for the wind atlas",
        )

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
        start, end = options["start"], options["end"]
        if (start or end or options["pdf"]) and not all(one.dated for one in stations.values()):
            raise Refusal("The reports give no year or month. Say which with --month YYYY-MM.")
        site = Site(
            elevation=options["elevation"],
            latitude=options["latitude"],
            roughness=options["roughness"],
            shear_exponent=options["shear"],
            utc_offset=standard_offset(settings.WINDSITE_DEFAULT_TIMEZONE),
        )
        profile = PROFILES[options["profile"]].within(start, end).at_height(options["height"])
        assessments = {name: assess_station(name, stations, site, profile) for name in stations}
        if options["json"]:
            printed = [station_json(name, stations[name], one) for name, one in assessments.items()]
            whole = {"profile": options["profile"], "stations": printed}
            self.stdout.write(json.dumps(whole, allow_nan=False))
        elif options["pdf"]:
            from reports.publishing.assessment import standalone_pdf  # slow to import

            options["pdf"].write_bytes(standalone_pdf(assessments, options["lang"]))
            self.stdout.write(f"Wrote {options['pdf']}")
        else:
            console = Console(file=self.stdout._out)
            for name, assessment in assessments.items():
                console.print(*station_text(name, stations[name], assessment), sep="\n")


def _day(text: str) -> date:
    try:
        day = date.fromisoformat(clean(text))
    except ValueError:
        day = date.min
    if day.year < 1700:  # a Jalali year would select nothing
        raise ArgumentTypeError(f"{text!r} is not a Gregorian date such as 2005-01-31")
    return day
