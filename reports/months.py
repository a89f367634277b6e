"""Calendar months, each named by its first day."""

import calendar
import re
from datetime import date

from django.utils import timezone

from stations.readers.files.text import clean
from windsite.core.messages import Refusal

EARLIEST = date(1800, 1, 1)


def shifted(month: date, months: int) -> date:
    year, index = divmod(12 * month.year + month.month - 1 + months, 12)
    return date(year, index + 1, 1)


def last_day(month: date) -> date:
    return month.replace(day=calendar.monthrange(month.year, month.month)[1])


def current() -> date:
    return timezone.now().date().replace(day=1)


def previous() -> date:
    return shifted(current(), -1)


def latest_due(issue_day: int) -> date:
    """The newest month whose day of issue, in the month after it, has come."""
    return shifted(current(), -1 if timezone.now().day >= issue_day else -2)


def between(first: date, last: date) -> list[date]:
    """Return the months from the first to the last, both included."""
    count = 12 * (last.year - first.year) + last.month - first.month + 1
    return [shifted(first, index) for index in range(count)]


def parse(text: str, future: bool = False) -> date:
    """Read a month from "2024-04" in Latin or Persian digits."""
    match = re.fullmatch(r"(\d{4})[-/.](\d\d?)", clean(text))
    year, month = map(int, match.groups()) if match else (0, 0)
    if year < EARLIEST.year or not 1 <= month <= 12:
        raise Refusal("“%(text)s” is not a Gregorian month. Write it like 2024-04.", text=text[:40])
    if date(year, month, 1) > current() and not future:
        raise Refusal(
            "%(text)s has not begun. Choose %(latest)s or an earlier month.",
            text=text.strip(),
            latest=f"{current():%Y-%m}",
        )
    return date(year, month, 1)
