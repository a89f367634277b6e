"""The hours at which a station reports, and the readings that fall outside them.

The schedule is learnt from the weeks around each reading, because stations change theirs.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from stations.records import Mask, Times

BLOCK_DAYS = 10
BLOCKS = 7  # a reading's own block, and three on each side
FEWEST_DAYS = 20  # at the commonest hour, for there to be a schedule at all
SCHEDULED_SHARE = 0.1  # of the commonest hour's or minute's readings
# More readings than this at odd hours are the station's way of reporting, not slips.
MOST_STRAYS = 0.05  # of the readings around
MOST_STRAYS_IN_ALL, MOST_STRAY_SHARE = 50, 0.0025  # of the whole record, whichever is more
HOURS = np.arange(24)


def off_schedule(time: Times) -> Mask:
    """Strays in a synoptic record: off its three-hour grid, or at night at a daytime station.

    Most are another hour's report under a garbled time. Hourly and denser records have none,
    and nor is the odd three-hourly reading of a six-hourly station one.
    """
    if not len(time):
        return np.zeros(0, bool)
    hour = (time.astype(np.int64) + 1799) // 3600
    day = hour // 24
    block = day // BLOCK_DAYS - day[0] // BLOCK_DAYS
    cell = 24 * block + (hour - 24 * day)
    counts = np.bincount(cell, minlength=24 * (block[-1] + 1)).reshape(-1, 24)
    counts = np.pad(counts, ((BLOCKS // 2, BLOCKS // 2), (0, 0)))
    counts = sliding_window_view(counts, BLOCKS, axis=0).sum(axis=2)

    commonest = counts.max(axis=1, keepdims=True)
    scheduled = counts >= SCHEDULED_SHARE * commonest
    on_grid = (HOURS - counts.argmax(axis=1, keepdims=True)) % 3 == 0
    synoptic = (
        (commonest[:, 0] >= FEWEST_DAYS)
        & ~(scheduled & ~on_grid).any(axis=1)
        & ((counts * ~scheduled).sum(axis=1) <= MOST_STRAYS * counts.sum(axis=1))
    )
    between_scheduled = np.roll(scheduled, 3, axis=1) & np.roll(scheduled, -3, axis=1)
    strays = (synoptic[:, None] & ~scheduled & ~between_scheduled).ravel()[cell]
    return strays & (strays.sum() <= max(MOST_STRAYS_IN_ALL, MOST_STRAY_SHARE * len(time)))


def special_reports(time: Times) -> Mask:
    """Readings at an unusual minute of the hour, as an airport makes when the weather turns."""
    minute = time.astype(np.int64) // 60 % 60
    counts = np.bincount(minute, minlength=60)
    return (counts < SCHEDULED_SHARE * counts.max())[minute]
