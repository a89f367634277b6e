"""Weibull estimators. Each takes counts and gives k and c for every slice, NaN where it fails."""

from collections.abc import Callable

import numpy as np
from scipy.special import gammaln

from analysis.fitting import weibull
from analysis.fitting.counts import Counts
from stations.records import Floats

Parameters = tuple[Floats, Floats]

FEWEST_READINGS = 20  # windy ones
FEWEST_SPEEDS = 3  # distinct windy ones


def maximum_likelihood(counts: Counts) -> Parameters:
    """Solves 1/k = Σvᵏ·ln v / Σvᵏ − mean(ln v) by Newton's method, all slices together.

    c = mean(vᵏ)^(1/k), in m/s. [Studies], checked against [SciPy].
    """
    counts = counts.windy
    top = counts.speeds.max(initial=1)
    logs = np.log(counts.speeds / top)  # at most 0, so that no power overflows
    mean_log = counts.average(logs)
    with np.errstate(divide="ignore", invalid="ignore"):
        spread = np.sqrt(counts.average(logs**2) - mean_log**2)
        k = np.clip(np.pi / np.sqrt(6) / spread, *weibull.SHAPE_RANGE)
        for _ in range(60):
            powers = counts.weights * np.exp(k[..., None] * logs)
            total = powers.sum(axis=-1)
            first, second = powers @ logs / total, powers @ logs**2 / total
            step = (first - mean_log - 1 / k) / (second - first**2 + 1 / k**2)
            previous, k = k, np.clip(np.maximum(k - step, k / 2), *weibull.SHAPE_RANGE)
            if not np.any(np.abs(k - previous) > 1e-9):
                break
        k = np.where(np.abs(step) < 1e-6, k, np.nan)
        return k, top * (total / counts.total) ** (1 / k)


def moments(counts: Counts) -> Parameters:
    """Keeps the mean m and the deviation s: Γ(1 + 2/k)/Γ(1 + 1/k)² = 1 + (s/m)². [Studies]"""
    return weibull.from_moments(counts.moment(1), counts.moment(2))


def empirical(counts: Counts) -> Parameters:
    """k = (s/m)^−1.086, and c = m/Γ(1 + 1/k) in m/s. Justus's rule, as in [Studies]."""
    mean = counts.moment(1)
    k = (counts.std / mean) ** -1.086
    return k, weibull.scale_from_mean(k, mean)


def energy_pattern(counts: Counts) -> Parameters:
    """k = 1 + 3.69/E², with E = mean(v³)/m³, and c = m/Γ(1 + 1/k) in m/s. [Studies]"""
    mean = counts.moment(1)
    k = 1 + 3.69 / (counts.moment(3) / mean**3) ** 2
    return k, weibull.scale_from_mean(k, mean)


def graphical(counts: Counts) -> Parameters:
    """A line through ln(−ln(1 − P)) against ln v, at the upper edges of 1 m/s classes.

    k is its slope, and c = exp(−intercept/k) in m/s. [Studies]
    """
    edges = counts.windy.class_edges(first=1)
    below = counts.windy.cumulative(edges)
    return _probability_line(edges, below, (below > 1e-12) & (below < 1 - 1e-12))


def graphical_variant(counts: Counts) -> Parameters:
    """`graphical` with class centres, no empty class, and a last P of 1 − 1e-7.

    As Yazd's and Ardabil's [Studies] drew it.
    """
    edges = counts.windy.class_edges(first=1)
    below = counts.windy.cumulative(edges)
    occupied = np.diff(below, prepend=0) > 1e-12
    return _probability_line(edges - 0.5, np.minimum(below, 1 - 1e-7), occupied)


def wind_atlas(counts: Counts) -> Parameters:
    """Keeps mean(v³) and the share of speeds above the mean m, as [WAsP] does.

    Solves exp(−(m/c)^k) = that share, with c = (mean(v³)/Γ(1 + 3/k))^(1/3) in m/s.
    """
    mean, cube = counts.moment(1), counts.moment(3)
    with np.errstate(divide="ignore", invalid="ignore"):
        pattern = np.log(mean**3 / cube)
        target = np.log(-np.log(counts.share_above(mean)))
        k = weibull.solve_shape(lambda k: k / 3 * (pattern + gammaln(1 + 3 / k)) - target)
    return k, np.cbrt(cube / weibull.moment(k, 1, 3))


ESTIMATORS: dict[str, Callable[[Counts], Parameters]] = {
    estimator.__name__: estimator
    for estimator in (
        maximum_likelihood,
        moments,
        empirical,
        energy_pattern,
        graphical,
        wind_atlas,
        graphical_variant,
    )
}
COMPARED = tuple(ESTIMATORS)[:6]
CANDIDATES_FOR_BEST = COMPARED[:5]
LOGARITHMIC = ("maximum_likelihood", "graphical", "graphical_variant")  # these never take calms


def fit(estimator: str, counts: Counts) -> Parameters:
    """k and c of each slice that has enough to fit. Pass `counts.windy` to leave calms out."""
    windy = counts.windy
    enough = (windy.total >= FEWEST_READINGS - 1e-6) & (
        np.count_nonzero(windy.weights, axis=-1) >= FEWEST_SPEEDS
    )
    k, c = np.full((2, *enough.shape), np.nan)
    if enough.any():
        k[enough], c[enough] = ESTIMATORS[estimator](counts[enough])
    sound = (k >= weibull.SHAPE_RANGE[0]) & (k <= weibull.SHAPE_RANGE[1]) & np.isfinite(c)
    return np.where(sound, k, np.nan), np.where(sound, c, np.nan)


def _probability_line(speeds: Floats, below: Floats, used: np.ndarray) -> Parameters:
    with np.errstate(divide="ignore", invalid="ignore"):
        x = np.where(used, np.log(speeds), 0)
        y = np.where(used, np.log(-np.log1p(-below)), 0)
        n = np.where(used.sum(axis=-1) >= 2, used.sum(axis=-1), np.nan)
        mean_x, mean_y = x.sum(axis=-1) / n, y.sum(axis=-1) / n
        k = ((x * y).sum(axis=-1) / n - mean_x * mean_y) / ((x * x).sum(axis=-1) / n - mean_x**2)
        k = np.where(k >= weibull.SHAPE_RANGE[0], k, np.nan)
        return k, np.exp(mean_x - mean_y / k)
