"""The penalised F statistic of a step in a series with one common trend."""

from functools import lru_cache
from math import floor, log

import numpy as np

from stations.records import Floats

SHORTEST_SEGMENT = 10
# Keeps F finite when a step explains everything, as a share of the sum of squares.
LEAST_RESIDUAL = 1e-12


@lru_cache(maxsize=2048)
def penalties(n: int) -> Floats:
    """P(k, n) at index k. It evens out false alarms over the positions in a stretch of n values.

    An empirical fit, with the constants of [RHtests].
    """
    j = np.arange(n // 2 + 1)
    b = log(n)
    c = log(b)
    e = b * (3 - c) / 6
    a = 1 - 2 * j / n
    half = min(1, 0.98 + 0.00006 * n) * (1 + a**e) ** (((c + 353) * n**0.01 - 340) / 200)

    outer = j[1 : (11 * n // 50 if n <= 500 else 21 * n // 100) + 1]
    q = np.abs(1 - 50 * outer / (11 * n))
    with np.errstate(divide="ignore"):
        s = np.minimum(11 / b**3, 2 * c**4 / np.abs(900 - 9 * outer))
    half[outer] = (64 * n**0.025 + 35 - c) / 100 * (1 - q**e) ** ((11.7 - s) * b**0.01 - 11.8)

    if n >= 40:
        last = floor(1 + (317 * n**0.75 - 2867) / 1000)
        if n <= 100:
            slope = log(log(n + 150)) ** (1 / 3) * (half[last + 1] - half[last]) + c**3 / (5 * n)
        else:
            slope = (half[last] - half[1]) * a[:last] ** c**3 / (last + b - 2 * c - 1)
        half[:last] = half[last] - (last - j[:last]) * slope

    k = np.arange(n + 1)
    return half[np.minimum(k, n - k)]


def best_split(time: Floats, values: Floats) -> tuple[int, float]:
    """How many values precede the likeliest step, and its penalised F. Needs 20 values.

    F compares a line with a step against a plain line, and is multiplied by `penalties`. [RHtests]
    """
    n = len(values)
    k = np.arange(SHORTEST_SEGMENT, n - SHORTEST_SEGMENT + 1)
    offsets = time - time.mean()
    spread = offsets @ offsets
    residuals = values - values.mean() - offsets * (offsets @ values / spread)
    total = residuals @ residuals
    if total == 0:
        return SHORTEST_SEGMENT, 0.0
    explained = residuals.cumsum()[k - 1] ** 2 / (
        k * (n - k) / n - offsets.cumsum()[k - 1] ** 2 / spread
    )
    left = np.maximum(total - explained, LEAST_RESIDUAL * total)
    penalised = penalties(n)[k] * (n - 3) * explained / left
    best = penalised.argmax()
    return int(k[best]), float(penalised[best])
