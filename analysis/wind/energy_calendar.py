"""When a turbine's energy comes: by month, by time of day, and in air too hot for it."""

from dataclasses import dataclass
from datetime import date
from typing import Self

import jdatetime
import numpy as np

from analysis.fitting.counts import Columns, Indices, sums_by
from analysis.fitting.weibull import STANDARD_DENSITY
from analysis.wind.density import COLDEST, HOTTEST
from analysis.wind.distributions import Distributions
from analysis.wind.energy_yield import class_power, speed_classes
from analysis.wind.power_curves import TEMPERATURES, PowerCurve
from analysis.wind.results import EnergyCalendar, EnergyShares
from analysis.wind.timing import MONTH_DAYS, SLOTS, Timing
from stations.records import Floats

JALALI_DAYS = np.array([*[31] * 6, *[30] * 5, 29.25])
# [Gregorian month, part]: January holds the end of Dey and the start of Bahman. 0 is Farvardin.
JALALI_OF_PART = (np.arange(12)[:, None] + (9, 10)) % 12
GREGORIAN_OF_PART = np.arange(12).repeat(2).reshape(12, 2)
HOURLY = 0.7  # the rarest hour's readings against the commonest's, for all 24 to be told apart
PLACES = 5


@dataclass(frozen=True)
class HotCounts:
    """The part of some counts whose air may be too hot for a turbine, by whole degree."""

    place: Indices  # in the flattened counts
    degree: Indices  # °C, rounded up
    weight: Floats

    @classmethod
    def of(cls, place: Indices, temperature: Floats, weights: Floats, part_of_day: float) -> Self:
        """A reading with no temperature is taken to be like the others of its place."""
        known = (temperature > COLDEST) & (temperature < HOTTEST)
        stands_for = sums_by(place, weights) / np.maximum(sums_by(place, weights * known), 1e-300)
        hot = known & (temperature > TEMPERATURES[0])
        keys = place[hot] * 100 + np.ceil(temperature[hot]).astype(np.int64)
        distinct, group = np.unique(keys, return_inverse=True)
        places, degrees = np.divmod(distinct, 100)
        return cls(places, degrees, sums_by(group, weights[hot]) * stands_for[places] * part_of_day)


@dataclass(frozen=True)
class Cells:
    """The readings, counted by Gregorian month, Jalali month within it, time of day and speed."""

    counts: Floats  # [month, part, time of day, column]
    times: Indices  # that the station reports at, from local midnight. None if it misses the night
    local_hours: Floats  # of those
    has_every_month: bool
    hot: HotCounts | None  # None with too few temperatures

    @classmethod
    def of(
        cls,
        timing: Timing,
        columns: Columns,
        weights: Floats,
        utc_offset: float,
        temperature: Floats | None,
        part_of_day: float,
    ) -> Self:
        """`utc_offset` is in hours. `part_of_day` is as in `suitability.hours_hotter`."""
        hour = timing.hour % 24
        readings = np.bincount(hour, minlength=24)
        # Where only some years are hourly, the hours between would describe those years alone.
        is_hourly = readings.min() >= HOURLY * readings.max()
        a_day, time = (24, hour) if is_hourly else (SLOTS, timing.slot)
        local = timing.seconds + round(3600 * utc_offset)
        part = jalali_months(local) != JALALI_OF_PART[timing.calendar_month, 0]
        cell = (2 * timing.calendar_month + part) * a_day + time
        counts = columns.count(cell, 24 * a_day, weights).reshape(12, 2, a_day, -1)

        seen = np.arange(24) if is_hourly else np.flatnonzero(timing.schedule)
        seen = seen[:0] if timing.lacks_part_of_day else seen
        hours = (seen * 24 / a_day + utc_offset) % 24
        hot = None
        if temperature is not None:
            place = cell * len(columns.speeds) + columns.of_reading
            hot = HotCounts.of(place, temperature, weights, part_of_day)
        every_month = bool(timing.months_seen.all())
        return cls(counts, seen[np.argsort(hours)], np.sort(hours), every_month, hot)

    def energy(self, power: Floats) -> Floats:
        """[month, part, time of day], from the power of each [month, column]."""
        return (self.counts @ power[:, None, :, None])[..., 0]

    def energy_hotter(self, power: Floats, limit: int) -> Floats:
        """The part of `energy` that comes in air above a limit, in °C."""
        shape = self.counts.shape[:-1]
        if self.hot is None:
            return np.zeros(shape)
        rows = self.hot.degree > limit
        month, *others, column = np.unravel_index(self.hot.place[rows], self.counts.shape)
        cell = np.ravel_multi_index((month, *others), shape)
        energies = self.hot.weight[rows] * power[month, column]
        return sums_by(cell, energies, int(np.prod(shape))).reshape(shape)


