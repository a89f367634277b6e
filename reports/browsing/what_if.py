"""Other prices, turbines and hub heights that a reader tries. They live in the page's address."""

import hashlib
import textwrap
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from analysis.economics.assumptions import MOST_LOSS, Assumptions, Loss
from analysis.economics.terms import MOST_YEARS
from analysis.models.turbines import active_curves
from analysis.wind.costs import Case, priced
from analysis.wind.power_curves import HIGHEST_HUB, LOWEST_HUB, PowerCurve
from analysis.wind.results import TurbineYield
from reports.formatting import formats, money
from stations.forms import AmountField, NumberField, PercentField, WholeNumberField
from windsite.core.messages import Refusal
from windsite.core.translation import refusals_as_errors

LONGEST_VALUE = 120
LONGEST_IN_A_NAME = 40


@dataclass(frozen=True)
class Place:
    """A station or a candidate site, with its yields as its province's assumptions price them."""

    yields: Sequence[TurbineYield]
    assumptions: Assumptions
    yield_of: Callable[[PowerCurve], TurbineYield | None]
    hub_heights: Sequence[float] = ()  # where the wind is known at these alone
    provisional: bool = False  # the record behind the yields is short or patchy


class WhatIfForm(forms.Form):
    """The form for trying other figures.

    What is left empty stays as the province has it. Once valid, it has its `case`.
    """

    turbine = forms.ChoiceField(label=_("Turbine"), required=False)
    hub = NumberField(
        label=_("Hub height (m)"), min_value=LOWEST_HUB, max_value=HIGHEST_HUB, required=False
    )
    price = AmountField(label=_("Price of a MWh"), min_value=0, required=False)
    capital = AmountField(label=_("Capital cost of a kW"), min_value=0, required=False)
    running_cost = AmountField(label=_("Running cost of a kW, a year"), min_value=0, required=False)
    rate = PercentField(
        label=_("Discount rate (%)"), whole=True, min_value=0, max_value=100, required=False
    )
    years = WholeNumberField(
        label=_("Project's life (years)"), min_value=1, max_value=MOST_YEARS, required=False
    )
    losses = PercentField(
        label=_("Losses (%)"), whole=True, min_value=0, max_value=100 * MOST_LOSS, required=False
    )

    def __init__(self, query: Mapping[str, Any], place: Place) -> None:
        super().__init__(dict(tried_in(query)), auto_id="try-%s")
        self.place = place
        self.case: Case | None = None
        names = [(one.turbine, one.turbine) for one in place.yields]
        self.fields["turbine"].choices = [("", gettext("Best match")), *names]  # type: ignore[attr-defined]
        self._show_usual_values()

    def clean_hub(self) -> float | None:
        hub, known = self.cleaned_data["hub"], self.place.hub_heights
        if hub and known and hub not in known:
            problem = gettext("The wind here is known at %(heights)s m. Give one of those.")
            heights = formats.listed([formats.plain(height) for height in known])
            raise forms.ValidationError(problem % {"heights": heights})
        return hub

    def clean(self) -> None:
        if not self.errors:
            with refusals_as_errors():
                one = self._turbine()
                assumptions = self._assumptions(one)
                (one,) = priced([one], assumptions)
                self.case = Case.of(one, assumptions)

    def problems(self) -> list[str]:
        return [
            f"{self.fields[name].label}: {problem}" if name in self.fields else str(problem)
            for name, problems in self.errors.items()
            for problem in problems
        ]

    def described(self) -> str:
        """Say what a valid form tries, or nothing if it is empty."""
        changes = [
            f"{self.fields[name].label} = {shown}"
            for name, value in self.cleaned_data.items()
            if value not in (None, "")
            and (shown := formats.isolated(value) if name == "turbine" else money.in_full(value))
        ]
        if not changes:
            return ""
        joined = ("؛ " if formats.is_persian() else "; ").join(changes)
        return gettext("A trial, with: %(changes)s.") % {"changes": joined}

    def _chosen(self) -> TurbineYield:
        name = self.data.get("turbine")
        return min(self.place.yields, key=lambda one: (one.turbine != name, not one.best))

    def _turbine(self) -> TurbineYield:
        one, hub = self._chosen(), self.cleaned_data["hub"]
        if hub in (None, one.hub_height):
            return one
        curve = next((curve for curve in active_curves() if curve.name == one.turbine), None)
        if curve and (moved := self.place.yield_of(replace(curve, hub_height=round(hub, 2)))):
            return moved
        raise Refusal("The turbines or the data have just changed. Try again in a moment.")

    def _assumptions(self, one: TurbineYield) -> Assumptions:
        usual = self.place.assumptions
        given = {name: value for name, value in self.cleaned_data.items() if value is not None}
        terms = usual.terms.over(given.get("years", usual.terms.years))
        sizes, losses = usual.sizes, usual.losses
        if "rate" in given:
            terms = replace(terms, rate=given["rate"] / 100)
        if "price" in given:
            terms = terms.at_price(given["price"])
        if costs := {name: given[name] for name in ("capital", "running_cost") if name in given}:
            own = usual.size_of(one.rated_power)  # turbines of other sizes keep their costs
            sizes = tuple(replace(size, **costs) if size == own else size for size in sizes)
        if "losses" in given:
            losses = (Loss(gettext("Losses"), given["losses"] / 100),)
        tried = replace(usual, terms=terms, sizes=sizes, losses=losses)
        if tried == usual:
            return usual
        name = gettext("%(name)s, with your changes") % {"name": money.name_of(usual)}
        return replace(tried, name=name, name_fa="")

    def _show_usual_values(self) -> None:
        one, usual = self._chosen(), self.place.assumptions
        size, terms = usual.size_of(one.rated_power), usual.terms
        values = {
            "hub": one.hub_height,
            "price": terms.price,
            "capital": size.capital,
            "running_cost": size.running_cost,
            "rate": round(100 * terms.rate, 8),
            "years": terms.years,
            "losses": round(100 * usual.loss, 8),
        }
        for name, value in values.items():
            if value is not None:
                self.fields[name].widget.attrs["placeholder"] = money.in_full(value)


def tried_in(query: Mapping[str, Any]) -> tuple[tuple[str, str], ...]:
    """The form's part of an address."""
    given = ((name, query.get(name)) for name in WhatIfForm.base_fields)
    return tuple(
        (name, str(value)[:LONGEST_VALUE]) for name, value in given if value not in (None, "")
    )


def trial_name(tried: Sequence[tuple[str, str]]) -> str:
    """Return a trial's part of a file's name: the values that fit, and a digest of them all."""
    if not tried:
        return ""
    values = " ".join(f"{name}_{value.replace(' ', '_')}" for name, value in tried)
    whole = {"break_on_hyphens": False, "break_long_words": False}  # half a number would mislead
    fitting = textwrap.shorten(values, LONGEST_IN_A_NAME, placeholder="", **whole)  # type: ignore[arg-type]
    return f"trial {fitting} {hashlib.sha256(values.encode()).hexdigest()[:6]}"
