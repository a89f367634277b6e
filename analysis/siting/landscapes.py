"""From stored surroundings to what the method takes."""

from dataclasses import fields
from pathlib import Path
from typing import Any, TypeVar

from analysis.atlas import shelter
from analysis.atlas.frame import Frame
from analysis.atlas.ground import Zone
from analysis.atlas.land_cover import parse_table
from analysis.atlas.rasters import MapFile
from analysis.atlas.stability import HeatFluxes
from analysis.atlas.survey import Landscape
from analysis.models.atlas import Raster, Surroundings
from analysis.wind.distributions import ASSUMED_LATITUDE
from stations.models import Station
from windsite.core.messages import Refusal

T = TypeVar("T")


def landscape_of(station: Station, surroundings: Surroundings | None) -> Landscape:
    if surroundings is None:
        return Landscape(_frame_or_any(station)).with_roughness(station.roughness)
    relief, cover = surroundings.elevation_map, surroundings.cover_map
    landscape = Landscape(
        frame_of(station) if surroundings.has_maps else _frame_or_any(station),
        obstacles=tuple(copied(shelter.Obstacle, row) for row in surroundings.obstacles.all()),
        elevation_map=map_file(relief) if relief else None,
        cover_map=map_file(cover) if cover else None,
        fluxes=copied(HeatFluxes, surroundings),
    )
    zones = [copied(Zone, row) for row in surroundings.zones.all()]
    return landscape.with_roughness(station.roughness, surroundings.roughness_reach).with_zones(
        zones
    )


def frame_of(station: Station) -> Frame:
    if station.latitude is None or station.longitude is None:
        raise Refusal("The station has no latitude and longitude. Enter them first.")
    return Frame(station.latitude, station.longitude)


def map_file(raster: Raster, path: Path | None = None) -> MapFile:
    """`path` is for a file that is not stored yet."""
    table = None
    if raster.kind == Raster.Kind.LAND_COVER and raster.table:
        table = parse_table(raster.table.classes)
    return MapFile(path or Path(raster.file.path), raster.crs, table)


def copied(kind: type[T], row: object) -> T:
    """A dataclass with the values of a row's fields of the same names."""
    names = [field.name for field in fields(kind) if hasattr(row, field.name)]  # type: ignore[arg-type]
    values: dict[str, Any] = {name: getattr(row, name) for name in names}
    return kind(**values)


def _frame_or_any(station: Station) -> Frame:
    """With no maps, only the drag law looks at the position."""
    latitude = ASSUMED_LATITUDE if station.latitude is None else station.latitude
    return Frame(latitude, station.longitude or 0)
