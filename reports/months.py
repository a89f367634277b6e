"""Which month it is, which one is due, and which one was typed. See `analysis.months`."""

import re
from datetime import date

from django.utils import timezone

from analysis.months import containing, numbered, shifted, written
from stations.readers.files.text import clean
from stations.readers.times.dates import GREGORIAN_YEARS, JALALI_YEARS
from windsite.core.messages import Refusal


def current(jalali: bool = False) -> date:
    return containing(timezone.now().date(), jalali)


def previous(jalali: bool = False) -> date:
    return shifted(current(jalali), -1)


def latest_due(issue_day: int, jalali: bool = False) -> date:
    """Return the newest month whose day of issue, in the month after it, has come."""
    day = (timezone.now().date() - current(jalali)).days + 1
    return shifted(current(jalali), -1 if day >= issue_day else -2)


def parse(text: str, future: bool = False) -> date:
    """Read a month such as 2024-04 or 1403-01, in any digits. The year tells the calendar."""
    match = re.fullmatch(r"(\d{4})[-/.](\d\d?)", clean(text))
    year, number = map(int, match.groups()) if match else (0, 0)
    jalali = year in JALALI_YEARS
    if not ((jalali or year in GREGORIAN_YEARS) and 1 <= number <= 12):
        raise Refusal(
            "“%(text)s” is not a month. Write it like 2024-04 or 1403-01.", text=text[:40]
        )
    if (month := numbered(year, number, jalali)) > current(jalali) and not future:
        raise Refusal(
            "%(text)s has not begun. Choose %(latest)s or an earlier month.",
            text=text.strip(),
            latest=written(current(jalali)),
        )
    return month
