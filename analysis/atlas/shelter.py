"""Shelter behind buildings and trees, by Perera's formula for a fence, applied ray by ray.

No measurement or other program's result was available to check this model against.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from analysis.atlas.drag import KAPPA
from analysis.atlas.grid import offsets, rays
from stations.records import Floats
from windsite.core.messages import Refusal

NEAREST = 5  # in obstacle heights; nearer than this, the formula does not hold
DEEPEST = 0.9  # the most that one obstacle takes off the speed
RAY_SPACING = 0.25  # degrees


@dataclass(frozen=True)
class Obstacle:
    """A box, given by the two corners of the side that faces the anemometer."""

    bearing_1: float
    distance_1: float
    bearing_2: float
    distance_2: float
    height: float
    depth: float = 0
    porosity: float = 0  # 0 for a wall, about 0.5 for trees

    def __post_init__(self) -> None:
        sizes = (self.distance_1, self.distance_2, self.height)
        if not (all(0 < size < np.inf for size in sizes) and 0 <= self.depth < np.inf):
            raise Refusal(
                "An obstacle's distances and height must be above 0, and its depth 0 or more."
            )
        if not 0 <= self.porosity <= 1:
            raise Refusal("An obstacle's porosity must be from 0 (solid) to 1 (open).")
        if not (0 <= self.bearing_1 <= 360 and 0 <= self.bearing_2 <= 360):
            raise Refusal("An obstacle's bearings must be from 0 to 360 degrees.")
        if (self.bearing_1 - self.bearing_2) % 180 == 0:
            raise Refusal(
                "An obstacle's two corners are in line with the anemometer. Give the two ends of "
                "the side that faces it."
            )

    def corners(self) -> Floats:
        """[corner, x or y], in order around the box."""
        first = np.array(offsets(self.bearing_1, self.distance_1))
        second = np.array(offsets(self.bearing_2, self.distance_2))
        normal = np.array([second[1] - first[1], first[0] - second[0]])
        back = normal * self.depth * np.sign(normal @ first) / np.hypot(*normal)
        return np.array([first, second, second + back, first + back])

    def distances(self, x: float, y: float, bearings: Floats) -> Floats:
        """Return how far each ray from a point runs to the box; infinite if it misses."""
        east, north = offsets(bearings[..., None], 1)
        start = self.corners() - (x, y)
        side = np.roll(start, -1, axis=0) - start
        with np.errstate(divide="ignore", invalid="ignore"):
            crossing = east * side[:, 1] - north * side[:, 0]
            along_ray = (start[:, 0] * side[:, 1] - start[:, 1] * side[:, 0]) / crossing
            along_side = (start[:, 0] * north - start[:, 1] * east) / crossing
        meets = (along_ray > 0) & (along_side >= 0) & (along_side <= 1)
        return np.where(meets, along_ray, np.inf).min(axis=-1)

    def nearest(self, x: float, y: float) -> float:
        return float(self.distances(x, y, np.arange(0, 360, RAY_SPACING)).min())


def speed_deficit(obstacle: Obstacle, distance: Floats, height: float, roughness: Floats) -> Floats:
    """The share of the speed that is lost at a height z and a distance x behind a long fence.

    Lengths are in m. For a fence of height h and porosity P, the loss against the speed at h is
    9.75·(1 − P)·(h/x)·η·exp(−0.67·η^1.5), with η = (z/h)·(K·x/h)^(−1/2.14) and K = 2κ²/ln(h/z0).
    Perera's formula; see [Atlas].
    """
    tall = obstacle.height
    # An obstacle no taller than the roughness is part of it, and shelters nothing.
    log_height = np.maximum(np.log(tall / roughness), 1e-9)
    heights_away = np.maximum(distance / tall, NEAREST)
    eta = height / tall * (2 * KAPPA**2 / log_height * heights_away) ** (-1 / 2.14)
    at_top = 9.75 * (1 - obstacle.porosity) / heights_away * eta * np.exp(-0.67 * eta**1.5)
    return np.minimum(at_top * log_height / np.log(height / roughness), DEEPEST)


def shelter_factor(
    obstacles: Sequence[Obstacle], x: float, y: float, height: float, roughness: Floats
) -> Floats:
    """The speed factor of each sector, whose near ground has the given `roughness` (m).

    The mean over its rays of Π(1 − `speed_deficit`). [Windsite]
    """
    sectors = len(roughness)
    bearings = rays(sectors, round(360 / sectors / RAY_SPACING))
    left = np.ones(bearings.shape)
    for obstacle in obstacles:
        distance = obstacle.distances(x, y, bearings)
        left *= 1 - speed_deficit(obstacle, distance, height, roughness[:, None])
    return left.mean(axis=1)
