"""Calms that vanish from a record, as ISD's did in much of Asia from May 2013."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from analysis.wind.series import mean_of_present
from analysis.wind.timing import Timing
from stations.records import Floats
from windsite.core.messages import Message, message

FEWEST_READINGS = 20  # of a month that counts
FEWEST_MONTHS = 6  # of the twelve that are compared
LEAST_CALM = 0.05  # share of the readings before
LEFT_OVER = 0.1  # of that share afterwards, at most


def vanished_calms(timing: Timing, speed: Floats) -> list[Message]:
    """Twelve months' calm share against that of the same months in the three years before.

    Speeds in m/s. The fault is described by Dunn and others (2022); the test is ours. [Windsite]
    """
    counts = timing.month_readings
    calms = np.diff(np.append(0, np.cumsum(speed == 0))[np.append(0, np.cumsum(counts))])
    share = np.where(counts >= FEWEST_READINGS, calms / np.maximum(counts, 1), np.nan)
    padded = np.concatenate([np.full(36, np.nan), share, np.full(11, np.nan)])
    usual = mean_of_present(np.stack([padded[lag : lag + len(share) + 11] for lag in (0, 12, 24)]))
    both = np.isfinite(usual + padded[36:])
    months, before, after = (
        sliding_window_view(np.where(both, values, 0), 12).sum(axis=1)
        for values in (1, usual, padded[36:])
    )
    found = (months >= FEWEST_MONTHS) & (before >= LEAST_CALM * months)
    found &= (after <= LEFT_OVER * before) & (share <= LEFT_OVER * before / np.maximum(months, 1))
    if not found.any():
        return []
    start = int(found.argmax())
    return [
        message(
            "The calms all but vanish from %(month)s: %(after).1f%% of the readings, against "
            "%(before).0f%% before. If they were lost, as NOAA's ISD lost many from May 2013, the "
            "later figures are too high. Check the source, or assess the earlier years alone.",
            month=str(timing.months[start]),
            after=100 * float(after[start] / months[start]),
            before=100 * float(before[start] / months[start]),
        )
    ]
