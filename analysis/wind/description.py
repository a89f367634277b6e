"""What a record looks like before any energy figure: its distribution, roses and daily cycle."""

from dataclasses import replace

import numpy as np

from analysis.fitting import weibull
from analysis.fitting.counts import Columns, Counts
from analysis.wind.directions import OTHER_SECTORS, Bearings, rose, sector_fits
from analysis.wind.distributions import Distributions
from analysis.wind.results import (
    Histogram,
    HourOfDay,
    Observed,
    Rose,
    Sectors,
    WindStatistics,
    numbers,
)
from analysis.wind.slices import MONTH_ROWS, WHOLE, Slices
from analysis.wind.timing import Timing

PERCENTILES = (50, 75, 90)
# Local standard time. In Iran these are the five hours of a supplementary station, 03 to 15 UTC.
DAYTIME = (6, 19)


def observed(counts: Counts, cut_in: float) -> Observed:
    """Summarise unweighted counts: mean(v) in m/s, and ½·1.225·mean(v³) in W/m². [Studies]"""
    windy = counts.windy
    return Observed(
        mean_speed=float(counts.moment(1)),
        calm_share=float(counts.calm_share),
        power_density=float(weibull.STANDARD_DENSITY * counts.moment(3) / 2),
        max_speed=float(counts.speeds[counts.weights > 0].max()),
        # As the studies count it: a reading of exactly the cut-in speed is not above it.
        windy_share_above_cut_in=(
            float(windy.average(windy.speeds > cut_in + 1e-9)) if windy.total > 0 else None
        ),
    )


def describe(distributions: Distributions) -> WindStatistics:
    """The part that counts alone can give."""
    slices, whole = distributions.slices, distributions.slices.counts[WHOLE]
    described = WindStatistics(histogram=_histogram(distributions), percentiles=percentiles(whole))
    if slices.by_sector is not None:
        described.rose, *others = (
            rose(slices.counts[row], replace(whole, weights=by_sector))
            for row, by_sector in enumerate(slices.by_sector[: MONTH_ROWS.stop])
        )
        described.monthly_roses = others[MONTH_ROWS.start - 1 :]
    return described


def other_roses(
    whole: Counts, columns: Columns, bearings: Bearings, weights: np.ndarray
) -> list[Rose]:
    """The `whole` record's, counted afresh: twelve sectors cannot be regrouped into 8 or 16."""
    weights, together = weights * whole.total / weights.sum(), np.zeros(len(weights), np.int64)
    sums = (bearings.count(columns, together, 1, weights, count)[0] for count in OTHER_SECTORS)
    return list(filter(None, (rose(whole, replace(whole, weights=each)) for each in sums)))


def sectors(slices: Slices) -> Sectors | None:
    """Each sector's share of all hours, and its k and c (m/s) by `sector_fits`."""
    whole = slices.counts[[WHOLE]]
    if slices.by_sector is None:
        return None
    frequency, c, k = sector_fits(whole.windy, slices.by_sector[:1, :, whole.speeds > 0])
    if np.isnan(k).all():
        return None
    return Sectors((frequency[0] * (1 - whole.calm_share)).tolist(), numbers(c[0]), numbers(k[0]))


def percentiles(counts: Counts) -> dict[str, float]:
    """Return one row's percentiles, with calms, spreading each speed over its rounding."""
    windy, calm = counts.windy, float(counts.calm_share)
    if not windy.total > 0:
        return dict.fromkeys(map(str, PERCENTILES), 0.0) if counts.total > 0 else {}
    halves = windy.widths / 2
    edges = np.unique(np.maximum([windy.speeds - halves, windy.speeds + halves], 0))
    below = calm + (1 - calm) * windy.cumulative(edges)
    return {str(p): float(np.interp(p / 100, below, edges, left=0)) for p in PERCENTILES}


def daytime_percentiles(
    timing: Timing, columns: Columns, weights: np.ndarray, utc_offset: float
) -> dict[str, float]:
    """`percentiles`, in m/s, of the readings within DAYTIME. `utc_offset` is in hours."""
    local = (np.arange(24) + utc_offset) % 24
    by_day = ((local >= DAYTIME[0]) & (local < DAYTIME[1]))[timing.hour % 24]
    return percentiles(columns.counts(columns.count(weights=weights * by_day))[0])


def daily_cycle(
    timing: Timing, columns: Columns, weights: np.ndarray, utc_offset: float
) -> list[HourOfDay]:
    """The hours at which the station reports; the odd stray reading makes no hour."""
    hour, speed = timing.hour % 24, columns.reading_speeds
    readings = np.bincount(hour, minlength=24)
    cell = hour * 12 + timing.calendar_month
    total, speeds, calms = (
        np.bincount(cell, values, 24 * 12).reshape(24, 12)
        for values in (weights, weights * speed, weights * (speed == 0))
    )
    with np.errstate(invalid="ignore"):
        return [
            HourOfDay(
                utc=utc,
                local=(utc + utc_offset) % 24,
                readings=int(readings[utc]),
                mean_speed=float(speeds[utc].sum() / total[utc].sum()),
                calm_share=float(calms[utc].sum() / total[utc].sum()),
                by_month=numbers(speeds[utc] / total[utc]),
            )
            for utc in np.flatnonzero(readings >= 0.05 * readings.max()).tolist()
        ]


def _histogram(distributions: Distributions) -> Histogram | None:
    whole = distributions.slices.counts[WHOLE]
    windy, calm = whole.windy, float(whole.calm_share)
    if not windy.total > 0:
        return None
    edges = windy.class_edges(first=0)
    shares = np.diff(windy.cumulative(edges), prepend=0)
    k, c, fitted = distributions.k[WHOLE], distributions.c[WHOLE], None
    if np.isfinite(k):
        below = 1 - weibull.share_above(k, c, edges)
        fitted = (np.diff(below, prepend=0) * distributions.described[WHOLE]).tolist()
    return Histogram(
        speeds=(edges - 0.5).tolist(),
        counts=(shares * windy.total).tolist(),
        observed=(shares * (1 - calm)).tolist(),
        fitted=fitted,
        calm_share=calm,
    )
