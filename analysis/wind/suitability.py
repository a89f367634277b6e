"""Whether a turbine is built for a place's wind and heat. Indicative: turbulence is not known."""

from collections.abc import Mapping
from dataclasses import replace
from math import inf
from typing import Protocol

import numpy as np

from analysis.fitting.weibull import HOURS_A_YEAR
from analysis.wind.density import COLDEST, HOTTEST, LEAST_MEASURED
from analysis.wind.power_curves import REFERENCE_SPEEDS, SPECIAL_CLASS, TEMPERATURES, PowerCurve
from analysis.wind.results import NET_FIGURES, TurbineYield
from stations.records import Floats

NOTABLE_HEAT_LOSS = 0.02  # of the yield; less would not make anyone buy a hot-climate version
# Class S means a maker's own values, which we do not know. Like no class, it counts as the weakest.
WEAKEST_CLASS = min(REFERENCE_SPEEDS, key=REFERENCE_SPEEDS.__getitem__)


class Suited(Protocol):
    site_class: str
    turbine_class: str


def site_class(mean_speed: float, fifty_year_speed: float | None) -> str:
    """The weakest class whose V_ref covers the 50-year speed, and V_ref/5 the mean. [Classes]

    Both are m/s at the hub. Past class I, a turbine must be designed for the site: class S.
    """
    needed = max(5 * mean_speed, fifty_year_speed or 0)
    return next((name for name, most in REFERENCE_SPEEDS.items() if needed <= most), SPECIAL_CLASS)


def hours_hotter(temperature: Floats, weights: Floats, part_of_day: float = 1) -> dict[int, float]:
    """Hours a year above each whole °C that a turbine's limit may be. Empty if too few are known.

    `part_of_day` is the share that a daytime station sees. Its nights are taken to be cooler.
    """
    known = (temperature > COLDEST) & (temperature < HOTTEST)
    if known.mean() < LEAST_MEASURED:
        return {}
    hours = HOURS_A_YEAR * part_of_day * weights[known] / weights[known].sum()
    lowest, highest = TEMPERATURES
    by_degree = np.bincount(np.ceil(temperature[known]).clip(0).astype(int), hours, highest + 2)
    return {limit: float(by_degree[limit + 1 :].sum()) for limit in range(lowest, highest + 1)}


def with_suitability(
    one: TurbineYield,
    curve: PowerCurve,
    mean_speed: float,
    fifty_year_speed: float | None,
    hotter: Mapping[int, float],
) -> TurbineYield:
    """Add the site's class and hot hours to a yield, from hub speeds in m/s and `hours_hotter`."""
    return replace(
        one,
        mean_speed=mean_speed,
        fifty_year_speed=fifty_year_speed,
        site_class=site_class(mean_speed, fifty_year_speed),
        turbine_class=curve.iec_class,
        highest_temperature=curve.highest_temperature,
        hot_hours=hotter.get(curve.highest_temperature),
    )


def with_heat_loss(one: TurbineYield, share: float) -> TurbineYield:
    """The yield without the share of its energy that comes in air too hot for the turbine."""
    net = {name: getattr(one, name) * (1 - share) for name in NET_FIGURES}
    return replace(one, **net, heat_loss=share)


def strength(one: Suited) -> float:
    """The 50-year speed, in m/s, that the turbine is known to be built for. [Classes]"""
    return REFERENCE_SPEEDS.get(one.turbine_class, REFERENCE_SPEEDS[WEAKEST_CLASS])


def is_below_class(one: Suited) -> bool:
    """Return whether the turbine's hub would meet more wind than it is known to be built for."""
    return bool(one.site_class) and strength(one) < REFERENCE_SPEEDS.get(one.site_class, inf)


def is_too_hot(one: TurbineYield) -> bool:
    """Return whether heat takes enough of the yield to bear on the choice of turbine."""
    return one.heat_loss >= NOTABLE_HEAT_LOSS
