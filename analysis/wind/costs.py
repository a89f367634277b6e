"""Yields at an office's losses and prices. Worked out when shown, so no price makes them stale."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from math import inf
from typing import Any, Protocol, Self

from analysis.economics.appraisal import Appraisal, appraise
from analysis.economics.assumptions import Assumptions
from analysis.economics.sensitivity import Swing, swings
from analysis.wind.results import Assessment, TurbineYield
from analysis.wind.suitability import Suited, is_below_class, is_too_hot

UTILITY_SCALE = 500  # kW, and up
NET_FIGURES = ("p10", "p50", "p75", "p90", "capacity_factor", "full_load_hours")


class Rated(Protocol):
    @property
    def rated_power(self) -> float: ...


class Yielding(Suited, Protocol):
    """A `TurbineYield`, or its stored row."""

    turbine: str
    rated_power: float
    hub_height: float
    losses: float
    p50: float
    p90: float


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
    below_class: bool  # the turbine is built for less wind than the place has
    hot_hours: float  # a year above its temperature limit; 0 if too few, or not known
    stronger: "Match | None" = None  # if it is below class, the cheapest of its size that is not

    @classmethod
    def of(cls, one: Yielding, assumptions: Assumptions) -> Self:
        p50, p90 = (energy * _kept(one, assumptions) for energy in (one.p50, one.p90))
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
            (one.hot_hours or 0) * is_too_hot(one),
        )


@dataclass(frozen=True)
class Case:
    """One turbine at one place, appraised."""

    turbine: TurbineYield
    assumptions: Assumptions
    capital: float
    running_cost: float
    p50: Appraisal
    p90: Appraisal | None  # None with no energy at P90
    swings: list[Swing]

    @classmethod
    def of(cls, one: TurbineYield, assumptions: Assumptions) -> Self | None:
        """From a yield that is priced by these assumptions. None if it makes no energy."""
        terms = assumptions.terms
        likely, low = (assumptions.project(one.rated_power, e) for e in (one.p50, one.p90))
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


def is_of_size(turbine: Rated, recommendation: str) -> bool:
    """Utility-scale turbines for a utility-scale site, and smaller ones for any other."""
    return (turbine.rated_power >= UTILITY_SCALE) == (recommendation == "utility")


def best_match(
    yields: Sequence[Yielding], recommendation: str, assumptions: Assumptions
) -> Match | None:
    """The cheapest energy at P50 within the recommended size, or of all if none is of that size."""
    suited = [one for one in yields if is_of_size(one, recommendation)] or yields
    best = _cheapest(suited, assumptions)
    if best and best.below_class:
        return replace(best, stronger=cheapest_strong_enough(suited, assumptions))
    return best


def cheapest_strong_enough(yields: Iterable[Yielding], assumptions: Assumptions) -> Match | None:
    """Of the turbines whose class is known to cover the wind at their own hubs."""
    return _cheapest([y for y in yields if y.turbine_class and not is_below_class(y)], assumptions)


def priced(
    yields: Sequence[TurbineYield], recommendation: str, assumptions: Assumptions
) -> list[TurbineYield]:
    """With these assumptions' losses and costs of a MWh, and the best match marked."""
    best, found = best_match(yields, recommendation, assumptions), []
    for one in yields:
        match = Match.of(one, assumptions)
        net = {name: getattr(one, name) * _kept(one, assumptions) for name in NET_FIGURES}
        costs: dict[str, Any] = {"cost_p50": match.cost_p50, "cost_p90": match.cost_p90}
        is_best = best is not None and one.turbine == best.turbine
        found.append(replace(one, **net, **costs, losses=assumptions.loss, best=is_best))
    return found


def with_costs(assessment: Assessment, assumptions: Assumptions) -> Assessment:
    """With its yields `priced`. A station with no verdict gets no cost."""
    if assessment.verdict is None:
        return assessment
    yields = priced(assessment.yields, assessment.verdict.recommendation, assumptions)
    return replace(assessment, yields=yields, assumptions=assumptions)


def match_of(assessment: Assessment) -> Match | None:
    """The best match of an assessment that has its costs."""
    verdict, assumptions = assessment.verdict, assessment.assumptions
    if not (verdict and assumptions):
        return None
    return best_match(assessment.yields, verdict.recommendation, assumptions)


def _cheapest(yields: Iterable[Yielding], assumptions: Assumptions) -> Match | None:
    matches = (Match.of(one, assumptions) for one in yields)
    return min(matches, key=lambda one: (one.cost_p50 or inf, one.turbine), default=None)


def _kept(one: Yielding, assumptions: Assumptions) -> float:
    return (1 - assumptions.loss) / (1 - one.losses)
