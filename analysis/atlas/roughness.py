"""Changes of roughness upwind, each of which grows an internal boundary layer. [Atlas]"""

from dataclasses import dataclass

import numpy as np

from analysis.atlas.grid import offsets, rays
from stations.records import Floats

FADING = 10_000  # m; a change counts for less the farther it is
REACH = 20_000
# Where each ring of ground ends. One more ring lies beyond the last, and continues for ever.
RING_EDGES = np.geomspace(50, REACH, 40)
OUTER_WIDTH = 1000  # how much of that ring is looked at


@dataclass(frozen=True)
class Rose:
    """The ground around some points, as [..., sector, ring]."""

    edges: Floats
    log_roughness: Floats
    land: Floats

    @property
    def effective_roughness(self) -> Floats:
        return np.exp(self.log_roughness @ self._weights)

    @property
    def land_share(self) -> Floats:
        return np.clip(self.land @ self._weights, 0, 1)

    @property
    def _weights(self) -> Floats:
        return -np.diff([1, *np.exp(-self.edges / FADING), 0])

    def speed_factor(self, height: float) -> Floats:
        """The speed against the logarithmic profile over the effective roughness."""
        factor = np.ones(self.log_roughness.shape[:-1])
        near = self.log_roughness[..., 0]
        for ring, distance in enumerate(self.edges):
            change = self.log_roughness[..., ring + 1] - self.log_roughness[..., ring]
            far = near + np.exp(-distance / FADING) * change
            factor *= _one_change(near, far, distance, np.log(height))
            near = far
        return factor


def ring_samples(edges: Floats, sectors: int) -> tuple[Floats, Floats]:
    """Offsets east and north of 27 points in each ring of each sector: [sector, ring, point]."""
    bounds = np.array([0, *edges, edges[-1] + OUTER_WIDTH])
    radii = bounds[:-1, None] + np.diff(bounds)[:, None] * np.array([1, 3, 5]) / 6
    east, north = offsets(rays(sectors, 9)[:, None, :, None], radii[None, :, None, :])
    shape = (sectors, len(radii), -1)
    return east.reshape(shape), north.reshape(shape)


def _one_change(near: Floats, far: Floats, distance: float, level: float) -> Floats:
    """One change's factor. Roughnesses, `level` and the heights here are all logarithms."""
    rougher = np.maximum(near, far)
    top = rougher + _layer_height(np.log(0.9 * distance) - rougher)
    low, high = top + np.log(0.09), top + np.log(0.3)
    # Below `low` the wind has adjusted to the near ground; above `high` it has not felt it.
    inner = (np.minimum(level, low) - near) * (top - far) / (top - near)
    outer = np.maximum(level, high) - far
    blend = np.clip((level - low) / (high - low), 0, 1)
    return (inner + blend * (outer - inner)) / (level - far)


def _layer_height(log_fetch: Floats) -> Floats:
    """ln(h/z0) where (h/z0)·(ln(h/z0) − 1) = fetch: Newton's method on w + ln w = ln fetch − 1."""
    goal = log_fetch - 1
    w = np.log1p(np.exp(goal))
    for _ in range(3):
        w = w * (1 + goal - np.log(w)) / (1 + w)
    return w + 1
