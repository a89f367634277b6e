"""A screening's cells in colour: tiles for the site's map, and the report's map and cost curve."""

from __future__ import annotations

import io
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from django.utils.translation import gettext as _

from analysis.land import results
from analysis.land.pricing import PricedLand
from analysis.land.results import Excluded, Zone
from reports.charts import palette
from reports.charts.base import chart
from reports.charts.station import Captioned
from reports.formatting import formats, money
from stations.records import Floats

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Checks = list[Excluded]
SPEEDS = (5, 6, 7, 8, 9)  # m/s, between the colours of `palette.RAMP`
EXCLUDED, UNKNOWN, MAST = "#a89f91", "#f0b8d6", "#e9b534"
LOW_WIND = "#f5f1e8b0"  # a veil, through which the wind still shows
OUTLINED = 30  # of the best zones
TILE, MAP_CELLS = 256, 700  # pixels along a side
CURVE_POINTS = 300
AROUND_SITES_KM = 20
STATION: Any = {
    "marker": "^",
    "color": "white",
    "mec": palette.INK,
    "linestyle": "",
    "markersize": 5,
}


def wind_legend() -> list[tuple[str, str]]:
    edges = [formats.plain(speed) for speed in SPEEDS]
    names = [f"< {edges[0]}", *map("{}–{}".format, edges, edges[1:]), f"≥ {edges[-1]}"]
    return list(zip(palette.RAMP, map(formats.isolated, names), strict=True))


def exclusion_legend() -> list[tuple[str, str]]:
    return [(LOW_WIND, _("too little wind")), (EXCLUDED, _("ruled out")), (UNKNOWN, _("unknown"))]


def tile_places(zoom: int, x: int, y: int) -> tuple[Floats, Floats]:
    """Return the longitude and latitude of each pixel of a web map's tile."""
    across, down = np.meshgrid(
        *((each + (np.arange(TILE) + 0.5) / TILE) / 2**zoom for each in (x, y))
    )
    return 360 * across - 180, np.degrees(np.arctan(np.sinh(np.pi * (1 - 2 * down))))


def coloured(shades: np.ndarray, colours: tuple[str, ...]) -> np.ndarray:
    """Return RGBA pixels. Shade 0 is clear, and the others count the colours from 1."""
    table = [[0] * 4, *([*bytes.fromhex(colour[1:].ljust(8, "f"))] for colour in colours)]
    return np.array(table, np.uint8)[shades]


def png(pixels: np.ndarray) -> bytes:
    from PIL import Image

    Image.fromarray(pixels).save(content := io.BytesIO(), "png")
    return content.getvalue()


def wind_pixels(raster: Path, checks: Checks, longitude: Floats, latitude: Floats) -> np.ndarray:
    from analysis.land import ground

    speed = ground.sampled(raster, ground.SPEED, longitude, latitude) / 100
    is_shown = (speed > 0) & (ground.sampled(raster, ground.REASONS, longitude, latitude) > 0)
    return coloured((np.digitize(speed, SPEEDS) + 1) * is_shown, palette.RAMP)


def exclusion_pixels(
    raster: Path, checks: Checks, longitude: Floats, latitude: Floats
) -> np.ndarray:
    from analysis.land import ground

    reasons = ground.sampled(raster, ground.REASONS, longitude, latitude)
    states = ground.states(reasons, checks)
    shades = (states == ground.STATES["excluded"]) + 2 * (states == ground.STATES["unknown"])
    low_wind = ground.bit_of([check.kind for check in checks].index(results.LOW_WIND))
    shades[reasons & low_wind > 0] = 3
    return coloured(shades, (EXCLUDED, UNKNOWN, LOW_WIND))


