"""Daily series on the calendars that climate models keep."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from stations.records import Floats, Times
from windsite.core.messages import Refusal

Integers = NDArray[np.int64]

CALENDARS = ("real", "365", "360")
FIRST_YEAR, LAST_YEAR = 1800, 2300
COMMON_YEAR = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)


class Years(NamedTuple):
    """Whole years, both ends included."""

    first: int
    last: int

    @classmethod
    def parse(cls, text: str) -> Self:
        if match := re.fullmatch(r"\s*(\d{4})\s*(?:[-–—]\s*(\d{4})\s*)?", text):
            years = cls(int(match[1]), int(match[2] or match[1]))
            if FIRST_YEAR <= years.first <= years.last <= LAST_YEAR:
                return years
        raise Refusal(
            "“%(text)s” is not a span of Gregorian years. Write it like 1961-1990.", text=text
        )

    def __str__(self) -> str:
        return f"{self.first}–{self.last}"

    @property
    def length(self) -> int:
        return self.last - self.first + 1

    @property
    def dates(self) -> tuple[date, date]:
        return date(self.first, 1, 1), date(self.last, 12, 31)

    def shared_with(self, other: "Years") -> "Years | None":
        first, last = max(self.first, other.first), min(self.last, other.last)
        return Years(first, last) if first <= last else None


def month_lengths(years: Years, calendar: str) -> Integers:
    """The days of every month in turn."""
    if calendar == "real":
        starts = np.datetime64(f"{years.first}-01") + np.arange(12 * years.length + 1)
        return np.diff(starts.astype("datetime64[D]")).astype(np.int64)
    return np.tile(COMMON_YEAR if calendar == "365" else (30,) * 12, years.length)


def years_filled(first_year: int, days: int, calendar: str) -> Years | None:
    """The whole years that so many days fill exactly, if they do."""
    count = round(days / {"real": 365.25, "365": 365, "360": 360}[calendar])
    years = Years(first_year, first_year + count - 1)
    return years if count and month_lengths(years, calendar).sum() == days else None


@dataclass(frozen=True)
class Daily:
    """Named columns with a value for every day of some whole years. NaN is missing."""

    years: Years
    calendar: str
    columns: Mapping[str, Floats]

    @classmethod
    def of_dates(
        cls,
        year: Integers,
        month: Integers,
        day: Integers,
        columns: Mapping[str, Floats],
        calendar: str = "real",
    ) -> Self:
        """Lay dated values out on a calendar. Values that share a day are averaged."""
        years = Years(int(year.min()), int(year.max()))
        if years.first < FIRST_YEAR or years.last > LAST_YEAR:
            raise Refusal(
                "The dates run over %(years)s, and only %(allowed)s can be used. "
                "Check the dates, or cut the series.",
                years=str(years),
                allowed=str(Years(FIRST_YEAR, LAST_YEAR)),
            )
        lengths = month_lengths(years, calendar)
        serial = (year - years.first) * 12 + month.clip(1, 12) - 1
        absent = (month < 1) | (month > 12) | (day < 1) | (day > lengths[serial])
        if absent.any():
            row = absent.argmax()
            written = f"{year[row]}-{month[row]:02}-{day[row]:02}"
            raise Refusal(
                "The calendar “%(calendar)s” has no day %(date)s. "
                "State the calendar of the data: real, 365 or 360.",
                calendar=calendar,
                date=written,
            )
        rows = (lengths.cumsum() - lengths)[serial] + day - 1
        days = int(lengths.sum())
        return cls(years, calendar, {k: means_by(rows, v, days) for k, v in columns.items()})

    @classmethod
    def of_times(cls, time: Times, columns: Mapping[str, Floats]) -> Self:
        return cls.of_dates(*split_dates(time), columns)

    def __len__(self) -> int:
        return len(self.month_serial)

    def __getitem__(self, name: str) -> Floats:
        return self.columns[name]

    @cached_property
    def month_serial(self) -> Integers:
        """Each day's month, counted from 0 at the first January."""
        lengths = month_lengths(self.years, self.calendar)
        return np.repeat(np.arange(len(lengths)), lengths)

    @property
    def month(self) -> Integers:
        """Each day's calendar month, 0 for January."""
        return self.month_serial % 12

    def matrix(self, names: Iterable[str]) -> Floats:
        """[day, column]"""
        return np.column_stack([self[name] for name in names])

    def during(self, years: Years) -> Self:
        """The same columns over other years, missing where they do not reach."""
        span = Years(min(years.first, self.years.first), max(years.last, self.years.last))
        starts = np.r_[0, month_lengths(span, self.calendar).cumsum()][::12]
        before = starts[self.years.first - span.first]
        padding = (before, starts[-1] - before - len(self))
        rows = slice(starts[years.first - span.first], starts[years.last - span.first + 1])
        columns = {
            name: np.pad(values, padding, constant_values=np.nan)[rows]
            for name, values in self.columns.items()
        }
        return replace(self, years=years, columns=columns)

    def delayed(self, days: int) -> Self:
        """Each day takes the values of so many days before it."""
        return replace(self, columns={k: delay(v, days) for k, v in self.columns.items()})

    def real_days(self) -> tuple[Times, Integers]:
        """Every real date of these years, and the row of the same month that stands for it.

        A model's month is stretched or squeezed to its real length, so seasons never slip.
        """
        own, real = month_lengths(self.years, self.calendar), month_lengths(self.years, "real")
        serial = np.repeat(np.arange(len(real)), real)
        day = np.arange(len(serial)) - (real.cumsum() - real)[serial]
        rows = (own.cumsum() - own)[serial] + day * own[serial] // real[serial]
        return np.datetime64(f"{self.years.first}-01-01") + np.arange(len(serial)), rows

    def with_leap_days(self) -> Self:
        """A 365-day series on real dates, where 29 February is missing."""
        dates, _ = self.real_days()
        _, month, day = split_dates(dates)
        return self.of_times(dates[(month != 2) | (day != 29)], self.columns)

    def refuse_if_sparse(self) -> Self:
        """Monthly values would otherwise pass for days with gaps between."""
        present = np.flatnonzero(~np.isnan(self.matrix(self.columns)).all(axis=1))
        if len(present) > 1 and np.median(np.diff(present)) > 2:
            raise Refusal("The values are not daily. Give one for every day, or more.")
        return self


def split_dates(time: Times) -> tuple[Integers, Integers, Integers]:
    """Year, month and day."""
    months = time.astype("datetime64[M]")
    serial = months.astype(np.int64)
    day = (time.astype("datetime64[D]") - months).astype(np.int64) + 1
    return serial // 12 + 1970, serial % 12 + 1, day


def delay(values: Floats, days: int) -> Floats:
    """Each day gets the value of so many days before, and NaN where there is none."""
    padded = np.pad(values, abs(days), constant_values=np.nan)
    return padded[abs(days) - days :][: len(values)]


def means_by(group: Integers, values: Floats, groups: int) -> Floats:
    """The mean of the values present in each group; NaN for a group with none."""
    present = ~np.isnan(values)
    counts = np.bincount(group[present], minlength=groups)
    sums = np.bincount(group[present], values[present], minlength=groups)
    return np.divide(sums, counts, out=np.full(groups, np.nan), where=counts > 0)
