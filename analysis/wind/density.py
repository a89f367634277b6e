"""Air density, in kg/m³. Elevations are m above sea level."""

import numpy as np

from analysis.fitting.counts import Indices, sums_by
from analysis.fitting.weibull import STANDARD_DENSITY
from analysis.wind.timing import SLOTS, Timing
from stations.records import Floats

COLDEST, HOTTEST = -80, 60  # °C
# From the median of the calendar month and time of day. Cold spells go further than warm ones.
MOST_BELOW, MOST_ABOVE = 40, 20
SPOILT_MONTH = 0.05  # of its temperatures being wild, a faulty sensor makes the rest doubtful too
GAS_CONSTANT = 287.05  # J/(kg·K), dry air
SEA_LEVEL_KELVIN = 288.15
# From the standard atmosphere's: weather moves one station pressure by less than the first, and
# their median by less than the second. Sea-level pressure at a high station is further off.
PRESSURE_TOLERANCE, MEDIAN_TOLERANCE = 0.06, 0.03
LEAST_MEASURED = 0.5  # of the readings, for them to stand for the others
SOURCES = {(True, True): "measured", (True, False): "pressure", (False, True): "temperature"}


def replace_outliers(temperature: Floats, timing: Timing) -> tuple[Floats, int]:
    """Return the temperatures in °C, and the number of outliers that were replaced.

    Each takes the median of its calendar month and time of day.

    Those far from it are, and so are all in a month that has many such. [Windsite]
    """
    given = np.flatnonzero(np.isfinite(temperature))
    if not len(given):
        return temperature, 0
    values, month = temperature[given], timing.month[given]
    cell = (timing.calendar_month * SLOTS + timing.slot)[given]
    usual = _medians(values, cell)[cell]
    departure = values - usual
    wild = (departure > MOST_ABOVE) | (departure < -MOST_BELOW)
    spoilt = sums_by(month, wild.astype(float)) > SPOILT_MONTH * sums_by(month, None)
    doubtful, kept = wild | spoilt[month], temperature.copy()
    kept[given[doubtful]] = usual[doubtful]
    return kept, int(doubtful.sum())


def _medians(values: Floats, cell: Indices) -> Floats:
    """Of each cell, to the whole degree: counting is far quicker than sorting."""
    span = HOTTEST - COLDEST + 1
    degree = np.rint(values.clip(COLDEST, HOTTEST)).astype(np.int64) - COLDEST
    below = sums_by(cell * span + degree, None, 12 * SLOTS * span).reshape(-1, span).cumsum(axis=1)
    return (below < below[:, -1:] / 2).sum(axis=1) + COLDEST


def linear(elevation: float) -> float:
    """kg/m³ at an elevation h in m: 1.225 − 1.194e-4·h, as in Ardabil's of the [Studies]."""
    return STANDARD_DENSITY - 1.194e-4 * elevation


def standard_atmosphere(elevation: float) -> float:
    """kg/m³ at an elevation h in m: 1.225·(1 − 0.0065·h/288.15)^4.25588. [Atmosphere]"""
    return STANDARD_DENSITY * _cooling(elevation) ** 4.25588


def standard_pressure(elevation: float) -> float:
    """hPa at an elevation h in m: 1013.25·(1 − 0.0065·h/288.15)^5.25588. [Atmosphere]"""
    return 1013.25 * _cooling(elevation) ** 5.25588


def measured(pressure: Floats, temperature: Floats, elevation: float | None) -> Floats:
    """kg/m³ from hPa and °C: p/(287.05·T). [Atmosphere]

    NaN where either is missing, or cannot be the station's.
    """
    return _gas_law(_station_pressure(pressure, elevation), _kelvin(temperature))


def of_readings(
    pressure: Floats, temperature: Floats, elevation: float | None
) -> tuple[str | None, Floats | None]:
    """Return what was measured, as a value of SOURCES, and each reading's density.

    None if neither was.

    kg/m³ from hPa and °C: p/(287.05·T). Each is the reading's own where recorded, else that of the
    standard [Atmosphere] at the elevation. With no elevation, it takes both.
    """
    hectopascals, kelvin = _station_pressure(pressure, elevation), _kelvin(temperature)
    if elevation is None:
        air = _gas_law(hectopascals, kelvin)
        known = np.isfinite(air)
        if known.mean() < LEAST_MEASURED:
            return None, None
        return "measured", np.where(known, air, air[known].mean())
    shares = np.isfinite([hectopascals, kelvin]).mean(axis=1)
    if not shares.any():
        return None, None
    has_pressure, has_temperature = (shares >= LEAST_MEASURED * shares.max()).tolist()
    return SOURCES[has_pressure, has_temperature], _gas_law(
        np.nan_to_num(hectopascals, nan=standard_pressure(elevation)),
        np.nan_to_num(kelvin, nan=SEA_LEVEL_KELVIN * _cooling(elevation)),
    )


def doubted_pressure(pressure: Floats, elevation: float | None) -> tuple[float, float] | None:
    """The median and the standard [Atmosphere]'s, in hPa, where none can be the station's."""
    given = pressure[np.isfinite(pressure)]
    if elevation is None or not len(given):
        return None
    is_used = np.isfinite(_station_pressure(given, elevation)).any()
    return None if is_used else (float(np.median(given)), standard_pressure(elevation))


def _gas_law(hectopascals: Floats, kelvin: Floats) -> Floats:
    return 100 * hectopascals / (GAS_CONSTANT * kelvin)


def _station_pressure(pressure: Floats, elevation: float | None) -> Floats:
    plausible = (pressure > 450) & (pressure < 1100)
    if elevation is not None:
        departure = pressure / standard_pressure(elevation) - 1
        plausible &= np.abs(departure) < PRESSURE_TOLERANCE
        if plausible.any() and abs(np.median(departure[plausible])) > MEDIAN_TOLERANCE:
            plausible[:] = False
    return np.where(plausible, pressure, np.nan)


def _kelvin(temperature: Floats) -> Floats:
    return np.where((temperature > COLDEST) & (temperature < HOTTEST), temperature + 273.15, np.nan)


def _cooling(elevation: float) -> float:
    return 1 - 0.0065 * elevation / SEA_LEVEL_KELVIN
