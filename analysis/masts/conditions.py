"""The shear and the turbulence that a mast measured."""

from collections.abc import Sequence
from math import hypot

import numpy as np

from analysis.masts.results import Shear, Turbulence, TurbulenceBin
from stations.records import Floats

LEAST_SHEAR_SPEED = 3  # m/s
FEWEST_ROWS, FEWEST_IN_PART = 100, 10
LEAST_RISE = 1.15  # of the top height over the lowest, or the cups' own errors would decide
# σ of the exponent. The demo mast's 40 and 60 m miss its 80 m by that of an error of 0.04.
LEAST_UNCERTAINTY = 0.03
LEAST_SPEED = 3  # m/s
FEWEST_SHOWN, FEWEST_JUDGED = 10, 50  # rows of a bin; thin ones at the top would decide
JUDGED_FROM, JUDGED_UP_TO = 8, 12  # m/s: the bins that count, and one that must be among them
CATEGORIES = {"C": 0.12, "B": 0.14, "A": 0.16, "A+": 0.18}  # I_ref
REPRESENTATIVE = 1.28  # deviations above the mean: the 90th percentile


def shear(heights: Sequence[float], speeds: Floats, direction: Floats, hour: np.ndarray) -> Shear:
    """The slope of ln(mean speed) on ln(height), over rows with every speed above 3 m/s. [Masts]

    `speeds` is [height, row], lowest first. The slope is less sure where the top layer's differs.
    """
    rows = (speeds > LEAST_SHEAR_SPEED).all(axis=0)
    if len(heights) < 2 or heights[-1] < LEAST_RISE * heights[0] or rows.sum() < FEWEST_ROWS:
        return Shear()
    speeds, logs = speeds[:, rows], np.log(heights)
    means = np.log(speeds.mean(axis=1))
    exponent = float(np.polyfit(logs, means, 1)[0])
    below = max(np.flatnonzero(np.array(heights) * LEAST_RISE <= heights[-1]), default=0)
    of_top_layer = float((means[-1] - means[below]) / (logs[-1] - logs[below]))
    known = ~np.isnan(direction[rows])
    sector = ((direction[rows][known] + 15) // 30).astype(int) % 12
    return Shear(
        exponent,
        hypot(LEAST_UNCERTAINTY, of_top_layer - exponent),
        int(rows.sum()),
        _by_part(logs, speeds[:, known], sector, 12),
        _by_part(logs, speeds, hour[rows], 24),
    )


def _by_part(logs: Floats, speeds: Floats, part: np.ndarray, parts: int) -> list[float | None]:
    counts = np.bincount(part, minlength=parts)
    sums = np.array([np.bincount(part, level, parts) for level in speeds])
    slopes = np.polyfit(logs, np.log(np.maximum(sums, 1)), 1)[0]
    return [float(s) if n >= FEWEST_IN_PART else None for s, n in zip(slopes, counts, strict=True)]


def turbulence(cup: str, speed: Floats, deviation: Floats) -> Turbulence:
    """Compute the turbulence intensity from ten-minute means and deviations in m/s, in bins of 1
    m/s. [Classes]

    A bin's representative deviation, mean(σ) + 1.28·sd(σ), may not exceed I_ref·(0.75·v + 5.6).
    """
    rows = (speed >= LEAST_SPEED) & (deviation >= 0) & (deviation < speed)
    speed, deviation = speed[rows], deviation[rows]
    whole = np.floor(speed + 0.5).astype(int)
    result, needed = Turbulence(cup), {}
    for centre in np.flatnonzero(np.bincount(whole) >= FEWEST_SHOWN).tolist():
        sigma = deviation[whole == centre]
        intensity = sigma / speed[whole == centre]
        one = TurbulenceBin(centre, len(sigma), float(intensity.mean()), _high(intensity))
        result.bins.append(one)
        if centre == 15:
            result.mean_at_15, result.representative_at_15 = one.mean, one.representative
        if centre >= JUDGED_FROM and len(sigma) >= FEWEST_JUDGED:
            needed[centre] = _high(sigma) / (0.75 * centre + 5.6)
    if max(needed, default=0) >= JUDGED_UP_TO:
        enough = (name for name, most in CATEGORIES.items() if max(needed.values()) <= most)
        result.category = next(enough, "S")
    return result


def _high(values: Floats) -> float:
    return float(values.mean() + REPRESENTATIVE * values.std(ddof=1))
