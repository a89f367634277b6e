"""Months of the Gregorian and the Jalali calendar, each named by its first day.

A Jalali month begins on the 19th to the 23rd of a Gregorian one, so the day tells the calendar.
"""

from datetime import date, timedelta
from functools import lru_cache

import jdatetime


def is_jalali(month: date) -> bool:
    return month.day != 1


@lru_cache(4096)
def numbered(year: int, number: int, jalali: bool) -> date:
    """Return the month of this year and number. Numbers beyond 1 to 12 run into other years."""
    year, index = divmod(12 * year + number - 1, 12)
    return jdatetime.date(year, index + 1, 1).togregorian() if jalali else date(year, index + 1, 1)


@lru_cache(4096)
def year_and_number(month: date) -> tuple[int, int]:
    own = jdatetime.date.fromgregorian(date=month) if is_jalali(month) else month
    return own.year, own.month


def containing(day: date, jalali: bool) -> date:
    own = jdatetime.date.fromgregorian(date=day) if jalali else day
    return numbered(own.year, own.month, jalali)


def shifted(month: date, months: int) -> date:
    year, number = year_and_number(month)
    return numbered(year, number + months, is_jalali(month))


def last_day(month: date) -> date:
    return shifted(month, 1) - timedelta(days=1)


def between(first: date, last: date) -> list[date]:
    """Return the months of `last`'s calendar, from the one that holds the day `first` to `last`."""
    months = [containing(first, is_jalali(last))]
    while months[-1] <= last:
        months.append(shifted(months[-1], 1))
    return months[:-1]


def written(month: date) -> str:
    """Write a month as it is typed, such as 2024-04 or 1403-01."""
    return "{:04}-{:02}".format(*year_and_number(month))
