"""Tables of what energy costs, and of what that rests on."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from django.utils.translation import gettext as _

from analysis.economics.appraisal import appraise
from analysis.economics.assumptions import Assumptions, Swing
from analysis.wind.costs import Case, Match
from reports.formatting import formats, labels, money
from reports.sentences import economics as sentences
from reports.tables.base import Cell, Column, Table, Value, attributes, exact, figure, share
from reports.tables.columns import capacity_factor, energy, turbine


def amount(title: str, code: str = "", term: str = "") -> Column:
    return Column(title, code and money.currency(code), money.amount, term, numeric=True)


def cost_columns(code: str) -> list[Column]:
    titles = _("Cost of a MWh at P50"), _("Cost of a MWh at P90")
    return [amount(title, code, "levelised_cost") for title in titles]


def match_columns(code: str, title: str = "") -> list[Column]:
    levels = (energy(level, "exceedance") for level in ("P50", "P90"))
    advice = Column(_("Recommendation"), term="recommendation")
    return [
        turbine(title or _("Best match")),
        capacity_factor(),
        *levels,
        *cost_columns(code),
        advice,
    ]


def match_cells(match: Match | None) -> list[Value]:
    """Return the cells for `match_columns`, without a cost that would mean nothing."""
    return [
        *attributes(match, "turbine capacity_factor p50 p90"),
        *attributes(match if match and match.is_worth_costing else None, "cost_p50 cost_p90"),
        str(labels.PROSPECTS[match.prospect]) if match else None,
    ]


def matches(named: Mapping[Cell, Match | None], note: str = "") -> Table:
    """Make the table of best matches, of the stations that have one."""
    matched = {name: match for name, match in named.items() if match}
    codes = {match.currency for match in matched.values()}
    columns = [Column(_("Station")), *match_columns(min(codes) if len(codes) == 1 else "")]
    rows: list[list[Cell | Value]] = [
        [name, *match_cells(match)] for name, match in matched.items()
    ]
    extras = {
        _("Currency"): [money.currency(m.currency) for m in matched.values() if len(codes) > 1],
        _("Against the turbine"): [sentences.doubts(match) for match in matched.values()],
    }
    for title, values in extras.items():
        if any(values):
            columns.append(Column(title))
            rows = [[*row, value or None] for row, value in zip(rows, values, strict=True)]
    if not note and any(match.indicative for match in matched.values()):
        note = _("Costs are indicative, and no quotation.")
    return Table(_("Energy and its cost"), columns, rows, note)


def costs(named: Mapping[Cell, tuple[Match | None, Assumptions | None]]) -> Table:
    """Make the site's table of best matches, each of which is given with its cost set.

    The money comes first, so that a phone shows it. With a tariff, it includes the payback.
    """
    priced = {name: (match, prices) for name, (match, prices) in named.items() if match and prices}
    sets = list(dict.fromkeys(prices for _match, prices in priced.values()))
    table = matches({name: match for name, (match, _prices) in priced.items()})
    columns, rows = list(table.columns), [list(row) for row in table.rows]
    if any(prices.terms.price is not None for prices in sets):
        columns.append(figure(_("Payback at P50"), _("years"), 1, "payback"))
        rows = [[*row, _payback(*one)] for row, one in zip(rows, priced.values(), strict=True)]
    if len(sets) > 1:
        columns.append(Column(_("Cost set")))
        names = (money.name_of(prices) for _match, prices in priced.values())
        rows = [[*row, name] for row, name in zip(rows, names, strict=True)]
    first = [_("Station"), _("Cost of a MWh at P50"), _("Currency"), _("Payback at P50")]
    first += [_("Cost of a MWh at P90"), _("Recommendation")]
    titles = [column.title for column in columns]
    order = [titles.index(title) for title in dict.fromkeys(first + titles) if title in titles]
    notes = (say(prices) for prices in sets for say in (sentences.basis, sentences.tariff))
    return Table(
        table.title,
        [columns[place] for place in order],
        [[row[place] for place in order] for row in rows],
        " ".join(filter(None, notes)),
    )


def _payback(match: Match, assumptions: Assumptions) -> Value:
    project = assumptions.project(match.rated_power, match.p50)
    if not (project and match.is_worth_costing) or assumptions.terms.price is None:
        return None
    appraisal = appraise(project, assumptions.terms)
    if appraisal.payback_years is None:
        return _("never")
    return _("undone by losses") if appraisal.cash_flow[-1].total < 0 else appraisal.payback_years


def case_tables(case: Case) -> dict[str, Table]:
    return {
        "returns": _returns(case),
        "cash_flow": _cash_flow(case),
        "sensitivity": _sensitivity(case),
        **assumption_tables(case.assumptions),
    }


def _title(title: str, case: Case) -> str:
    return _("%(title)s: %(turbine)s at %(hub)s m") % {
        "title": title,
        "turbine": formats.isolated(case.turbine.turbine),
        "hub": formats.plain(case.turbine.hub_height),
    }


def _returns(case: Case) -> Table:
    code, terms = case.assumptions.currency, case.assumptions.terms
    measures = {
        "lcoe": amount(_("Cost of a MWh"), code, "levelised_cost"),
        "break_even_price": amount(_("Break-even price"), code, "levelised_cost"),
    }
    if terms.price is not None:
        measures |= {
            "npv": amount(_("Net present value"), code, "present_value"),
            "irr": share(_("Internal rate of return"), 1, "present_value"),
            "payback_years": figure(_("Payback"), _("years"), 1, "payback"),
            "discounted_payback_years": figure(_("Discounted payback"), _("years"), 1, "payback"),
        }
    if case.p50.lowest_debt_cover is not None:
        measures["lowest_debt_cover"] = figure(_("Lowest debt cover"), "", 2, "payback")
    levels = ("P50", case.turbine.p50, case.p50), ("P90", case.turbine.p90, case.p90)
    financed = _("All but the cost of a MWh are for the owner's own money, after loan and tax.")
    return Table(
        _title(_("Returns"), case),
        [
            Column(_("Wind"), term="exceedance"),
            energy(_("Net energy")),
            amount(_("Capital cost"), code),
            amount(_("Running cost a year"), code),
            *measures.values(),
        ],
        [
            [name, mwh, case.capital, case.running_cost, *attributes(appraisal, " ".join(measures))]
            for name, mwh, appraisal in levels
        ],
        financed if terms.is_financed else "",
    )


def _cash_flow(case: Case) -> Table:
    code, terms = case.assumptions.currency, case.assumptions.terms
    titles = {
        "price": _("Price of a MWh"),
        "revenue": _("Revenue"),
        "running_cost": _("Running cost"),
        "loan_payment": _("Loan payment") if terms.loan_share else "",
        "tax": _("Tax") if terms.tax_rate else "",
        "cash": _("Cash flow"),
        "total": _("Running total"),
        "discounted_total": _("Discounted total"),
    }
    heads = {name: amount(title, code) for name, title in titles.items() if title}
    at_break_even = _("With no tariff, this is at the break-even price.")
    return Table(
        _title(_("Cash flow at P50"), case),
        [exact(_("Year")), energy(_("Net energy")), *heads.values()],
        [attributes(year, " ".join(["year energy", *heads])) for year in case.p50.cash_flow],
        at_break_even if terms.price is None else "",
    )


def swing_name(swing: Swing) -> str:
    """The cause, with the two values that it takes."""
    ends = {
        "wind": ["P10", "P90"],
        "rate": [money.rate(swing.better), money.rate(swing.worse)],
        "losses": [money.rate(swing.better), money.rate(swing.worse)],
    }.get(swing.cause) or [formats.signed_percent(end - 1) for end in (swing.better, swing.worse)]
    text = _("%(cause)s, %(better)s to %(worse)s")
    return text % {"cause": labels.SWINGS[swing.cause], "better": ends[0], "worse": ends[1]}


def _sensitivity(case: Case) -> Table:
    code = case.assumptions.currency
    return Table(
        _title(_("What moves the cost of a MWh"), case),
        [Column(_("Cause")), amount(_("At best"), code), amount(_("At worst"), code)],
        [[swing_name(swing), swing.low, swing.high] for swing in case.swings],
    )


def assumption_tables(assumptions: Assumptions) -> dict[str, Table]:
    code = assumptions.currency
    per_kilowatt = _("Capital cost of a kW"), _("Running cost of a kW, a year")
    lost: list[Sequence[Value]] = [[money.name_of(each), each.share] for each in assumptions.losses]
    return {
        "assumptions": Table(
            _("Cost assumptions"), [Column(_("Item")), Column(_("Value"))], _terms(assumptions)
        ),
        "sizes": Table(
            _("Costs by size of turbine"),
            [
                figure(_("Turbines from"), _("kW")),
                *(replace(amount(title, code), show=money.in_full) for title in per_kilowatt),
            ],
            [attributes(size, "from_power capital running_cost") for size in assumptions.sizes],
        ),
        "losses": Table(
            _("Losses, which multiply"),
            [Column(_("Cause")), share(_("Loss"), 2)],
            [*lost, [_("Together"), assumptions.loss]],
            marked=len(lost),
        ),
    }


def _terms(assumptions: Assumptions) -> list[tuple[str, str]]:
    terms, unit = assumptions.terms, money.currency(assumptions.currency)
    name, caution = money.name_of(assumptions), _("indicative")
    name += f" ({caution})" if assumptions.indicative else ""
    price = _("no tariff") if terms.price is None else f"{money.in_full(terms.price)} {unit}"
    rows = [
        (_("Set"), name),
        (_("Source"), money.source_of(assumptions)),
        (_("Date of the prices"), formats.day(assumptions.dated)),
        (_("Discount rate"), money.rate(terms.rate)),
        (_("Project's life (years)"), formats.plain(terms.years)),
        (_("Price of a MWh"), price),
    ]
    for year, later in terms.later_prices:
        title = _("Price from year %(year)s") % {"year": formats.plain(year)}
        rows.append((title, f"{money.in_full(round(later, 6))} {unit}"))
    yearly = {
        _("Growth of the price, a year"): terms.price_growth,
        _("Growth of the running cost, a year"): terms.cost_growth,
        _("Ageing, a year"): terms.ageing,
    }
    rows += [(title, money.rate(value)) for title, value in yearly.items() if value]
    if terms.loan_share:
        loan = _("%(share)s of the capital, at %(rate)s for %(years)s years") % {
            "share": money.rate(terms.loan_share),
            "rate": money.rate(terms.loan_rate),
            "years": formats.plain(terms.loan_years or terms.years),
        }
        rows.append((_("Loan"), loan))
    if terms.tax_rate:
        tax = _("%(rate)s of profit, with depreciation over %(years)s years") % {
            "rate": money.rate(terms.tax_rate),
            "years": formats.plain(terms.depreciation_years or terms.years),
        }
        rows.append((_("Tax"), tax))
    return rows
