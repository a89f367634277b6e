"""How well a Weibull distribution matches counts, over 1 m/s classes."""

from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc

from analysis.fitting import weibull
from analysis.fitting.counts import Counts, sums_by
from stations.records import Floats

FEWEST_EXPECTED = 5


@dataclass(frozen=True)
class Goodness:
    """Each field has the shape of k, and is NaN where there is no fit."""

    chi_square: Floats
    degrees_of_freedom: Floats
    p: Floats
    ks_distance: Floats
    rmse: Floats
    r_squared: Floats
    power_error: Floats


def goodness(counts: Counts, k: Floats, c: Floats) -> Goodness:
    """χ² = Σ(O − E)²/E, with each tail merged until E ≥ 5, and the other measures. [Studies]

    k and c (m/s) are [slice], or [estimator, slice].
    """
    # Without calms nothing is reported below 0.5 m/s, so that class joins the next.
    edges = counts.class_edges(first=0 if np.any(counts.speeds == 0) else 1)
    seen_below = counts.cumulative(edges)
    fitted_below = 1 - weibull.share_above(k[..., None], c[..., None], edges)
    seen = np.diff(seen_below, prepend=0, append=1)
    fitted = np.diff(fitted_below, prepend=0, append=1)

    # Classes beyond a slice's own top speed are not counted as hits.
    in_range = np.cumsum(seen[..., ::-1], axis=-1)[..., ::-1] > 1e-12
    readings = counts.total[..., None]
    with np.errstate(divide="ignore", invalid="ignore"):
        classes = in_range.sum(axis=-1)
        squares = ((seen - fitted) ** 2 * in_range).sum(axis=-1)
        spread = (seen**2).sum(axis=-1) - 1 / classes
        chi_square, merged = _chi_square(seen * readings, fitted * readings)
        freedom = np.where(merged > 3, merged - 3, np.nan)  # less the total, k and c
        return Goodness(
            chi_square=np.where(merged > 1, chi_square, np.nan),
            degrees_of_freedom=freedom,
            p=chdtrc(freedom, chi_square),
            ks_distance=np.abs(seen_below - fitted_below).max(axis=-1),
            rmse=np.sqrt(squares / classes),
            r_squared=1 - squares / spread,
            power_error=weibull.moment(k, c, 3) / counts.moment(3) - 1,
        )


def _chi_square(seen: Floats, expected: Floats) -> tuple[Floats, Floats]:
    """χ² and its number of classes, each tail merged until it expects FEWEST_EXPECTED."""
    size = expected.shape[-1]
    large = expected >= FEWEST_EXPECTED
    index = np.arange(size)
    first = large.argmax(axis=-1)[..., None]
    last = size - 1 - large[..., ::-1].argmax(axis=-1)[..., None]
    first = first - ((expected * (index < first)).sum(axis=-1, keepdims=True) >= FEWEST_EXPECTED)
    last = last + ((expected * (index > last)).sum(axis=-1, keepdims=True) >= FEWEST_EXPECTED)

    rows = np.arange(first.size).reshape(first.shape)
    group = (rows * size + np.clip(index, first, last)).ravel()
    seen, expected = (
        sums_by(group, np.broadcast_to(part, large.shape).ravel(), large.size).reshape(large.shape)
        for part in (seen, expected)
    )
    terms = np.where(expected > 0, (seen - expected) ** 2 / expected, 0)
    return terms.sum(axis=-1), np.where(large.any(axis=-1), (last - first + 1)[..., 0], 0)
