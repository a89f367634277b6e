"""Critical values of the largest penalised F in a step-free AR(1) series.

`scripts/critical_values.py` simulates the table.
"""

from bisect import bisect
from functools import cache
from pathlib import Path

import numpy as np

from stations.records import Floats

TABLE = Path(__file__).with_name("critical_values.csv")
LEVELS = (0.75, 0.8, 0.9, 0.95, 0.99, 0.9999)
LENGTHS = (20, 25, 30, 35, 40, 50, 60, 70, 80, 90, 100, 150, 200, 250, 300, 400, 600, 1200)
AUTOCORRELATIONS = (-0.2, -0.15, -0.1, -0.05, *(i / 40 for i in range(40)))
# The line that continues the table to negative autocorrelations reaches zero, where anything
# would be a step. Below F = 1 a step explains less than a parameter of pure noise does.
LOWEST = 1.0


def critical_value(n: int, autocorrelation: float, level: float) -> float:
    """Of the penalised F, from a table: linear in both arguments and past its edges. [RHtests]"""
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
