"""All the checks, in order."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from stations.flags import Flag
from stations.quality.rules import (
    impossible_directions,
    impossible_speeds,
    off_schedule,
    stray_dates,
    stuck,
)
from stations.quality.spikes import HIGHEST_SQUALL, NEIGHBOUR_LEAST_SPEED, borne_out, spikes
from stations.records import Floats, Mask, Record, Times

Flags = NDArray[np.int16]
# Given some instants, the neighbours' times and raw speeds, at least around those instants.
Nearby = Callable[[Times], tuple[Times, Floats]]
IN_ORDER: dict[Flag, Callable[[Times, Floats], Mask]] = {
    Flag.STRAY_DATE: lambda time, _speed: stray_dates(time),
    Flag.STUCK: stuck,
    Flag.OFF_SCHEDULE: lambda time, _speed: off_schedule(time),
    Flag.SPIKE: spikes,
}


def check(record: Record, neighbours: Sequence[Record] = ()) -> Flags:
    """Each reading's `Flag` bits, from times, speeds, directions and the archive's own mark.

    Earlier checks' flags play no part, so the order in which stations are checked cannot matter.
    """

    def nearby(instants: Times) -> tuple[Times, Floats]:
        errors = int(Flag.BY_HAND | Flag.IN_ARCHIVE)
        strong = [
            other[(other.speed >= NEIGHBOUR_LEAST_SPEED) & (other.flags & errors == 0)]
            for other in neighbours
        ]
        return (
            np.concatenate([other.time for other in strong]),
            np.concatenate([other.speed for other in strong]),
        )

    return check_asking(record, nearby if neighbours else None)


def check_asking(record: Record, nearby: Nearby | None) -> Flags:
    """`check`, for neighbours that are dear to read: they are asked only about suspect instants."""
    flags: Flags = record.flags & np.int16(Flag.IN_ARCHIVE)
    flags[impossible_speeds(record.speed)] |= Flag.SPEED_RANGE.value

    # Each check sees only what the ones before it have left.
    rows = np.flatnonzero((flags == 0) & ~np.isnan(record.speed))
    time, speed = record.time[rows], record.speed[rows]
    for flag, finder in IN_ORDER.items():
        if (is_flagged := finder(time, speed)).any():
            flags[rows[is_flagged]] = flag
            rows, time, speed = rows[~is_flagged], time[~is_flagged], speed[~is_flagged]

    doubtful = np.flatnonzero((flags == Flag.SPIKE.value) & (record.speed <= HIGHEST_SQUALL))
    if nearby and len(doubtful):
        time = record.time[doubtful]
        flags[doubtful[borne_out(time, record.speed[doubtful], *nearby(time))]] = 0

    flags[impossible_directions(record.direction)] |= Flag.DIRECTION_RANGE.value
    return flags
