import numpy as np
import pymannkendall
import pytest
from pytest import approx
from scipy import stats

from analysis.wind.extremes import return_speeds
from analysis.wind.trends import trend


def series(seed, size=25):
    """Autocorrelated, with a drift and with ties."""
    noise = np.random.default_rng(seed).normal(size=size + 3)
    return np.round(4 + 0.02 * np.arange(size) + np.convolve(noise, [0.15] * 4, "valid"), 1)


@pytest.mark.parametrize("seed", range(8))
def test_agrees_with_pymannkendall(seed):
    values = series(seed)
    ours, theirs = trend(2000 + np.arange(25), values), pymannkendall.original_test(values)
    assert (ours.s, ours.z, ours.tau, ours.p) == approx((theirs.s, theirs.z, theirs.Tau, theirs.p))
    assert ours.sen_slope == approx(theirs.slope)
    words = {"increasing": "rising", "decreasing": "falling", "no trend": "none"}
    assert ours.verdict == words[theirs.trend]


@pytest.mark.parametrize("seed", range(8))
def test_the_autocorrelation_correction_agrees_with_pymannkendall(seed):
    values = series(seed) + np.random.default_rng(seed).normal(0, 0.01, 25)
    theirs = pymannkendall.hamed_rao_modification_test(values)
    assert trend(2000 + np.arange(25), values).p_corrected == approx(theirs.p, abs=1e-9)


def test_gap_years_keep_their_place():
    years = np.arange(2000, 2025)
    values = np.where((years < 2006) | (years > 2018), 3 + 0.1 * (years - 2000), np.nan)
    found = trend(years, values)
    assert (found.years, found.sen_slope, found.mark) == (12, approx(0.1), "**")
    assert found.sen_intercept + 2010 * found.sen_slope == approx(4)


@pytest.mark.parametrize("level", [95, 99])
def test_the_slope_interval_agrees_with_scipy(level):
    years, values = np.arange(60), np.random.default_rng(1).normal(size=60)
    theirs = stats.theilslopes(values, years, level / 100)
    ours = getattr(trend(years, values), f"interval_{level}")
    assert ours == approx((theirs.low_slope, theirs.high_slope), abs=1e-4)  # SciPy rounds ranks


def test_short_and_constant_series():
    short = trend(np.arange(9), np.arange(9.0))
    assert (short.verdict, short.p) == ("undetermined", None)
    constant = trend(np.arange(12), np.full(12, 3.0))
    assert (constant.verdict, constant.p, constant.sen_slope) == ("none", 1, 0)


def test_return_speeds_recover_a_gumbel_law_and_their_intervals_cover_it():
    law, random = stats.gumbel_r(20, 3), np.random.default_rng(0)
    for found in return_speeds(law.rvs(50_000, random_state=random)):
        assert found.speed == approx(law.isf(1 / found.years), rel=0.01)
    fifty = [return_speeds(law.rvs(60, random_state=random))[2] for _ in range(400)]
    assert 0.88 < np.mean([one.low < law.isf(1 / 50) < one.high for one in fifty]) < 0.99
    assert return_speeds(np.arange(9.0)) == []
