"""What to make of a place, from the cost of its energy: the recommendation."""

from analysis.economics.appraisal import cash_flow
from analysis.economics.assumptions import Assumptions
from analysis.fitting.weibull import HOURS_A_YEAR

# The best first. "pays" and "does_not_pay" need a tariff; "promising" and "unlikely" have none.
PROSPECTS = ("pays", "promising", "marginal", "unlikely", "does_not_pay", "sheltered", "hopeless")
WORTH_PURSUING = PROSPECTS[:2]
# Net capacity factors. They are judgements: at the published costs they are 111, 139 and 278
# US dollars a MWh.
PROMISING, MARGINAL, HOPELESS = 0.25, 0.2, 0.1


def prospect(
    assumptions: Assumptions, rated_power: float, p50: float, p90: float, sheltered: bool = False
) -> str:
    """One of PROSPECTS, for a turbine of so many kW that makes so many net MWh a year. [Windsite]

    With a tariff, it pays if its net present value is positive at P90, and is marginal if it is so
    at P50 alone. With none, its cost is set against that of the cheapest size of turbine at three
    capacity factors, which holds in any currency. Above a `sheltered` anemometer the energy is
    probably too low, so a bad answer is no answer.
    """
    cost = assumptions.cost_of_energy(rated_power, p50)
    factor = _cost_at_full_load(assumptions) / cost if cost else 0
    if assumptions.terms.price is None:
        if factor >= MARGINAL:
            return "promising" if factor >= PROMISING else "marginal"
    elif _pays(assumptions, rated_power, p50):
        return "pays" if _pays(assumptions, rated_power, p90) else "marginal"
    if sheltered:
        return "sheltered"
    if 1000 * p50 < HOPELESS * rated_power * HOURS_A_YEAR:
        return "hopeless"
    return "unlikely" if assumptions.terms.price is None else "does_not_pay"


def _cost_at_full_load(assumptions: Assumptions) -> float:
    """Of a MWh from the cheapest size of turbine, if it ran at its rating all year."""
    ratings = (size.from_power or 1e-3 for size in assumptions.sizes)
    return min(assumptions.cost_of_energy(kw, kw * HOURS_A_YEAR / 1000) or 0 for kw in ratings)


def _pays(assumptions: Assumptions, rated_power: float, energy: float) -> bool:
    project, terms = assumptions.project(rated_power, energy), assumptions.terms
    if project is None or terms.price is None:
        return False
    return cash_flow(project, terms, terms.price)[-1].discounted_total >= 0
