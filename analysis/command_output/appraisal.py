"""An appraisal as text and as JSON. Keys may be added, but none is ever renamed or removed."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from analysis.economics.appraisal import Appraisal
from analysis.economics.terms import Terms


def as_json(appraisal: Appraisal) -> dict[str, Any]:
    """Return an appraisal's fields, with the notes in English."""
    notes = [str(note) for note in appraisal.notes]
    return asdict(appraisal) | {"irrs": list(appraisal.irrs), "notes": notes}


def as_lines(appraisal: Appraisal, terms: Terms) -> Iterator[str]:
    """The measures, one a line."""
    yield f"Levelised cost: {appraisal.lcoe:,.2f} a MWh"
    yield f"Break-even price: {appraisal.break_even_price:,.2f} a MWh in the first year"
    if appraisal.npv is None:
        yield "Give --price for the net present value, the rate of return and the payback."
        return
    yield f"Net present value at {100 * terms.rate:g}%: {appraisal.npv:z,.0f}"
    yield f"Internal rate of return: {', '.join(f'{r:z.2%}' for r in appraisal.irrs) or 'none'}"
    paybacks = {
        "Payback": appraisal.payback_years,
        "Discounted payback": appraisal.discounted_payback_years,
    }
    for name, years in paybacks.items():
        yield f"{name}: {'never' if years is None else f'{years:.2f} years'}"
    if appraisal.lowest_debt_cover is not None:
        yield f"Lowest debt cover: {appraisal.lowest_debt_cover:.2f}"
    if terms.is_financed:
        yield "All but the levelised cost are for the owner's own money, after the loan and tax."
    yield from map(str, appraisal.notes)
