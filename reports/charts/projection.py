"""Longitude and latitude to the pixels of a small map."""

import math
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from stations.records import Floats

KM_PER_DEGREE = 111.2
SMALLEST_SPAN = 1.0  # degrees, so that one station still has ground around it
MARGIN = 26


@dataclass(frozen=True)
class Projection:
    """Equirectangular, true to scale along the middle latitude."""

    longitude: float  # of the centre
    latitude: float
    scale: float  # pixels a degree of latitude
    width: float
    height: float

    @classmethod
    def around(cls, points: Floats, size: float) -> Self:
        """The closest view of all the points that is `size` wide and at most as high."""
        # Counted from the first point, so that a map may straddle the 180th meridian.
        east = points[0, 0] + _wrapped(points[:, 0] - points[0, 0])
        north = points[:, 1]
        latitude = (north.min() + north.max()) / 2
        across = max(np.ptp(east) * _narrowing(latitude), SMALLEST_SPAN)
        down = max(np.ptp(north), SMALLEST_SPAN)
        scale = (size - 2 * MARGIN) / max(across, down)
        height = round(max(down * scale + 2 * MARGIN, 0.6 * size))
        return cls((east.min() + east.max()) / 2, latitude, scale, size, height)

    @property
    def degree_width(self) -> float:
        return self.scale * _narrowing(self.latitude)

    def pixels(self, points: Floats) -> Floats:
        x = self.width / 2 + _wrapped(points[:, 0] - self.longitude) * self.degree_width
        return np.column_stack([x, self.height / 2 - (points[:, 1] - self.latitude) * self.scale])

    def meridians(self) -> list[tuple[float, float]]:
        """Round longitudes, each with its x."""
        return [
            (_wrapped(degrees), self.width / 2 + (degrees - self.longitude) * self.degree_width)
            for degrees in _round_values(self.longitude, self.width / self.degree_width)
        ]

    def parallels(self) -> list[tuple[float, float]]:
        return [
            (degrees, self.height / 2 - (degrees - self.latitude) * self.scale)
            for degrees in _round_values(self.latitude, self.height / self.scale)
            if abs(degrees) <= 90
        ]

    def scale_bar(self) -> tuple[float, float]:
        """A round distance in km, and its length in pixels."""
        kilometres = _round_below(self.width / 4 / self.scale * KM_PER_DEGREE)
        return kilometres, kilometres / KM_PER_DEGREE * self.scale


def _wrapped(degrees: Any) -> Any:
    return (degrees + 180) % 360 - 180


def _narrowing(latitude: float) -> float:
    return max(math.cos(math.radians(latitude)), 0.05)


def _round_below(value: float) -> float:
    power = 10.0 ** math.floor(math.log10(value))
    return max(step * power for step in (1, 2, 5) if step * power <= value * (1 + 1e-9))


def _round_values(centre: float, span: float) -> list[float]:
    step = _round_below(span / 3)
    first, last = math.ceil((centre - 0.45 * span) / step), (centre + 0.45 * span) // step
    return [round(index * step, 6) for index in range(first, int(last) + 1)]
