"""A wind's readings at hub height, and what a farm's power makes of them by month and hour."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date
from functools import cached_property

import numpy as np

from analysis import months
from analysis.atlas.climate import centres
from analysis.farms.results import MonthEnergy
from analysis.fitting.counts import Columns, Indices, sums_by
from analysis.wind.density import COLDEST, HOTTEST
from analysis.wind.directions import HALF_DEGREES, Bearings
from analysis.wind.energy_calendar import (
    GREGORIAN_OF_PART,
    JALALI_DAYS,
    JALALI_OF_PART,
    Cells,
    calendar_shares,
)
from analysis.wind.power_curves import PowerCurve
from analysis.wind.results import EnergyCalendar
from analysis.wind.series import LEAST_COVERAGE
from analysis.wind.timing import MONTH_DAYS, SLOTS, Timing
from stations.records import Floats

SECTORS = 36
UNDIRECTED = len(HALF_DEGREES)  # the code of a reading with no direction

# From columns of speeds and the air's density, to kW after wakes as [sector, column].
Power = Callable[[Columns, float], Floats]


@dataclass(frozen=True)
class HubReadings:
    """Usable readings, with their speeds at hub height."""

    timing: Timing
    columns: Columns
    bearings: Bearings
    weights: Floats

    @cached_property
    def code(self) -> Indices:
        """Each reading's place in HALF_DEGREES, or UNDIRECTED."""
        code = np.full(len(self.weights), UNDIRECTED)
        code[self.bearings.rows] = self.bearings.code
        return code

    @cached_property
    def spread(self) -> Floats:
        """[code, sector]: a direction stands for the whole step that it was rounded to."""
        step, width = self.bearings.step, 360 / SECTORS
        apart = np.abs((HALF_DEGREES[:, None] - centres(SECTORS) + 180) % 360 - 180)
        overlap = np.clip((step + width) / 2 - apart, 0, min(step, width))
        return overlap / overlap.sum(axis=1, keepdims=True)

    @cached_property
    def roses(self) -> Floats:
        """[sector, column]: where each speed comes from. Readings with no direction follow it."""
        by_code = self.columns.count(self.code, UNDIRECTED + 1, self.weights)[:UNDIRECTED]
        directed = self.spread.T @ by_code
        directed = np.where(directed.any(axis=0), directed, directed.sum(axis=1, keepdims=True))
        return directed / directed.sum(axis=0)

    @property
    def shares(self) -> Floats:
        """[sector, column], as shares of all hours."""
        return self.roses * self.columns.count(weights=self.weights) / self.weights.sum()

    def power(self, power: Power, air: Floats) -> Floats:
        """Return each reading's kW, in the `air` of its calendar month."""
        kilowatts = np.zeros(len(self.weights))
        for month in np.unique(self.timing.calendar_month):
            by_sector = np.maximum(power(self.columns, air[month]), 0)
            by_code = np.vstack([self.spread @ by_sector, (self.roses * by_sector).sum(axis=0)])
            rows = self.timing.calendar_month == month
            kilowatts[rows] = by_code[self.code[rows], self.columns.of_reading[rows]]
        return kilowatts


