"""How the wind grows with height, as the mast measured it."""

from collections.abc import Sequence
from math import hypot

import numpy as np

from analysis.masts.results import Shear
from stations.records import Floats

LEAST_SPEED = 3  # m/s
FEWEST_ROWS, FEWEST_IN_PART = 100, 10
LEAST_RISE = 1.15  # of the top height over the lowest, or the cups' own errors would decide
# σ of the exponent. The demo mast's 40 and 60 m miss its 80 m by that of an error of 0.04.
LEAST_UNCERTAINTY = 0.03


def shear(heights: Sequence[float], speeds: Floats, direction: Floats, hour: np.ndarray) -> Shear:
    """The slope of ln(mean speed) on ln(height), over rows with every speed above 3 m/s. [Masts]

    `speeds` is [height, row], lowest first. The slope is less sure where the top layer's differs.
    """
    rows = (speeds > LEAST_SPEED).all(axis=0)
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
