"""High speeds out of nowhere: mostly 02 typed as 20, or a direction typed as a speed."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from stations.quality.rules import special_reports
from stations.records import Floats, Mask, Times

# How far, in m/s, so many readings in a row must stand above those before and after them.
# They must also be twice as high. The longer a wind lasts, the likelier it is real.
JUMPS = {1: 14.0, 2: 20.0} | dict.fromkeys(range(3, 19), 32.0)
SPECIAL_REPORT_JUMP = 20.0  # a special report is made because the wind jumped
ROUNDING = 0.005  # a reading exactly on a limit is kept, in whatever unit it came
PASSES = 3  # a large error can hide a smaller one beside it

# A reading further off than this says nothing. That side is taken to have been a windy hour.
LONGEST_GAP = np.timedelta64(12, "h")
WINDY_QUANTILE, WINDY_AT_MOST = 0.9, 15.0

# A speed that the station's other readings often reach is no spike there, up to a limit.
FAMILIAR_SHARE, FAMILIAR_READINGS, FAMILIAR_AT_MOST = 0.002, 30, 25.0

# A neighbour bears a reading out with a strong wind of like size at about the same time.
NEIGHBOUR_WINDOW = np.timedelta64(3, "h")
NEIGHBOUR_LEAST_SPEED = 12.0 - ROUNDING
NEIGHBOUR_SHORTFALL, NEIGHBOUR_MOST_RATIO = 10.0, 2.0
# Above this a lone speed is neither vouched for nor vouches: one garbled bulletin can give
# several stations a wild value at once.
HIGHEST_SQUALL = 35.0


def spikes(time: Times, speed: Floats) -> Mask:
    """Readings that their own record does not bear out. Every speed must be present."""
    is_spike = np.zeros(len(speed), bool)
    if not (speed > JUMPS[1]).any():
        return is_spike
    windy = min(float(np.quantile(speed, WINDY_QUANTILE)), WINDY_AT_MOST)
    least_jump = np.where(special_reports(time), SPECIAL_REPORT_JUMP, 0.0)
    for _ in range(PASSES):
        rest = np.flatnonzero(~is_spike)
        more = _peaks(time[rest], speed[rest], least_jump[rest], windy)
        if not more.any():
            break
        is_spike[rest[more]] = True
    return is_spike & (speed > _familiar_speed(speed[~is_spike]))


def borne_out(time: Times, speed: Floats, nearby_time: Times, nearby_speed: Floats) -> Mask:
    """Return which suspect readings are confirmed by the neighbours' pooled readings."""
    strong = np.flatnonzero(nearby_speed >= NEIGHBOUR_LEAST_SPEED)
    strong = strong[np.argsort(nearby_time[strong])]
    nearby_time, nearby_speed = nearby_time[strong], nearby_speed[strong]
    starts = np.searchsorted(nearby_time, time - NEIGHBOUR_WINDOW, "left")
    ends = np.searchsorted(nearby_time, time + NEIGHBOUR_WINDOW, "right")
    lowest = speed - NEIGHBOUR_SHORTFALL - ROUNDING
    highest = np.minimum(speed * NEIGHBOUR_MOST_RATIO, HIGHEST_SQUALL) + ROUNDING
    real = np.zeros(len(speed), bool)
    for index in np.flatnonzero(starts < ends):
        theirs = nearby_speed[starts[index] : ends[index]]
        real[index] = ((theirs >= lowest[index]) & (theirs <= highest[index])).any()
    return real


def _peaks(time: Times, speed: Floats, least_jump: Floats, windy: float) -> Mask:
    is_peak = np.zeros(len(speed), bool)
    # Link i joins reading i − 1 to reading i. The record's ends are gaps too.
    linked = np.zeros(len(speed) + 1, bool)
    linked[1:-1] = np.diff(time) <= LONGEST_GAP
    high = np.flatnonzero(speed > JUMPS[1])
    for width, jump in JUMPS.items():
        high = high[speed[high] > jump]
        if len(high) < width:
            break
        rows = sliding_window_view(high, width)
        rows = rows[(rows[:, -1] - rows[:, 0] == width - 1) & linked[rows[:, 1:]].all(axis=1)]
        if not len(rows):
            break
        first, stop = rows[:, 0], rows[:, -1] + 1
        before = np.where(linked[first], speed[first - 1], windy)
        after = np.where(linked[stop], speed[stop % len(speed)], windy)
        around = np.maximum(before, after)
        needed = np.maximum(np.maximum(around, jump), least_jump[rows].max(axis=1))
        is_peak[rows[speed[rows].min(axis=1) - around > needed + ROUNDING]] = True
    return is_peak


def _familiar_speed(speed: Floats) -> float:
    rank = max(round(FAMILIAR_SHARE * len(speed)), FAMILIAR_READINGS)
    high = np.sort(speed[speed > JUMPS[1]])
    return min(float(high[-rank]), FAMILIAR_AT_MOST) if len(high) >= rank else 0.0
