"""Which temperatures can be believed. The checks on readings are about the wind alone."""

import numpy as np

from analysis.fitting.counts import Indices, sums_by
from analysis.wind.timing import SLOTS, Timing
from stations.records import Floats

COLDEST, HOTTEST = -80, 60  # °C
# From the median of the calendar month and time of day. Cold spells go further than warm ones.
MOST_BELOW, MOST_ABOVE = 40, 20
SPOILT_MONTH = 0.05  # of its temperatures being wild, a faulty sensor makes the rest doubtful too


def believable(temperature: Floats, timing: Timing) -> tuple[Floats, int]:
    """In °C, and how many were replaced by the median of their calendar month and time of day.

    Those far from it are, and so are all in a month that has many such. [Windsite]
    """
    given = np.flatnonzero(np.isfinite(temperature))
    if not len(given):
        return temperature, 0
    values, month = temperature[given], timing.month[given]
    cell = (timing.calendar_month * SLOTS + timing.slot)[given]
    usual = _medians(values, cell)[cell]
    departure = values - usual
    wild = (departure > MOST_ABOVE) | (departure < -MOST_BELOW)
    spoilt = sums_by(month, wild.astype(float)) > SPOILT_MONTH * sums_by(month, None)
    doubtful, kept = wild | spoilt[month], temperature.copy()
    kept[given[doubtful]] = usual[doubtful]
    return kept, int(doubtful.sum())


def _medians(values: Floats, cell: Indices) -> Floats:
    """Of each cell, to the whole degree: counting is far quicker than sorting."""
    span = HOTTEST - COLDEST + 1
    degree = np.rint(values.clip(COLDEST, HOTTEST)).astype(np.int64) - COLDEST
    below = sums_by(cell * span + degree, None, 12 * SLOTS * span).reshape(-1, span).cumsum(axis=1)
    return (below < below[:, -1:] / 2).sum(axis=1) + COLDEST
