"""What the surroundings do to the wind at one point and height, sector by sector."""

from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from analysis.atlas.climate import SECTORS
from analysis.atlas.drag import WATER
from analysis.atlas.stability import HeatFluxes
from stations.records import Floats
from windsite.core.messages import Message

OPEN_GROUND = 0.03  # m; the roughness of ground that nobody has described

BySector = tuple[float, ...]


@dataclass(frozen=True)
class Place:
    """One end of a transformation. The arrays are [sectors], or [points, sectors] for a map."""

    height: float
    roughness: Floats  # the effective one, far upwind
    land: Floats  # share of the upwind ground that is not water
    speed_factor: Floats  # against the logarithmic profile over `roughness`
    turning: Floats  # degrees


@dataclass(frozen=True)
class Exposure:
    """A place in a form that can be stored, with its speed factor taken apart by cause."""

    roughness: BySector
    land: BySector
    roughness_factor: BySector
    shelter_factor: BySector
    terrain_factor: BySector
    turning: BySector
    ruggedness: BySector | None = None  # RIX, 0 to 1; None with no elevation map
    elevation: float | None = None  # by the map
    fluxes: HeatFluxes = field(default_factory=HeatFluxes)
    warnings: tuple[Message, ...] = field(default=(), hash=False)

    @classmethod
    def flat(cls, roughness: float, sectors: int = SECTORS) -> Self:
        """Open, level ground of one roughness; 0 is water."""
        ones = (1.0,) * sectors
        land = (float(roughness > WATER),) * sectors
        return cls((max(roughness, WATER),) * sectors, land, ones, ones, ones, (0.0,) * sectors)

    @property
    def speed_factor(self) -> Floats:
        return np.prod([self.roughness_factor, self.shelter_factor, self.terrain_factor], axis=0)

    @property
    def mean_ruggedness(self) -> float | None:
        return None if self.ruggedness is None else float(np.mean(self.ruggedness))

    def warned(self, *warnings: Message) -> Self:
        return replace(self, warnings=(*self.warnings, *warnings))

    def at(self, height: float) -> Place:
        """`height` is the one that the factors were worked out for."""
        return Place(
            height,
            np.array(self.roughness),
            np.array(self.land),
            self.speed_factor,
            np.array(self.turning),
        )
