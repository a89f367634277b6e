"""From readings to daily means, and back.

Power goes with the cube of speed, so a day's mean holds less of it than the day's readings. A
simulated day therefore borrows the course of an observed one: a day of the same calendar month,
about as windy for that month and blowing about the same way, scaled and turned to match.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from analysis.downscaling.daily import Daily, Integers, means_by, split_dates
from analysis.downscaling.generator import direction_of
from analysis.downscaling.mapping import quantile_levels
from stations.records import Floats, Mask, Record, Times

SLOTS = 8  # of three hours each, from midnight UTC
SLOT_SECONDS = 3 * 3600
# A slot is on the station's schedule if it has this share of the readings of the fullest.
SCHEDULED_SHARE = 0.3
FEWEST_SLOTS = 3
FEWEST_DAYS_A_MONTH = 15
# A simulated day chooses among the observed days nearest to it in rank: this share of a month's,
# within these bounds. More would follow its direction better, and its strength worse.
CHOICE_SHARE, FEWEST_CHOICES, MOST_CHOICES = 0.1, 8, 40


def daily_means(record: Record) -> Daily | None:
    """The `speed`, `u` and `v` of the UTC days that the readings cover; None without any.

    A day counts if it has a reading in every quarter in which the station reports.
    """
    record = record[record.usable]
    if not len(record):
        return None
    dates, cell = _cells(record)
    angle = np.radians(np.where(record.has_direction, record.direction, np.nan))
    columns = {
        "speed": record.speed,
        "u": np.where(record.speed == 0, 0, -record.speed * np.sin(angle)),
        "v": np.where(record.speed == 0, 0, -record.speed * np.cos(angle)),
    }
    filled = np.bincount(cell, minlength=len(dates) * SLOTS).reshape(-1, SLOTS) > 0
    scheduled = _scheduled(filled)
    quarters = (filled & scheduled).reshape(-1, 4, 2).any(axis=2)
    covered = (quarters == scheduled.reshape(4, 2).any(axis=1)).all(axis=1)
    if not covered.any():
        return None
    day = np.repeat(np.arange(len(dates)), scheduled.sum())
    for name, values in columns.items():
        # Slot by slot, so that the hours with extra reports do not outweigh the rest.
        slots = means_by(cell, values, filled.size).reshape(-1, SLOTS)[:, scheduled]
        columns[name] = means_by(day, slots.ravel(), len(dates))[covered]
    return Daily.of_times(dates[covered], columns)


@dataclass(frozen=True)
class DayShapes:
    """A station's complete windy days, each as one reading for every slot on its schedule."""

    record: Record
    seconds: Integers  # of each slot, from midnight
    rows: Integers  # [day, slot], into the record
    mean: Floats
    direction: Floats
    by_month: list[Integers]  # the days of each calendar month, calmest first

    @classmethod
    def of(cls, record: Record) -> Self | None:
        """Return a record's daily cycles, or None if it cannot show them in every month."""
        record = record[record.usable]
        daily = daily_means(record)
        if daily is None:
            return None
        dates, cell = _cells(record)
        first_rows = np.full(len(dates) * SLOTS, -1)
        cells, first = np.unique(cell, return_index=True)
        first_rows[cells] = first
        rows = first_rows.reshape(-1, SLOTS)
        scheduled = _scheduled(rows >= 0)
        complete = (rows[:, scheduled] >= 0).all(axis=1)
        rows, dates = rows[complete][:, scheduled], dates[complete]
        day = (dates - np.datetime64(f"{daily.years.first}-01-01")).astype(np.int64)
        mean, month = daily["speed"][day], daily.month[day]
        order = mean.argsort(kind="stable")
        by_month = [order[(month[order] == m) & (mean[order] > 0)] for m in range(12)]
        if scheduled.sum() < FEWEST_SLOTS or min(map(len, by_month)) < FEWEST_DAYS_A_MONTH:
            return None
        direction = direction_of(daily["u"][day], daily["v"][day])
        seconds = np.flatnonzero(scheduled) * SLOT_SECONDS
        return cls(record, seconds, rows, mean, direction, by_month)

    def restore(
        self,
        dates: Times,
        speed: Floats,
        random: np.random.Generator,
        direction: Floats | None = None,
    ) -> Record:
        """Readings for days of which only the mean is known. Missing days get none."""
        known = ~np.isnan(speed)
        dates, speed = dates[known], speed[known]
        month = split_dates(dates)[1] - 1
        share = CHOICE_SHARE * min(map(len, self.by_month))
        count = int(np.clip(share, FEWEST_CHOICES, MOST_CHOICES))
        choices = np.empty((len(dates), count), np.int64)
        for calendar_month, pool in enumerate(self.by_month):
            choices[month == calendar_month] = pool[0]  # any day serves one that is wholly calm
            days = (month == calendar_month) & (speed > 0)
            rank = (quantile_levels(speed[days]) * len(pool)).astype(np.int64)
            # Narrower towards the ends: a gale scaled up from a gustier, weaker day is too strong.
            reach = (np.minimum(rank, len(pool) - 1 - rank) / 2).clip(1, count / 2)
            near = rank[:, None] + np.rint(reach[:, None] * np.linspace(-1, 1, count)).astype(int)
            choices[days] = pool[near.clip(0, len(pool) - 1)]
        cost, turns = random.random(choices.shape), np.zeros(choices.shape)
        if direction is not None:
            turns = (direction[known, None] - self.direction[choices] + 180) % 360 - 180
            cost += np.nan_to_num(np.abs(turns), nan=90)
        best = np.arange(len(dates)), cost.argmin(axis=1)
        # In tens of degrees, as directions are reported.
        chosen, turn = choices[best], np.nan_to_num(turns[best]).round(-1)
        rows = self.rows[chosen].ravel()
        speeds = self.record.speed[rows] * np.repeat(speed / self.mean[chosen], len(self.seconds))
        directed = self.record.has_direction[rows] & (speeds > 0)
        turned = (self.record.direction[rows] + turn.repeat(len(self.seconds))) % 360
        return Record(
            time=(dates.astype("datetime64[s]")[:, None] + self.seconds).ravel(),
            speed=speeds,
            direction=np.where(directed, turned, np.nan),
            temperature=self.record.temperature[rows],
            pressure=self.record.pressure[rows],
            flags=np.zeros(len(rows), np.int16),
        )


def _cells(record: Record) -> tuple[Times, Integers]:
    """The dates that have readings, and each reading's place in a table of [date, slot]."""
    days = record.time.astype("datetime64[D]")
    dates, day = np.unique(days, return_inverse=True)
    return dates, day * SLOTS + (record.time - days).astype(np.int64) // SLOT_SECONDS


def _scheduled(filled: Mask) -> Mask:
    counts = filled.sum(axis=0)
    return counts >= SCHEDULED_SHARE * counts.max()
