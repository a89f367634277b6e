import json
from argparse import ArgumentParser
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from django.utils import translation
from django.utils.translation import gettext as _
from rich.console import Console
from rich.progress import Progress

from analysis.command_output.land import land_json, land_lines
from analysis.land.on_files import read_layers, screen_files
from analysis.land.pricing import PricedLand
from analysis.land.rules import LIMITS, Rules
from reports.management import FileCommand
from stations.readers.files.numbers import typed_number
from stations.readers.options import between, flag_of

RULES = {
    "steepest": ("PERCENT", "slope"),
    "least_speed": ("M/S", "the mean at 100 m"),
    "density": ("MW", "on a km²"),
    "least_zone": ("MW", "of a zone"),
}


class Command(FileCommand):
    help = "Find a region's developable land, its best zones and sites for masts. Stores nothing."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add = parser.add_argument
        several: dict[str, Any] = {"nargs": "+", "action": "extend", "default": []}
        add("--region", required=True, metavar="FILE", help="its outline")
        wind = "named as the Global Wind Atlas names them, or one of Windsite's wind maps"
        add("--wind", **several, required=True, metavar="RASTER", help=wind)
        add("--elevation-map", **several, metavar="FILE", help="for slope and the air's density")
        pair: dict[str, Any] = {"nargs": 2, "action": "append", "metavar": ("FILE", "METRES")}
        part = "a layer and its setback; FILE:PART chooses a layer, or classes such as 1-2,12"
        add("--exclude", **pair, default=[], help=part)
        add("--grid", metavar="FILE", help="power lines and substations, for the distance to them")
        add("--roads", metavar="FILE", help="main roads, for the distance to them")
        add("--osm", metavar="FILE", help="an OpenStreetMap extract, with the usual setbacks")
        add("--crs", default="", metavar="EPSG", help="the system of files that state none")
        add("--turbine", metavar="NAME|FILE", help="default: each zone's best of the catalogue")
        for name in ("hub_height", "cut_out"):
            add(flag_of(name), type=between(1, 300), help="for a curve that does not give it")
        add("--losses", type=between(0, 90), metavar="PERCENT", help="all, with wakes")
        for name, (metavar, about) in RULES.items():
            usual = getattr(Rules, name)
            limits, text = between(*LIMITS[name]), f"{about} (default: {usual})"
            add(flag_of(name), type=limits, default=usual, metavar=metavar, help=text)
        add("--out", type=Path, metavar="DIR", help="write GeoJSON, KML and GeoTIFF files there")
        self.add_output_arguments(parser)

    def handle(self, *args: Any, out: Path | None, **options: Any) -> None:
        from reports.publishing.issuing import require_writable

        if out:
            require_writable(out)
        layers = read_layers(
            options["region"],
            options["wind"],
            options["elevation_map"],
            [(file, typed_number(metres, 0, 1e6)) for file, metres in options["exclude"]],
            options["grid"],
            options["roads"],
            options["osm"],
            Rules(**{name: options[name] for name in RULES}),
            options["crs"],
        )
        errors = Console(stderr=True)
        with TemporaryDirectory() as scratch:
            raster = Path(scratch, "land.tif")
            with Progress(console=errors, transient=True, disable=not errors.is_terminal) as bar:
                task = bar.add_task("Screening", total=1)
                given = options["turbine"], options["losses"], raster
                priced = screen_files(
                    layers,
                    *given,
                    lambda done: bar.update(task, completed=done),
                    hub_height=options["hub_height"],
                    cut_out=options["cut_out"],
                )
            with translation.override(options["lang"]):
                if out:
                    _write_files(out, priced, raster)
                if options["pdf"]:
                    options["pdf"].write_bytes(_pdf(priced, raster, Path(options["region"]).stem))
        if options["json"]:
            self.stdout.write(json.dumps(land_json(priced), allow_nan=False))
        elif options["pdf"]:
            self.stdout.write(f"Wrote {options['pdf']}")
        else:
            self.stdout.write("\n".join(land_lines(priced)))


def _write_files(folder: Path, priced: PricedLand, raster: Path) -> None:
    from reports.land import files

    for name in files.NAMES:
        (folder / name).write_bytes(files.content(name, priced, raster))


def _pdf(priced: PricedLand, raster: Path, name: str) -> bytes:
    from reports.document.pdf import to_pdf
    from reports.document.rendering import single_html
    from reports.land.sections import parts

    context = parts(priced, raster=raster)
    return to_pdf(single_html("land/single.html", _("Where to build"), name, context))
