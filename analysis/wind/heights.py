"""Carrying the wind between heights, in m above ground, and noticing a sheltered anemometer."""

import numpy as np

from analysis.fitting.estimators import Parameters
from stations.records import Floats

DEFAULT_SHEAR = 1 / 7
LOWEST_MEAN = 2  # m/s at 10 m
MOST_CALM = 0.5


def power_law(
    k: Floats, c: Floats, source: float, target: float, shear: float = DEFAULT_SHEAR
) -> Parameters:
    """k is unchanged, and c (m/s) becomes c·(target/source)^shear. [pvlib]"""
    return k, c * (target / source) ** shear


def logarithmic_law(
    k: Floats, c: Floats, source: float, target: float, roughness: float
) -> Parameters:
    """k is unchanged, and c (m/s) becomes c·ln(target/z0)/ln(source/z0), z0 in m. [windpowerlib]"""
    return k, c * np.log(target / roughness) / np.log(source / roughness)


def justus_mikhail(k: Floats, c: Floats, source: float, target: float) -> Parameters:
    """Justus and Mikhail's law, as in East Azerbaijan's [Studies]. c is in m/s.

    With g(z) = 1 − 0.0881·ln(z/10), k becomes k·g(source)/g(target), and c becomes
    c·(target/source)^n, where n = (0.37 − 0.0881·ln c)/g(source).
    """
    at_source, at_target = (1 - 0.0881 * np.log(height / 10) for height in (source, target))
    exponent = (0.37 - 0.0881 * np.log(c)) / at_source
    return k * at_source / at_target, c * (target / source) ** exponent


def is_sheltered(mean_speed: float, calm_share: float, height: float = 10) -> bool:
    """Return whether the mean at 10 m is under 2 m/s, or half of all hours are calm. [Windsite]

    The mean, in m/s, of an anemometer below 10 m is first carried there by the 1/7 law.
    """
    at_10_m = mean_speed * max(10 / height, 1) ** DEFAULT_SHEAR
    return at_10_m < LOWEST_MEAN or calm_share >= MOST_CALM
