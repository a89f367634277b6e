"""The base period: the recent years of a record that agree with each other.

Cups wear and are replaced, and towns grow. A mean over all of a station's years describes no wind
that blows now, so the verdict is taken from these years alone.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from analysis.fitting.counts import Indices
from analysis.wind.inputs import BaseDecision, Decision
from analysis.wind.series import MonthlySeries, mean_of_present
from analysis.wind.timing import Timing
from analysis.wind.uncertainty import USUAL_WANDER
from stations.records import Floats, Mask, Times

FEWEST_MONTHS = 9  # with readings: of a year that counts, and of a period that staff have fixed
WINDOW = 3  # years: the shortest base period, and how many earlier ones are compared with it
MOST_CHANGE = 0.08  # in speed
WANDER_YEARS = 11
GREAT_FALL = 2  # in power
LAST_DAYS = np.timedelta64(7, "D")  # a record that reaches a year's last week has seen its end
LOWEST_LEVEL = 1e-3  # a year of calms has no logarithm


@dataclass(frozen=True)
class BaseMonths:
    """The first and last month of a base period."""

    first: np.datetime64
    last: np.datetime64
    basis: str  # as in `results.BasePeriod`

    def holds(self, times: Times) -> Mask:
        return (times >= self.first) & (times < self.last + 1)


@dataclass(frozen=True)
class Levels:
    """The power of each year, relative to the record's usual year."""

    cubes: MonthlySeries  # each month's mean v³
    normals: Floats  # of each calendar month, over the years that count
    years: Indices  # that count: they are over, and have FEWEST_MONTHS
    levels: Floats  # of those

    @classmethod
    def of(cls, timing: Timing, speed: Floats) -> Self:
        """Compute each year's level, Σ mean(v³) / Σ normal over its months, from m/s."""
        cubes = MonthlySeries.of_readings(timing, speed**3, balanced=True)
        running = (timing.time[-1] + LAST_DAYS).astype("datetime64[Y]").astype(int) + 1970
        counts = (cubes.years < running) & (np.isfinite(cubes.by_year).sum(axis=1) >= FEWEST_MONTHS)
        table = cubes.by_year[counts]
        normals = mean_of_present(table)
        levels = np.array([_level(year, normals) for year in table])
        return cls(cubes, normals, cubes.years[counts], levels)

    @property
    def wander(self) -> float:
        """The rms change of ln(level)/3 from one year to the next, over the last eleven."""
        if len(self.years) <= WINDOW:
            return USUAL_WANDER
        changes = np.diff(np.log(self.levels[-WANDER_YEARS:])) / 3
        return float(np.sqrt(np.mean(changes**2)))

    def years_before(self, base: BaseMonths) -> list[int]:
        """The years that count, and are over before the period begins."""
        return self.years[
            self.years < base.first.astype("datetime64[Y]").astype(int) + 1970
        ].tolist()

    def has_fallen(self, base: BaseMonths) -> bool:
        """Return whether three years before the period held GREAT_FALL times its power."""
        best = best_years(self.levels[: len(self.years_before(base))])
        own = np.where(base.holds(self.cubes.months), self.cubes.means, np.nan).reshape(-1, 12)
        return best is not None and best[1] >= GREAT_FALL * _level(own, self.normals)


def best_years(values: ArrayLike) -> tuple[int, float] | None:
    """Return where the three successive values with the highest mean begin, and that mean."""
    if np.size(values) < WINDOW:
        return None
    means = np.convolve(np.asarray(values, float), np.full(WINDOW, 1 / WINDOW), "valid")
    return int(means.argmax()), float(means.max())


def base_months(levels: Levels, decisions: Sequence[Decision] = ()) -> BaseMonths:
    """The base period: the one that staff have chosen, or else the recent years that agree.

    Start with the latest three years. Add the next earlier one while the mean level of the next
    three earlier ones is within 8% in speed of the mean so far: |ln ratio|/3 ≤ 0.08. [Windsite]
    """
    months = levels.cubes.months
    if chosen := _chosen_by_staff(levels.cubes, decisions):
        return chosen
    for taken in range(len(levels.years) - WINDOW, 0, -1):
        earlier = levels.levels[max(taken - WINDOW, 0) : taken]
        if abs(np.log(earlier.mean() / levels.levels[taken:].mean())) / 3 > MOST_CHANGE:
            return BaseMonths(np.datetime64(f"{levels.years[taken]}-01"), months[-1], "recent")
    return BaseMonths(months[0], months[-1], "whole")


def _chosen_by_staff(cubes: MonthlySeries, decisions: Sequence[Decision]) -> BaseMonths | None:
    """None too where the record lacks the period, as that of an earlier month's report may."""
    choice = next((each for each in decisions if isinstance(each, BaseDecision)), None)
    if choice is None or choice.decision not in ("fixed", "whole"):
        return None
    first, last = cubes.months[[0, -1]]
    if choice.decision == "whole":
        return BaseMonths(first, last, "staff")
    fixed = BaseMonths(np.datetime64(choice.first), np.datetime64(choice.last or last), "staff")
    seen = np.isfinite(cubes.means) & fixed.holds(cubes.months)
    return fixed if seen.sum() >= FEWEST_MONTHS else None


def _level(cubes: Floats, normals: Floats) -> float:
    """Of some months, given by calendar month along the last axis."""
    known = np.isfinite(cubes + normals)
    usual = np.where(known, normals, 0).sum()
    return max(float(cubes[known].sum() / usual), LOWEST_LEVEL) if usual > 0 else 1.0
