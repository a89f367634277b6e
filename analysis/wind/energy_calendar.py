"""When a turbine's energy comes: by month, in two calendars, and by time of day."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Self

import jdatetime
import numpy as np

from analysis.fitting.counts import Columns, Indices
from analysis.wind.distributions import Distributions
from analysis.wind.energy_yield import class_power, speed_classes
from analysis.wind.power_curves import PowerCurve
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
class Cells:
    """The readings, counted by Gregorian month, Jalali month within it, time of day and speed."""

    counts: Floats  # [month, part, time of day, column]
    times: Indices  # that the station reports at, from local midnight. None if it misses the night
    local_hours: Floats  # of those

    @classmethod
    def of(cls, timing: Timing, columns: Columns, weights: Floats, utc_offset: float) -> Self:
        """`utc_offset` is in hours."""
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
        return cls(counts, seen[np.argsort(hours)], np.sort(hours))


def jalali_months(seconds: Indices) -> Indices:
    """The month of each local time, given in seconds since 1970 and in order. 0 is Farvardin."""
    first, last = seconds[[0, -1]].astype("datetime64[s]").astype("datetime64[Y]").astype(int)
    years = range(1970 + first - 622, 1970 + last - 620)
    new_years = [(jdatetime.date(y, 1, 1).togregorian() - date(1970, 1, 1)).days for y in years]
    starts = np.add.outer(new_years, np.append(0, JALALI_DAYS[:-1].cumsum())).ravel()
    return (np.searchsorted(starts * 86400, seconds, "right") - 1) % 12


def energy_calendars(
    cells: Cells, distributions: Distributions, air: Floats, curves: Sequence[PowerCurve]
) -> dict[str, EnergyCalendar]:
    """By turbine: the shares of its yield. `air` is each month's density, in kg/m³. [Windsite]

    A month's share is its readings' mean power times its length. Every month must have readings.
    """
    found, counted = {}, distributions.slices.counts
    for curve in curves:
        edges = distributions.at_anemometer(curve.hub_height, speed_classes(curve))
        in_class = np.diff(counted.part_below(edges), axis=0) * (counted.speeds > 0)
        power = class_power(curve, air[:, None]) @ in_class
        energy = (cells.counts @ power[:, None, :, None])[..., 0]
        if gregorian := _shares(cells, energy, GREGORIAN_OF_PART, MONTH_DAYS):
            jalali = _shares(cells, energy, JALALI_OF_PART, JALALI_DAYS)
            is_southern = (distributions.site.latitude or 0) < 0
            hours = cells.local_hours.tolist()
            found[curve.name] = EnergyCalendar(hours, gregorian, jalali, is_southern)
    return found


def _shares(cells: Cells, energy: Floats, month_of: Indices, days: Floats) -> EnergyShares | None:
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
