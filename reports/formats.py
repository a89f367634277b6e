"""Numbers and dates as the active language writes them."""

import math
import re
from collections.abc import Mapping
from datetime import UTC, date, datetime
from typing import Any

import jdatetime
from django.utils.dates import MONTHS
from django.utils.translation import get_language, gettext

from stations.messages import Message
from stations.translation import translated

ABSENT = "–"
MINUS = "−"
# In right-to-left text, this mark before a sign keeps the sign on the left of its number.
LEFT_TO_RIGHT = "\u200e"
PERSIAN = str.maketrans("0123456789.,%", "۰۱۲۳۴۵۶۷۸۹٫٬٪")
# A number, date or time that is no part of a Latin name such as "V47" or "E-82".
NUMBER_IN_TEXT = re.compile(
    r"[A-Za-z][\w./-]*|(?P<number>(?:(?<![\w)])[-−+])?[0-9]+(?:[.,:/-][0-9]+)*%?)", re.ASCII
)


def is_persian() -> bool:
    return get_language() == "fa"


def digits(text: object) -> str:
    """Any text, with the numbers in it written for the active language."""
    if not is_persian():
        return str(text)
    return NUMBER_IN_TEXT.sub(_persian_number, str(text))


def _persian_number(found: re.Match[str]) -> str:
    text = found["number"]
    if text is None:
        return found[0]
    mark = LEFT_TO_RIGHT if any(sign in text for sign in "-−+") else ""
    return mark + text.translate(PERSIAN)


def _is_number(value: object) -> bool:
    # A template passes "" for whatever it cannot find.
    return value is not None and not isinstance(value, str) and math.isfinite(value)  # type: ignore[arg-type]


def _written(value: Any, spec: str, suffix: str = "") -> str:
    if not _is_number(value):
        return ABSENT
    return digits(format(value, spec).replace("-", MINUS) + suffix)


def number(value: float | None, places: int = 0) -> str:
    return _written(value, f"z,.{places}f")


def signed(value: float | None, places: int = 0) -> str:
    if _is_number(value) and not round(value or 0, int(places)):
        return number(0, places)
    return _written(value, f"+,.{places}f")


def plain(value: float | None) -> str:
    """A year, a height or a setting: no grouping and no needless decimals."""
    return _written(value, "z.10g")


def percent(share: float | None, places: int = 0) -> str:
    return _written(100 * (share or 0) if _is_number(share) else None, f"z,.{places}f", "%")


def signed_percent(share: float | None, places: int = 0) -> str:
    if not _is_number(share):
        return ABSENT
    return signed(100 * (share or 0), places) + ("٪" if is_persian() else "%")


def p_value(value: float | None) -> str:
    if value is not None and _is_number(value) and value < 0.001:
        return f"< {number(0.001, 3)}"
    return number(value, 3)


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


def clock(hours: float | None) -> str:
    """3.5 is 03:30."""
    if hours is None or not _is_number(hours):
        return ABSENT
    hour, minute = divmod(round(hours * 60) % (24 * 60), 60)
    return digits(f"{hour:02}:{minute:02}")


def said(text: Message | Mapping[str, Any] | None) -> str:
    return digits(translated(text))


def listed(words: list[str]) -> str:
    """ "Zabol, Zahak and Khash"."""
    if len(words) < 2:
        return "".join(words)
    comma = "، " if is_persian() else ", "
    return gettext("%(most)s and %(last)s") % {"most": comma.join(words[:-1]), "last": words[-1]}
