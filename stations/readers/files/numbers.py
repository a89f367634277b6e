"""Numbers with any decimal mark, and the words that stand for no number."""

import math
import re
from collections.abc import Iterable

from stations.readers.files.text import clean, fold

_NUMBER = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d{1,2})?", re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}(?P<group>[,.' ])\d{3}(?:(?P=group)\d{3})*(?:[.,/]\d+)?")
_MISSING = re.compile(
    r"[-/*?._x#]*|mm?|#?n[/.]?a\.?|nan|nat|null?|none|nil|nd|n/d|missing|no ?data|<na>|\\n|#\w+[!?]"
    r"|#div/0!|-?inf|ندارد|نامعلوم|نامشخص|مفقود|فاقد (?:داده|امار)|بدون داده"
)


def parse_number(text: str, decimal: str | None = None) -> float:
    """The number, or NaN. `decimal` is the table's mark, which settles "1,234".

    Without it a lone mark is a decimal mark, as it must be in a wind speed.
    """
    text = clean(text).removeprefix("'").replace("،", ",")
    if grouped := _GROUPED.fullmatch(text):
        group = grouped["group"]
        lone = group in ",." and len(re.findall(r"[.,/]", text)) == 1
        if not lone or decimal not in (None, group):
            text = text.replace(group, "")
    text = re.sub(r"(?<=\d)/(?=\d)|,", ".", text)
    return float(text) if _NUMBER.fullmatch(text) and len(text) < 40 else math.nan


def is_number(text: str) -> bool:
    return not math.isnan(parse_number(text))


def is_missing(text: str) -> bool:
    """Whether a cell is empty or says in words or signs that there is no value."""
    return _MISSING.fullmatch(fold(text)) is not None


def shows_three_decimals(cells: Iterable[str], decimal: str | None) -> bool:
    """Whether more cells look like 5,125 than gross errors in a table with points could explain."""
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
