"""One month, of either calendar, beside the same month of the five years before."""

from dataclasses import dataclass
from datetime import date, timedelta
from math import log
from statistics import fmean

import numpy as np

from analysis import months
from analysis.fitting.counts import sums_by
from analysis.fitting.weibull import STANDARD_DENSITY
from analysis.wind.results import Assessment, NightCorrection, Period
from analysis.wind.steps import is_large
from analysis.wind.timing import SLOTS, Timing
from stations.records import Floats

LEAST_COVERAGE = 0.7
FEWEST_YEARS, MOST_YEARS = 3, 5
FEWEST_YEARS_FOR_A_RECORD = 9  # earlier ones; with fewer, records fall too often to be news


@dataclass(frozen=True)
class MonthAgainstNormal:
    """A month beside its normal, at the anemometer. A poorly covered one is not compared."""

    period: Period | None  # None with no readings in the month
    years: int  # behind the normal
    normal_speed: float | None = None
    normal_power: float | None = None
    departure: float | None = None  # mean speed / normal − 1
    rank: int | None = None  # 1 for the windiest of `years` + 1
    after_step: bool = False  # a step has left too few years for a normal

    @property
    def out_of(self) -> int:
        return self.years + 1

    @property
    def energy_index(self) -> float | None:
        """The month's power density over its normal's."""
        power = self.period.power_density if self.period and self.departure is not None else None
        return power / self.normal_power if power is not None and self.normal_power else None


@dataclass(frozen=True)
class BrokenRecord:
    is_windiest: bool  # or else the calmest
    speed: float
    years: int  # compared, with this one
    held_by: date
    held_speed: float


class MonthlyRecord:
    """A station's single months in one calendar."""

    def __init__(self, assessment: Assessment, jalali: bool) -> None:
        periods = assessment.jalali_months if jalali else assessment.year_months
        self.periods = {
            date.fromisoformat(f"{one.key}-01"[:10]): one
            for one in periods
            if one.mean_speed is not None
        }
        # A monthly mean comes with no count of its readings.
        self.speeds = {
            month: one.mean_speed or 0
            for month, one in self.periods.items()
            if one.coverage is None or one.coverage >= LEAST_COVERAGE
        }
        self.steps = [s.last_month_before for s in assessment.steps if s.unresolved and is_large(s)]

    def against_normal(self, month: date) -> MonthAgainstNormal:
        """Compare a month with its mean in the five years before, never across a large step."""
        period, recent = self.periods.get(month), self._earlier(month, MOST_YEARS)
        earlier = self._since_step(month, recent)
        if len(earlier) < FEWEST_YEARS:
            return MonthAgainstNormal(period, len(earlier), after_step=len(recent) >= FEWEST_YEARS)
        speeds = [self.speeds[each] for each in earlier]
        powers = [p for each in earlier if (p := self.periods[each].power_density) is not None]
        normal = (len(earlier), fmean(speeds), fmean(powers) if powers else None)
        if month not in self.speeds or not any(speeds):
            return MonthAgainstNormal(period, *normal)
        speed = self.speeds[month]
        rank = 1 + sum(other > speed for other in speeds)
        return MonthAgainstNormal(period, *normal, departure=speed / fmean(speeds) - 1, rank=rank)

    def broken_record(self, month: date) -> BrokenRecord | None:
        """Return the record that a month broke among its kind since the last large step, if any."""
        if month not in self.speeds:
            return None
        earlier = self._since_step(
            month, self._earlier(month, month.year - min(self.speeds).year + 1)
        )
        if len(earlier) < FEWEST_YEARS_FOR_A_RECORD:
            return None
        speed, (calmest, *_, windiest) = (
            self.speeds[month],
            sorted(earlier, key=self.speeds.__getitem__),
        )
        # As printed, so that a record never equals the one that it broke.
        if round(self.speeds[calmest], 1) <= round(speed, 1) <= round(self.speeds[windiest], 1):
            return None
        is_windiest = speed > self.speeds[windiest]
        held_by = windiest if is_windiest else calmest
        return BrokenRecord(is_windiest, speed, len(earlier) + 1, held_by, self.speeds[held_by])

    def log_departures(self) -> dict[date, float]:
        """Return ln(mean speed / normal) of every month that has a normal.

        These normals do cross steps, since the departures serve to find faulty instruments.
        """
        departures = {}
        for month, speed in self.speeds.items():
            earlier = [self.speeds[each] for each in self._earlier(month, MOST_YEARS)]
            if len(earlier) >= FEWEST_YEARS and any(earlier):
                departures[month] = log(max(speed / fmean(earlier), 0.01))  # a dead cup reads 0
        return departures

    def _earlier(self, month: date, years: int) -> list[date]:
        alike = (months.shifted(month, -12 * back) for back in range(1, years + 1))
        return [each for each in alike if each in self.speeds]

    def _since_step(self, month: date, earlier: list[date]) -> list[date]:
        ends_in = f"{months.last_day(month):%Y-%m}"
        changed = max((step for step in self.steps if step < ends_in), default="")
        return [each for each in earlier if each.isoformat()[:7] > changed]


def against_normal(assessment: Assessment, month: date) -> MonthAgainstNormal:
    return MonthlyRecord(assessment, months.is_jalali(month)).against_normal(month)


def jalali_periods(timing: Timing, speed: Floats, night: NightCorrection | None) -> list[Period]:
    """Return each Jalali month's mean speed in m/s, and its ½·1.225·mean(v³) in W/m². [Windsite]

    Days are in UTC. The times of day that a month has on most of its days count equally.
    """
    first, last = timing.time[[0, -1]].astype("datetime64[D]").tolist()
    if not 1700 < first.year <= last.year < 2300:
        return []
    starts = months.between(first, months.containing(last, jalali=True))
    ends = np.array([*starts, months.last_day(starts[-1]) + timedelta(days=1)], "datetime64[s]")
    bounds = ends.astype(np.int64)
    month = np.searchsorted(bounds, timing.seconds, "right") - 1

    def by_slot(values: Floats) -> Floats:
        return sums_by(month * SLOTS + timing.slot, values, len(starts) * SLOTS).reshape(-1, SLOTS)

    days = by_slot(timing.share)
    # A rare time of day is not weighted up, or one reading would stand for a whole month of them.
    weights = 1 / np.maximum(days, days.max(axis=1, keepdims=True) / 2 + 1e-9)
    total = np.maximum((days * weights).sum(axis=1), 1e-300)
    mean, cube = ((by_slot(timing.share * speed**n) * weights).sum(axis=1) / total for n in (1, 3))
    if night:
        mean, cube = mean * night.mean_factor, cube * night.cube_factor
    slots_a_day = (timing.seen_and_expected[1] / timing.month_days)[
        (np.searchsorted(timing.month_bounds, bounds[:-1], "right") - 1).clip(min=0)
    ]
    coverage = (days.sum(axis=1) / (slots_a_day * np.diff(bounds) / 86400)).clip(max=1)
    columns = np.bincount(month), coverage, mean, STANDARD_DENSITY * cube / 2
    return [
        Period(start.isoformat(), readings, covered, average, power_density=power)
        for start, readings, covered, average, power in zip(
            starts, *(one.tolist() for one in columns), strict=True
        )
        if readings
    ]
