"""What `windsite atlas` does: files in, a site's climate and a generalised one out."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TypeVar

import numpy as np

from analysis.atlas import caveats
from analysis.atlas.climate import Climate, centres
from analysis.atlas.exposure import Exposure
from analysis.atlas.frame import Frame, in_degrees, named_crs
from analysis.atlas.generalised import (
    CLASSES,
    HEIGHTS,
    Generalised,
    generalise,
    parse_gwc,
    parse_lib,
)
from analysis.atlas.land_cover import parse_table
from analysis.atlas.lists import parse_obstacles, parse_zones
from analysis.atlas.rasters import MapFile
from analysis.atlas.stability import HeatFluxes
from analysis.atlas.survey import Landscape, survey_station
from analysis.atlas.tables import ROUGHEST, TABLES, built_in_table
from analysis.atlas.text import read_small
from analysis.atlas.transform import regional_wind
from analysis.fitting import estimators, weibull
from analysis.fitting.counts import Counts
from stations.readers.formats.tab import Tab, parse_tab
from windsite.core.messages import Message, Refusal, message, naming

T = TypeVar("T")
MOST_ENTRIES = 10  # classes, or heights


@dataclass(frozen=True)
class Histogram(Tab):
    @property
    def is_projected(self) -> bool:
        return abs(self.north) > 90 or abs(self.east) > 360

    @property
    def crs(self) -> str:
        """The coordinate system that the title names, if any."""
        named = re.search(r"EPSG:\s*(\d+)", self.title, re.IGNORECASE)
        return f"EPSG:{named[1]}" if named else ""

    @property
    def counts(self) -> Counts:
        widths = np.diff(self.edges, prepend=0)
        return Counts(self.edges - widths / 2, widths, self.shares)

    @property
    def mean_speed(self) -> float:
        return float(self.frequency @ self.shares @ self.counts.speeds)

    def fitted(self) -> tuple[Climate, list[Message]]:
        """Each sector's fit keeps its power and its share above the mean. Names any that cannot."""
        shape, scale = estimators.wind_atlas(self.counts)
        unfitted = np.isnan(shape) & (self.frequency > 0)
        together = replace(self.counts, weights=self.frequency @ self.shares)
        shape = np.where(unfitted, np.nan_to_num(estimators.wind_atlas(together)[0], nan=2), shape)
        scale = np.cbrt(self.counts.moment(3) / weibull.moment(shape, 1, 3))
        warnings = [
            message(
                "No Weibull law fits the sector of %(direction)g°. It keeps its power, and takes "
                "the shape of all directions.",
                direction=float((direction + self.offset) % 360),
            )
            for direction in centres(len(shape))[unfitted]
        ]
        return Climate(self.frequency, scale, shape).regrouped(self.offset, len(shape)), warnings


def parse_histogram(text: str) -> Histogram:
    """Read an observed climate from the text of a [WAsP] .tab file."""
    return Histogram(**vars(parse_tab(text)))


@dataclass(frozen=True)
class Request:
    """The command's options."""

    climate: Path
    roughness: float | None = None
    roughness_reach: float | None = None
    zones: Path | None = None
    obstacles: Path | None = None
    elevation_map: Path | None = None
    land_cover: Path | None = None
    roughness_table: str | None = None
    crs: str | None = None
    latitude: float | None = None
    longitude: float | None = None
    height: float | None = None
    classes: Sequence[float] = CLASSES
    heights: Sequence[float] = HEIGHTS
    heat_flux: Sequence[float] | None = None

    @property
    def files(self) -> list[Path]:
        given = (self.climate, self.zones, self.obstacles, self.elevation_map, self.land_cover)
        return [Path(path) for path in (*given, self.roughness_table) if path]


@dataclass(frozen=True)
class Outcome:
    height: float
    climate: Climate  # observed at the mast, or predicted for the site
    exposure: Exposure
    generalised: Generalised
    warnings: list[Message]


def run(request: Request) -> Outcome:
    """The wind-atlas method from files alone, for `windsite atlas`."""
    if request.roughness is None and not (request.zones or request.land_cover):
        raise Refusal(
            "Describe the ground: give --roughness (0.03 m is open country), --zones or "
            "--land-cover."
        )
    suffixes = {suffix.lower() for suffix in request.climate.suffixes}
    if suffixes & {".lib", ".gwc"}:
        parse = parse_lib if ".lib" in suffixes else parse_gwc
        return _apply(request, _read(request.climate, parse))
    return _generalise(request, _read(request.climate, parse_histogram))


