"""Counts by direction sector, and the roses and sector fits that follow from them."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from analysis.fitting import estimators, weibull
from analysis.fitting.counts import Columns, Counts, Indices
from analysis.wind.results import Rose, numbers
from stations.records import Floats

SECTORS = 12
OTHER_SECTORS = (8, 16)  # as some studies draw their roses
SPEED_BANDS = (0.0, 3.0, 6.0, 9.0, 12.0)
# Eight points, sixteen points and tens of degrees; anything else is taken to be in degrees.
REPORTING_STEPS = (45, 22.5, 10)
FEWEST_DIRECTED = 0.5  # of the windy hours, or the rose would not describe them
HALF_DEGREES = np.arange(720) / 2


@dataclass(frozen=True)
class Bearings:
    """The readings that have a direction, each spread over the step it was rounded to."""

    rows: Indices
    code: Indices  # a place in HALF_DEGREES
    step: float

    @classmethod
    def of(cls, direction: Floats) -> Self:
        rows = np.flatnonzero(np.isfinite(direction))
        code = np.rint(direction[rows] % 360 * 2).astype(np.int64) % 720
        seen = np.bincount(code, minlength=720)
        for step in REPORTING_STEPS:
            on_grid = np.abs(HALF_DEGREES - np.rint(HALF_DEGREES / step) * step) <= 0.5
            if seen[on_grid].sum() >= 0.9 * len(rows):
                return cls(rows, code, step)
        return cls(rows, code, 1)

    def count(
        self,
        columns: Columns,
        slice_of: Indices,
        slices: int,
        weights: Floats,
        sectors: int = SECTORS,
    ) -> Floats:
        """[slice, sector, column], in at most 16 sectors."""
        directed = replace(columns, of_reading=columns.of_reading[self.rows])
        first_sector, weights = slice_of[self.rows] * sectors, weights[self.rows]
        start = (HALF_DEGREES - self.step / 2) / (360 / sectors) + 0.5
        end = start + self.step / (360 / sectors)
        sums = np.zeros((slices * sectors, len(columns.speeds)))
        for onward in range(3):
            sector = np.floor(start + 1e-9) + onward
            part = (np.minimum(end, sector + 1) - np.maximum(start, sector)) / (end - start)
            part = np.where(part > 1e-6, part, 0)[self.code]
            if part.any():
                place = first_sector + (sector.astype(np.int64) % sectors)[self.code]
                sums += directed.count(place, slices * sectors, weights * part)
        return sums.reshape(slices, sectors, -1)


def rose(whole: Counts, by_sector: Counts) -> Rose | None:
    """Make a slice's rose from `whole` [column] and `by_sector` [sector, column], on one scale."""
    windy, hours = by_sector.windy, float(whole.total)
    totals = windy.total
    if not totals.any() or totals.sum() < FEWEST_DIRECTED * whole.windy.total:
        return None
    directions = np.arange(len(totals)) * 360 / len(totals)
    below = np.nan_to_num(windy.cumulative(np.array(SPEED_BANDS[1:])))
    energy, means = windy.weights @ windy.speeds**3, windy.moment(1)
    first, second = np.argsort(-totals, kind="stable")[:2]
    calm = float(whole.calm_share)
    return Rose(
        directions=directions.tolist(),
        shares=(totals / hours).tolist(),
        speed_bands=list(SPEED_BANDS),
        band_shares=(np.diff(below, prepend=0, append=1) * totals[:, None] / hours).tolist(),
        energy_shares=(energy / energy.sum()).tolist(),
        mean_speeds=numbers(means),
        calm_share=calm,
        undirected_share=max(1 - calm - float(totals.sum()) / hours, 0),
        prevailing=float(directions[first]),
        second_prevailing=float(directions[second]) if totals[second] > 0 else None,
        strongest=float(directions[np.nanargmax(means)]),
        weakest=float(directions[np.nanargmin(means)]),
    )


def sector_fits(whole: Counts, by_sector: Floats) -> tuple[Floats, Floats, Floats]:
    """Frequency, c and k as [slice, sector], the frequencies summing to 1.

    Speeds with no direction, calms among them if `whole` has any, join the sectors in proportion. A
    sector too thin to fit keeps its mean cube and takes the k of all directions. Each is fitted as
    [WAsP] does; c is in m/s.
    """
    directed = by_sector.sum(axis=-1) + 1e-12  # with no directions at all, the sectors are equal
    undirected = np.maximum(whole.weights - by_sector.sum(axis=-2), 0)
    proportion = directed / directed.sum(axis=-1, keepdims=True)
    counts = replace(whole, weights=by_sector + proportion[..., None] * undirected[..., None, :])
    k, _ = estimators.fit("wind_atlas", counts)
    k = np.where(np.isnan(k), estimators.fit("wind_atlas", whole)[0][..., None], k)
    with np.errstate(invalid="ignore"):
        frequency = counts.total / whole.total[..., None]
    c = np.cbrt(counts.moment(3) / weibull.moment(k, 1, 3))
    empty = ~(frequency > 1e-9)
    return np.where(empty, 0, frequency), np.where(empty, np.nan, c), np.where(empty, np.nan, k)
