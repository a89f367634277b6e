"""Text as people type it: digits and letters in several forms, and marks nobody can see."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Sequence
from functools import lru_cache, wraps
from typing import TypeVar

_INVISIBLE = "\u200b\u200d\u200e\u200f\u202a\u202b\u202c\u202d\u202e\u2060\u2066\u2067\u2068\u2069"
_PLAIN_FORMS = {
    **str.maketrans("۰۱۲۳۴۵۶۷۸۹٠١٢٣٤٥٦٧٨٩", "01234567890123456789"),
    **str.maketrans("يىك٫−–—‐‑º˚’′‘”″“", "ییک.-----°°'''\"\"\""),
    **dict.fromkeys(map(ord, _INVISIBLE + "\ufeff\u061c\u00adـ٬")),
}
_CONTROLS = re.compile(r"\x1b\[[\d;]*m|[\x00-\x08\x0e-\x1b\x7f]")
_LETTER_FORMS = str.maketrans("ةۀ", "هه")
T = TypeVar("T")


def remembered(function: Callable[[str], T]) -> Callable[[str], T]:
    """Cells repeat endlessly. Only short ones are kept, so that the memory stays bounded."""
    cached = lru_cache(maxsize=1 << 15)(function)
    return wraps(function)(lambda text: cached(text) if len(text) <= 64 else function(text))


@remembered
def clean(text: str) -> str:
    """One spelling of each digit and letter, single spaces, and nothing invisible."""
    if not text.isascii():
        # Twice, since presentation forms normalise to the Arabic letters.
        text = unicodedata.normalize("NFKC", text.translate(_PLAIN_FORMS)).translate(_PLAIN_FORMS)
    if text.startswith('="') and text.count('"') == 2:  # how exports keep a cell from conversion
        text = text[2:].replace('"', "")
    return " ".join(_CONTROLS.sub("", text).split())


@remembered
def fold(text: str) -> str:
    """Cleaned and in lower case, without accents or vowel marks."""
    if text.isascii():
        return clean(text).lower()
    letters = unicodedata.normalize("NFD", clean(text).casefold().replace("\u200c", " "))
    return "".join(c for c in letters if not unicodedata.combining(c)).translate(_LETTER_FORMS)


@remembered
def name_key(name: str) -> str:
    """The form in which codes, names and aliases are compared: letters and digits alone."""
    return "".join(filter(str.isalnum, fold(station_label(name))))


def station_label(cell: str) -> str:
    """A station's code or name, without the number format that a spreadsheet gives a code."""
    return whole_number(clean(cell))


def whole_number(text: str) -> str:
    """The digits alone of 40,829, 40829.0 or 4.0829E+04. Other text is left as it is."""
    if number := re.fullmatch(r"'?(\d{1,3}(?:([,. ])\d{3})(?:\2\d{3})*|\d+)(?:[.,]00?)?", text):
        return re.sub(r"\D", "", number[1])
    number = re.fullmatch(r"(\d)[.,](\d+)[eE]\+?(\d\d?)", text)
    # With too few digits shown, the rest are lost.
    if number and len(number[2]) >= (places := int(number[3])) >= len(number[2].rstrip("0")):
        return number[1] + number[2][:places]
    return text


def excerpt(text: str, length: int = 200) -> str:
    """Enough of a file's text to quote in a message."""
    text = clean(text[: 2 * length])
    return text if len(text) <= length else text[: length - 1] + "…"


def wmo_number(label: str) -> str:
    """The WMO number within an ISD or GHCNh identifier, such as 408290-99999; else ""."""
    number = re.fullmatch(
        r"([0-8]\d{4}|9[0-8]\d{3})0(?:-?\d{5})?"
        r"|[A-Z]{2}(?:[MU]000(\d{5})|U0(\d{5})-\d|A00(\d{5})0)",
        label,
    )
    return next(filter(None, number.groups())) if number else ""


def distinct_names(stations: Sequence[tuple[str, str]]) -> list[str]:
    """Return a name for each station from its name and code. Only namesakes show their codes."""
    uses = Counter(name for name, _code in stations)
    return [name if uses[name] == 1 else f"{name} ({code})" for name, code in stations]
