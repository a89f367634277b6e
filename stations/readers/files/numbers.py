"""Numbers with any decimal mark, and the words that stand for no number."""

import math
import re
from collections.abc import Iterable

from stations.readers.files.text import clean, fold, remembered
from windsite.core.messages import Refusal

_NUMBER = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d{1,2})?", re.ASCII)
_PLAIN = re.compile(r"\d+(?:\.\d\d?)?", re.ASCII)  # as nearly all are
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}(?P<group>[,.' ])\d{3}(?:(?P=group)\d{3})*(?:[.,/]\d+)?")
_MISSING = re.compile(
    r"[-/*?._x#]*|mm?|#?n[/.]?a\.?|nan|nat|null?|none|nil|nd|n/d|missing|no ?data|<na>|\\n|#\w+[!?]"
    r"|#div/0!|-?inf|ندارد|نامعلوم|نامشخص|مفقود|فاقد (?:داده|امار)|بدون داده"
)


def parse_number(text: str, decimal: str | None = None) -> float:
    """The number, or NaN. `decimal` is the table's mark, which settles "1,234".

    Without it a lone mark is a decimal mark, as it must be in a wind speed.
    """
    if len(text) < 40 and _PLAIN.fullmatch(text):
        return float(text)
    text = clean(text).removeprefix("'").replace("،", ",")
    if grouped := _GROUPED.fullmatch(text):
        group = grouped["group"]
        lone = group in ",." and len(re.findall(r"[.,/]", text)) == 1
        if not lone or decimal not in (None, group):
            text = text.replace(group, "")
    text = re.sub(r"(?<=\d)/(?=\d)|,", ".", text)
    return float(text) if _NUMBER.fullmatch(text) and len(text) < 40 else math.nan


def typed_number(text: str, lowest: float, highest: float) -> float:
    """A number on its own, or NaN. Its limits settle 1,370; where both fit, that is 1370."""
    if is_ambiguous(text, lowest, highest):
        raise Refusal(
            "“%(text)s” could be %(large)d or a number near %(small)d. Write it without the point, "
            "or with another decimal.",
            text=clean(text),
            large=round(parse_number(text, ",")),
            small=round(parse_number(text)),
        )
    grouped = parse_number(text, ".")
    return grouped if lowest <= grouped <= highest else parse_number(text)


def is_ambiguous(text: str, lowest: float, highest: float) -> bool:
    """Return whether a number has two possible readings.

    1.370 has for an elevation, since some countries part thousands with a point.
    """
    is_grouped = re.fullmatch(r"[+-]?[1-9]\d{0,2}\.\d{3}", clean(text)) is not None
    return is_grouped and lowest <= parse_number(text, ",") <= highest


def is_number(text: str) -> bool:
    return not math.isnan(parse_number(text))


@remembered
def is_missing(text: str) -> bool:
    """Return whether a cell is empty or says in words or signs that there is no value."""
    return _MISSING.fullmatch(fold(text)) is not None


def names_nothing(text: str) -> bool:
    """Return whether a name's cell is empty. Unlike in `is_missing`, M and X are values."""
    return is_missing(text) and not re.fullmatch("m+|x+", fold(text))


def shows_three_decimals(cells: Iterable[str], decimal: str | None) -> bool:
    """Return whether more cells look like 5,125 than gross errors could explain."""
    other = {".": ",", ",": r"\."}.get(decimal or "", "[.,]")
    return sum(bool(re.fullmatch(rf"\d\d?{other}\d{{3}}", clean(cell))) for cell in cells) >= 10


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The mark used by those numbers in which it cannot be separating thousands."""
    marks = {
        number[1]
        for cell in map(clean, cells)
        if (number := re.fullmatch(r"[+-]?[\d.,]*\d([.,/])\d+", cell))
        and not re.fullmatch(r"[+-]?[1-9]\d{0,2}([.,]\d{3})+", cell)
    }
    return marks.pop() if len(marks) == 1 else None
