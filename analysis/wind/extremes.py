"""Return speeds from annual maxima, and the published formula that is often taken for them."""

import numpy as np
from scipy.special import ndtri

from analysis.fitting import weibull
from analysis.wind.results import ReturnSpeed
from stations.records import Floats

PERIODS = (10, 25, 50, 100)
FEWEST_MAXIMA = 10


def rare_speeds(k: float, c: float) -> dict[int, float]:
    """m/s, by T: c·(ln T)^(1/k), which one reading in T exceeds. East Azerbaijan's [Studies]."""
    speeds = weibull.speed_exceeded(k, c, 1 / np.array(PERIODS))
    return dict(zip(PERIODS, speeds.tolist(), strict=True))


def return_speeds(maxima: Floats) -> list[ReturnSpeed]:
    """m/s, from n annual maxima of mean m and deviation s, by a Gumbel fit of moments.

    The speed is m + K·s, with K = −(√6/π)·(0.5772 + ln(−ln(1 − 1/T))). Its 95% interval is
    ±1.96·s·√((1 + 1.1396·K + 1.1·K²)/n). [Kite]
    """
    if len(maxima) < FEWEST_MAXIMA or np.ptp(maxima) == 0:
        return []
    periods = np.array(PERIODS)
    deviation = maxima.std(ddof=1)
    factor = np.sqrt(6) / np.pi * (-np.log(-np.log(1 - 1 / periods)) - np.euler_gamma)
    speeds = maxima.mean() + factor * deviation
    reach = (
        ndtri(0.975) * deviation * np.sqrt((1 + 1.1396 * factor + 1.1 * factor**2) / len(maxima))
    )
    return [
        ReturnSpeed(years, speed, speed - half, speed + half)
        for years, speed, half in zip(PERIODS, speeds.tolist(), reach.tolist(), strict=True)
    ]
