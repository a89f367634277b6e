"""The checks that need only one station's readings: range, date, stuck sensor and schedule."""

import time as clock

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from stations.records import Floats, Mask, Times

HIGHEST_SPEED = 75.0  # m/s
CLOCK_ERROR = 3600  # s by which a reading may seem to lie in the future
LONGEST_GAP = np.timedelta64(3653, "D")  # ten years
LONGEST_SLIP = 62  # days: a register's page or a month's file, typed with the wrong year
LARGEST_SHARE = 0.05  # of the record. A month of a typical year, at 8%, is no stray.
# (above this speed in m/s, readings, hours): a run that reaches any row is stuck. Observers do
# report 1 or 2 m/s for days, so the lighter the wind, the longer it may last.
LONGEST_RUNS = (
    (0.0, 32, 96),
    (0.0, 144, 24),
    (2.6, 16, 36),
    (2.6, 36, 6),
    (4.6, 12, 24),
    (30.0, 4, 3),
    (45.0, 4, 0),
)
# The hours at which a station reports, and the readings that fall outside them.
# The schedule is learnt from the weeks around each reading, because stations change theirs.

BLOCK_DAYS = 10
BLOCKS = 7  # a reading's own block, and three on each side
FEWEST_DAYS = 20  # at the commonest hour, for there to be a schedule at all
SCHEDULED_SHARE = 0.1  # of the commonest hour's or minute's readings
# More readings than this at odd hours are the station's way of reporting, not slips.
MOST_STRAYS = 0.05  # of the readings around
MOST_STRAYS_IN_ALL, MOST_STRAY_SHARE = 50, 0.0025  # of the whole record, whichever is more
HOURS = np.arange(24)


def impossible_speeds(speed: Floats) -> Mask:
    return (speed < 0) | (speed > HIGHEST_SPEED)


def impossible_directions(direction: Floats) -> Mask:
    return (direction < 0) | (direction > 360)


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


def stuck(time: Times, speed: Floats) -> Mask:
    """Whole runs of one speed that last implausibly long. Calms never are."""
    changes = np.ones(len(speed) + 1, bool)
    changes[1:-1] = speed[1:] != speed[:-1]
    edges = np.flatnonzero(changes)
    long = np.flatnonzero(np.diff(edges) >= min(readings for _, readings, _ in LONGEST_RUNS))
    start, end = edges[long], edges[long + 1]
    duration = (time[end - 1] - time[start]) / np.timedelta64(1, "h")

    too_long = np.zeros(len(long), bool)
    for above, readings, hours in LONGEST_RUNS:
        too_long |= (speed[start] > above) & (end - start >= readings) & (duration >= hours)
    is_stuck = np.zeros(len(speed), bool)
    for first, stop in zip(start[too_long], end[too_long], strict=True):
        is_stuck[first:stop] = True
    return is_stuck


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
