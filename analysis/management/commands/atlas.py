"""`windsite atlas`: the wind-atlas method on files alone."""

import json
import math
from argparse import ArgumentParser, ArgumentTypeError
from dataclasses import asdict
from pathlib import Path
from typing import Any

from analysis.atlas.climate import centres
from analysis.atlas.generalised import CLASSES, HEIGHTS, to_lib
from analysis.atlas.on_files import Outcome, Request, run
from analysis.atlas.tables import TABLES
from analysis.fitting import weibull
from stations.readers.files.numbers import parse_number
from windsite.core.command import WindsiteCommand
from windsite.core.messages import Refusal


def number(text: str) -> float:
    if math.isnan(value := parse_number(text)):
        raise ArgumentTypeError(f"“{text}” is not a number")
    return value


class Command(WindsiteCommand):
    help = (
        "Take a mast's surroundings out of its observed climate (.tab) and write the generalised "
        "climate (.lib). Given a .lib or .gwc file instead, predict the climate of a site."
    )
    needs_database = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("climate", type=Path, metavar="CLIMATE", help=".tab, .lib or .gwc")
        parser.add_argument("--out", type=Path, metavar="FILE.lib", help="where to write")
        parser.add_argument("--json", action="store_true", help="print the figures as JSON")

        def option(name: str, metavar: str, about: str, kind: Any = number, **more: Any) -> None:
            parser.add_argument(name, type=kind, metavar=metavar, help=about, **more)

        option("--roughness", "Z0", "the ground's roughness length in m; 0 is water")
        option(
            "--roughness-reach",
            "M",
            "how far it holds (default: 500 m over --land-cover, otherwise everywhere)",
        )
        option("--zones", "FILE", "a table of roughness, direction, start, end", Path)
        option(
            "--obstacles",
            "FILE",
            "a table of bearing_1, distance_1, bearing_2, distance_2, height, depth, porosity",
            Path,
        )
        option("--elevation-map", "FILE", "GeoTIFF, SRTM .hgt or ESRI grid, or a zip of them", Path)
        option("--land-cover", "FILE", "a map of classes, or of roughness lengths", Path)
        option("--roughness-table", "TABLE", f"for classes: {', '.join(TABLES)} or a file", str)
        option("--crs", "EPSG", "the coordinate system of files that do not state one", str)
        option("--latitude", "DEGREES", "instead of the file's")
        option("--longitude", "DEGREES", "instead of the file's")
        option("--height", "M", "of the anemometer instead of the file's, or of the site")
        option("--classes", "Z0", "the roughnesses to write", nargs="+", default=CLASSES)
        option("--heights", "M", "the heights to write", nargs="+", default=HEIGHTS)
        option(
            "--heat-flux",
            "W",
            "mean and spread over land, then over water (default: -40 100 -8 30; 0 is neutral)",
            nargs=4,
        )

    def handle(self, *args: Any, **options: Any) -> None:
        request = Request(**{name: options[name] for name in Request.__dataclass_fields__})
        out = options["out"]
        if out and out.resolve() in [path.resolve() for path in request.files]:
            raise Refusal("%(name)s is one of the inputs. Give --out another name.", name=str(out))
        outcome = run(request)
        if out:
            out.write_text(to_lib(outcome.generalised), encoding="utf-8", newline="")
        if options["json"]:
            self.stdout.write(json.dumps(_figures(outcome), indent=2, allow_nan=False))
        else:
            self.stdout.write("\n".join([*_lines(outcome), *([f"Wrote {out}."] if out else [])]))
        for warning in outcome.warnings:
            self.stderr.write(f"Warning: {warning}", self.style.WARNING)


def _figures(outcome: Outcome) -> dict[str, Any]:
    climate, exposure, atlas = outcome.climate, asdict(outcome.exposure), outcome.generalised
    causes = ("roughness", "roughness_factor", "shelter_factor", "terrain_factor", "turning")
    return {
        "latitude": atlas.latitude,
        "longitude": atlas.longitude,
        "height": outcome.height,
        "mean_speed": float(climate.mean_speed),
        "power_density": float(climate.power_density()),
        "ruggedness": outcome.exposure.mean_ruggedness,
        "sectors": [
            {
                "direction": float(direction),
                "frequency": float(climate.frequency[j]),
                "c": float(climate.scale[j]) if climate.occupied[j] else None,
                "k": float(climate.shape[j]) if climate.occupied[j] else None,
                **{name: exposure[name][j] for name in causes},
            }
            for j, direction in enumerate(centres(climate.sectors))
        ],
        "generalised": [
            {
                "roughness": roughness,
                "height": height,
                "mean_speed": float(atlas.entry(roughness, height).mean_speed),
                "power_density": float(atlas.entry(roughness, height).power_density()),
            }
            for roughness in atlas.roughnesses
            for height in atlas.heights
        ],
        "warnings": [str(warning) for warning in outcome.warnings],
    }


def _lines(outcome: Outcome) -> list[str]:
    figures, atlas = _figures(outcome), outcome.generalised
    lines = [
        f"At {outcome.height:g} m: {figures['mean_speed']:.2f} m/s and "
        f"{figures['power_density']:.0f} W/m² at {weibull.STANDARD_DENSITY} kg/m³",
        "",
        "Sector  Share      A      k  Upwind z0  Roughness  Shelter  Terrain  Turning",
    ]
    for row in figures["sectors"]:
        fit = f"{row['c']:7.2f}{row['k']:7.2f}" if row["c"] else f"{'-':>7}{'-':>7}"
        lines.append(
            f"{row['direction']:5.0f}°{row['frequency']:7.1%}{fit}{row['roughness']:11.4f}"
            f"{row['roughness_factor'] - 1:+z11.1%}{row['shelter_factor'] - 1:+z9.1%}"
            f"{row['terrain_factor'] - 1:+z9.1%}{row['turning']:+z8.1f}°"
        )
    lines += ["", "Generalised: m/s (W/m²) by height and roughness length"]
    lines.append(" " * 6 + "".join(f"{f'{z0:g} m':>14}" for z0 in atlas.roughnesses))
    for height in atlas.heights:
        entries = (atlas.entry(roughness, height) for roughness in atlas.roughnesses)
        cells = (f"{one.mean_speed:.2f} ({one.power_density():.0f})" for one in entries)
        lines.append(f"{height:4g} m" + "".join(f"{cell:>14}" for cell in cells))
    return lines