def jalali_months(seconds: Indices) -> Indices:
    """The month of each local time, given in seconds since 1970 and in order. 0 is Farvardin."""
    first, last = seconds[[0, -1]].astype("datetime64[s]").astype("datetime64[Y]").astype(int)
    years = range(1970 + first - 622, 1970 + last - 620)
    new_years = [(jdatetime.date(y, 1, 1).togregorian() - date(1970, 1, 1)).days for y in years]
    starts = np.add.outer(new_years, np.append(0, JALALI_DAYS[:-1].cumsum())).ravel()
    return (np.searchsorted(starts * 86400, seconds, "right") - 1) % 12


def heat_and_calendar(
    cells: Cells, distributions: Distributions, air: Floats, curve: PowerCurve
) -> tuple[float, EnergyCalendar | None]:
    """The share of a turbine's energy that heat takes, and when the rest comes. [Windsite]

    Each reading gives its power at the hub, in its month's `air` (kg/m³), and is lost if it is
    hotter than the turbine's limit. A month's share is its readings' mean power times its length.
    There is no calendar unless every month has readings.
    """
    counted = distributions.slices.counts
    edges = distributions.at_anemometer(curve.hub_height, speed_classes(curve))
    in_class = np.diff(counted.part_below(edges), axis=0) * (counted.speeds > 0)
    power = class_power(curve, np.nan_to_num(air, nan=STANDARD_DENSITY)[:, None]) @ in_class
    gross, lost = cells.energy(power), cells.energy_hotter(power, curve.highest_temperature)
    heat_loss = min(float(lost.sum() / gross.sum()), 1) if gross.any() else 0.0
    energy = np.maximum(gross - lost, 0)
    gregorian = cells.has_every_month and calendar_shares(
        cells, energy, GREGORIAN_OF_PART, MONTH_DAYS
    )
    if not gregorian:
        return heat_loss, None
    jalali = calendar_shares(cells, energy, JALALI_OF_PART, JALALI_DAYS)
    is_southern = (distributions.site.latitude or 0) < 0
    return heat_loss, EnergyCalendar(cells.local_hours.tolist(), gregorian, jalali, is_southern)


def calendar_shares(
    cells: Cells, energy: Floats, month_of: Indices, days: Floats
) -> EnergyShares | None:
    in_month = np.eye(12)[month_of]
    energy, seen = (
        np.einsum("mpk,mpt->kt", in_month, part) for part in (energy, cells.counts.sum(axis=-1))
    )
    if not (seen.any(axis=1).all() and energy.any()):
        return None
    months = days * energy.sum(axis=1) / seen.sum(axis=1)
    months /= months.sum()
    if not (len(cells.times) and seen[:, cells.times].all()):
        return EnergyShares(months.tolist())
    power = energy[:, cells.times] / seen[:, cells.times]
    by_hour = power * (months / np.maximum(power.sum(axis=1), 1e-12))[:, None]
    return EnergyShares(months.tolist(), by_hour.round(PLACES).tolist())
