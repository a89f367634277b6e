"""The Weibull distribution F(v) = 1 − exp(−(v/c)^k). Speeds and c are m/s; arguments broadcast."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gamma, gammaln

from stations.records import Floats

STANDARD_DENSITY = 1.225  # kg/m³
HOURS_A_YEAR = 8766
SHAPE_RANGE = (0.2, 50.0)


def moment(k: ArrayLike, c: ArrayLike, order: float) -> Any:
    """The mean of v^order, in (m/s)^order: c^order·Γ(1 + order/k). [SciPy]"""
    return np.power(c, order) * gamma(1 + np.divide(order, k))


def mean(k: ArrayLike, c: ArrayLike) -> Any:
    """m/s: c·Γ(1 + 1/k). [Studies]"""
    return moment(k, c, 1)


def std(k: ArrayLike, c: ArrayLike) -> Any:
    """m/s: c·√(Γ(1 + 2/k) − Γ(1 + 1/k)²). [Studies]"""
    return np.sqrt(moment(k, c, 2) - moment(k, c, 1) ** 2)


def most_probable_speed(k: ArrayLike, c: ArrayLike) -> Any:
    """m/s: c·(1 − 1/k)^(1/k), and 0 when k ≤ 1. [Studies]"""
    inverse = np.divide(1, k)
    return np.multiply(c, np.maximum(1 - inverse, 0) ** inverse)


def max_energy_speed(k: ArrayLike, c: ArrayLike) -> Any:
    """The speed that carries the most energy, m/s: c·(1 + 2/k)^(1/k). [Studies]"""
    inverse = np.divide(1, k)
    return np.multiply(c, (1 + 2 * inverse) ** inverse)


def power_density(k: ArrayLike, c: ArrayLike, density: ArrayLike = STANDARD_DENSITY) -> Any:
    """W/m², at a density in kg/m³: ½·ρ·c³·Γ(1 + 3/k). [Studies]"""
    return 0.5 * np.multiply(density, moment(k, c, 3))


def energy_density(power: ArrayLike, hours: ArrayLike) -> Any:
    """kWh/m², from W/m²: power·hours/1000. [Studies]"""
    return np.multiply(power, hours) / 1000


def share_above(k: ArrayLike, c: ArrayLike, speed: ArrayLike) -> Any:
    """Return the share of time above a speed, from 0 to 1: exp(−(v/c)^k). [SciPy]"""
    with np.errstate(over="ignore"):
        return np.exp(-np.power(np.divide(speed, c), k))


def share_between(k: ArrayLike, c: ArrayLike, low: ArrayLike, high: ArrayLike) -> Any:
    """Return the share of time between speeds: exp(−(low/c)^k) − exp(−(high/c)^k). [Studies]"""
    return share_above(k, c, low) - share_above(k, c, high)


def speed_exceeded(k: ArrayLike, c: ArrayLike, share: ArrayLike) -> Any:
    """m/s: c·(−ln share)^(1/k), the inverse of `share_above`. [SciPy]"""
    return np.multiply(c, (-np.log(share)) ** np.divide(1, k))


def scale_from_mean(k: ArrayLike, mean_speed: ArrayLike) -> Any:
    """c in m/s: mean/Γ(1 + 1/k). [Studies]"""
    return np.divide(mean_speed, gamma(1 + np.divide(1, k)))


def from_moments(first: Floats, higher: Floats, order: float = 2) -> tuple[Floats, Floats]:
    """The k and c (m/s) with this mean and this mean of v^order. NaN where there are none.

    Solves Γ(1 + order/k)/Γ(1 + 1/k)^order = higher/first^order, which follows from `moment`.
    """
    with np.errstate(divide="ignore", invalid="ignore"):
        target = np.log(higher / first**order)
    k = solve_shape(lambda k: gammaln(1 + order / k) - order * gammaln(1 + 1 / k) - target)
    return k, scale_from_mean(k, first)


def solve_shape(falling: Callable[[Floats], Floats]) -> Floats:
    """The k in SHAPE_RANGE at which each element of a falling function is zero, or NaN."""
    smallest, largest = (falling(np.array(limit)) for limit in SHAPE_RANGE)
    log_k = np.full(np.shape(smallest), np.log(SHAPE_RANGE).mean())
    step = float(np.log(SHAPE_RANGE[1] / SHAPE_RANGE[0])) / 4
    while step > 1e-10:
        log_k += np.copysign(step, falling(np.exp(log_k)))
        step /= 2
    return np.where((smallest >= 0) & (largest <= 0), np.exp(log_k), np.nan)
