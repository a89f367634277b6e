"""A generalised climate, the wind over level ground by roughness and height, and its files."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from defusedxml import ElementTree

from analysis.atlas.climate import Climate
from analysis.atlas.drag import WATER
from analysis.atlas.exposure import Exposure
from analysis.atlas.tables import ROUGHEST
from analysis.atlas.text import Row, numbers_in, title_and_rows
from analysis.atlas.transform import RegionalWind, regional_wind
from analysis.fitting.weibull import SHAPE_RANGE
from stations.readers.files.numbers import parse_number
from stations.readers.formats.tab import MOST_SECTORS
from stations.records import Floats
from windsite.core.messages import Refusal

# WAsP's defaults.
CLASSES = (0, 0.03, 0.1, 0.4, 1.5)
HEIGHTS = (10, 25, 50, 100, 200)
COORDINATES = re.compile(r"<coordinates>([^<,]*),([^<,]*)[^<]*</coordinates>")
FASTEST_SCALE = 60  # m/s
EMPTY_LAW = (1.0, 2.0)  # A and k for a sector with no wind, since other programs divide by them


@dataclass(frozen=True)
class Generalised:
    title: str
    roughnesses: tuple[float, ...]  # 0 is water
    heights: tuple[float, ...]
    table: Climate  # [roughness, height, sector]
    latitude: float | None = None
    longitude: float | None = None

    def entry(self, roughness: float, height: float) -> Climate:
        return self.table[self.roughnesses.index(roughness), self.heights.index(height)]

    def applied(self, site: Exposure, height: float, latitude: float) -> Climate:
        """The climate at a site, starting from the entry that is most like it."""
        wanted = np.log(site.roughness).mean()
        roughness = min(self.roughnesses, key=lambda z0: abs(np.log(max(z0, WATER)) - wanted))
        start = min(self.heights, key=lambda z: abs(np.log(z / height)))
        source = Exposure.flat(roughness, self.table.sectors).at(start)
        wind = regional_wind(self.entry(roughness, start), source, latitude, site.fluxes)
        return wind.at(site.at(height))


def generalise(
    wind: RegionalWind,
    title: str,
    longitude: float | None = None,
    roughnesses: Sequence[float] = CLASSES,
    heights: Sequence[float] = HEIGHTS,
) -> Generalised:
    """The climate over standard roughnesses and heights, as [WAsP] generalises one.

    A .lib file has no calm share, so any calms are folded into the sectors' distributions.
    """
    sectors = wind.frequency.shape[-1]
    entries = [
        [wind.at(Exposure.flat(roughness, sectors).at(height)) for height in heights]
        for roughness in roughnesses
    ]
    arrays = np.array([[(one.frequency, one.scale, one.shape) for one in row] for row in entries])
    table = Climate(*np.moveaxis(arrays, 2, 0)).over_all_hours()
    return Generalised(title, tuple(roughnesses), tuple(heights), table, wind.latitude, longitude)


def to_lib(climate: Generalised) -> str:
    """The text of a [WAsP] .lib file."""
    title = " ".join(COORDINATES.sub("", climate.title).split())
    if climate.latitude is not None and climate.longitude is not None:
        title += f" <coordinates>{climate.longitude:.5f},{climate.latitude:.5f},0.0</coordinates>"
    table = climate.table
    lines = [
        title,
        " ".join(str(size) for size in table.scale.shape),
        "".join(
            f" {roughness:8.{3 if roughness == round(roughness, 3) else 5}f}"
            for roughness in climate.roughnesses
        ),
        _line(climate.heights, 2),
    ]
    scales, shapes = (
        np.where(table.occupied, values, empty)
        for values, empty in zip((table.scale, table.shape), EMPTY_LAW, strict=True)
    )
    for frequency, by_height in zip(table.frequency, np.stack([scales, shapes], 2), strict=True):
        lines.append(_line(100 * frequency[0], 3))
        lines += [_line(row, 3) for fit in by_height for row in fit]
    return "\r\n".join([*lines, ""])


def parse_lib(text: str) -> Generalised:
    """Read a generalised climate from the text of a [WAsP] .lib file."""
    title, rows = title_and_rows(text)
    sizes = numbers_in(rows.pop(0)) if rows else []
    if len(sizes) != 3 or not all(size % 1 == 0 and 1 <= size <= MOST_SECTORS for size in sizes):
        raise Refusal(
            "This is not a WAsP .lib file. Its second line must give the numbers of roughness "
            "classes, heights and sectors."
        )
    classes, levels, sectors = map(int, sizes)
    roughnesses, heights = _take(rows, classes), _take(rows, levels)
    values = np.array([value for row in rows for value in numbers_in(row)])
    if len(values) != (expected := classes * (1 + 2 * levels) * sectors):
        raise Refusal(
            "The file has %(found)d values where its second line calls for %(expected)d. Check "
            "that it is whole.",
            found=len(values),
            expected=expected,
        )
    blocks = values.reshape(classes, -1, sectors)
    frequency = np.repeat(blocks[:, :1], levels, axis=1)
    table = _checked(roughnesses, heights, frequency, blocks[:, 1::2], blocks[:, 2::2])
    longitude = latitude = None
    if match := COORDINATES.search(title):
        east, north = map(parse_number, match.groups())
        if abs(north) <= 90 and abs(east) <= 360:
            longitude, latitude = east, north
    name = COORDINATES.sub("", title).strip()
    return Generalised(name, roughnesses, heights, table, latitude, longitude)


def parse_gwc(text: str) -> Generalised:
    """Read a generalised climate from the XML of a [WAsP] .gwc file."""
    names = ("SectorFrequency", "WeibullA", "WeibullK")
    entry = ("RoughnessLength", "ReferenceHeight")  # rounded, as WAsP writes 0.03 as 0.029999…
    try:
        root = ElementTree.fromstring(text.lstrip())
        offset = float(root.get("SectorOneCentreAngle", 0))
        roses = {
            tuple(round(float(rose.attrib[name]), 5) for name in entry): [
                [float(wind.attrib[name]) for wind in rose.iter("WeibullWind")] for name in names
            ]
            for rose in root.iter("WindAtlasWeibullWindRose")
        }
        roughnesses, heights = (tuple(sorted(set(axis))) for axis in zip(*roses, strict=True))
        arrays = np.array([[roses[z0, height] for height in heights] for z0 in roughnesses])
    except (ElementTree.ParseError, KeyError, ValueError) as error:
        raise Refusal("This is not a whole WAsP .gwc file. Export it again.") from error
    table = _checked(roughnesses, heights, *np.moveaxis(arrays, 2, 0))
    return Generalised(
        root.get("Description", ""), roughnesses, heights, table.regrouped(offset, table.sectors)
    )


def _line(values: Iterable[float], places: int) -> str:
    return "".join(f" {value:8.{places}f}" for value in values)


def _take(rows: list[Row], count: int) -> tuple[float, ...]:
    """Values from the first rows. Some programs list more on the last one than they declare."""
    values: list[float] = []
    while rows and len(values) < count:
        values += numbers_in(rows.pop(0))
    return tuple(values[:count])


def _checked(
    roughnesses: tuple[float, ...],
    heights: tuple[float, ...],
    frequency: Floats,
    scale: Floats,
    shape: Floats,
) -> Climate:
    totals = frequency.sum(axis=-1, keepdims=True)
    lawful = (scale > 0) & (scale < FASTEST_SCALE) & (shape >= SHAPE_RANGE[0])
    if not (
        all(0 <= roughness <= ROUGHEST for roughness in roughnesses)
        and min(heights) > 0
        and (totals > 0).all()
        and ((frequency == 0) | (frequency > 0) & lawful).all()
    ):
        raise Refusal(
            "The file has a roughness, height, frequency, A or k that no wind climate has. Check "
            "that no line is missing or out of order."
        )
    return Climate(frequency / totals, scale, shape)
