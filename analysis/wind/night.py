"""Correcting a station that reports by day alone, from a neighbour that reports round the clock."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from analysis.fitting.counts import Columns, Counts, Indices
from analysis.wind.results import NightCorrection
from analysis.wind.timing import SLOTS, Timing
from stations.records import Floats, Record

FEWEST_SHARED_DAYS = 300
LEAST_CORRELATION = 0.3  # of daily daytime means
LEAST_LIKENESS = 0.7  # the correlation of the two daily cycles, over the hours that both have
EXPONENT_RANGE = (0.4, 2.5)


def find_donor(
    timing: Timing, speed: Floats, neighbours: Mapping[str, Record]
) -> NightCorrection | None:
    """The best-correlated neighbour with a like daily cycle, and its all-day / daytime ratios.

    Speeds are in m/s. After Kermanshah's of the [Studies], with limits of our own [Windsite].
    """
    offers = (_offer(timing, speed, name, record) for name, record in sorted(neighbours.items()))
    return max(filter(None, offers), key=lambda offer: offer.correlation, default=None)


def corrected(columns: Columns, whole: Counts, night: NightCorrection) -> Columns:
    """Speeds mapped by a·vᵇ, with a and b such that the mean and mean cube take their factors.

    In m/s. [Windsite]
    """
    mean = float(whole.moment(1)[0]) * night.mean_factor
    pattern = float(whole.moment(3)[0]) * night.cube_factor / mean**3

    def excess(exponent: float) -> float:
        return float((whole.moment(3 * exponent) / whole.moment(exponent) ** 3)[0]) - pattern

    from scipy.optimize import brentq  # slow to import, and few stations need it

    low, high = EXPONENT_RANGE
    exponent = brentq(excess, low, high) if excess(low) < 0 < excess(high) else 1.0
    speeds = columns.speeds**exponent * mean / whole.moment(exponent)[0]
    stretch = np.divide(
        exponent * speeds, columns.speeds, where=speeds > 0, out=np.ones_like(speeds)
    )
    return replace(columns, speeds=speeds, widths=columns.widths * stretch)


def _offer(timing: Timing, speed: Floats, name: str, record: Record) -> NightCorrection | None:
    days = timing.seconds // 86400
    record = record[record.usable & np.isin(record.time.astype(np.int64) // 86400, days)]
    if not len(record):
        return None
    theirs = Timing(record.time)
    if theirs.lacks_part_of_day or not theirs.schedule[timing.schedule].all():
        return None
    by_day = timing.schedule[theirs.slot]

    size = int(days[-1] - days[0]) + 1
    own_daily = _means(days - days[0], speed, size)
    their_daily = _means(theirs.seconds[by_day] // 86400 - days[0], record.speed[by_day], size)
    if np.isfinite(own_daily + their_daily).sum() < FEWEST_SHARED_DAYS:
        return None
    correlation = _correlation(own_daily, their_daily)
    own_cycle, their_cycle = _means(timing.slot, speed), _means(theirs.slot, record.speed)
    # Two times of day always lie on a line, so they say nothing of the cycle.
    alike = timing.schedule.sum() < 3 or (
        _correlation(own_cycle[timing.schedule], their_cycle[timing.schedule]) >= LEAST_LIKENESS
    )
    if not (alike and correlation >= LEAST_CORRELATION):
        return None

    mean_factor, cube_factor = (
        np.average(values, weights=theirs.weights)
        / np.average(values[by_day], weights=theirs.weights[by_day])
        for values in (record.speed, record.speed**3)
    )
    return NightCorrection(name, correlation, float(mean_factor), float(cube_factor))


def _means(group: Indices, speed: Floats, size: int = SLOTS) -> Floats:
    with np.errstate(invalid="ignore"):
        return np.bincount(group, speed, size) / np.bincount(group, minlength=size)


def _correlation(first: Floats, second: Floats) -> float:
    both = np.isfinite(first + second)
    with np.errstate(invalid="ignore", divide="ignore"):
        return float(np.corrcoef(first[both], second[both])[0, 1])
