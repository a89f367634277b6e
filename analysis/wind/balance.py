"""Weights that make each month count by its length, and each time of day equally.

Only what the station really observes is balanced. That is judged on a ramp and not at a threshold,
so that one more reading never tips a figure. Tables are [..., calendar month, time of day].
"""

import numpy as np

from analysis.fitting.counts import Indices, sums_by
from stations.records import Floats

# Each pair is where balancing starts, and where it is complete, against the best-observed peer.
IN_BEST_YEAR = (0.25, 0.6)  # special reports and odd readings never fill a month this far
IN_ALL_YEARS = (0.03, 0.08)  # one July in thirty years cannot stand for all thirty
# A speed is a freak when it is this many times the speed of this rank in its record.
FREAK_FACTOR, FREAK_RANK = 1.3, 15


def observed(seen: Floats) -> Floats:
    """Return how far each month or time of day is really observed, from 0 to 1.

    `seen` is how much there is of each in each year. Years run down the first axis, and the peers
    that are compared along the last. [Windsite]
    """
    return _ramp(seen.max(axis=0), IN_BEST_YEAR) * _ramp(seen.sum(axis=0), IN_ALL_YEARS)


def weight_table(days_seen: Floats, slots: Floats, months: Floats, month_days: Floats) -> Floats:
    """The weight of one day's reading in each cell: its due share over its days seen. [Windsite]

    `slots` and `months` are from `observed`.
    """
    cells = _evened(days_seen, np.ones(days_seen.shape), slots * months[..., None])
    in_month = cells.sum(axis=-1)
    month_factor = _ratio(_evened(in_month, month_days, months), in_month)
    return _ratio(cells, days_seen) * month_factor[..., None]


def regularity(days_seen: Floats) -> Floats:
    """Return how regularly each hour of each month is reported, from 0 to 1.

    [Windsite]
    """
    return _ramp(days_seen.ravel(), IN_BEST_YEAR).reshape(days_seen.shape)


def without_stray_weight(
    weights: Floats, speed: Floats, regular: Floats, cell: Indices, pool: Indices
) -> Floats:
    """A stray reading stands for itself alone, and the regular ones of its cell for the rest.

    A stray is one made at an irregular time, or a freak. It weighs no more than the ordinary
    reading of its pool, by number or by energy, so it moves the power as it moves a plain average.
    [Windsite]
    """
    rank = max(len(speed) - FREAK_RANK, len(speed) // 2)
    regular = regular * (speed <= FREAK_FACTOR * np.partition(speed, rank)[rank])
    by_number, by_energy = (
        _ratio(sums_by(pool, measure * weights), sums_by(pool, measure))
        for measure in (regular + 1e-9, (regular + 1e-9) * (speed**3 + 1e-9))
    )
    excess = (1 - regular) * np.maximum(weights - np.minimum(by_number, by_energy)[pool], 0)
    bearing = regular * weights
    passed_on = _ratio(sums_by(cell, excess), sums_by(cell, bearing))
    return weights - excess + bearing * passed_on[cell]


def _evened(amounts: Floats, sizes: Floats, observed: Floats) -> Floats:
    """What is observed shares its total by size, along the last axis. The rest stays as it is."""
    rate = _ratio(*((observed * each).sum(axis=-1, keepdims=True) for each in (amounts, sizes)))
    return amounts + observed * (rate * sizes - amounts)


def _ramp(amounts: Floats, bounds: tuple[float, float]) -> Floats:
    return np.interp(_ratio(amounts, amounts.max(axis=-1, keepdims=True)), bounds, (0, 1))


def _ratio(above: Floats, below: Floats) -> Floats:
    """0 where there is nothing to divide by."""
    return above / np.where(below > 0, below, np.inf)
