"""Amounts of money. Rials run to fifteen digits, so a long amount is given in words."""

from math import floor, log10

from django.utils.translation import gettext as _

from analysis.economics.assumptions import INDICATIVE_SOURCE, Assumptions, Loss
from analysis.labels import CURRENCIES
from reports.formatting import formats

FIGURES = 4  # significant ones, of an amount in words
MOST_PLACES = 2  # three would look like thousands, above all in Persian


def amount(value: float | None) -> str:
    """52, 7,644 or 10.37 million. Only an amount under 10 has decimals."""
    if value is None or not formats.is_number(value):
        return formats.ABSENT
    size = abs(float(f"{value:.{FIGURES}g}"))
    if size < 1e6:
        return formats.number(value, 2 if 0.005 <= size < 10 else 0)
    # Thousands of billions are still billions, as budgets in rials are written.
    words = (
        (1e15, 1e12, _("%(amount)s trillion")),
        (1e9, 1e9, _("%(amount)s billion")),
        (1e6, 1e6, _("%(amount)s million")),
    )
    unit, text = next((unit, text) for start, unit, text in words if size >= start)
    places = min(max(FIGURES - 1 - floor(log10(size / unit)), 0), MOST_PLACES)
    return text % {"amount": _trimmed(value / unit, places)}


def in_full(value: float) -> str:
    """An assumption, with every digit that was entered."""
    return formats.written(value, ",.15g")


def currency(code: str) -> str:
    return str(CURRENCIES.get(code) or formats.isolated(code))


def money(value: float | None, code: str) -> str:
    return f"{amount(value)} {currency(code)}"


def price(value: float, code: str) -> str:
    """A tariff, which keeps the decimals that it was entered with."""
    return money(value, code) if value >= 1e6 else f"{in_full(value)} {currency(code)}"


def rate(share: float) -> str:
    """Format a rate as it was entered: 8%, or 0.43%."""
    return formats.written(round(100 * share, 8), "z.10g", "%")


def name_of(named: Assumptions | Loss) -> str:
    return (formats.is_persian() and named.name_fa) or named.name


def source_of(assumptions: Assumptions) -> str:
    is_shipped = assumptions.source == str(INDICATIVE_SOURCE)
    return formats.format_message(INDICATIVE_SOURCE) if is_shipped else assumptions.source


def _trimmed(value: float, places: int) -> str:
    needed = next(n for n in range(places + 1) if round(value, n) == round(value, places))
    return formats.number(value, needed)
