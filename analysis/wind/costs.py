"""Yields at an office's losses and prices. Worked out when shown, so no price makes them stale."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import inf
from typing import Any, Protocol, Self

from analysis.economics.appraisal import Appraisal, appraise
from analysis.economics.assumptions import NOT_WORTH_COSTING, Assumptions, Swing, prospect, swings
from analysis.fitting.weibull import HOURS_A_YEAR
from analysis.wind.results import NET_FIGURES, Assessment, TurbineYield
from analysis.wind.suitability import Suited, is_below_class, strength


class Yielding(Suited, Protocol):
    """A `TurbineYield`, or its stored row."""

    turbine: str
    rated_power: float
    hub_height: float
    losses: float
    p50: float
    p90: float
    hot_hours: float | None
    sheltered: bool


@dataclass(frozen=True)
class Match:
    """A turbine at a place, for lists of places. Energies are net MWh a year."""

    turbine: str
    rated_power: float
    hub_height: float
    p50: float
    p90: float
    cost_p50: float | None  # of a MWh; None with no energy
    cost_p90: float | None
    currency: str
    indicative: bool
    below_class: bool  # it is not known to be built for the wind of this place
    hot_hours: float  # a year above its temperature limit, which the energies leave out
    capacity_factor: float  # net, at P50
    prospect: str  # one of `assumptions.PROSPECTS`: what to make of the place

    @classmethod
    def of(cls, one: Yielding, assumptions: Assumptions) -> Self:
        p50, p90 = (energy * _kept(one, assumptions) for energy in (one.p50, one.p90))
        factor = 1000 * p50 / (one.rated_power * HOURS_A_YEAR)
        return cls(
            one.turbine,
            one.rated_power,
            one.hub_height,
            p50,
            p90,
            assumptions.cost_of_energy(one.rated_power, p50),
            assumptions.cost_of_energy(one.rated_power, p90),
            assumptions.currency,
            assumptions.indicative,
            is_below_class(one),
            one.hot_hours or 0,
            factor,
            prospect(assumptions, one.rated_power, factor, (p50, p90), one.sheltered),
        )

    @property
    def is_worth_costing(self) -> bool:
        return self.prospect not in NOT_WORTH_COSTING


@dataclass(frozen=True)
class Case:
    """One turbine at one place, or a farm, appraised."""

    turbine: TurbineYield
    assumptions: Assumptions
    capital: float
    running_cost: float
    p50: Appraisal
    p90: Appraisal | None  # None with no energy at P90
    swings: list[Swing]

    @classmethod
    def of(cls, one: TurbineYield, assumptions: Assumptions, connection: float = 0) -> Self | None:
        """Appraise a yield that is priced by these assumptions. None if it makes no energy."""
        terms = assumptions.terms
        likely, low = (
            assumptions.project(one.rated_power, e, connection) for e in (one.p50, one.p90)
        )
        if likely is None:
            return None
        return cls(
            one,
            assumptions,
            likely.capital,
            likely.running_cost,
            appraise(likely, terms),
            None if low is None else appraise(low, terms),
            swings(likely, terms, one.losses, one.p10, one.p90),
        )


def best_match(yields: Sequence[Yielding], assumptions: Assumptions) -> Match | None:
    """The cheapest energy at P50 among the turbines that are strong enough, of any size.

    Where none is, the strongest are taken, and the match is `below_class`. [Windsite]
    """
    best = _best(yields, assumptions)
    return None if best is None else Match.of(best, assumptions)


def priced(yields: Sequence[TurbineYield], assumptions: Assumptions) -> list[TurbineYield]:
    """The yields with these assumptions' losses and costs of a MWh, and the best match marked."""
    best, with_prices = _best(yields, assumptions), []
    for one in yields:
        net: dict[str, Any] = {
            name: getattr(one, name) * _kept(one, assumptions) for name in NET_FIGURES
        }
        for level in ("p50", "p90"):
            net[f"cost_{level}"] = assumptions.cost_of_energy(one.rated_power, net[level])
        with_prices.append(replace(one, **net, losses=assumptions.loss, best=one is best))
    return with_prices


def with_costs(assessment: Assessment, assumptions: Assumptions) -> Assessment:
    """The assessment with its yields `priced`. A station with no verdict gets no cost."""
    if assessment.verdict is None:
        return assessment
    return replace(
        assessment,
        yields=priced(assessment.yields, assumptions),
        recommended_yields=priced(assessment.recommended_yields, assumptions),
        assumptions=assumptions,
    )


def match_of(assessment: Assessment, recommended: bool = False) -> Match | None:
    """The best match of an assessment that has its costs, or of the `recommended` one beside it."""
    if not (assessment.verdict and assessment.assumptions):
        return None
    yields = assessment.recommended_yields if recommended else assessment.yields
    return best_match(yields, assessment.assumptions)


def _best(yields: Sequence[Yielding], assumptions: Assumptions) -> Yielding | None:
    def order(one: Yielding) -> tuple[float, float, str]:
        cost = assumptions.cost_of_energy(one.rated_power, one.p50 * _kept(one, assumptions))
        return -strength(one) if is_below_class(one) else -inf, cost or inf, one.turbine

    return min(yields, key=order, default=None)


def _kept(one: Yielding, assumptions: Assumptions) -> float:
    return (1 - assumptions.loss) / (1 - one.losses)
