"""Calms that vanish from a record, as those of NOAA's ISD did in much of Asia from May 2013."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from analysis.wind.series import mean_of_present
from analysis.wind.timing import Timing
from stations.records import Floats
from windsite.core.messages import Message, message

FEWEST_READINGS = 20  # of a month that counts
FEWEST_MONTHS = 9  # of those that are averaged
LEAST_CALM = 0.05  # share of the readings before
LEFT_OVER = 1 / 6  # of that share afterwards, at most


def vanished_calms(timing: Timing, speed: Floats) -> list[Message]:
    """A caveat for a fall in the share of calms that lasts to the end of the record.

    From some month on, no twelve months have over a sixth of the calms of the calmest three years
    among the ten before. Speeds are in m/s. The fault is described by Dunn and others (2022); the
    test is ours. [Windsite]
    """
    counts = timing.month_readings
    calms = np.diff(np.append(0, np.cumsum(speed == 0))[np.append(0, np.cumsum(counts))])
    share = np.where(counts >= FEWEST_READINGS, calms / np.maximum(counts, 1), np.nan)
    year_ahead = _means(_windows_before(share[::-1], 12))[:0:-1]
    most_since = np.fmax.accumulate(year_ahead[::-1])[::-1]
    three_years = _means(_windows_before(share, 36))[:-1]
    before = np.fmax.reduce(_windows_before(three_years, 7 * 12)[1:], axis=1)
    found = (before >= LEAST_CALM) & (np.maximum(most_since, share) <= LEFT_OVER * before)
    if not found.any():
        return []
    start = int(found.argmax())
    return [
        message(
            "Calms fell from %(before).0f%% of the readings to %(after).0f%% from %(month)s, and "
            "have not come back. If the source now drops them or fills them in, the figures are "
            "too high. A more sensitive anemometer would be harmless.",
            month=str(timing.months[start]),
            after=100 * float(mean_of_present(share[start:])),
            before=100 * float(before[start]),
        )
    ]


def _windows_before(values: Floats, length: int) -> Floats:
    """Row i has the values before the i-th, and one more row follows the last."""
    return sliding_window_view(np.append(np.full(length, np.nan), values), length)


def _means(windows: Floats) -> Floats:
    enough = np.isfinite(windows).sum(axis=1) >= FEWEST_MONTHS
    return np.where(enough, mean_of_present(windows.T), np.nan)
