"""A project's cash flow, and its measures: value, rate of return, payback and cost of energy."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from analysis.economics.terms import Terms, check_amount
from stations.records import Floats
from windsite.core.messages import Message, Refusal, message

Flows = Sequence[float] | Floats
ROUNDING = 1e-9  # of the largest flow
LEAST_ENERGY = 1e-6  # MWh a year


def discounted(flows: Flows, rate: float) -> Floats:
    """Each year's flow / (1 + r)^t. Year 0 keeps its value, as it does not in a spreadsheet."""
    return np.asarray(flows, float) / (1 + rate) ** np.arange(len(flows))


def net_present_value(flows: Flows, rate: float) -> float:
    """Σ flow / (1 + r)^t. [SystemAdvisor]"""
    return float(discounted(flows, rate).sum())


def rates_of_return(flows: Flows) -> list[float]:
    """Every rate above −100% at which the net present value is 0, lowest first. [SystemAdvisor]

    They are the positive roots of Σ flow·x^t, with x = 1/(1 + r). A late outlay can make two.
    """
    if min(flows) >= 0 or max(flows) <= 0:
        return []
    values = np.asarray(flows, float) / np.abs(flows).max()
    roots = np.roots(np.where(np.abs(values) < ROUNDING**1.5, 0, values)[::-1])
    real = roots[(np.abs(roots.imag) <= 1e-7 * np.abs(roots)) & (roots.real > 0)].real
    rates = np.sort(1 / real - 1)
    return rates[np.diff(rates, prepend=-np.inf) > 1e-6].tolist()  # a double root is one


def payback_years(flows: Flows) -> float | None:
    """Return when the running total first reaches 0, interpolated, or None if it never does."""
    total = np.cumsum(flows)
    repaid = np.flatnonzero(total >= -ROUNDING * np.abs(flows).max())
    if not len(repaid):
        return None
    year = int(repaid[0])
    return float(min(year - 1 - total[year - 1] / flows[year], year)) if year else 0.0


def recovery_factor(rate: float, years: int) -> float:
    """The equal yearly payment that repays 1: r / (1 − (1 + r)^−N), or 1/N at no interest."""
    return float(1 / discounted([0, *[1] * years], rate).sum())


@dataclass(frozen=True)
class Project:
    capital: float  # spent at year 0
    energy: float  # MWh in the first year
    running_cost: float  # in the first year

    def __post_init__(self) -> None:
        check_amount(message("capital"), self.capital)
        check_amount(message("running cost"), self.running_cost)
        check_amount(message("energy"), self.energy)
        if self.energy < LEAST_ENERGY:
            raise Refusal("With no energy there is no cost of energy. Give the MWh of a year.")


@dataclass(frozen=True)
class Year:
    year: int
    energy: float
    price: float
    revenue: float
    running_cost: float
    loan_payment: float
    tax: float  # a loss is refunded in its year
    cash: float  # the owner's
    total: float  # of the cash so far
    discounted_total: float


@dataclass(frozen=True)
class Appraisal:
    """A project's financial measures.

    With no price, only the first two are known, and `cash_flow` is at the break-even price.
    """

    lcoe: float  # before any loan and tax
    break_even_price: float  # the first year's, at which the net present value is 0
    cash_flow: list[Year]
    npv: float | None = None
    irr: float | None = None  # None unless there is exactly one
    irrs: tuple[float, ...] = ()
    payback_years: float | None = None
    discounted_payback_years: float | None = None
    lowest_debt_cover: float | None = None  # (revenue − running cost) / loan payment
    notes: tuple[Message, ...] = ()


def levelised_cost(project: Project, terms: Terms) -> float:
    """Return the levelised cost of a MWh:

    (C + Σ O/(1 + r)^t) / Σ E/(1 + r)^t, with capital C at year 0. [SystemAdvisor]
    """
    costs, energies = _present_values(terms)
    return (project.capital + project.running_cost * costs) / (project.energy * energies)


