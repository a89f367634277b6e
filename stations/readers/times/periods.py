"""A year, a month or a day as a person types it, in either calendar."""

import re
from datetime import date, timedelta

import jdatetime

from stations.readers.times.dates import GREGORIAN_YEARS, JALALI_YEARS

WRITTEN_DATE = re.compile(r"(\d{4})(?:[-/. ](\d\d?)(?:[-/. ](\d\d?))?)?")


def days_of(text: str) -> tuple[date, date]:
    """The first and last day of a written year, month or day. The year tells the calendar."""
    written = WRITTEN_DATE.fullmatch(text)
    parts = [int(part) for part in written.groups() if part] if written else [0]
    year, month, day = [*parts, 1, 1][:3]
    if year not in JALALI_YEARS and year not in GREGORIAN_YEARS:
        raise ValueError(text)

    def gregorian(*day: int) -> date:
        return jdatetime.date(*day).togregorian() if year in JALALI_YEARS else date(*day)

    first = gregorian(year, month, day)
    if len(parts) == 3:
        return first, first
    following = (year, month + 1, 1) if len(parts) == 2 and month < 12 else (year + 1, 1, 1)
    return first, gregorian(*following) - timedelta(days=1)