@dataclass(frozen=True)
class WindReadings:
    climate: HubReadings  # of the base period, or of the long term
    cells: Cells  # the pipeline's count of those
    measured: HubReadings  # the whole record, with no hour made up
    temperature: Floats  # °C, of those
    air: Floats  # kg/m³, by calendar month
    utc_offset: float  # hours
    is_southern: bool

    def heat_and_calendar(
        self, powers: Mapping[PowerCurve, Power]
    ) -> tuple[dict[PowerCurve, float], EnergyCalendar | None]:
        """Return the share of each model's energy that heat takes, and when the farm's rest comes.

        It is `energy_calendar.heat_and_calendar`, with each reading's power after wakes.
        """
        climate, cells, heat = self.climate, self.cells, {}
        seen = np.maximum(cells.counts.sum(axis=(1, 2)), 1e-300)
        energy = np.zeros(cells.counts.shape[:-1])
        for curve, power in powers.items():
            weighted = climate.weights * climate.power(power, self.air)
            made = Cells.of(climate.timing, climate.columns, weighted, self.utc_offset, None, 1)
            mean_power = made.counts.sum(axis=(1, 2)) / seen
            lost = cells.energy_hotter(mean_power, curve.highest_temperature)
            heat[curve] = min(float(lost.sum() / weighted.sum()), 1) if weighted.any() else 0.0
            energy += np.maximum(made.counts.sum(axis=-1) - lost, 0)
        gregorian = cells.has_every_month and calendar_shares(
            cells, energy, GREGORIAN_OF_PART, MONTH_DAYS
        )
        if not gregorian:
            return heat, None
        jalali = calendar_shares(cells, energy, JALALI_OF_PART, JALALI_DAYS)
        return heat, EnergyCalendar(cells.local_hours.tolist(), gregorian, jalali, self.is_southern)

    def past_months(self, powers: Mapping[PowerCurve, Power]) -> list[MonthEnergy]:
        """Return what the farm would have made in each Gregorian and Jalali month of the record.

        That is the mean power after wakes and heat, with each time of day counting equally, times
        the month's hours. [Windsite]
        """
        measured = self.measured
        kilowatts = sum(
            measured.power(power, self.air) * (1 - self._too_hot(curve.highest_temperature))
            for curve, power in powers.items()
        )
        first, last = measured.timing.time[[0, -1]].astype("datetime64[D]").tolist()
        return [
            month
            for jalali in (False, True)
            for month in self._months(
                months.between(first, months.containing(last, jalali)), np.asarray(kilowatts)
            )
        ]

    def _months(self, starts: list[date], kilowatts: Floats) -> list[MonthEnergy]:
        timing, usual = self.measured.timing, self.climate.timing
        bounds = np.array([*starts, months.shifted(starts[-1], 1)], "datetime64[D]")
        cell = (np.searchsorted(bounds, timing.time, "right") - 1) * SLOTS + timing.slot
        seen, made = (
            sums_by(cell, timing.share * values, len(starts) * SLOTS).reshape(-1, SLOTS)
            * usual.schedule
            for values in (1, kilowatts)
        )
        days = np.diff(bounds).astype(float)
        coverage = np.minimum(seen / days[:, None], 1).sum(axis=1) / usual.schedule.sum()
        # A time of day with a few stray readings must not weigh as much as the others.
        regular = seen > seen.max(axis=1, keepdims=True) / 4
        lacks_night = (~regular & np.roll(~regular, 1, axis=1)).any(axis=1)
        known = (coverage >= LEAST_COVERAGE) & (usual.lacks_part_of_day | ~lacks_night)
        means = np.divide(made, seen, out=np.zeros(seen.shape), where=regular)
        energy = means.sum(axis=1) / np.maximum(regular.sum(axis=1), 1) * 24 * days / 1000
        return [
            MonthEnergy(start, round(mwh, 4) if is_known else None, round(share, 3))
            for start, mwh, is_known, share in zip(
                starts, energy.tolist(), known, coverage.tolist(), strict=True
            )
            if share
        ]

    def _too_hot(self, limit: int) -> Floats:
        """The chance that each reading's air is above a limit, in °C.

        One with no temperature is like the others of its month and time of day.
        """
        timing, usual = self.measured.timing, self.climate.timing
        known = (self.temperature > COLDEST) & (self.temperature < HOTTEST)
        hot, cell = known & (self.temperature > limit), timing.month * SLOTS + timing.slot
        others = np.bincount(cell, hot) / np.maximum(np.bincount(cell, known), 1)
        # The nights that a daytime station misses are taken to be cooler.
        part_of_day = usual.schedule.mean() if usual.lacks_part_of_day else 1
        return np.where(known, hot, others[cell]) * part_of_day
