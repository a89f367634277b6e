"""Correcting a step by matching quantiles, calms included.

Many steps are a cup that starts more easily. That removes calms and leaves the strong winds alone,
so multiplying by the ratio of the means would invent power.
"""

import numpy as np

from analysis.fitting.counts import Indices, sums_by
from analysis.wind.timing import SEASON_OF_MONTH, SLOTS, Timing
from stations.records import Floats, Mask

FEWEST_COMPARED = 100  # readings, for a season to be matched by itself
STORMS_FROM = 0.99  # the quantile
GOLDEN_RATIO = (1 + 5**0.5) / 2


def matched_speeds(timing: Timing, speed: Floats, segment: Indices) -> Floats:
    """Each earlier segment's speeds, m/s, with the last one's distribution in each season.

    v′ = G⁻¹(F(v)), where F is the distribution of the reading's segment and G that of the last. A
    season that the two hardly share is matched by all the months that they do share. Quantile
    mapping as in [Cannon], between two parts of one record.
    """
    matched, latest = speed.copy(), segment == segment[-1]
    season = SEASON_OF_MONTH[timing.calendar_month]
    # Equal speeds, calms above all, take their turns evenly in time.
    turn = timing.seconds / (86400 / SLOTS) * GOLDEN_RATIO % 1
    for index in np.unique(segment[~latest]):
        earlier = segment == index
        before, after = _comparable_weights(timing, earlier, latest)
        if not before.any():
            continue
        for in_season in (season == each for each in np.unique(season[earlier])):
            rows = earlier & in_season
            compared = in_season | (before[in_season].sum() < FEWEST_COMPARED)
            ranks = _ranks(speed[rows], turn[rows], speed, before * compared)
            known = compared & (after > 0)
            quantiles = np.quantile(
                speed[known], ranks, weights=after[known], method="inverted_cdf"
            )
            matched[rows] = _with_own_storms(quantiles, speed[rows], ranks)
    return matched


def _comparable_weights(timing: Timing, *sides: Mask) -> list[Floats]:
    """Weights that give both sides the same mix of months and times of day. None is raised."""
    cell = timing.calendar_month * SLOTS + timing.slot
    days = [sums_by(cell, timing.share * side, 12 * SLOTS) for side in sides]
    shared = np.min(days, axis=0)
    return [
        timing.share * side * (shared / np.maximum(own, 1e-9))[cell]
        for side, own in zip(sides, days, strict=True)
    ]


def _ranks(values: Floats, turn: Floats, sample: Floats, weights: Floats) -> Floats:
    """F(v). `turn`, from 0 to 1, places a value among those equal to it."""
    distinct, column = np.unique(sample, return_inverse=True)
    shares = np.bincount(column, weights) / weights.sum()
    place = np.searchsorted(distinct, values)
    return np.clip(shares.cumsum()[place] - (1 - turn) * shares[place], 0, 1)


def _with_own_storms(matched: Floats, measured: Floats, ranks: Floats) -> Floats:
    """Storms keep their proportions, at the matched energy: a few years cannot hold them all."""
    storm = (ranks > STORMS_FROM) & (measured > 0)
    if not storm.any():
        return matched
    factor = np.cbrt(np.sum(matched[storm] ** 3) / np.sum(measured[storm] ** 3))
    return np.where(storm, np.round(measured * factor, 1), matched)
