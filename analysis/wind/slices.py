"""A record cut into its periods, as the rows of one matrix of counts."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from analysis.fitting.counts import Columns, Counts, Indices, sums_by
from analysis.fitting.weibull import HOURS_A_YEAR
from analysis.wind.balance import without_stray_weight
from analysis.wind.directions import Bearings
from analysis.wind.results import SEASONS
from analysis.wind.timing import MONTH_DAYS, SEASON_OF_MONTH, SLOTS, Timing, fold_years
from stations.records import Floats, Frequencies

# The rows: these, then each year, then each month of each year.
WHOLE, SEASON_ROWS, MONTH_ROWS = 0, slice(1, 5), slice(5, 17)
CLIMATE_KEYS = ["all", *SEASONS, *(f"{month:02}" for month in range(1, 13))]
IN_SEASON = np.eye(4)[SEASON_OF_MONTH].T


@dataclass(frozen=True)
class Slices:
    keys: list[str]
    years: int
    hours: Floats
    readings: Floats  # NaN where unknown, as is coverage
    coverage: Floats
    counts: Counts
    # [slice, sector, column] on the scale of `counts`. Years are left out unless asked for.
    by_sector: Floats | None = None
    air_density: Floats | None = None  # where it was measured

    @property
    def year_rows(self) -> slice:
        return slice(len(CLIMATE_KEYS), len(CLIMATE_KEYS) + self.years)

    @property
    def year_month_rows(self) -> slice:
        return slice(self.year_rows.stop, None)

    def without_years(self) -> Self:
        rows = slice(len(CLIMATE_KEYS))
        parts = {
            name: part[rows]
            for name, part in vars(self).items()
            if name != "years" and part is not None
        }
        return replace(self, years=0, **parts)

    @classmethod
    def of_table(cls, table: Frequencies, calms: float) -> Self:
        """`calms` is the count that the table leaves out."""
        # Shares have no sample size; a year of hourly readings keeps χ² finite and comparable.
        scale = 1 if table.are_counts else HOURS_A_YEAR / sum(table.counts)
        weights = np.array([[calms, *table.counts]]) * scale
        speeds = np.array([0, *table.speeds], float)
        counts = Counts(speeds, np.full(len(speeds), table.class_width), weights)
        by_sector = None
        if table.by_sector:
            by_sector = np.pad(np.array([table.by_sector], float), ((0, 0), (0, 0), (1, 0)))
            by_sector *= sum(table.counts) * scale / by_sector.sum()
        readings = counts.total if table.are_counts else np.array([np.nan])
        hours = np.array([float(HOURS_A_YEAR)])
        return cls(["all"], 0, hours, readings, np.array([np.nan]), counts, by_sector)


@dataclass(frozen=True)
class Slicer:
    """Sums over every period of some readings, weighted as the profile asks."""

    timing: Timing
    balanced: bool
    speed: Floats | None = None  # given, stray readings are kept from being weighted up
    for_years: bool = True  # without it, the rows of single years are not to be used

    @cached_property
    def weights(self) -> Floats:
        timing = self.timing
        if not self.balanced:
            return timing.share
        return self._guarded(timing.weights, timing.calendar_month)

    @cached_property
    def weights_within_years(self) -> Floats:
        timing = self.timing
        if not (self.balanced and self.for_years):
            return timing.share
        return self._guarded(timing.weights_within_years, timing.month)

    def counts(self, columns: Columns) -> Counts:
        return columns.counts(self._speed_sums(columns), self._readings)

    def slices(
        self, columns: Columns, bearings: Bearings, density: Floats | None, every_rose: bool
    ) -> Slices:
        timing, months = self.timing, len(self.timing.months)
        sums, readings = self._speed_sums(columns), self._readings
        counts = columns.counts(sums, readings)

        by_sector = _climate(bearings.count(columns, timing.calendar_month, 12, self.weights))
        if every_rose:
            monthly = bearings.count(columns, timing.month, months, self.weights_within_years)
            by_sector = np.concatenate([by_sector, _years(monthly), monthly])
        scale = readings / np.maximum(sums.sum(axis=1), 1e-300)
        by_sector *= scale[: len(by_sector), None, None]

        return Slices(
            keys=[*CLIMATE_KEYS, *map(str, timing.years), *timing.months.astype(str).tolist()],
            years=len(timing.years),
            hours=24 * _stack(MONTH_DAYS, timing.month_days),
            readings=readings,
            coverage=self._coverage(),
            counts=counts,
            by_sector=by_sector,
            air_density=None if density is None else self._by_energy(density, columns),
        )

    def _guarded(self, weights: Floats, month: Indices) -> Floats:
        if self.speed is None:
            return weights
        cell = month * SLOTS + self.timing.slot
        return without_stray_weight(weights, self.speed, self.timing.regular, cell, month // 12)

    @property
    def _readings(self) -> Floats:
        return _additive(self.timing.month_readings.astype(float))

    def _speed_sums(self, columns: Columns) -> Floats:
        timing = self.timing
        return _stack(
            columns.count(timing.calendar_month, 12, self.weights),
            columns.count(timing.month, len(timing.months), self.weights_within_years),
        )

    def _coverage(self) -> Floats:
        """A year or one of its months is held to all its days, the others to the record's span."""
        seen, expected = self.timing.seen_and_expected
        with np.errstate(invalid="ignore"):
            return _additive(seen) / _stack(fold_years(self.timing.expected_in_span), expected)

    def _by_energy(self, density: Floats, columns: Columns) -> Floats:
        """The density at which ½ρ·mean(v³) equals the mean of ½ρv³."""
        energy = columns.reading_speeds**3 + 1e-9  # so that calm periods have a density too
        with np.errstate(invalid="ignore"):
            return self._sums(density * energy) / self._sums(energy)

    def _sums(self, values: Floats) -> Floats:
        timing = self.timing
        return _stack(
            sums_by(timing.calendar_month, self.weights * values, 12),
            sums_by(timing.month, self.weights_within_years * values, len(timing.months)),
        )


def with_speeds(slices: Slices, columns: Columns) -> Slices:
    """The same counts, at corrected speeds."""
    counts = replace(slices.counts, speeds=columns.speeds, widths=columns.widths)
    return replace(slices, counts=counts)


def _climate(by_calendar_month: Floats) -> Floats:
    seasons = np.tensordot(IN_SEASON, by_calendar_month, axes=1)
    return np.concatenate([seasons.sum(axis=0, keepdims=True), seasons, by_calendar_month])


def _years(by_month: Floats) -> Floats:
    return by_month.reshape(-1, 12, *by_month.shape[1:]).sum(axis=1)


def _stack(by_calendar_month: Floats, by_month: Floats) -> Floats:
    return np.concatenate([_climate(by_calendar_month), _years(by_month), by_month])


def _additive(by_month: Floats) -> Floats:
    return _stack(fold_years(by_month), by_month)
