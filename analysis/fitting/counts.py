"""Speeds as weighted counts: one row a slice of the record, one column a reported speed."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from stations.records import Floats

Indices = NDArray[np.int64]

# Whole m/s, knots, half m/s, mph and km/h. Anything else is taken to be in tenths.
REPORTING_STEPS = np.array([1, 1852 / 3600, 0.5, 0.44704, 1 / 3.6])
FINEST_STEP = 0.1
MOST_COLUMNS = 600
LAST_CLASS = 100  # m/s; faster speeds, which only unchecked data hold, share this class


@dataclass(frozen=True)
class Counts:
    speeds: Floats  # [column], m/s, in any order; 0 is a calm
    widths: Floats  # [column], the rounding interval around each speed
    weights: Floats  # [slice, column], scaled so that a row sums to its number of readings

    def __getitem__(self, slices: Any) -> Self:
        return replace(self, weights=self.weights[slices])

    @property
    def total(self) -> Floats:
        return self.weights.sum(axis=-1)

    @property
    def windy(self) -> Self:
        kept = self.speeds > 0
        return type(self)(self.speeds[kept], self.widths[kept], self.weights[..., kept])

    @property
    def calm_share(self) -> Floats:
        return self.average(self.speeds == 0)

    @property
    def std(self) -> Floats:
        return np.sqrt(np.maximum(self.moment(2) - self.moment(1) ** 2, 0))

    def average(self, values: NDArray[Any]) -> Floats:
        """Each slice's mean of values given by column, or by slice and column. NaN if empty."""
        with np.errstate(invalid="ignore"):
            return (self.weights * values).sum(axis=-1) / self.total

    def moment(self, order: float) -> Floats:
        return self.average(self.speeds**order)

    def share_above(self, speed: Floats) -> Floats:
        """Each slice's share above a speed of its own."""
        return 1 - self.average(self.part_below(speed))

    def cumulative(self, edges: Floats) -> Floats:
        """[slice, edge]: the share below each edge."""
        with np.errstate(invalid="ignore"):
            return self.weights @ self.part_below(edges).T / self.total[..., None]

    def class_edges(self, first: int) -> Floats:
        """Upper edges of 1 m/s classes centred on `first`, `first` + 1, … that hold every speed."""
        top = np.max(self.speeds + self.widths / 2, initial=first)
        return np.arange(first, min(np.ceil(top - 0.5 - 1e-9), LAST_CLASS) + 1) + 0.5

    def part_below(self, speed: Floats) -> Floats:
        """[speed, column]: a reported value stands for its whole rounding interval."""
        low = np.maximum(self.speeds - self.widths / 2, 0)
        high = self.speeds + self.widths / 2
        return np.clip((speed[..., None] - low) / (high - low), 0, 1)


@dataclass(frozen=True)
class Columns:
    """The distinct speeds of some readings, and which of them each reading has."""

    speeds: Floats
    widths: Floats
    of_reading: Indices

    @classmethod
    def of(cls, speed: Floats) -> Self:
        """Speeds within 0.01 m/s share a column at their mean; within 0.05 if there are many."""
        for cells_per_unit in (100, 20):
            cell = np.rint(np.minimum(speed, 1000) * cells_per_unit).astype(np.int64) + (speed > 0)
            readings = np.bincount(cell)
            if np.count_nonzero(readings) <= MOST_COLUMNS:
                break
        used = readings > 0
        column = (np.cumsum(used) - 1)[cell]
        speeds = np.bincount(column, speed) / readings[used]
        return cls(speeds, rounding_widths(speeds, readings[used]), column)

    @property
    def reading_speeds(self) -> Floats:
        return self.speeds[self.of_reading]

    def scaled(self, factors: Floats, group: Indices) -> Self:
        """Each reading multiplied by the factor of its group."""
        return type(self)(
            np.outer(factors, self.speeds).ravel(),
            np.outer(factors, self.widths).ravel(),
            group * len(self.speeds) + self.of_reading,
        )

    def count(
        self, slice_of: Indices | int = 0, slices: int = 1, weights: Floats | None = None
    ) -> Floats:
        """[slice, column]: the sum of the readings' weights."""
        size = len(self.speeds)
        return sums_by(slice_of * size + self.of_reading, weights, slices * size).reshape(-1, size)

    def counts(self, sums: Floats, readings: NDArray[Any] | None = None) -> Counts:
        """Rows from `count`, each scaled to its number of readings where that is given."""
        if readings is not None:
            total = sums.sum(axis=-1)
            sums = sums * (readings / np.where(total > 0, total, 1))[..., None]
        return Counts(self.speeds, self.widths, sums)


def sums_by(group: Indices, values: Floats | None, size: int = 0) -> Floats:
    """The sum of the values in each group, of `size` at least. With no values, its count."""
    return np.bincount(group, values, size).astype(float, copy=False)


def rounding_widths(speeds: Floats, readings: NDArray[Any]) -> Floats:
    """The step, in m/s, that each distinct speed was rounded to. A record may mix several.

    The step that explains most readings beyond chance is taken first, then the next. [Windsite]
    """
    widths = np.full(len(speeds), FINEST_STEP)
    steps = REPORTING_STEPS[:, None]
    # Archives convert knots to tenths of m/s, so a speed may be 0.05 off its own grid.
    on_grid = np.abs(speeds - np.rint(speeds / steps) * steps) <= FINEST_STEP / 2 + 1e-6
    unexplained = np.where(speeds > 0, readings, 0.0)
    while unexplained.any():
        beyond_chance = on_grid @ unexplained / unexplained.sum() - FINEST_STEP / REPORTING_STEPS
        best = beyond_chance.argmax()
        if beyond_chance[best] < 0.25:
            break
        explained = on_grid[best] & (unexplained > 0)
        widths[explained] = REPORTING_STEPS[best]
        unexplained[explained] = 0
    widths[speeds == 0] = 1  # observers report a calm below about 0.5 m/s
    return widths
