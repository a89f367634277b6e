"""Metres east and north of a station. Maps are redrawn in this frame, so their north is true."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from pyproj import CRS, Transformer
from pyproj.exceptions import CRSError

from windsite.core.messages import Refusal

DEGREES = "EPSG:4326"


@dataclass(frozen=True)
class Frame:
    latitude: float
    longitude: float

    @property
    def crs(self) -> CRS:
        origin = f"+lat_0={self.latitude:.8f} +lon_0={self.longitude:.8f}"
        return CRS(f"+proj=tmerc {origin} +datum=WGS84 +units=m")

    def position(self, latitude: float, longitude: float) -> tuple[float, float]:
        x, y = transformer(DEGREES, self.crs).transform(longitude, latitude)
        return round(x, 2), round(y, 2)


@lru_cache(maxsize=64)
def transformer(source: CRS | str, target: CRS | str) -> Transformer:
    """Return the conversion between two systems, east before north. Finding one is slow."""
    return Transformer.from_crs(source, target, always_xy=True)


def named_crs(name: str) -> CRS:
    """Return the coordinate system of an EPSG code, with or without its prefix, or refuse it."""
    try:
        crs = CRS(f"EPSG:{name}" if name.strip().isdigit() else name)
    except CRSError:
        crs = None
    if crs is None or not (crs.is_geographic or crs.is_projected):
        raise Refusal(
            "“%(name)s” is not a known coordinate system. Give an EPSG code, such as EPSG:4326 "
            "for degrees or EPSG:32639 for UTM zone 39 north.",
            name=name,
        )
    return crs


def in_degrees(x: float, y: float, crs: CRS) -> tuple[float, float]:
    """The latitude and longitude of an easting and a northing."""
    longitude, latitude = transformer(crs, DEGREES).transform(x, y)
    if not np.isfinite([latitude, longitude]).all():
        raise Refusal(
            "Easting %(x).0f and northing %(y).0f are not in %(crs)s. Check the coordinate system.",
            x=x,
            y=y,
            crs=crs.name,
        )
    return latitude, longitude
