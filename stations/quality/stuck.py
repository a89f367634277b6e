"""A sensor, or a log, that repeats one speed."""

import numpy as np

from stations.records import Floats, Mask, Times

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
    found = np.zeros(len(speed), bool)
    for first, stop in zip(start[too_long], end[too_long], strict=True):
        found[first:stop] = True
    return found
