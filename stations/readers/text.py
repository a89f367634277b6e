"""Text as people type it: digits and letters in several forms, and marks nobody can see."""

import re
import unicodedata

_INVISIBLE = "\u200b\u200d\u200e\u200f\u202a\u202b\u202c\u202d\u202e\u2060\u2066\u2067\u2068\u2069"
_PLAIN_FORMS = {
    **str.maketrans("۰۱۲۳۴۵۶۷۸۹٠١٢٣٤٥٦٧٨٩", "01234567890123456789"),
    **str.maketrans("يىك٫−–—‐‑º˚’′‘”″“", "ییک.-----°°'''\"\"\""),
    **dict.fromkeys(map(ord, _INVISIBLE + "\ufeff\u061c\u00adـ٬")),
}
_CONTROLS = re.compile(r"[\x00-\x08\x0e-\x1b\x7f]")
_LETTER_FORMS = str.maketrans("ةۀ", "هه")


def clean(text: str) -> str:
    """One spelling of each digit and letter, single spaces, and nothing invisible."""
    if not text.isascii():
        # Twice, since presentation forms normalise to the Arabic letters.
        text = unicodedata.normalize("NFKC", text.translate(_PLAIN_FORMS)).translate(_PLAIN_FORMS)
    return " ".join(_CONTROLS.sub("", text).split())


def fold(text: str) -> str:
    """Cleaned and in lower case, without accents or vowel marks."""
    letters = unicodedata.normalize("NFD", clean(text).casefold().replace("\u200c", " "))
    return "".join(c for c in letters if not unicodedata.combining(c)).translate(_LETTER_FORMS)


def name_key(name: str) -> str:
    """The form in which codes, names and aliases are compared: letters and digits alone."""
    return "".join(filter(str.isalnum, fold(station_label(name))))


def station_label(cell: str) -> str:
    """A station's code or name, without the decimals that a spreadsheet gives to a code."""
    return re.sub(r"^'?(\d+)(?:[.,]0+)?$", r"\1", clean(cell))


def excerpt(text: str, length: int = 200) -> str:
    """Enough of a file's text to quote in a message."""
    text = clean(text[: 2 * length])
    return text if len(text) <= length else text[: length - 1] + "…"


def wmo_number(label: str) -> str:
    """The WMO number within an ISD or GHCNh identifier, such as 408290-99999; else ""."""
    number = re.fullmatch(r"([0-8]\d{4}|9[0-8]\d{3})0(?:-?\d{5})?|[A-Z]{2}M000(\d{5})", label)
    return number[1] or number[2] if number else ""