def appraise(project: Project, terms: Terms) -> Appraisal:
    """Every measure of the owner's cash flow, which is after any loan and tax. [SystemAdvisor]"""
    lcoe = levelised_cost(project, terms)
    # A tax loss is refunded, so the net present value is a straight line in the price.
    tried = lcoe or 1.0
    unpaid, paid = (cash_flow(project, terms, price)[-1].discounted_total for price in (0, tried))
    break_even = tried * unpaid / (unpaid - paid)
    if terms.price is None:
        return Appraisal(lcoe, break_even, cash_flow(project, terms, break_even))
    years = cash_flow(project, terms, terms.price)
    cash = [year.cash for year in years]
    rates = rates_of_return(cash)
    plain = payback_years(cash)
    later = payback_years(discounted(cash, terms.rate))
    covers = [(y.revenue - y.running_cost) / y.loan_payment for y in years if y.loan_payment]
    return Appraisal(
        lcoe,
        break_even,
        years,
        npv=years[-1].discounted_total,
        irr=rates[0] if len(rates) == 1 else None,
        irrs=tuple(rates),
        payback_years=plain,
        discounted_payback_years=later,
        lowest_debt_cover=min(covers, default=None),
        notes=(*_on_rates(rates), *_on_payback(plain, later, years)),
    )


def cash_flow(project: Project, terms: Terms, price: float) -> list[Year]:
    """Return the cash flow from year 0, at this price in the first year. [SystemAdvisor]

    Cash = E·p − O − loan payment − tax, and tax is on E·p − O − interest − depreciation.
    """
    energy, prices = project.energy * terms.grown(-terms.ageing), price * terms.price_factors()
    running = project.running_cost * terms.grown(terms.cost_growth)
    payments, interest = _loan(project.capital * terms.loan_share, terms)
    written_off = terms.depreciation_years or terms.years
    depreciation = project.capital / written_off * (np.arange(terms.years) < written_off)
    margin = energy * prices - running
    tax = terms.tax_rate * (margin - interest - depreciation) + 0.0  # never −0
    cash = np.append(-project.capital * (1 - terms.loan_share), margin - payments - tax)
    yearly = np.pad([energy, prices, energy * prices, running, payments, tax], ((0, 0), (1, 0)))
    totals = cash.cumsum(), discounted(cash, terms.rate).cumsum()
    table = np.vstack([yearly, cash, *totals]).T
    return [Year(year, *row) for year, row in enumerate(table.tolist())]


@lru_cache(maxsize=64)
def _present_values(terms: Terms) -> tuple[float, float]:
    """Of a first year's running cost of 1, and of its energy of 1."""
    costs, energies = (
        net_present_value(np.append(0, terms.grown(growth)), terms.rate)
        for growth in (terms.cost_growth, -terms.ageing)
    )
    return costs, energies


def _loan(borrowed: float, terms: Terms) -> tuple[Floats, Floats]:
    """Each year's payment, and the interest in it."""
    years = terms.loan_years or terms.years
    payment = borrowed * recovery_factor(terms.loan_rate, years)
    left = np.maximum(years - np.arange(terms.years), 0)  # payments, this year's among them
    return np.where(left > 0, payment, 0.0), payment * (1 - (1.0 + terms.loan_rate) ** -left)


def _on_rates(rates: list[float]) -> list[Message]:
    if not rates:
        return [message("There is no internal rate of return: no rate makes the value zero.")]
    if len(rates) == 1:
        return []
    several = message(
        "There is more than one internal rate of return, from %(low).1f%% to %(high).1f%%, so "
        "judge by the net present value.",
        low=100 * rates[0],
        high=100 * rates[-1],
    )
    return [several]


def _on_payback(plain: float | None, discounted: float | None, years: list[Year]) -> list[Message]:
    if plain is None:
        return [message("It never pays back.")]
    notes = [message("Discounted, it never pays back.")] if discounted is None else []
    slack = ROUNDING * max(abs(year.cash) for year in years)
    if years[-1].total < -slack or (not notes and years[-1].discounted_total < -slack):
        notes.append(message("Later losses undo the payback."))
    return notes
