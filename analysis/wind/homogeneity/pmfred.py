"""From monthly values to their steps, trend and adjusted series."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray
from scipy.special import fdtr, stdtrit

from analysis.wind.homogeneity.search import Autocorrelation, Points, SegmentedSeries, change_points
from analysis.wind.homogeneity.splits import LEVELS, SHORTEST_SEGMENT, critical_value
from stations.records import Floats, Times
from windsite.core.messages import Message, message

FEWEST_VALUES = 2 * SHORTEST_SEGMENT
FEWEST_ADJACENT_PAIRS = 10
MOST_PASSES = 20

Indices = NDArray[np.intp]


@dataclass(frozen=True)
class ChangePoint:
    last_month_before: str  # YYYY-MM, the last month with a value
    verdict: str  # "yes" from `critical_high` up, "no" below `critical_low`, else "?"
    size: float  # the later level minus the earlier, in the values' unit
    statistic: float
    critical: float
    critical_low: float
    critical_high: float
    confidence_if_documented: float


@dataclass(frozen=True)
class Homogeneity:
    """The outcome of the test. With `untested`, which says why, there is nothing else."""

    steps: list[ChangePoint] = field(default_factory=list)  # in time order, whatever the verdict
    untested: Message | None = None
    trend: float | None = None  # a month, with the steps taken out
    trend_interval: tuple[float, float] | None = None  # 95%
    autocorrelation: Autocorrelation | None = None
    adjusted: Floats | None = None  # the values as given, brought to the last segment's level


@dataclass(frozen=True)
class _Estimates:
    series: SegmentedSeries  # less the refined seasonal cycle
    autocorrelation: Autocorrelation
    trend: float
    trend_margin: float
    levels: Floats  # at each value, its segment's
    residuals: Floats


def find_steps(months: Times, values: Floats, level: float = 0.99) -> Homogeneity:
    """PMFred [RHtests] on monthly values in time order. A missing month is NaN or left out.

    A step's size is in the values' own unit.
    """
    months, values = np.asarray(months, "datetime64[M]"), np.asarray(values, float)
    if level not in LEVELS:
        raise ValueError(f"level must be one of {LEVELS}")
    if months.shape != values.shape or (months[1:] <= months[:-1]).any():
        raise ValueError("months must ascend, with one value each")
    present = np.isfinite(values)
    x = values[present]
    if len(x) < FEWEST_VALUES:
        return Homogeneity(
            untested=message(
                "The test for steps needs %(needed)d monthly means, and the record has %(count)d.",
                needed=FEWEST_VALUES,
                count=len(x),
            )
        )

    years, calendar_months = np.divmod(months.astype(int), 12)
    # A calendar month that never has a value drops out of the calendar.
    calendar, season = np.unique(calendar_months[present], return_inverse=True)
    time = len(calendar) * (years[present] - years[0]) + season + 1.0
    series = SegmentedSeries(time, x - _cycle(x, season)[season])
    if reason := _untestable(series, x, season):
        return Homogeneity(untested=reason)

    points = change_points(series, level)
    final = _estimate(series, x, season, points)
    adjusted = np.full(len(values), np.nan)
    adjusted[present] = x - (final.levels - final.levels[-1])
    return Homogeneity(
        steps=[
            _describe(final, point, points, str(months[present][point - 1]), level)
            for point in sorted(points)
        ],
        trend=final.trend,
        trend_interval=(final.trend - final.trend_margin, final.trend + final.trend_margin),
        autocorrelation=final.autocorrelation,
        adjusted=adjusted,
    )


def _cycle(values: Floats, season: Indices) -> Floats:
    return np.bincount(season, values) / np.bincount(season)


def _untestable(series: SegmentedSeries, x: Floats, season: Indices) -> Message | None:
    if len(series.adjacent) < FEWEST_ADJACENT_PAIRS:
        return message(
            "The test for steps needs %(needed)d pairs of consecutive months, "
            "and the record has %(count)d.",
            needed=FEWEST_ADJACENT_PAIRS,
            count=len(series.adjacent),
        )
    time = series.time - _cycle(series.time, season)[season]
    scatter = series.values - time * (time @ series.values / (time @ time))
    if np.abs(scatter).max() <= 1e-9 * np.abs(x).max():
        return message(
            "The monthly means are constant, or follow a line and the seasons exactly, "
            "so they cannot be tested for steps."
        )
    return None


def _estimate(series: SegmentedSeries, x: Floats, season: Indices, points: Points) -> _Estimates:
    """Refine the seasonal cycle, the trend and the levels in turn, since each biases the others."""
    time, pairs = series.time, series.adjacent
    offsets = time - time.mean()
    spread = offsets @ offsets
    cycle = _cycle(x, season)
    for _ in range(MOST_PASSES):
        slope, residuals = series.fit(points)
        phi = series.autocorrelation(points)
        whitened = residuals + slope * time
        whitened[pairs + 1] -= phi.value * whitened[pairs]
        whitened /= 1 - phi.value
        trend = float(offsets @ whitened / spread)

        detrended = series.values - trend * time
        levels = series.segment_means(detrended, points)
        previous, cycle = cycle, _cycle(x - (levels - levels[-1]), season)
        series = SegmentedSeries(time, x - cycle[season])
        if len(cycle) == 1 or np.abs(cycle - previous).max() <= cycle.std(ddof=1) / 1000:
            break

    errors = whitened - whitened.mean() - trend * offsets
    freedom = len(x) - len(cycle) - 2 - len(points)
    margin = stdtrit(freedom, 0.975) * np.sqrt(errors @ errors / (freedom * spread))
    return _Estimates(series, phi, trend, float(margin), levels, detrended - levels)


def _describe(
    final: _Estimates, point: int, points: Points, month: str, level: float
) -> ChangePoint:
    series, phi = final.series, final.autocorrelation
    start, end = series.stretch(point, points)
    n = end - start
    whitened = series.values.copy()
    whitened[series.adjacent + 1] -= phi.value * final.residuals[series.adjacent]
    documented = SegmentedSeries(series.time, whitened).f(point, points)
    statistic = series.score(point, points) if documented > 0 else 0.0
    low, high = critical_value(n, phi.low, level), critical_value(n, phi.high, level)
    return ChangePoint(
        last_month_before=month,
        verdict="no" if statistic < low else "yes" if statistic >= high else "?",
        size=float(final.levels[point] - final.levels[point - 1]),
        statistic=statistic,
        critical=critical_value(n, phi.value, level),
        critical_low=low,
        critical_high=high,
        confidence_if_documented=float(fdtr(1, n - 3, max(documented, 0))),
    )
