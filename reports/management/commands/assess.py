import json
from argparse import ArgumentParser, ArgumentTypeError
from datetime import date
from typing import Any

from django.conf import settings
from rich.console import Console

from analysis.command_output.as_json import station_json
from analysis.command_output.as_text import station_text
from analysis.files import assess_station, read_stations
from analysis.wind.inputs import Site
from analysis.wind.profiles import PROFILES, RECOMMENDED
from reports.management import FileCommand
from stations.readers.files.text import clean
from stations.readers.options import add_reading_arguments, reading_options
from stations.readers.times.dates import standard_offset
from windsite.core.messages import Refusal


class Command(FileCommand):
    help = "Assess the wind in some files. Nothing is stored, and no station list is needed."

    def add_arguments(self, parser: ArgumentParser) -> None:
        self.add_shared_arguments(parser, "roughness", "shear")
        add = parser.add_argument
        add("--profile", choices=list(PROFILES), default=RECOMMENDED.key)
        add("--from", dest="start", type=_day, metavar="DATE", help="the first day, YYYY-MM-DD")
        add("--to", dest="end", type=_day, metavar="DATE", help="the last day, which is included")
        add("--no-qc", action="store_true", help="skip the checks, and keep every reading")
        add_reading_arguments(parser)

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
            self.write_pdf(assessments, options)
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
