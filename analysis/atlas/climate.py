"""A wind climate as one Weibull distribution for each direction sector."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from analysis.fitting import weibull
from stations.records import Floats, Mask

SECTORS = 12


@dataclass(frozen=True)
class Climate:
    """Arrays of [..., sector]. An empty sector has no frequency, or NaN for its k and c.

    Frequencies are shares of all hours: what they lack of 1 is calm. The figures for all
    directions are sums over the sectors, and so are over all hours too.
    """

    frequency: Floats
    scale: Floats  # Weibull A, which is c elsewhere in Windsite
    shape: Floats  # Weibull k

    @property
    def sectors(self) -> int:
        return self.frequency.shape[-1]

    @property
    def occupied(self) -> Mask:
        return (self.frequency > 0) & (self.scale > 0) & (self.shape > 0)

    @property
    def mean_speed(self) -> Any:
        return self.moment(1)

    @property
    def mean_cube(self) -> Any:
        return self.moment(3)

    def __getitem__(self, rows: Any) -> Self:
        return type(self)(self.frequency[rows], self.scale[rows], self.shape[rows])

    def total(self, by_sector: ArrayLike) -> Any:
        """The frequency-weighted sum of a figure that each sector has."""
        return np.where(self.occupied, np.multiply(self.frequency, by_sector), 0).sum(axis=-1)

    def moment(self, order: float) -> Any:
        return self.total(weibull.moment(self.shape, self.scale, order))

    def power_density(self, density: ArrayLike = weibull.STANDARD_DENSITY) -> Any:
        return 0.5 * np.multiply(density, self.mean_cube)

    def share_between(self, low: float, high: float) -> Any:
        return self.total(weibull.share_between(self.shape, self.scale, low, high))

    def combined(self) -> tuple[Floats, Floats]:
        """The one k and A, for the windy hours, that keep the mean speed and the power."""
        windy = self.total(1)
        return weibull.from_moments(self.mean_speed / windy, self.mean_cube / windy, order=3)

    def over_all_hours(self) -> "Climate":
        """Fold the calms into every sector's fit, which keeps its mean and its power."""
        windy = self.total(1)[..., None]
        mean, cube = (windy * weibull.moment(self.shape, self.scale, order) for order in (1, 3))
        shape, scale = weibull.from_moments(mean, cube, order=3)
        return Climate(self.frequency / windy, scale, shape)

    def regrouped(self, offset: float, sectors: int) -> "Climate":
        """A climate whose first sector lies `offset` degrees from north, in standard sectors."""
        if offset % 360 == 0 and sectors == self.sectors:
            return self
        mean, square = (weibull.moment(self.shape, self.scale, order) for order in (1, 2))
        frequency = np.where(self.occupied, self.frequency, 0)
        return gathered(frequency, mean, square, np.full(frequency.shape, float(offset)), sectors)


def centres(sectors: int) -> Floats:
    """Return the central directions of equal sectors, in degrees clockwise from north."""
    return 360 / sectors * np.arange(sectors, dtype=float)


def gathered(
    frequency: Floats, mean: Floats, square: Floats, edge_shift: Floats, sectors: int
) -> Climate:
    """Collect into fixed sectors a climate whose own sectors' first edges have moved.

    Each sector's frequency is spread evenly between its edges. `mean` and `square` are its mean
    speed and mean squared speed.
    """
    given = frequency.shape[-1]
    first_edges = centres(given) - 180 / given + edge_shift
    edges = np.concatenate([first_edges, first_edges[..., :1] + 360], axis=-1)
    width = 360 / sectors
    # How many degrees of each fixed sector lie before each edge, counting whole turns.
    turns, within = np.divmod(edges[..., None] - (centres(sectors) - width / 2), 360)
    overlap = np.diff(turns * width + np.minimum(within, width), axis=-2)
    overlap[overlap < 1e-9] = 0  # rounding must not leak wind into an empty sector
    parts = frequency[..., None] * overlap / np.diff(edges)[..., None]
    total = parts.sum(axis=-2)
    with np.errstate(invalid="ignore"):
        first, second = (
            np.einsum("...ij,...i->...j", parts, np.where(frequency > 0, moment, 0)) / total
            for moment in (mean, square)
        )
    shape, scale = nearest_weibull(first, second)
    return Climate(total, scale, shape)


def nearest_weibull(mean: Floats, square: Floats) -> tuple[Floats, Floats]:
    """k and c (m/s) from the mean and the mean square, by `weibull.from_moments`.

    A spread that no k gives takes the nearest, so no wind is lost.
    """
    limits = np.array(weibull.SHAPE_RANGE[::-1]) * (0.99, 1.01)
    narrowest, widest = weibull.moment(limits, 1, 2) / weibull.mean(limits, 1) ** 2
    return weibull.from_moments(mean, np.clip(square, narrowest * mean**2, widest * mean**2))
