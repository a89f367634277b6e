"""Return speeds from annual maxima, and the published formula that is often taken for them."""

import numpy as np
from scipy.special import ndtri

from analysis.fitting import weibull
from analysis.wind.results import ReturnSpeed
from stations.records import Floats

PERIODS = (10, 25, 50, 100)
FEWEST_MAXIMA = 10


def rare_speeds(k: float, c: float) -> dict[int, float]:
    """c·(ln T)^(1/k): the speed that one reading in T exceeds."""
    speeds = weibull.speed_exceeded(k, c, 1 / np.array(PERIODS))
    return dict(zip(PERIODS, speeds.tolist(), strict=True))


def return_speeds(maxima: Floats) -> list[ReturnSpeed]:
    """A Gumbel law fitted by moments, with the 95% interval of each quantile (Kite, 1977)."""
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