def _generalise(request: Request, histogram: Histogram) -> Outcome:
    classes, heights = _entries(request)
    with naming(request.climate):
        latitude, longitude = _position(request, *_stated_position(request, histogram))
        height = histogram.height if request.height is None else request.height
        caveats.check_reach(height)
    climate, warnings = histogram.fitted()
    exposure = _exposure(request, latitude, longitude, height, climate.sectors)
    wind = regional_wind(climate, exposure.at(height), latitude, exposure.fluxes)
    title = f"Generalised by Windsite from: {histogram.title or request.climate.name}"
    atlas = generalise(wind, title, longitude, classes, heights)
    return Outcome(height, climate, exposure, atlas, [*warnings, *exposure.warnings])


def _apply(request: Request, atlas: Generalised) -> Outcome:
    with naming(request.climate):
        if request.height is None:
            raise Refusal("This climate is generalised already. Give the site's --height.")
        latitude, longitude = _position(request, atlas.latitude, atlas.longitude)
    exposure = _exposure(request, latitude, longitude, request.height, atlas.table.sectors)
    climate = atlas.applied(exposure, request.height, latitude)
    atlas = replace(atlas, latitude=latitude, longitude=longitude)
    return Outcome(request.height, climate, exposure, atlas, list(exposure.warnings))


def _read(path: Path, parse: Callable[[str], T]) -> T:
    with naming(path):
        return parse(read_small(path))


def _entries(request: Request) -> tuple[list[float], list[float]]:
    classes, heights = sorted(set(request.classes)), sorted(set(request.heights))
    if max(len(classes), len(heights)) > MOST_ENTRIES or classes[0] < 0 or classes[-1] > ROUGHEST:
        raise Refusal(
            "Give at most %(most)d heights and classes, and classes from 0 to %(roughest)d m.",
            most=MOST_ENTRIES,
            roughest=ROUGHEST,
        )
    for height in heights:
        caveats.check_reach(height)
    return classes, heights


def _stated_position(request: Request, histogram: Histogram) -> tuple[float | None, float | None]:
    if not histogram.is_projected:
        return histogram.north, histogram.east
    if crs := histogram.crs or request.crs:
        return in_degrees(histogram.east, histogram.north, named_crs(crs))
    return None, None


def _position(
    request: Request, latitude: float | None, longitude: float | None
) -> tuple[float, float | None]:
    """The options' position, or else the file's."""
    latitude = latitude if request.latitude is None else request.latitude
    longitude = longitude if request.longitude is None else request.longitude
    if latitude is None or (longitude is None and (request.elevation_map or request.land_cover)):
        raise Refusal(
            "The file gives no position in degrees. Give --latitude and --longitude, or the --crs "
            "of its northing and easting."
        )
    if abs(latitude) > 90 or abs(longitude or 0) > 360:
        raise Refusal("Give the latitude and longitude in degrees.")
    return latitude, longitude


def _exposure(
    request: Request, latitude: float, longitude: float | None, height: float, sectors: int
) -> Exposure:
    relief, cover = request.elevation_map, request.land_cover
    if request.roughness_table and not cover:
        raise Refusal("--roughness-table is for the classes of a map. Give --land-cover too.")
    table = _table(request.roughness_table)
    # On the command line one --crs serves several files, so a map's own comes first.
    crs = request.crs or ""
    landscape = Landscape(
        Frame(latitude, longitude or 0),
        obstacles=tuple(_read(request.obstacles, parse_obstacles)) if request.obstacles else (),
        elevation_map=MapFile(relief, usual_crs=crs) if relief else None,
        cover_map=MapFile(cover, table=table, usual_crs=crs) if cover else None,
        fluxes=HeatFluxes(*request.heat_flux or ()),
    )
    zones = _read(request.zones, parse_zones) if request.zones else []
    landscape = landscape.with_roughness(request.roughness, request.roughness_reach)
    return survey_station(landscape.with_zones(zones), [height], sectors=sectors)[0]


def _table(name: str | None) -> dict[int, float] | None:
    if name is None:
        return None
    if name.lower() in TABLES:
        return parse_table(built_in_table(name.lower()))
    return _read(Path(name), parse_table)
