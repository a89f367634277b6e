"""Whether a turbine is built for a place's wind and heat. Indicative: turbulence is not known."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Protocol

import numpy as np

from analysis.fitting.weibull import HOURS_A_YEAR
from analysis.wind.density import LEAST_MEASURED
from analysis.wind.power_curves import REFERENCE_SPEEDS, SPECIAL_CLASS, TEMPERATURES, PowerCurve
from analysis.wind.results import TurbineYield
from analysis.wind.temperatures import COLDEST, HOTTEST
from stations.records import Floats

FEWEST_HOT_HOURS = 1  # a year; one mistyped temperature in a long record makes less
WEAKEST_FIRST = [*REFERENCE_SPEEDS, SPECIAL_CLASS]


class Suited(Protocol):
    site_class: str
    turbine_class: str
    hot_hours: float | None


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
    """From the speeds at the hub, in m/s, and `hours_hotter`."""
    return replace(
        one,
        mean_speed=mean_speed,
        fifty_year_speed=fifty_year_speed,
        site_class=site_class(mean_speed, fifty_year_speed),
        turbine_class=curve.iec_class,
        highest_temperature=curve.highest_temperature,
        hot_hours=hotter.get(curve.highest_temperature),
    )


def is_below_class(one: Suited) -> bool:
    """Whether the turbine is known to be built for less wind than its hub would meet."""
    if not (one.site_class and one.turbine_class):
        return False
    return WEAKEST_FIRST.index(one.turbine_class) < WEAKEST_FIRST.index(one.site_class)


def is_too_hot(one: Suited) -> bool:
    """Whether the air passes the turbine's limit for an hour a year or more."""
    return (one.hot_hours or 0) >= FEWEST_HOT_HOURS
