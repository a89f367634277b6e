"""How far the long-term mean speed at a height may be from the estimate. All are relative σ."""

from dataclasses import dataclass
from math import hypot, log, sqrt

import numpy as np
from scipy.special import ndtr, ndtri

from analysis.wind.results import Uncertainty
from stations.records import Floats

MEASUREMENT = 0.05  # an uncalibrated station anemometer, rounded readings and unknown shelter
SHEAR_EXPONENT = 0.07  # σ of the power law's exponent, which is assumed and not measured
USUAL_VARIATION = 0.06  # of annual means, for a record too short to show its own
SEASONAL_SWING = 0.2  # of a record that has seen none of the year
NIGHT_UNSEEN = 0.1
NIGHT_BORROWED = 0.05
# Of a base period: σ = hypot(STEADY_STATION, BY_WANDER·w). Fitted to 79 Iranian stations.
STEADY_STATION, BY_WANDER = 0.07, 0.7
USUAL_WANDER = 0.08  # of a record too short to show its own
FEWEST_YEARS = 5
HORIZON_YEARS = 10
# The 90% range of the power spans a factor of 2 at the first, and of 6 at the second.
HIGH_UP_TO, MEDIUM_UP_TO = 0.07, 0.18


@dataclass(frozen=True)
class Evidence:
    years: float  # of readings, gaps not counted
    annual_means: Floats
    doubts: tuple[float, ...] = ()  # further σ of the measurement: steps, unseen nights
    from_provisional_record: bool = False
    measurement: float = MEASUREMENT
    shear: float = SHEAR_EXPONENT
    correction: float = 0  # of a long-term correction, whose reference then gives the years
    wander: float | None = None  # of a station's level; it takes the place of `annual_means`


def uncertainty(evidence: Evidence, measured_at: float, height: float) -> Uncertainty:
    """Independent relative σ, added in quadrature. Heights are in m. [Windsite]

    A base period has hypot(0.07, 0.7·w), where w is the wander of the station's level. Any other
    record, with s the variation between years, has s/√10 for the coming ten years and s/√years
    for its length. Both add the measurement's, and 0.07·|ln(height/measured_at)| for the height. A
    mast has its own in place of that 0.07.
    """
    if evidence.wander is None:
        variation = variation_between_years(evidence.annual_means)
        coming, length = variation / sqrt(HORIZON_YEARS), variation / sqrt(max(evidence.years, 1))
    else:
        coming, length = hypot(STEADY_STATION, BY_WANDER * evidence.wander), 0
    unseen_seasons = SEASONAL_SWING * max(1 - evidence.years, 0)
    parts = (
        coming,
        hypot(length, unseen_seasons, evidence.correction),
        hypot(evidence.measurement, *evidence.doubts),
        evidence.shear * abs(log(height / measured_at)),
    )
    return Uncertainty(*parts, total=hypot(*parts))


def variation_between_years(annual_means: Floats) -> float:
    """The relative σ of annual mean speeds, or the usual one where there are few."""
    means = annual_means[np.isfinite(annual_means)]
    if len(means) >= FEWEST_YEARS and means.mean() > 0:
        return float(means.std(ddof=1) / means.mean())
    return USUAL_VARIATION


def speed_factor(spread: Uncertainty, exceeded: float) -> float:
    """Return what to multiply speeds by, for the level exceeded with this probability p.

    exp(−Φ⁻¹(p)·σ), since the error is taken to be lognormal. [Windsite]
    """
    return float(np.exp(-ndtri(exceeded) * spread.total))


def chance_above(power_density: float, limit: float, spread: Uncertainty) -> float:
    """The probability that the true power density reaches a limit. Both are in W/m².

    Φ(ln(power/limit)/3σ), since the power goes with the cube of the speed. [Windsite]
    """
    return float(ndtr(log(power_density / limit) / (3 * spread.total)))


def confidence(spread: Uncertainty, provisional: bool) -> str:
    """High, medium or low, by the relative σ of the long-term mean speed. [Windsite]"""
    if provisional or spread.total > MEDIUM_UP_TO:
        return "low"
    return "high" if spread.total <= HIGH_UP_TO else "medium"
