"""Assessing a wind farm from files alone, with no database."""

from collections.abc import Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path

import numpy as np

from analysis.economics.assumptions import INDICATIVE, Loss
from analysis.farms.energy import farm_yield
from analysis.farms.layout import WIDEST_KM, Layout, Position, check_distance
from analysis.farms.optimiser import Progress, best_layout
from analysis.farms.pricing import FarmResult, priced
from analysis.farms.reading import read_boundary, read_layout
from analysis.farms.rows import LEAST_SPACING
from analysis.farms.station_wind import station_wind
from analysis.farms.wakes import diameter_of
from analysis.farms.wind import FarmWind
from analysis.files import Paths, as_paths, read_stations
from analysis.turbines.catalogue import built_in
from analysis.turbines.choosing import chosen_turbine, turbine_named
from analysis.wind.inputs import Site
from analysis.wind.pipeline import UNDESCRIBED
from analysis.wind.power_curves import PowerCurve
from stations.readers import NO_OPTIONS
from stations.readers.files.sources import open_sources, whole_text
from stations.readers.formats.tab import Tab, looks_like_tab, parse_tab
from stations.readers.types import ReadingOptions
from stations.readers.wind.classes import even_classes
from stations.records import Frequencies, Record
from windsite.core.messages import Message, Refusal, message, naming

File = PathLike[str] | str

# What a person may give, as the lowest and the highest value.
FARM_LIMITS = {
    "spacing": (1, 50),
    "air_density": (0.6, 1.6),
    "losses": (0, 90),
    "hub_height": (5, 300),
    "rotor_diameter": (1, 400),
    "cut_out": (10, 60),
}
OTHER_LOSSES = Loss("Other", 0, "سایر")
HEIGHT_ASSUMED = message(
    "The file does not state the anemometer's height, so 10 m was assumed. The yield depends on "
    "it: if it is another, give --anemometer-height."
)


def assess_farm(
    wind: Paths,
    turbine: File | Sequence[File],
    layout: File | None = None,
    boundary: File | None = None,
    count: int | None = None,
    spacing: float | None = None,
    *,
    reading: ReadingOptions = NO_OPTIONS,
    site: Site = UNDESCRIBED,
    longitude: float | None = None,
    checked: bool = True,
    crs: str = "",
    hub_height: float | None = None,
    rotor_diameter: float | None = None,
    cut_out: float | None = None,
    air_density: float | None = None,
    losses: float | None = None,
    seed: int = 0,
    progress: Progress = lambda share: None,
) -> FarmResult:
    """Assess a farm at the positions of a `layout`, or at the best `count` within a `boundary`.

    `turbine` is a name or a file. Further ones serve a layout that names several models. `spacing`
    is in diameters, and `losses` are the per cent lost besides wakes and heat. The `site`, with
    `longitude`, is where the wind was measured.
    """
    _check_choice(layout, boundary, count, spacing)
    named = [turbine] if isinstance(turbine, str | PathLike) else turbine
    given = [chosen_turbine(str(one), hub_height, rotor_diameter, cut_out) for one in named]
    diameter_of(given[0])
    path = Path(layout or boundary or "")
    place = read_layout(path, crs=crs) if layout else read_boundary(path, crs=crs)
    with naming(path.name):
        curves, notes = _curves(place.models if isinstance(place, Layout) else (), given)
    at_hub = read_wind(wind, (curves or given)[0], reading, site, checked, air_density)
    if site.latitude is not None and longitude is not None:
        at_hub = replace(at_hub, position=(site.latitude, longitude))

    with naming(path.name):
        if isinstance(place, Layout):
            positions, area = place, None
        else:
            check_distance(place.middle, at_hub.position)  # before the long search
            least = spacing or LEAST_SPACING
            points = best_layout(count or 0, given[0], at_hub, place.area, least, seed, progress)
            positions, area = Layout.of(points, place.origin), place
        farm = farm_yield(positions, curves or given[0], at_hub)
    farm = replace(farm, notes=(*farm.notes, *notes, *_on_north(positions)))
    costs = INDICATIVE
    if losses is not None:
        costs = replace(costs, losses=(replace(OTHER_LOSSES, share=losses / 100),))
    return FarmResult(path.name.split(".")[0], priced(farm, costs), area)


