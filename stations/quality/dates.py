"""Readings whose date is probably a slip."""

import time as clock

import numpy as np

from stations.records import Mask, Times

CLOCK_ERROR = 3600  # s by which a reading may seem to lie in the future
LONGEST_GAP = np.timedelta64(3653, "D")  # ten years
LONGEST_SLIP = 62  # days: a register's page or a month's file, typed with the wrong year
LARGEST_SHARE = 0.05  # of the record. A month of a typical year, at 8%, is no stray.


def stray_dates(time: Times) -> Mask:
    """A few readings that lie in the future, or over ten years from the rest of the record."""
    rows = np.arange(len(time))
    future = rows[time > np.datetime64(int(clock.time()) + CLOCK_ERROR, "s")]
    stray = np.zeros(len(time), bool)
    for part in (future, *np.split(rows, np.flatnonzero(np.diff(time) > LONGEST_GAP) + 1)):
        is_few = len(part) <= min(max(LARGEST_SHARE * len(time), 2), len(time) / 4)
        if is_few and len(np.unique(time[part].astype("datetime64[D]"))) <= LONGEST_SLIP:
            stray[part] = True
    return stray
