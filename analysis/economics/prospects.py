"""What to make of a place, from the cost of its energy: the recommendation."""

from analysis.economics.appraisal import Project, cash_flow, levelised_cost
from analysis.economics.assumptions import Assumptions

# The best first. "pays" and "does_not_pay" need a tariff; "promising" and "unlikely" have none.
PROSPECTS = ("pays", "promising", "marginal", "unlikely", "does_not_pay", "sheltered", "hopeless")
WORTH_PURSUING = PROSPECTS[:2]
# Net capacity factors. They are judgements: at the published costs they are 111, 139 and 278
# US dollars a MWh.
PROMISING, MARGINAL, HOPELESS = 0.25, 0.2, 0.1


def prospect(
    assumptions: Assumptions,
    rated_power: float,
    capacity_factor: float,
    energies: tuple[float, float],
    sheltered: bool = False,
) -> str:
    """One of PROSPECTS, for a turbine of so many kW with these net MWh a year at P50 and P90.

    With a tariff, it pays if its net present value is positive at P90, and is marginal if it is so
    at P50 alone. With none, its capacity factor decides, and a turbine whose kW costs twice as much
    as the cheapest size's needs twice the factor. Above a `sheltered` anemometer the energy is
    probably too low, so a bad answer is no answer. [Windsite]
    """
    likely, low = energies
    if assumptions.terms.price is None:
        worth = capacity_factor / _dearness(assumptions, rated_power)
        if worth >= MARGINAL:
            return "promising" if worth >= PROMISING else "marginal"
    elif _pays(assumptions, rated_power, likely):
        return "pays" if _pays(assumptions, rated_power, low) else "marginal"
    if sheltered:
        return "sheltered"
    if capacity_factor < HOPELESS:
        return "hopeless"
    return "unlikely" if assumptions.terms.price is None else "does_not_pay"


def _dearness(assumptions: Assumptions, rated_power: float) -> float:
    """What a kW of this size costs over its life, against a kW of the cheapest size."""
    costs = {
        size: levelised_cost(Project(size.capital, 1, size.running_cost), assumptions.terms)
        for size in assumptions.sizes
    }
    return costs[assumptions.size_of(rated_power)] / min(costs.values())


def _pays(assumptions: Assumptions, rated_power: float, energy: float) -> bool:
    project, terms = assumptions.project(rated_power, energy), assumptions.terms
    if project is None or terms.price is None:
        return False
    return cash_flow(project, terms, terms.price)[-1].discounted_total >= 0
