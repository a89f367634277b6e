"""Caveats in a few words, and turns of the vane."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from analysis.wind.results import DirectionStep, Verdict
from reports.formatting import formats, labels


def named(kinds: Sequence[str]) -> str:
    """Name caveats in a few words, for a table's cell."""
    return formats.comma().join(str(labels.CAVEATS[kind]) for kind in kinds)


def marks(verdict: Verdict | None, stale: bool, closed: bool = False) -> str:
    """Name every mark that goes beside a station's name."""
    applies = {
        _("out of date"): stale,
        _("closed"): closed,
        _("provisional"): verdict and verdict.provisional,
    }
    return formats.comma().join(mark for mark, is_so in applies.items() if is_so)


def turn(step: DirectionStep, verdict: Verdict | None) -> str:
    base = verdict and verdict.base_period
    if step.degrees > 0:
        text = _("After %(month)s the rose turns %(degrees)s° clockwise.")
    else:
        text = _("After %(month)s the rose turns %(degrees)s° anticlockwise.")
    if step.applied and step.decision == "earlier":
        state = _("The earlier directions are corrected in every other figure.")
    elif step.applied:
        state = _("The later directions are corrected in every other figure.")
    elif step.unresolved and base and not base.first <= f"{step.last_month_before}-99" < base.last:
        state = _("The readings cannot say which side is right, so check the vane.")
    elif step.unresolved:
        state = _("The readings cannot say which side is right, and the other roses mix both.")
    else:
        state = _("Staff found that it is real weather.")
    values = {
        "month": formats.month_year(step.last_month_before),
        "degrees": formats.number(abs(step.degrees)),
    }
    return f"{text % values} {state}"
