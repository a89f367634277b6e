"""How far the long-term mean speed at a height may be from the estimate. All are relative σ."""

from dataclasses import dataclass
from math import hypot, log, sqrt

import numpy as np
from scipy.special import ndtri

from analysis.wind.results import Uncertainty
from stations.records import Floats

MEASUREMENT = 0.05  # an uncalibrated station anemometer, rounded readings and unknown shelter
SHEAR_EXPONENT = 0.07  # σ of the power law's exponent, which is assumed and not measured
USUAL_VARIATION = 0.06  # of annual means, for a record too short to show its own
SEASONAL_SWING = 0.2  # of a record that has seen none of the year
NIGHT_UNSEEN = 0.1
NIGHT_BORROWED = 0.05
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


def uncertainty(evidence: Evidence, measured_at: float, height: float) -> Uncertainty:
    """Independent relative σ, added in quadrature. Heights are in m. [Windsite]

    With s the variation between years, they are s/√10 for the coming ten years, s/√years for the
    record, the measurement's, and 0.07·|ln(height/measured_at)| for the height. A mast has its
    own in place of the 0.07.
    """
    variation = variation_between_years(evidence.annual_means)
    unseen_seasons = SEASONAL_SWING * max(1 - evidence.years, 0)
    parts = (
        variation / sqrt(HORIZON_YEARS),
        hypot(variation / sqrt(max(evidence.years, 1)), unseen_seasons, evidence.correction),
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
    """What to multiply speeds by, for the level exceeded with this probability p.

    exp(−Φ⁻¹(p)·σ), since the error is taken to be lognormal. [Windsite]
    """
    return float(np.exp(-ndtri(exceeded) * spread.total))


def confidence(spread: Uncertainty, provisional: bool) -> str:
    """High, medium or low, by the relative σ of the long-term mean speed. [Windsite]"""
    if provisional or spread.total > MEDIUM_UP_TO:
        return "low"
    return "high" if spread.total <= HIGH_UP_TO else "medium"
