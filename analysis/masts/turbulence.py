"""Turbulence intensity by speed, and the category of turbine that it calls for."""

import numpy as np

from analysis.masts.results import Turbulence, TurbulenceBin
from stations.records import Floats

LEAST_SPEED = 3  # m/s
FEWEST_SHOWN, FEWEST_JUDGED = 10, 50  # rows of a bin; thin ones at the top would decide
JUDGED_FROM, JUDGED_UP_TO = 8, 12  # m/s: the bins that count, and one that must be among them
CATEGORIES = {"C": 0.12, "B": 0.14, "A": 0.16, "A+": 0.18}  # I_ref
REPRESENTATIVE = 1.28  # deviations above the mean: the 90th percentile


def turbulence(cup: str, speed: Floats, deviation: Floats) -> Turbulence:
    """From ten-minute means and deviations in m/s, in bins of 1 m/s. [Classes]

    A bin's representative deviation, mean(σ) + 1.28·sd(σ), may not exceed I_ref·(0.75·v + 5.6).
    """
    rows = (speed >= LEAST_SPEED) & (deviation >= 0) & (deviation < speed)
    speed, deviation = speed[rows], deviation[rows]
    whole = np.floor(speed + 0.5).astype(int)
    found, needed = Turbulence(cup), {}
    for centre in np.flatnonzero(np.bincount(whole) >= FEWEST_SHOWN).tolist():
        sigma = deviation[whole == centre]
        intensity = sigma / speed[whole == centre]
        one = TurbulenceBin(centre, len(sigma), float(intensity.mean()), _high(intensity))
        found.bins.append(one)
        if centre == 15:
            found.mean_at_15, found.representative_at_15 = one.mean, one.representative
        if centre >= JUDGED_FROM and len(sigma) >= FEWEST_JUDGED:
            needed[centre] = _high(sigma) / (0.75 * centre + 5.6)
    if max(needed, default=0) >= JUDGED_UP_TO:
        enough = (name for name, most in CATEGORIES.items() if max(needed.values()) <= most)
        found.category = next(enough, "S")
    return found


def _high(values: Floats) -> float:
    return float(values.mean() + REPRESENTATIVE * values.std(ddof=1))
