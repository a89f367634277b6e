"""Numbers and dates as the active language writes them."""

import math
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import UTC, date, datetime
from typing import Any

import jdatetime
from django.utils.dates import MONTHS
from django.utils.translation import get_language, gettext

from windsite.core.messages import Message
from windsite.core.translation import translated, with_labels

ABSENT = "–"
MINUS = "−"
# In right-to-left text, this mark before a sign keeps the sign on the left of its number.
LEFT_TO_RIGHT = "\u200e"
PERSIAN = str.maketrans("0123456789.,%", "۰۱۲۳۴۵۶۷۸۹٫٬٪")
# A number, date or time that is no part of a Latin name such as "V47" or "E-82".
NUMBER_IN_TEXT = re.compile(
    r"[A-Za-z][\w./-]*|(?P<number>(?:(?<![\w)])[-−+])?[0-9]+(?:[.,:/-][0-9]+)*%?)", re.ASCII
)
YEAR_MONTH = re.compile(r"\d{4}-(0[1-9]|1[0-2])")
_language: ContextVar[str | None] = ContextVar("language", default=None)


def is_persian() -> bool:
    return (_language.get() or get_language()) == "fa"


@contextmanager
def in_one_language() -> Iterator[None]:
    """Fix the language for a block that writes thousands of figures.

    Asking Django for it takes longer than writing one.
    """
    before = _language.set(get_language())
    try:
        yield
    finally:
        _language.reset(before)


def digits(text: object) -> str:
    """Return text with its numbers written for the active language."""
    if not is_persian():
        return str(text)
    return NUMBER_IN_TEXT.sub(_persian_number, str(text))


def _persian_number(match: re.Match[str]) -> str:
    text = match["number"]
    if text is None:
        return match[0]
    mark = LEFT_TO_RIGHT if any(sign in text for sign in "-−+") else ""
    return mark + text.translate(PERSIAN)


def is_number(value: Any) -> bool:
    # A template passes "" for whatever it cannot find.
    return value is not None and not isinstance(value, str) and math.isfinite(value)


def written(value: Any, spec: str, suffix: str = "") -> str:
    if not is_number(value):
        return ABSENT
    return digits(format(value, spec).replace("-", MINUS) + suffix)


def number(value: float | None, places: int = 0) -> str:
    return written(value, f"z,.{places}f")


def plain(value: float | None) -> str:
    """A year, a height or a setting: no grouping and no needless decimals."""
    return written(value, "z.10g")


def day(value: date | None) -> str:
    """A single date: Jalali in Persian."""
    if not value:
        return ABSENT
    if not is_persian():
        return f"{value.day} {MONTHS[value.month]} {value.year}"
    jalali = jdatetime.date.fromgregorian(year=value.year, month=value.month, day=value.day)
    return digits(f"{jalali.day} {jdatetime.date.j_months_fa[jalali.month - 1]} {jalali.year}")


def moment(value: datetime | None) -> str:
    if not value:
        return ABSENT
    utc = value.astimezone(UTC) if value.tzinfo else value
    return gettext("%(day)s, %(time)s UTC") % {"day": day(utc), "time": digits(f"{utc:%H:%M}")}


def month_year(value: date | str | None) -> str:
    """A month of the statistics, from a date or "2008-12". It is Gregorian in every language."""
    if not value:
        return ABSENT
    year, month = str(value).split("-")[:2]
    return f"{MONTHS[int(month)]} {digits(year)}"


def format_message(text: Message | Mapping[str, Any] | None) -> str:
    """A message, with its numbers and the month that it names in the reader's own form."""
    if text and not isinstance(text, Message):
        text = Message(**text)
    if isinstance(text, Message) and YEAR_MONTH.fullmatch(str(text.values.get("month"))):
        text = Message(
            text.template, text.values | {"month": month_year(str(text.values["month"]))}
        )
    return digits(translated(text, with_labels))