def charts(priced: PricedLand, raster: Path) -> dict[str, Captioned]:
    height = {"height": formats.plain(priced.land.height)}
    title = _("Eligible land by its mean speed at %(height)s m, with the best zones") % height
    places = [(one.longitude, one.latitude) for one in priced.instruments]
    sites = [(one.zone.zone.longitude, one.zone.zone.latitude) for one in priced.mast_sites]
    best = [one.zone for one in priced.zones[:OUTLINED]]
    shown = {"map": Captioned(_map(raster, priced.land.exclusions, best, sites, places), title)}
    if priced.zones:
        some = priced.zones[:: 1 + len(priced.zones) // CURVE_POINTS] + priced.zones[-1:]
        steps = [(one.cumulative_mw, one.cost) for one in some]
        terms, code = priced.assumptions.terms, priced.assumptions.currency
        title = _("The cost of a MWh, as more zones are built")
        shown["cost_curve"] = Captioned(_cost_curve(steps, terms.price, code), title)
    return shown


@chart(108, 62)
def _cost_curve(
    figure: Figure, steps: list[tuple[float, float]], price: float | None, code: str
) -> None:
    from matplotlib.ticker import FuncFormatter

    axes = figure.subplots()
    totals, costs = np.transpose(steps)
    axes.stairs(costs, [0, *totals], color=palette.PALE, fill=True)
    axes.stairs(costs, [0, *totals], color=palette.PRIMARY, baseline=None, linewidth=1.4)
    if price:
        axes.axhline(price, color=palette.ACCENT, linestyle="--", linewidth=1, label=_("Tariff"))
        axes.legend(loc="upper left")
    axes.set(xlim=(0, totals[-1]), ylim=(0, None), xlabel=_("MW"), ylabel=money.currency(code))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda at, _place: formats.number(at)))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda at, _place: money.amount(at)))
    axes.locator_params(axis="x", nbins=5)


@chart(178, 120)
def _map(
    figure: Figure,
    raster: Path,
    checks: Checks,
    zones: list[Zone],
    sites: list[tuple[float, float]],
    stations: list[tuple[float, float]],
) -> None:
    """Draw the whole region, and beside it the ground around the mast sites if that is small."""
    import shapely

    from analysis.land import ground
    from analysis.land.features import padded

    views = [ground.bounds(raster)]
    if sites:
        close = padded(shapely.MultiPoint(sites).bounds, AROUND_SITES_KM)
        views += [close] * (shapely.box(*close).area < shapely.box(*views[0]).area / 4)
    parts = shapely.get_parts(ground.outlines(raster, zones)) if zones else []
    ring = {"boxstyle": "circle,pad=0.15", "fc": MAST, "ec": palette.INK, "lw": 0.6}
    for axes, view in zip(figure.subplots(1, len(views), squeeze=False)[0], views, strict=True):
        west, south, east, north = view
        _add_ground(axes, raster, checks, view)
        for part in shapely.simplify(parts, (north - south) / 1500):
            axes.plot(*part.exterior.xy, color=palette.ACCENT, linewidth=0.6)
        axes.plot(*np.reshape(stations, (-1, 2)).T, **STATION)
        if view is views[-1]:
            for number, site in reversed(list(enumerate(sites, 1))):
                axes.text(*site, formats.plain(number), ha="center", va="center", size=6, bbox=ring)
        else:
            axes.plot(*shapely.box(*views[-1]).exterior.xy, color=palette.INK, linewidth=0.6)
        axes.set(xlim=(west, east), ylim=(south, north))
        axes.locator_params(nbins=5)
        axes.grid(False)
    figure.legend(handles=_keys(bool(stations)), loc="outside right upper", title=_("m/s"))


def _add_ground(axes: Any, raster: Path, checks: Checks, view: tuple[float, ...]) -> None:
    west, south, east, north = view
    places = np.meshgrid(np.linspace(west, east, MAP_CELLS), np.linspace(north, south, MAP_CELLS))
    wind, ruled_out = (paint(raster, checks, *places) for paint in (wind_pixels, exclusion_pixels))
    pixels = np.where(ruled_out[..., 3:] > 0, ruled_out, wind)
    aspect = 1 / np.cos(np.radians((south + north) / 2))
    axes.imshow(pixels, extent=(west, east, south, north), aspect=aspect, interpolation="none")


def _keys(has_stations: bool) -> list[Any]:
    from matplotlib.lines import Line2D
    from matplotlib.patches import Patch

    mast = STATION | {"marker": "o", "color": MAST, "markersize": 7}
    return [
        *(Patch(color=colour, label=name) for colour, name in wind_legend() + exclusion_legend()),
        Patch(fill=False, color=palette.ACCENT, label=_("Best zones")),
        Line2D([], [], label=_("Proposed masts"), **mast),
        *[Line2D([], [], label=_("Stations"), **STATION)] * has_stations,
    ]
