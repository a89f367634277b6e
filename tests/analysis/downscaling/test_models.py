"""The statistics, on series whose law is known."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from analysis.downscaling.daily import Daily, Years
from analysis.downscaling.generator import SpeedGenerator
from analysis.downscaling.regression import fit
from analysis.downscaling.screening import choose, screen
from analysis.downscaling.validation import distribution, score
from analysis.downscaling.within_day import DayShapes, daily_means
from stations.records import Record
from tests.analysis.downscaling import worlds

DAYS = worlds.predictors().days
FLOW = DAYS.matrix(["p__f"])
NOISE = np.random.default_rng(4).normal(size=len(DAYS))


def generator(speed, **options):
    settings = {"grouping": "annual", "transform": "none", "lag": False, **options}
    return SpeedGenerator.calibrate(speed, FLOW, DAYS.month, **settings)


def simulated(model, members=10):
    return model.simulate(FLOW, DAYS.month, members, np.random.default_rng(8))


def test_scores():
    scores = score(np.array([2.0, 4, 0, 6]), np.array([3.0, 2, 1, 6]))
    # Errors 1, −2, 1, 0; the observations' variance is 5.
    assert (scores.bias, scores.mae, scores.mse, scores.nse) == approx((0, 1, 1.5, 0.7))
    assert (scores.rmse, scores.mape) == approx((1.5**0.5, 100 / 3))


def test_screening_agrees_with_scipy():
    values = 0.04 * DAYS["temp"] + NOISE
    found = screen(values, DAYS, ["temp", "p__u"])[0]
    assert (found.r, found.p) == approx(tuple(stats.pearsonr(values, DAYS["temp"])))
    march = DAYS.month == 2
    r = stats.pearsonr(values[march], DAYS["temp"][march]).statistic
    assert found.monthly_r_squared[2] == approx(r**2)


def test_stepwise_choice_finds_the_true_predictors():
    values = DAYS["p__u"] - 0.5 * DAYS["temp"] + NOISE
    assert sorted(choose(values, DAYS, list(DAYS.columns), "monthly")) == ["p__u", "temp"]


def test_december_belongs_to_winter():
    slope = np.where(np.isin(DAYS.month, [11, 0, 1]), 3, 1)
    model = fit(slope * FLOW[:, 0], FLOW, DAYS.month, "seasonal")
    assert model.coefficients[:, 1] == approx([3, 1, 1, 1])


@pytest.mark.parametrize(
    ("transform", "power"), [("two_thirds", 1.5), ("square_root", 2), ("fourth_root", 4)]
)
def test_the_ensemble_restores_the_variance(transform, power):
    speed = (2 + 0.2 * FLOW[:, 0] + 0.3 * NOISE) ** power
    model = generator(speed, transform=transform)
    assert model.amount.coefficients[0] == approx([2, 0.2], abs=0.02)
    assert distribution(simulated(model)).std == approx(speed.std(), 0.03)
    assert model.expected(FLOW, DAYS.month).mean() == approx(speed.mean(), 0.005)


def test_the_lag_term_restores_persistence():
    speed = np.full(len(DAYS), 10.0)
    for day in range(1, len(speed)):
        speed[day] = 4 + 0.6 * speed[day - 1] + 0.5 * FLOW[day, 0] + NOISE[day]
    members = simulated(generator(speed, lag=True))
    assert distribution(members).autocorrelation == approx(0.6, abs=0.03)
    assert distribution(simulated(generator(speed))).autocorrelation == approx(0, abs=0.03)


def test_the_conditional_form_keeps_calm_days_and_their_cause():
    windy = np.random.default_rng(5).random(len(DAYS)) < 0.7 + 0.1 * FLOW[:, 0]
    speed = np.where(windy, 5 + 0.5 * NOISE, 0)
    model = generator(speed, calm_threshold=0.5, lag=True)
    members = simulated(model)
    assert (members == 0).mean() == approx(0.3, abs=0.02)
    assert (members[:, FLOW[:, 0] > 1] == 0).mean() == approx(0.15, abs=0.03)
    assert members[members > 0].mean() == approx(5, 0.01)
    assert model.expected(FLOW, DAYS.month).mean() == approx(3.5, 0.03)


def test_a_day_that_lacks_its_night_has_no_mean():
    record = worlds.readings()
    days = daily_means(record[np.arange(len(record)) != 4])
    assert np.isnan(days["speed"][1])
    assert days["speed"][[0, 2]] == approx(worlds.daily().speed[[0, 2]])


def test_restored_days_keep_their_means():
    dates, speed = np.arange("2050-01-01", "2050-01-04", dtype="datetime64[D]"), [3, np.nan, 0]
    restored = DayShapes.of(worlds.readings()).restore(
        dates, np.array(speed), np.random.default_rng(0)
    )
    assert restored.speed == approx([*3 * worlds.COURSE, 0, 0, 0, 0])


def test_one_reading_a_day_shows_no_course():
    means = worlds.daily()
    assert DayShapes.of(Record.of(means.start, means.speed)) is None


@pytest.mark.parametrize("calendar", ["365", "360"])
def test_a_models_seasons_never_slip(calendar):
    days = Daily(Years(2001, 2100), calendar, {})
    dates, rows = days.real_days()
    assert (days.month[rows] == dates.astype("datetime64[M]").astype(int) % 12).all()
