"""Dates in the Gregorian and Jalali calendars, however they are spelt."""

import datetime as dt
import re
from datetime import date, datetime, timedelta
from functools import lru_cache
from zoneinfo import ZoneInfo

import jdatetime

from stations.readers.files.text import fold

ORDERS = ("dmy", "mdy", "ymd")
JALALI_YEARS = range(1250, 1480)
GREGORIAN_YEARS = range(1800, 2201)

_ENGLISH = "january february march april may june july august september october november december"
_PERSIAN = "ژانویه فوریه مارس اوریل مه ژوین ژوییه اوت سپتامبر اکتبر نوامبر دسامبر"
_JALALI = "فروردین اردیبهشت خرداد تیر مرداد شهریور مهر ابان اذر دی بهمن اسفند"
_JALALI_LATIN = (
    "farvardin ordibehesht khordad tir mordad shahrivar mehr aban azar dey bahman esfand"
)
_MONTHS = {
    name: number
    for names in (
        _ENGLISH,
        re.sub(r"\b(\w{3})\w*", r"\1", _ENGLISH),
        _PERSIAN,
        _JALALI,
        _JALALI_LATIN,
    )
    for number, name in enumerate(fold(names).split(), 1)
} | {"sept": 9, "می": 5, "جولای": 7, "امرداد": 5, "اگوست": 8}
_ASIDES = re.compile(
    r"\b(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|(?<=\d)(?:st|nd|rd|th)\b|\bof\b"
    r"|(?:(?:یک|دو|سه|چهار|پنج) ?)?شنبه|جمعه|\bماه\b"
)
# Any fixed day will do: summer time is taken off, and the answer must not move with the clock.
RULES_OF = datetime(2025, 1, 15)
WRITTEN_DATE = re.compile(r"(\d{4})(?:[-/. ](\d\d?)(?:[-/. ](\d\d?))?)?")


def month_number(text: str) -> int | None:
    """The month that a word names, in either calendar."""
    return _MONTHS.get(fold(text).rstrip("."))


def calendar_date(year: int, month: int, day: int) -> dt.date | None:
    """The Gregorian date. The year tells which calendar is meant."""
    try:
        if year in JALALI_YEARS:
            return jdatetime.date(year, month, day).togregorian()
        return dt.date(year, month, day) if year in GREGORIAN_YEARS else None
    except (ValueError, OverflowError):
        return None


@lru_cache(maxsize=1 << 16)
def date_parts(text: str) -> tuple[str, ...]:
    """The numbers and month names of a date, in the order written."""
    text = _ASIDES.sub(" ", fold(text)).strip("' ")
    if compact := re.fullmatch(r"(\d{4})(\d\d)(\d\d)?(?:\.0+)?", text):
        return tuple(filter(None, compact.groups()))
    if not re.fullmatch(r"[\w ,،./\\-]{1,40}", text):
        return ()
    parts = tuple(re.findall(r"[0-9]+|[^\W0-9_]+", text))
    return parts if all(_is_digits(part) or part in _MONTHS for part in parts) else ()


def written_date(text: str, order: str) -> tuple[int, int, int] | None:
    """Year, month and day in the date's own calendar. `order` settles what the text leaves open.

    A month alone, such as 2024-03, is its first day.
    """
    parts = date_parts(text)
    if len(parts) == 2 and any(map(_is_year, parts)):
        parts, order = (*sorted(parts, key=_is_year, reverse=True), "1"), "ymd"
    if len(parts) != 3:
        return None
    if _is_year(parts[0]):
        order = "ymd"
    elif parts[0] in _MONTHS:
        order = "mdy"
    elif parts[1] in _MONTHS and (_is_year(parts[2]) or order == "mdy"):
        order = "dmy"
    year, month, day = (parts[order.index(letter)] for letter in "ymd")
    if not (_is_digits(year) and _is_digits(day)) or len(year) not in (2, 4):
        return None
    in_full = int(year) if len(year) == 4 else full_year(int(year))
    return in_full, _MONTHS.get(month) or int(month), int(day)


def full_year(year: int) -> int:
    """A year of two digits is the latest such year that has begun."""
    this_year = dt.date.today().year
    return year if year >= 100 else this_year - (this_year - year) % 100


@lru_cache(maxsize=1 << 16)
def parse_date(text: str, order: str = "ymd") -> dt.date | None:
    written = written_date(text, order)
    return calendar_date(*written) if written else None


def has_short_year(text: str) -> bool:
    parts = date_parts(text)
    return len(parts) == 3 and not any(map(_is_year, parts))


def _is_digits(part: str) -> bool:
    return part.isascii() and part.isdigit()


def _is_year(part: str) -> bool:
    return len(part) == 4 and _is_digits(part)


def standard_offset(zone: str) -> float:
    """Hours east of UTC."""
    local = RULES_OF.replace(tzinfo=ZoneInfo(zone))
    return ((local.utcoffset() or timedelta()) - (local.dst() or timedelta())) / timedelta(hours=1)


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