def read_wind(
    paths: Paths,
    turbine: PowerCurve,
    options: ReadingOptions = NO_OPTIONS,
    site: Site = UNDESCRIBED,
    checked: bool = True,
    air_density: float | None = None,
) -> FarmWind:
    """Return the wind at a turbine's hub, from one station's readings or from a .tab file."""
    stations = read_stations(paths, options, checked)
    if len(stations) > 1:
        raise Refusal(
            "The wind's files are of %(count)d stations. Choose one with --station.",
            count=len(stations),
        )
    ((name, station),) = stations.items()
    height, measured = station.height or Site.anemometer_height, station.measurements
    site = replace(site, anemometer_height=height, height_assumed=not station.height)
    tab = _tab_of(as_paths(paths)[0], options) if isinstance(measured, Frequencies) else None
    if tab and isinstance(measured, Frequencies):
        measured = replace(measured, by_sector=_own_sectors(tab))
    wind = station_wind(name, measured, site, turbine, density=air_density)
    if tab:
        wind = replace(wind, first_sector=tab.offset, position=_position(tab))

    caveats = [] if station.height else [HEIGHT_ASSUMED]
    notes = list(station.notes)
    if isinstance(measured, Record) and station.rows.rejected:
        notes.append(
            message(
                "%(count)d rows of the wind could not be read. “windsite assess” lists them.",
                count=station.rows.rejected,
            )
        )
    return replace(wind, caveats=(*caveats, *wind.caveats), notes=(*notes, *wind.notes))


def _check_choice(
    layout: File | None, boundary: File | None, count: int | None, spacing: float | None
) -> None:
    if (layout is None) == (boundary is None):
        raise Refusal("Give either --layout, or --boundary with --count.")
    if boundary and count is None:
        raise Refusal("Say how many turbines the boundary is to hold, with --count.")
    if layout and (count is not None or spacing is not None):
        raise Refusal("A layout has its own positions. Leave out --count and --spacing.")


def _curves(
    models: Sequence[str], given: list[PowerCurve]
) -> tuple[list[PowerCurve], list[Message]]:
    """Each position's turbine, if the layout names several models; and a note if one is ignored."""
    found = {
        model: turbine_named(model, given) or turbine_named(model, built_in())
        if model
        else given[0]
        for model in models
    }
    if len(found) > 1:
        if unknown := [model for model, curve in found.items() if curve is None]:
            raise Refusal(
                "The layout names the turbine “%(name)s”, which is not in the catalogue. Give its "
                "curve, in a file of that name, with another --turbine.",
                name=unknown[0],
            )
        return [found[model] or given[0] for model in models], []
    if len(given) > 1:
        raise Refusal("Give one --turbine, or a layout whose column “model” names each position's.")
    return [], [
        message(
            "The layout names the turbine “%(named)s”, but “%(used)s” was given and used.",
            named=model,
            used=given[0].name,
        )
        for model, curve in found.items()
        if curve != given[0]
    ]


def _tab_of(path: Path, options: ReadingOptions) -> Tab | None:
    source = open_sources(path, encoding=options.encoding)[0]
    text = "" if source.is_workbook else whole_text(source)
    return parse_tab(text) if looks_like_tab(text.split("\n")) else None


def _own_sectors(tab: Tab) -> list[list[float]]:
    """The reader shares turned sectors out among unturned ones, which would blur the wakes."""
    shares = tab.frequency[:, None] * tab.shares
    return even_classes(np.append(0, tab.edges[:-1]), tab.edges, shares, [])[2].tolist()


def _position(tab: Tab) -> Position | None:
    """None for a header in metres, or of zeros."""
    is_known = abs(tab.north) <= 90 and abs(tab.east) <= 360 and (tab.north or tab.east)
    return (tab.north, tab.east) if is_known else None


def _on_north(layout: Layout) -> list[Message]:
    if layout.origin or np.abs(layout.points).max() < 1000 * WIDEST_KM:
        return []
    return [
        message(
            "The positions seem to be a map grid's, and its north was taken for true north. They "
            "may differ by 2° or so. Give --crs to allow for that."
        )
    ]
