"""The stepwise search for several change points (Wang 2008, J. Appl. Meteor. Climatol. 47).

A change point is the number of values before it.
"""

from dataclasses import dataclass
from itertools import pairwise
from math import atanh, sqrt, tanh

import numpy as np

from analysis.wind.homogeneity.splits import (
    LEAST_RESIDUAL,
    SHORTEST_SEGMENT,
    best_split,
    critical_value,
    penalties,
)
from stations.records import Floats

Points = frozenset[int]
# Over adjacent pairs alone the estimate can pass 1, where it has no bounds.
STRONGEST_AUTOCORRELATION = 0.999


@dataclass(frozen=True)
class Autocorrelation:
    """The autocorrelation at a lag of one month, with its 95% bounds."""

    value: float
    low: float
    high: float


class SegmentedSeries:
    """Deseasonalised values at their true times, fitted with one slope and a level per segment."""

    def __init__(self, time: Floats, values: Floats) -> None:
        self.time = time
        self.values = values
        self.adjacent = np.flatnonzero(np.diff(time) == 1)  # the first of each pair
        self._fits: dict[Points, tuple[float, Floats]] = {}

    def edges(self, points: Points) -> list[int]:
        return [0, *sorted(points), len(self.values)]

    def segment_means(self, values: Floats, points: Points) -> Floats:
        """Return the mean of each value's segment."""
        edges = np.array(self.edges(points))
        lengths = edges[1:] - edges[:-1]
        return (np.add.reduceat(values, edges[:-1]) / lengths).repeat(lengths)

    def fit(self, points: Points) -> tuple[float, Floats]:
        """The common slope, and the residuals."""
        if points not in self._fits:
            time = self.time - self.segment_means(self.time, points)
            values = self.values - self.segment_means(self.values, points)
            slope = float(time @ values / (time @ time))
            self._fits[points] = slope, values - slope * time
        return self._fits[points]

    def autocorrelation(self, points: Points) -> Autocorrelation:
        residuals = self.fit(points)[1]
        first, second = residuals[self.adjacent], residuals[self.adjacent + 1]
        value = float(first @ second / (first @ first)) if first.any() else 0.0
        value = min(max(value, -STRONGEST_AUTOCORRELATION), STRONGEST_AUTOCORRELATION)
        margin = 1.96 / sqrt(len(self.adjacent) - 3)
        return Autocorrelation(value, tanh(atanh(value) - margin), tanh(atanh(value) + margin))

    def stretch(self, point: int, points: Points) -> tuple[int, int]:
        """The limits of the two segments that meet at the point."""
        edges = self.edges(points)
        index = edges.index(point)
        return edges[index - 1], edges[index + 1]

    def f(self, point: int, points: Points) -> float:
        """Return how much the point improves the whole series' fit, over its own stretch."""
        start, end = self.stretch(point, points)
        with_it = self.fit(points)[1][start:end]
        without = self.fit(points - {point})[1][start:end]
        total, left = without @ without, with_it @ with_it
        if total == 0:
            return 0.0
        return float((end - start - 3) * (total - left) / max(left, LEAST_RESIDUAL * total))

    def score(self, point: int, points: Points) -> float:
        start, end = self.stretch(point, points)
        return float(penalties(end - start)[point - start]) * self.f(point, points)

    def stands(self, point: int, points: Points, level: float) -> bool:
        """The search is liberal: it asks only for the lower bound of the critical value."""
        start, end = self.stretch(point, points)
        bar = critical_value(end - start, self.autocorrelation(points).low, level)
        return self.score(point, points) >= bar

    def split(self, start: int, end: int) -> int:
        """The best change point between the limits, or `start` if there is no room for one."""
        if end - start < 2 * SHORTEST_SEGMENT:
            return start
        return start + best_split(self.time[start:end], self.values[start:end])[0]


def change_points(series: SegmentedSeries, level: float) -> Points:
    """Adds the strongest step while one is significant, then drops weak ones. [RHtests]"""
    points = _first(series, level)
    while points and (more := _add(series, points, level)) != points:
        points = more
    while points:
        weakest = min(sorted(points), key=lambda point: series.score(point, points))
        if series.stands(weakest, points, level):
            break
        points -= {weakest}
    return points


def _first(series: SegmentedSeries, level: float) -> Points:
    n = len(series.values)
    middle = series.split(0, n)
    before, after = series.split(0, middle), series.split(middle, n)
    candidates = [point for point in (before, series.split(before, after), after) if point]
    best = max(candidates, key=lambda point: series.score(point, frozenset({point})))
    points = frozenset({best})
    return points if series.stands(best, points, level) else frozenset()


def _add(series: SegmentedSeries, points: Points, level: float) -> Points:
    """One round: the segments' best splits join, strongest first, as long as they stand."""
    splits = (series.split(start, end) for start, end in pairwise(series.edges(points)))
    pool = [point for point in splits if point and point not in points]
    while pool := [point for point in pool if series.stands(point, points | {point}, level)]:
        best = max(pool, key=lambda point: series.score(point, points | {point}))
        pool.remove(best)
        points |= {best}
    return points
