"""Monthly and annual mean speeds: the series that steps and trends are sought in."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from analysis.fitting.counts import Indices, sums_by
from analysis.wind.timing import Timing, fold_years
from stations.records import Floats, Means, Times

LEAST_COVERAGE = 0.5  # of a month
FEWEST_MONTHS = 10  # of a year


@dataclass(frozen=True)
class MonthlySeries:
    """Every month of some whole years. A month with too few readings is NaN."""

    months: Times
    means: Floats

    @classmethod
    def of_readings(cls, timing: Timing, speed: Floats, balanced: bool) -> Self:
        """Return monthly means. Balancing keeps missing hours from making a month look windy."""
        days, sums = timing.days_seen, timing.by_month_and_slot(timing.share * speed)
        with np.errstate(invalid="ignore", divide="ignore"):
            means = sums.sum(axis=1) / days.sum(axis=1)
            if balanced:
                usual = np.nan_to_num(fold_years(sums) / fold_years(days))
                usual = np.tile(usual, (len(timing.years), 1))
                month = timing.calendar_month
                whole_day = sums_by(month, timing.weights * speed, 12)
                whole_day /= sums_by(month, timing.weights, 12)
                at_times_seen = (usual * days).sum(axis=1) / days.sum(axis=1)
                factor = np.tile(whole_day, len(timing.years)) / at_times_seen
                means *= np.where(at_times_seen > 0, factor, 1)
        seen, expected = timing.seen_and_expected
        return cls(timing.months, np.where(seen >= LEAST_COVERAGE * expected, means, np.nan))

    @classmethod
    def of_means(cls, means: Means) -> Self:
        timing = Timing(means.start)
        with np.errstate(invalid="ignore"):
            monthly = sums_by(timing.month, means.speed, len(timing.months))
            monthly /= timing.month_readings
        if means.span == "day":
            monthly[timing.month_readings < LEAST_COVERAGE * timing.month_days] = np.nan
        return cls(timing.months, monthly)

    def scaled(self, factors: Floats | float) -> Self:
        return replace(self, means=self.means * factors)

    @property
    def years(self) -> Indices:
        return self.months[::12].astype("datetime64[Y]").astype(np.int64) + 1970

    @property
    def by_year(self) -> Floats:
        """[year, calendar month]"""
        return self.means.reshape(-1, 12)

    @property
    def normals(self) -> Floats:
        return mean_of_present(self.by_year)

    @property
    def annual_means(self) -> Floats:
        """A missing month is taken to depart from its normal as the year's others did."""
        table, normals = self.by_year, self.normals
        departures = mean_of_present((table - normals).T)
        enough = np.isfinite(table).sum(axis=1) >= FEWEST_MONTHS
        return np.where(enough, mean_of_present(normals) + departures, np.nan)

    @property
    def monthly_variation(self) -> Floats:
        """The coefficient of variation of each calendar month's mean between years."""
        table, normals = self.by_year, self.normals
        freedom = np.isfinite(table).sum(axis=0) - 1
        with np.errstate(invalid="ignore", divide="ignore"):
            return np.sqrt(np.nansum((table - normals) ** 2, axis=0) / freedom) / normals


def mean_of_present(values: Floats) -> Floats:
    """Return the mean of the values that are present, down the first axis.

    It is NaN, with no warning, where all are missing.
    """
    with np.errstate(invalid="ignore"):
        return np.nansum(values, axis=0) / np.isfinite(values).sum(axis=0)
