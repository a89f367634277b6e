"""Air density, in kg/m³. Elevations are m above sea level."""

import numpy as np

from analysis.wind.weibull import STANDARD_DENSITY
from stations.records import Floats

GAS_CONSTANT = 287.05  # J/(kg·K), dry air
# From the standard atmosphere's: weather moves one station pressure by less than the first, and
# their median by less than the second. Sea-level pressure at a high station is further off.
PRESSURE_TOLERANCE, MEDIAN_TOLERANCE = 0.06, 0.03


def linear(elevation: float) -> float:
    """The Ardabil study's line."""
    return STANDARD_DENSITY - 1.194e-4 * elevation


def standard_atmosphere(elevation: float) -> float:
    return STANDARD_DENSITY * _cooling(elevation) ** 4.25588


def standard_pressure(elevation: float) -> float:
    """In hPa."""
    return 1013.25 * _cooling(elevation) ** 5.25588


def measured(pressure: Floats, temperature: Floats, elevation: float | None) -> Floats:
    """p/(R·T) from hPa and °C, and NaN where either is missing or cannot be the station's."""
    plausible = (temperature > -80) & (temperature < 60) & (pressure > 450) & (pressure < 1100)
    if elevation is not None:
        departure = pressure / standard_pressure(elevation) - 1
        plausible &= np.abs(departure) < PRESSURE_TOLERANCE
        if plausible.any() and abs(np.median(departure[plausible])) > MEDIAN_TOLERANCE:
            plausible[:] = False
    kelvin = np.where(plausible, temperature + 273.15, np.nan)
    return 100 * pressure / (GAS_CONSTANT * kelvin)


def _cooling(elevation: float) -> float:
    return 1 - 0.0065 * elevation / 288.15
