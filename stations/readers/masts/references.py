"""What sets a reanalysis's table apart: several heights, several points, or one component."""

from collections.abc import Mapping
from dataclasses import replace

import pyarrow.compute as pc

from stations.quality.neighbours import distance_km
from stations.readers.files.cells import Cells, with_cells
from stations.readers.files.netcdf import SMALL_GRID
from stations.readers.masts.channels import no_wind
from stations.readers.types import ReadingOptions
from stations.readers.units import SPEED_UNITS, settle_unit, speed_unit_in
from stations.readers.wind import components
from stations.readers.wind.columns import Header
from stations.readers.wind.heights import at_height
from stations.readers.wind.layout import Layout
from stations.readers.wind.time_columns import stated_zone, time_columns
from windsite.core.messages import Refusal

POSITION = {"latitude": "latitude|lat", "longitude": "longitude|lon"}
POINT = "@"  # begins the label of a grid's point, which stands in for a station's
Position = tuple[float, float]


def at_the_top(header: Header, options: ReadingOptions) -> ReadingOptions:
    """Choose a reanalysis's highest wind, which is the most like a mast's."""
    parts = [*components.pairs(header), *components.lone(header)]
    heights = [header.height(column) for column in header.with_role("speed")]
    heights += [components.height_of(header.names[column]) for column in parts]
    top = max(filter(None, heights), default=None)
    return replace(options, anemometer_height=options.anemometer_height or top)


def one_component(header: Header, options: ReadingOptions) -> Layout | None:
    """Return the layout of a table of u or v alone, kept until another file gives the other."""
    parts = components.lone(header)
    if not parts or header.with_role("speed") or options.speed_column:
        return None
    heights = {column: components.height_of(header.names[column]) for column in parts}
    column = at_height(heights, options.anemometer_height)[0]
    role, times = f"#{parts[column]}", time_columns(header, options.time_column)
    unit = settle_unit(speed_unit_in(header.names[column]), options.unit, "m/s")
    chunks = header.chunks(times | header.present(**POSITION) | {role: column})
    return Layout(
        "table",
        with_cells(chunks, lambda cells: no_wind(len(cells[role]))),
        unit,
        header=header.written,
        titles=header.titles,
        zone=stated_zone(header, times),
        height=heights[column],
        notes=header.notes,
        channels={role: (SPEED_UNITS[unit], 0)},
    )


def placed(layout: Layout, header: Header) -> Layout:
    """Add the position in the titles to a layout, with each grid point as its own station."""

    def labelled(cells: Cells) -> Cells:
        if "station" in cells or not POSITION.keys() <= cells.keys():
            return {}
        where = cells["latitude"], cells["longitude"]
        return {"station": pc.binary_join_element_wise(POINT, *where, " ")}

    return replace(layout, chunks=with_cells(layout.chunks, labelled), position=header.position)


def nearest_point(points: Mapping[str, Position], near: Position | None) -> str:
    """The label of the nearest, or of a small grid's middle one."""
    north, east = zip(*points.values(), strict=True)
    if near is None and max(max(north) - min(north), max(east) - min(east)) > SMALL_GRID:
        raise Refusal("The table holds a wide grid. Give the site's position first.")
    site = near or (sum(north) / len(north), sum(east) / len(east))
    return min(points, key=lambda label: distance_km(points[label], site))
