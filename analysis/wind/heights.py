"""Carrying Weibull parameters from one height to another. Heights are m above ground."""

import numpy as np

from analysis.fitting.estimators import Parameters
from stations.records import Floats

DEFAULT_SHEAR = 1 / 7


def power_law(
    k: Floats, c: Floats, source: float, target: float, shear: float = DEFAULT_SHEAR
) -> Parameters:
    return k, c * (target / source) ** shear


def logarithmic_law(
    k: Floats, c: Floats, source: float, target: float, roughness: float
) -> Parameters:
    return k, c * np.log(target / roughness) / np.log(source / roughness)


def justus_mikhail(k: Floats, c: Floats, source: float, target: float) -> Parameters:
    """Justus and Mikhail (1976). From 10 m the exponent is 0.37 − 0.0881·ln c."""
    at_source, at_target = (1 - 0.0881 * np.log(height / 10) for height in (source, target))
    exponent = (0.37 - 0.0881 * np.log(c)) / at_source
    return k * at_source / at_target, c * (target / source) ** exponent
