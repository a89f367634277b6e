"""“Will it pay?”: the part that a station's page and a candidate site's page share."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

from django.utils.translation import gettext as _

from analysis.wind.costs import Case, Match, best_match
from analysis.wind.results import TurbineYield
from reports.browsing.what_if import Place, WhatIfForm
from reports.charts import economics as charts
from reports.charts.station import Captioned
from reports.formatting import labels
from reports.sentences import economics as sentences
from reports.tables import turbines
from reports.tables.base import Table
from reports.tables.economics import case_tables, swing_name


@dataclass(frozen=True)
class Economics:
    """The section on whether a turbine pays.

    With a mistake in its form, it has the form alone. With no yields, it has nothing.
    """

    form: WhatIfForm | None = None
    says: dict[str, str] = field(default_factory=dict)
    tables: dict[str, Table] = field(default_factory=dict)
    charts: dict[str, Captioned] = field(default_factory=dict)
    trial: str = ""  # what the reader has tried, in words
    provisional: bool = False

    @classmethod
    def of(cls, place: Place | None, query: Mapping[str, Any]) -> Self:
        if not (place and place.yields):
            return cls()
        form = WhatIfForm(query, place)
        if not (form.is_valid() and (case := form.case)):
            return cls(form)
        match = Match.of(case.turbine, case.assumptions)
        says, tables = _sentences(case, place), turbines.calendars(case.turbine)
        # With no trial, the verdict above has said it.
        says["cost"] = sentences.energy_and_cost(match, tried=True) if form.data else ""
        says["advice"] = f"{labels.ADVICE[match.prospect]}."
        if not (match.is_worth_costing or form.data):
            says["unsuited"] = ""
            return cls(form, says, tables, calendar_charts(case.turbine), "", place.provisional)
        caution, trial = sentences.provisional() if place.provisional else "", form.described()
        says["pays"] = f"{sentences.pays(case)} {caution}".strip()
        # In the note, they go wherever the table does.
        tables = _noted(case_tables(case), trial, caution) | _noted(tables, trial)
        charts = money_charts(case) | calendar_charts(case.turbine)
        return cls(form, says, tables, charts, trial, place.provisional)

    @property
    def problems(self) -> list[str]:
        return self.form.problems() if self.form else []


def _noted(tables: dict[str, Table], *notes: str) -> dict[str, Table]:
    return {
        key: replace(table, note=" ".join(filter(None, [*notes, table.note])))
        for key, table in tables.items()
    }


def _sentences(case: Case, place: Place) -> dict[str, str]:
    one, assumptions = case.turbine, case.assumptions
    other = best_match(place.yields, assumptions)
    return {
        "basis": sentences.basis(assumptions),
        "site_class": sentences.site_class(one),
        "unsuited": sentences.unsuited(one, sentences.stronger(other)),
        "summer": sentences.summer(one),
        "jalali_summer": sentences.summer(one, jalali=True),
    }


def money_charts(case: Case) -> dict[str, Captioned]:
    code, years = case.assumptions.currency, case.p50.cash_flow
    causes = [(swing_name(swing), swing.low, swing.high) for swing in case.swings]
    totals = [year.total for year in years], [year.discounted_total for year in years]
    has_tariff = case.assumptions.terms.price is not None
    return {
        "sensitivity": Captioned(
            charts.swings(causes, case.p50.lcoe, code), _("What moves the cost of a MWh")
        ),
        "cash_flow": Captioned(
            charts.running_totals(*totals, code),
            _("Cash flow at P50") if has_tariff else _("Cash flow at the break-even price"),
        ),
    }


def calendar_charts(one: TurbineYield) -> dict[str, Captioned]:
    captioned = {}
    if calendar := one.calendar:
        sides = {"energy_by_month": calendar.gregorian, "energy_by_jalali_month": calendar.jalali}
        for (key, shares), jalali in zip(sides.items(), (False, True), strict=True):
            if shares and shares.by_hour:
                energy = [[one.p50 * part for part in month] for month in shares.by_hour]
                drawn = charts.energy_by_hour(calendar.hours, energy, jalali)
                captioned[key] = Captioned(drawn, turbines.calendar_title(one, jalali))
    return captioned
