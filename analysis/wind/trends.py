"""The Mann–Kendall test and Sen's slope, on values at their true years."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from analysis.wind.results import Trend
from stations.records import Floats

FEWEST_YEARS = 10


def trend(years: ArrayLike, values: ArrayLike) -> Trend:
    """Mann–Kendall's test, and Sen's slope in the values' unit a year. [pyMannKendall]

    S = Σ sgn(xⱼ − xᵢ) for i < j, and Z = (S − sgn S)/√Var S. The slope is the median of (xⱼ −
    xᵢ)/(tⱼ − tᵢ). NaN values are gaps. Under FEWEST_YEARS the trend is undetermined.
    """
    x = np.round(np.asarray(values, float), 10)  # so that ties are not broken by float noise
    t, x = np.asarray(years)[~np.isnan(x)], x[~np.isnan(x)]
    n = len(x)
    series = list(zip(t.tolist(), x.tolist(), strict=True))
    if n < FEWEST_YEARS:
        return Trend(n, "undetermined", series=series)

    later = t[:, None] > t
    rises = (x[:, None] - x)[later]
    s = int(np.sign(rises).sum())
    tied = (x[:, None] == x).sum(axis=1)  # each of a group of t values adds its t-th part
    variance = (n * (n - 1) * (2 * n + 5) - ((tied - 1) * (2 * tied + 5)).sum()) / 18
    z = _z(s, variance)
    p = _two_sided(z)

    slopes = np.sort(rises / (t[:, None] - t)[later])
    slope = _median(slopes)
    inflation = _variance_inflation(t, x - slope * t)
    return Trend(
        years=n,
        verdict="none" if p >= 0.05 else "rising" if s > 0 else "falling",
        s=s,
        z=z,
        tau=s / len(rises),
        p=p,
        mark="**" if p < 0.01 else "*" if p < 0.05 else "",
        p_corrected=_two_sided(_z(s, variance * inflation)) if inflation > 0 else None,
        sen_slope=slope,
        sen_intercept=_median(np.sort(x)) - slope * _median(t),
        interval_95=_slope_interval(slopes, variance, 0.95),
        interval_99=_slope_interval(slopes, variance, 0.99),
        series=series,
    )


def _median(ordered: Floats) -> float:
    return float(ordered[len(ordered) // 2] + ordered[(len(ordered) - 1) // 2]) / 2


def _z(s: int, variance: float) -> float:
    return float((s - np.sign(s)) / np.sqrt(variance)) if s else 0.0


def _two_sided(z: float) -> float:
    return float(2 * ndtr(-abs(z)))


def _slope_interval(slopes: Floats, variance: float, level: float) -> tuple[float, float]:
    count, reach = len(slopes), ndtri((1 + level) / 2) * np.sqrt(variance)
    ranks = [(count - reach) / 2, (count + reach) / 2 + 1]
    low, high = np.interp(ranks, np.arange(1, count + 1), slopes)
    return float(low), float(high)


def _variance_inflation(years: Floats, detrended: Floats) -> float:
    """Hamed and Rao's, from the significant autocorrelations of the ranks, at true lags."""
    n = len(years)
    detrended = np.round(detrended - detrended[0], 9)
    ranks = np.sign(detrended[:, None] - detrended).sum(axis=1) / 2  # about their mean
    if not ranks.any():
        return 1.0
    spaced = np.zeros(int(years[-1] - years[0]) + 1)
    spaced[(years - years[0]).astype(int)] = ranks
    lags = np.arange(1, n)
    correlation = np.correlate(spaced, spaced, "full")[len(spaced) :][: n - 1] / (ranks @ ranks)
    correlation[np.abs(correlation) <= ndtri(0.975) / np.sqrt(n)] = 0
    pairs = (n - lags) * (n - lags - 1) * (n - lags - 2)
    return float(1 + 2 * (pairs @ correlation) / (n * (n - 1) * (n - 2)))
