"""The roughness of the ground: what was typed by hand, laid over a land-cover map."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from analysis.atlas.climate import SECTORS
from analysis.atlas.drag import WATER
from analysis.atlas.exposure import OPEN_GROUND
from analysis.atlas.grid import Grid
from analysis.atlas.layers import Cover
from analysis.atlas.roughness import REACH, RING_EDGES, Rose, ring_samples
from analysis.atlas.tables import ROUGHEST
from stations.records import Floats, Mask
from windsite.core.messages import Refusal


@dataclass(frozen=True)
class Zone:
    """Ground of one roughness, in a 30° sector or all round, between two distances from a point."""

    roughness: float  # 0 is water
    direction: float | None = None  # the sector's centre
    start: float = 0
    end: float | None = None  # None is the horizon
    x: float = 0
    y: float = 0

    def __post_init__(self) -> None:
        if not 0 <= self.roughness <= ROUGHEST:
            raise Refusal(
                "A roughness must be from 0 (water) to %(roughest)d m, not %(given)g.",
                roughest=ROUGHEST,
                given=self.roughness,
            )
        if not 0 <= self.start < (np.inf if self.end is None else self.end):
            raise Refusal("A roughness zone must start at 0 m or more, and end farther out.")
        if self.direction is not None and not 0 <= self.direction <= 360:
            raise Refusal("A roughness zone's direction must be from 0 to 360 degrees.")

    @property
    def precedence(self) -> tuple[bool, float]:
        """Rank overlapping zones: one sector's wins over one all round, then the shorter."""
        return self.direction is not None, self.start - (self.end or 1e9)

    def holds(self, distance: Floats, bearing: Floats) -> Mask:
        inside = (distance >= self.start) & (distance < (self.end or np.inf))
        if self.direction is not None:
            inside &= (bearing - self.direction + 180 / SECTORS) % 360 < 360 / SECTORS
        return inside


@dataclass(frozen=True)
class Ground:
    cover: Cover | None
    zones: Sequence[Zone]  # later ones lie on top

    def at(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """The logarithm of the roughness, and the share of land."""
        log_roughness, land = self._given(x, y)
        return np.nan_to_num(log_roughness, nan=np.log(OPEN_GROUND)), np.nan_to_num(land, nan=1)

    def has_gaps(self, x: float, y: float) -> bool:
        east, north = ring_samples(RING_EDGES, SECTORS)
        return bool(np.isnan(self._given(x + east, y + north)[0]).any())

    def _given(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        x, y = np.broadcast_arrays(x, y)
        if self.cover is None:
            log_roughness, land = np.full((2, *x.shape), np.nan)
        else:
            log_roughness, land = self.cover.log_roughness.at(x, y), self.cover.land.at(x, y)
        polar = {
            (east, north): (
                np.hypot(x - east, y - north),
                np.degrees(np.arctan2(x - east, y - north)),
            )
            for east, north in {(zone.x, zone.y) for zone in self.zones}
        }
        for zone in self.zones:
            inside = zone.holds(*polar[zone.x, zone.y])
            log_roughness[inside] = np.log(max(zone.roughness, WATER))
            land[inside] = zone.roughness > WATER
        return log_roughness, land

    def rose(self, x: float, y: float, sectors: int) -> Rose:
        """Around one point. The distances of zones typed for that point are kept exactly."""
        own = [zone for zone in self.zones if np.hypot(zone.x - x, zone.y - y) < 1]
        typed = [edge for zone in own for edge in (zone.start, zone.end) if edge]
        edges = np.union1d(RING_EDGES, np.minimum(typed, 5 * REACH))
        east, north = ring_samples(edges, sectors)
        log_roughness, land = self.at(x + east, y + north)
        return Rose(edges, log_roughness.mean(axis=-1), land.mean(axis=-1))

    def painted(self, like: Grid) -> tuple[Grid, Grid]:
        """Return what `at` gives on every cell of a grid, for `roses`."""
        log_roughness, land = (
            replace(like, values=layer.astype(np.float32)) for layer in self.at(*like.coordinates())
        )
        return log_roughness, land


def roses(log_roughness: Grid, land: Grid, x: Floats, y: Floats, sectors: int) -> Rose:
    """Around many points."""
    east, north = (
        offset.reshape(-1, offset.shape[-1]) for offset in ring_samples(RING_EDGES, sectors)
    )
    shape = (len(x), sectors, -1)
    middle = slice(1, None, 3)  # the land share matters little, so one radius a ring will do
    return Rose(
        RING_EDGES,
        log_roughness.means_around(x, y, east, north).reshape(shape),
        land.means_around(x, y, east[:, middle], north[:, middle]).reshape(shape),
    )
