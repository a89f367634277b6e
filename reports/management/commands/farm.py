import json
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.conf import settings
from rich.console import Console
from rich.progress import Progress

from analysis.command_output.farm import farm_json, farm_text
from analysis.farms.on_files import FARM_LIMITS, assess_farm
from analysis.farms.rows import LEAST_SPACING
from analysis.wind.inputs import SITE_LIMITS, Site
from reports.management import SITE_ARGUMENTS, FileCommand
from stations.readers.options import add_reading_arguments, between, flag_of, reading_options
from stations.readers.times.dates import standard_offset

NUMBERS = {
    "spacing": ("DIAMETERS", f"the least between two turbines (default: {LEAST_SPACING})"),
    "air_density": ("RHO", "in kg/m³ (default: from the readings or the elevation)"),
    "losses": ("PERCENT", "besides wakes and heat (default: 10)"),
    "hub_height": ("M", "in place of the turbine's own"),
    "rotor_diameter": ("M", "for a curve that does not give it"),
    "cut_out": ("M/S", "for a curve that does not give it"),
}
OF_THE_WIND = {
    **{name: SITE_ARGUMENTS[name] for name in ("elevation", "roughness", "shear")},
    "latitude": ("DEGREES", "with --longitude, to check that the farm is near its wind"),
    "longitude": ("DEGREES", ""),
}


class Command(FileCommand):
    help = "Work out a wind farm's wakes and yield, or find its best layout. Stores nothing."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add = parser.add_argument
        file: dict[str, Any] = {"type": Path, "metavar": "FILE"}
        wind = "one station's readings, or a WAsP .tab file"
        add("--wind", nargs="+", action="extend", required=True, **file, help=wind)
        turbine = "a catalogue turbine or a curve's file; repeat it for a layout of several models"
        add("--turbine", action="append", required=True, metavar="NAME|FILE", help=turbine)
        place = parser.add_mutually_exclusive_group(required=True).add_argument
        place("--layout", **file, help="positions: east and north, or latitude and longitude")
        place("--boundary", **file, help="the area in which to find the best positions")
        add("--count", type=int, metavar="N", help="how many turbines the boundary is to hold")
        add("--seed", type=between(0, 2**32, int), default=0, metavar="N", help="of the search")
        add(
            "--crs", default="", metavar="EPSG", help="the system of a layout or boundary in metres"
        )
        for name, (metavar, about) in NUMBERS.items():
            add(flag_of(name), type=between(*FARM_LIMITS[name]), metavar=metavar, help=about)
        add("--no-qc", action="store_true", help="skip the checks, and keep every reading")
        output = parser.add_mutually_exclusive_group().add_argument
        output("--json", action="store_true", help="print every result as JSON")
        output("--pdf", **file, help="write a report")
        add("--lang", choices=list(dict(settings.LANGUAGES)), default="en", help="of the report")
        site = parser.add_argument_group("site", "where the wind was measured").add_argument
        for name, (metavar, about) in OF_THE_WIND.items():
            site(flag_of(name), type=between(*SITE_LIMITS[name]), metavar=metavar, help=about)
        add_reading_arguments(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        site = Site(
            elevation=options["elevation"],
            latitude=options["latitude"],
            roughness=options["roughness"],
            shear_exponent=options["shear"],
            utc_offset=standard_offset(settings.WINDSITE_DEFAULT_TIMEZONE),
        )
        given = ("wind", "turbine", "layout", "boundary", "count", "seed", "crs", "longitude")
        errors = Console(stderr=True)
        is_shown = errors.is_terminal and options["boundary"]
        with Progress(console=errors, transient=True, disable=not is_shown) as bar:
            task = bar.add_task("Laying out", total=1)
            result = assess_farm(
                **{name: options[name] for name in (*given, *NUMBERS)},
                reading=reading_options(options),
                site=site,
                checked=not options["no_qc"],
                progress=lambda share: bar.update(task, completed=share),
            )
        if options["json"]:
            self.stdout.write(json.dumps(farm_json(result), allow_nan=False))
        elif options["pdf"]:
            from reports.farms.document import farm_pdf  # slow to import

            options["pdf"].write_bytes(farm_pdf(result, options["lang"]))
            self.stdout.write(f"Wrote {options['pdf']}")
        else:
            Console(file=self.stdout._out).print(*farm_text(result), sep="\n")
