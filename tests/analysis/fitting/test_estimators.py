import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

from analysis.fitting import weibull
from analysis.fitting.counts import Columns, rounding_widths
from analysis.fitting.estimators import COMPARED, ESTIMATORS, fit
from analysis.fitting.goodness import goodness
from analysis.wind.pipeline import assess
from analysis.wind.profiles import PROFILES
from tests.analysis.made_up import drawn, times

KNOT = 1852 / 3600


def counts_of(speeds):
    columns = Columns.of(np.asarray(speeds, float))
    return columns.counts(columns.count())


def fitted(estimator, speeds):
    k, c = fit(estimator, counts_of(speeds).windy)
    return k[0], c[0]


def sample(k, c, size=20_000, seed=0):
    return c * np.random.default_rng(seed).weibull(k, size)


@pytest.mark.parametrize("k", [0.8, 1.3, 2, 3.5])
@pytest.mark.parametrize("step", [1, KNOT, 0.1])
def test_likelihood_agrees_with_scipy(k, step):
    speeds = np.round(sample(k, 6, 2000) / step) * step
    shape, _, scale = stats.weibull_min.fit(speeds[speeds > 0], floc=0)
    assert fitted("maximum_likelihood", speeds) == approx((shape, scale), rel=2e-4)


def test_every_slice_agrees_with_scipy():
    record = drawn(times(), step=1)
    result = assess(record, profile=PROFILES["sistan"])
    month = record.time.astype("datetime64[M]")
    slices = {
        "2002": (result.years[1], month >= np.datetime64("2002-01")),
        "03": (result.months[2], month.astype(int) % 12 == 2),
        "djf": (result.seasons[0], np.isin(month.astype(int) % 12, [11, 0, 1])),
        "2001-07": (result.year_months[6], month == np.datetime64("2001-07")),
    }
    for key, (period, rows) in slices.items():
        shape, _, scale = stats.weibull_min.fit(record.speed[rows & (record.speed > 0)], floc=0)
        assert period.key == key
        assert (period.k, period.c) == approx((shape, scale), rel=2e-4)


@settings(max_examples=15)
@given(k=st.floats(1.4, 3.2), c=st.floats(4, 11), seed=st.integers(0, 1000))
def test_estimators_recover_a_known_law(k, c, seed):
    speeds = sample(k, c, seed=seed)
    for estimator in COMPARED:
        assert fitted(estimator, speeds) == approx((k, c), rel=0.06), estimator


@pytest.mark.parametrize("estimator", ["maximum_likelihood", "moments", "graphical", "wind_atlas"])
def test_a_shape_below_one_is_recovered(estimator):
    assert fitted(estimator, sample(0.85, 3, 200_000)) == approx((0.85, 3), rel=0.04)


def test_closed_forms_by_hand():
    # Mean 4, population variance 8/3 and mean cube 96.
    speeds = [2, 4, 6] * 10
    assert fitted("empirical", speeds)[0] == approx((np.sqrt(8 / 3) / 4) ** -1.086)
    assert fitted("energy_pattern", speeds)[0] == approx(1 + 3.69 / 1.5**2)
    law = stats.weibull_min(fitted("moments", speeds)[0], scale=fitted("moments", speeds)[1])
    assert (law.mean(), law.var()) == approx((4, 8 / 3))


def test_the_atlas_fit_keeps_the_power_and_the_share_above_the_mean():
    # The mean, 4, lies in the middle of its own rounding interval, so half the speeds exceed it.
    k, c = fitted("wind_atlas", [2, 4, 6] * 10)
    law = stats.weibull_min(k, scale=c)
    assert (law.moment(3), law.sf(4)) == approx((96, 0.5))


@pytest.mark.parametrize("estimator", ESTIMATORS)
@pytest.mark.parametrize("speeds", [[5] * 100, [4, 5] * 50, [1, 2, 3, 4, 5], [0] * 100])
def test_ties_and_tiny_samples_give_no_fit(estimator, speeds):
    assert np.isnan(fitted(estimator, speeds)).all()


@pytest.mark.parametrize("step", [1, KNOT, 1 / 3.6, 0.1])
def test_the_rounding_step_is_recognised(step):
    speeds, readings = np.unique(np.round(sample(2, 7) / step) * step, return_counts=True)
    assert set(rounding_widths(speeds, readings)[speeds > 0]) == {step}


def test_goodness_agrees_with_scipy():
    speeds = np.maximum(np.round(sample(2, 5, 3000)), 1)
    found = goodness(counts_of(speeds), np.array([2.0]), np.array([5.0]))
    # Expected counts fall under 5 beyond 12.5 m/s: 3000·exp(−6.25) = 5.8.
    edges = np.array([0, *np.arange(1.5, 13), np.inf])
    seen = np.histogram(speeds, edges)[0]
    expected = 3000 * np.diff(stats.weibull_min.cdf(edges, 2, scale=5))
    reference = stats.chisquare(seen, expected, ddof=2)
    assert (found.chi_square[0], found.p[0]) == approx((reference.statistic, reference.pvalue))
    assert found.degrees_of_freedom[0] == len(seen) - 3
    assert found.ks_distance[0] == approx(np.abs(np.cumsum(seen - expected)).max() / 3000)
    cube = stats.weibull_min.moment(3, 2, scale=5)
    assert found.power_error[0] == approx(cube / np.mean(speeds**3) - 1)


def test_the_law_agrees_with_scipy():
    law = stats.weibull_min(1.7, scale=6.2)
    assert (weibull.mean(1.7, 6.2), weibull.std(1.7, 6.2)) == approx((law.mean(), law.std()))
    assert weibull.speed_exceeded(1.7, 6.2, 0.1) == approx(law.isf(0.1))
    assert weibull.most_probable_speed(0.9, 6.2) == 0
