"""When readings were made: their months and times of day, their weights, and what is missing."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analysis.fitting.counts import Indices, sums_by
from analysis.wind import balance
from stations.records import Floats, Mask, Times

SLOTS = 8  # three-hour times of day, centred on 00, 03, … 21 UTC
MONTH_DAYS = np.array([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
SEASON_OF_MONTH = np.array([0, 0, 1, 1, 1, 2, 2, 2, 3, 3, 3, 0])
# A time of day belongs to a year's schedule when it is seen this often, against the commonest.
SCHEDULED_SHARE = 0.25
FEWEST_DAYS = 30  # of a year, for it to have a schedule of its own
MOST_MONTHS_UNSEEN = 2  # calendar months, against the commonest time of day
END_READINGS = 24  # so few, at either end of a record, may be strays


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
        table = balance.weight_table(
            fold_years(self.days_seen), self._slots_observed, self._months_observed, MONTH_DAYS
        )
        return self.share * table[self.calendar_month, self.slot]

    @cached_property
    def weights_within_years(self) -> Floats:
        """The same for each year, and each of its months, taken alone."""
        days = self._days_by_year
        slots, months = (balance.observed(seen[None]) for seen in (days, self._coverage_by_year))
        table = balance.weight_table(days, slots, months, self.month_days.reshape(-1, 12))
        return self.share * table.reshape(-1, SLOTS)[self.month, self.slot]

    @cached_property
    def regular(self) -> Floats:
        """Return how regularly each reading's hour was reported in its month, from 0 to 1."""
        cell = self.month * 24 + self.hour % 24
        first_in_hour = np.diff(self.hour, prepend=self.hour[0] - 1) > 0
        return balance.regularity(sums_by(cell[first_in_hour], None, cell.max() + 1))[cell]

    @property
    def months_seen(self) -> Mask:
        """The calendar months that the station really observes."""
        return self._months_observed >= 0.5

    @cached_property
    def schedule(self) -> Mask:
        """The times of day that the record describes, in all seasons."""
        days = self._days_by_year
        # Judged on days alone, since what is expected of a month depends on the schedule.
        described = balance.observed(days.max(axis=-1)) >= 0.5
        months = (self._slots_observed[described] >= 0.5).sum(axis=0)
        return months >= max(months.max() - MOST_MONTHS_UNSEEN, months.max() / 2)

    @property
    def lacks_part_of_day(self) -> bool:
        """Return whether, over a week or more, nine hours of every day pass with no reading."""
        unseen = ~self.schedule
        return bool((unseen & np.roll(unseen, 1)).any()) and self.days >= 7

    @cached_property
    def span(self) -> tuple[int, int]:
        """The first and last second. A stray far before or after the rest adds a day at most."""
        longest = max(round((self.interval_hours or 0) * 3600), 86400)
        gaps = np.diff(self.seconds)
        early, late = np.array_split(np.maximum(gaps - longest, 0), 2)
        return (
            int(self.seconds[0] + early[:END_READINGS].sum()),
            int(self.seconds[-1] - late[-END_READINGS:].sum()),
        )

    @property
    def days(self) -> float:
        return (self.span[1] - self.span[0]) / 86400

    @cached_property
    def seen_and_expected(self) -> tuple[Floats, Floats]:
        """Return the readings seen and expected by month.

        A year is held to its own schedule, and one with few readings to the usual.
        """
        by_year = self._days_by_year.sum(axis=1)
        scheduled = by_year >= SCHEDULED_SHARE * by_year.max(axis=1, keepdims=True)
        scheduled[by_year.max(axis=1) < FEWEST_DAYS] = self.schedule
        by_month = np.repeat(scheduled, 12, axis=0)
        expected = by_month.sum(axis=1) * self.month_days
        return np.minimum((self.days_seen * by_month).sum(axis=1), expected), expected

    @property
    def expected_in_span(self) -> Floats:
        """Return the readings expected by month, and never less than was seen."""
        seen, expected = self.seen_and_expected
        return np.maximum(expected * self.part_in_record, seen)

    @property
    def coverage(self) -> float:
        """The share of the expected readings that are present."""
        return float(self.seen_and_expected[0].sum() / self.expected_in_span.sum())

    @property
    def years_seen(self) -> float:
        """The span in years, gaps not counted."""
        return self.days / 365.25 * self.coverage

    @cached_property
    def part_in_record(self) -> Floats:
        """The share of each month that lies within the span."""
        start, end = self.span[0], self.span[1] + 86400 // SLOTS
        return (
            np.diff(np.clip(self.month_bounds, start, end)).astype(float) / 86400 / self.month_days
        )

    @cached_property
    def interval_hours(self) -> float | None:
        """The usual time between readings."""
        gaps = np.sort(np.diff(self.seconds))  # `np.median` is slow where most are equal
        middle = gaps[(len(gaps) - 1) // 2 : len(gaps) // 2 + 1]
        return float(middle.mean()) / 3600 if len(gaps) else None

    @cached_property
    def _stretch(self) -> Indices:
        return (self.hour + 1) // 3

    @property
    def _days_by_year(self) -> Floats:
        return self.days_seen.reshape(-1, 12, SLOTS)

    @property
    def _coverage_by_year(self) -> Floats:
        seen, expected = self.seen_and_expected
        return (seen / expected).reshape(-1, 12)

    @cached_property
    def _slots_observed(self) -> Floats:
        return balance.observed(self._days_by_year)

    @cached_property
    def _months_observed(self) -> Floats:
        return balance.observed(self._coverage_by_year)


def fold_years(by_month: Floats) -> Floats:
    """Rows of consecutive months, from a January, summed by calendar month."""
    return by_month.reshape(-1, 12, *by_month.shape[1:]).sum(axis=0)
