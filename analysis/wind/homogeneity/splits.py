"""The penalised F statistic of a step in a series with one common trend."""

from bisect import bisect
from functools import cache, lru_cache
from math import floor, log
from pathlib import Path

import numpy as np

from stations.records import Floats

SHORTEST_SEGMENT = 10
# Keeps F finite when a step explains everything, as a share of the sum of squares.
LEAST_RESIDUAL = 1e-12
# Critical values of the largest penalised F in a step-free AR(1) series.
# `scripts/critical_values.py` simulates the table.

TABLE = Path(__file__).with_name("critical_values.csv")
LEVELS = (0.75, 0.8, 0.9, 0.95, 0.99, 0.9999)
LENGTHS = (20, 25, 30, 35, 40, 50, 60, 70, 80, 90, 100, 150, 200, 250, 300, 400, 600, 1200)
AUTOCORRELATIONS = (-0.2, -0.15, -0.1, -0.05, *(i / 40 for i in range(40)))
# The line that continues the table to negative autocorrelations reaches zero, where anything
# would be a step. Below F = 1 a step explains less than a parameter of pure noise does.
LOWEST = 1.0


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
    """Return how many values precede the likeliest step, and its penalised F. Needs 20 values.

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


def critical_value(n: int, autocorrelation: float, level: float) -> float:
    """Interpolate the penalised F's critical value linearly, past the table too. [RHtests]"""
    row, down = _cell(AUTOCORRELATIONS, min(max(autocorrelation, -0.975), 0.975))
    column, across = _cell(LENGTHS, n)
    corners = _table()[LEVELS.index(level), row : row + 2, column : column + 2]
    return max(float((1 - down, down) @ corners @ (1 - across, across)), LOWEST)


def _cell(grid: tuple[float, ...], value: float) -> tuple[int, float]:
    """The nearest interval of the grid, and how far along it the value lies."""
    index = min(max(bisect(grid, value) - 1, 0), len(grid) - 2)
    return index, (value - grid[index]) / (grid[index + 1] - grid[index])


@cache
def _table() -> Floats:
    values = np.loadtxt(TABLE, delimiter=",")[:, 2:]
    return values.reshape(len(LEVELS), len(AUTOCORRELATIONS), len(LENGTHS))
