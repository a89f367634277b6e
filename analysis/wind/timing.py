"""When readings were made: their months and times of day, their weights, and what is missing."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analysis.wind.counts import Indices, sums_by
from stations.records import Floats, Mask, Times

SLOTS = 8  # three-hour times of day, centred on 00, 03, … 21 UTC
MONTH_DAYS = np.array([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
SEASON_OF_MONTH = np.array([0, 0, 1, 1, 1, 2, 2, 2, 3, 3, 3, 0])
# A time of day seen on fewer days than this in a month cannot stand for all of them.
FEWEST_DAYS = 15
# A time of day belongs to the schedule when it is seen this often, against the commonest.
SCHEDULED_SHARE = 0.25
MOST_MONTHS_UNSEEN = 2  # calendar months, again against the commonest


@dataclass(frozen=True)
class Timing:
    """The calendar of some readings, at least one, in time order. Months run over whole years."""

    time: Times

    @cached_property
    def seconds(self) -> Indices:
        return self.time.astype("datetime64[s]").astype(np.int64)

    @cached_property
    def months(self) -> Times:
        first, last = self.time[[0, -1]].astype("datetime64[Y]")
        return np.arange(first, last + 1, dtype="datetime64[M]")

    @cached_property
    def years(self) -> Indices:
        return self.months[::12].astype("datetime64[Y]").astype(np.int64) + 1970

    @cached_property
    def month_bounds(self) -> Indices:
        """The second at which each month starts, and the last one's end."""
        starts = np.append(self.months, self.months[-1] + 1)
        return starts.astype("datetime64[s]").astype(np.int64)

    @cached_property
    def month_days(self) -> Floats:
        return np.diff(self.month_bounds) / 86400

    @cached_property
    def month_readings(self) -> Indices:
        return np.diff(np.searchsorted(self.seconds, self.month_bounds))

    @cached_property
    def month(self) -> Indices:
        """Each reading's place in `months`."""
        return np.repeat(np.arange(len(self.months)), self.month_readings)

    @cached_property
    def calendar_month(self) -> Indices:
        """0 is January."""
        return np.repeat(np.arange(len(self.months)) % 12, self.month_readings)

    @cached_property
    def hour(self) -> Indices:
        """The nearest whole hour, counted from 1970."""
        return (self.seconds + 1799) // 3600

    @cached_property
    def slot(self) -> Indices:
        return self._stretch % SLOTS

    @cached_property
    def share(self) -> Floats:
        """Each reading's part of its three hours, so that dense reports count no more than one.

        Hours share their stretch equally and readings their hour: special reports crowd into
        the stormy hour, not into the others.
        """
        if np.all(np.diff(self._stretch) > 0):
            return np.ones(len(self.time))
        gaps = np.diff(self.seconds)
        if np.mean(gaps == gaps.min()) >= 0.98:  # a logger's steady beat
            return np.full(len(self.time), gaps.min() / (86400 / SLOTS))
        hour, stretch = self.hour - self.hour[0], self._stretch - self._stretch[0]
        of_hour = 1 / np.bincount(hour)[hour]
        return of_hour / np.bincount(stretch, of_hour)[stretch]

    @cached_property
    def days_seen(self) -> Floats:
        """[month, slot]: on how many days there is a reading."""
        return self.by_month_and_slot(self.share)

    def by_month_and_slot(self, values: Floats) -> Floats:
        cells = sums_by(self.month * SLOTS + self.slot, values, len(self.months) * SLOTS)
        return cells.reshape(-1, SLOTS)

    @cached_property
    def weights(self) -> Floats:
        """Each calendar month counts by its length, and each time of day equally."""
        table = _balance(fold_years(self.days_seen), MONTH_DAYS)
        return self.share * table[self.calendar_month, self.slot]

    @cached_property
    def weights_within_years(self) -> Floats:
        """The same for each year, and each of its months, taken alone."""
        return self.share * _balance(self.days_seen, self.month_days)[self.month, self.slot]

    @cached_property
    def schedule(self) -> Mask:
        """The times of day that the record describes, in all seasons."""
        seen, by_month = self.days_seen.sum(axis=0), fold_years(self.days_seen)
        often = seen >= min(SCHEDULED_SHARE * seen.max(), 12 * FEWEST_DAYS)
        months = (by_month > 0).sum(axis=0)
        return often & (months >= months[often].max() - MOST_MONTHS_UNSEEN)

    @property
    def lacks_part_of_day(self) -> bool:
        """Whether, over a week or more, nine hours of every day pass with no reading."""
        unseen = ~self.schedule
        return bool((unseen & np.roll(unseen, 1)).any()) and self.days >= 7

    @property
    def days(self) -> float:
        return float(self.seconds[-1] - self.seconds[0]) / 86400

    @cached_property
    def seen_and_expected(self) -> tuple[Floats, Floats]:
        """By month. A year is held to its own schedule, and one with no readings to the usual."""
        by_year = self.days_seen.reshape(-1, 12, SLOTS).sum(axis=1)
        scheduled = by_year >= SCHEDULED_SHARE * by_year.max(axis=1, keepdims=True)
        scheduled[by_year.sum(axis=1) == 0] = self.schedule
        by_month = np.repeat(scheduled, 12, axis=0)
        expected = by_month.sum(axis=1) * self.month_days
        return np.minimum((self.days_seen * by_month).sum(axis=1), expected), expected

    @cached_property
    def part_in_record(self) -> Floats:
        """The share of each month that lies between the first reading and the last."""
        start, end = self.seconds[0], self.seconds[-1] + 86400 // SLOTS
        return (
            np.diff(np.clip(self.month_bounds, start, end)).astype(float) / 86400 / self.month_days
        )

    @property
    def interval_hours(self) -> float | None:
        """The usual time between readings."""
        return float(np.median(np.diff(self.seconds))) / 3600 if len(self.time) > 1 else None

    @cached_property
    def _stretch(self) -> Indices:
        return (self.hour + 1) // 3


def fold_years(by_month: Floats) -> Floats:
    """Rows of consecutive months, from a January, summed by calendar month."""
    return by_month.reshape(-1, 12, *by_month.shape[1:]).sum(axis=0)


def _balance(days_seen: Floats, month_days: Floats) -> Floats:
    """[month, slot]: the weight of one day's reading. Thin cells are raised only so far."""
    floor = min(FEWEST_DAYS, days_seen.max() / 2)
    in_month = 1 / np.maximum(days_seen, floor)
    standing = (days_seen * in_month).sum(axis=1)
    month_weight = month_days * np.minimum(days_seen.max(axis=1) / floor, 1)
    return in_month * (month_weight / np.where(standing > 0, standing, 1))[:, None]
