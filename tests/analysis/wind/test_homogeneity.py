from dataclasses import astuple

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

from analysis.wind.homogeneity import find_steps
from analysis.wind.homogeneity.splits import LEVELS, best_split, critical_value, penalties
from scripts import critical_values
from scripts.validation.homogeneity import both_results, cases
from tests.cases import CASES


def months(count, first="1990-01"):
    return np.datetime64(first) + np.arange(count)


def winds(count, seed=0, phi=0.0):
    noise = lfilter([1], [1, -phi], np.random.default_rng(seed).normal(0, 0.25, count))
    return 4 + np.sin(np.arange(count) * np.pi / 6) + noise


@pytest.mark.parametrize("level", ["0.99", "0.95"])
@pytest.mark.parametrize("case", range(10))
def test_agrees_with_rhtests(case, level):
    path = cases(CASES)[case]
    found, expected = both_results(path, level)
    for step, point in zip(found.steps, expected["change_points"], strict=True):
        assert step.last_month_before == point["last_month_before_shift"]
        assert step.verdict == point["verdict"].lower()
        assert step.statistic == pytest.approx(point["statistic"], rel=1e-4)
        assert step.size == pytest.approx(point["step_size"], rel=1e-4)
        for name in ("critical", "critical_low", "critical_high"):
            assert getattr(step, name) == pytest.approx(point[name], rel=0.02)
        assert step.confidence_if_documented == pytest.approx(
            point["confidence_if_documented"], abs=1e-4
        )
    assert found.trend == pytest.approx(expected["trend_per_month"], rel=1e-4)
    assert found.trend_interval == pytest.approx(expected["trend_95_interval"], abs=1e-6)
    assert astuple(found.autocorrelation) == pytest.approx(
        [expected[f"autocorrelation{bound}"] for bound in ("", "_low", "_high")], abs=1e-6
    )
    adjusted = pd.read_csv(path.with_suffix(".adjusted.csv"))[f"adjusted_{level}"]
    np.testing.assert_allclose(found.adjusted, adjusted, atol=1e-4)


@pytest.mark.parametrize(
    ("n", "expected"),
    [
        (36, (1.031508, 1.036891, 0.982160)),
        (60, (1.030776, 1.040689, 0.983600)),
        (100, (1.004917, 1.045672, 0.986000)),
        (240, (0.935641, 1.059237, 0.994400)),
        (480, (0.857797, 1.069360, 1.000000)),
        (600, (0.831511, 1.070793, 1.000000)),
    ],
)
def test_the_penalty_has_the_values_of_rhtests(n, expected):
    assert penalties(n)[[10, n // 4, n // 2]] == pytest.approx(expected, abs=1e-6)


def test_the_penalty_is_positive_at_every_length():
    assert all((penalties(n)[10:-10] > 0).all() for n in range(20, 2400))


@pytest.mark.parametrize(
    ("n", "phi", "at_95", "at_99"),
    [
        (20, 0, 4.37, 8.25),
        (30, 0.2, 12.49, 18.93),
        (60, 0, 10.24, 14.41),
        (60, 0.5, 28.03, 40.23),
        (100, -0.2, 7.39, 10.09),
        (100, 0.3, 18.85, 26.11),
        (200, 0, 11.03, 14.81),
        (200, 0.2, 16.11, 21.75),
        (300, 0.5, 31.81, 43.06),
        (400, 0.1, 13.68, 18.25),
        (600, 0, 11.40, 15.15),
        (600, 0.75, 73.95, 100.37),
    ],
)
def test_the_table_has_the_values_of_rhtests(n, phi, at_95, at_99):
    assert critical_value(n, phi, 0.95) == pytest.approx(at_95, rel=0.01)
    assert critical_value(n, phi, 0.99) == pytest.approx(at_99, rel=0.01)


@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.parametrize("n", [20, 33, 300, 2000])
def test_critical_values_stay_positive_and_rise_with_autocorrelation(n, level):
    """Near 1, the shortest series' wandering is mostly taken for a trend, and the rise ends."""
    values = [critical_value(n, phi, level) for phi in np.linspace(-1, 1, 41)]
    assert min(values) > 0
    rising = values if n > 20 else values[:-4]
    assert rising == sorted(rising)


def test_the_script_simulates_the_statistic_that_the_test_uses():
    noise = np.random.default_rng(1).standard_normal((150, 20), np.float32)
    series, sums = critical_values.autoregress(noise, 0.6)
    expected = [best_split(np.arange(150.0), column.astype(float))[1] for column in series.T]
    assert critical_values.largest_statistics(series, sums) == pytest.approx(expected, rel=1e-3)


def test_the_script_reproduces_a_value_of_rhtests():
    quantiles = critical_values.simulate(20_000, (0.5,), (60,))
    assert quantiles[LEVELS.index(0.95), 0, 0] == pytest.approx(28.03, rel=0.03)


def test_false_alarms_are_about_as_rare_as_the_level_says():
    results = [find_steps(months(240), winds(240, seed, 0.3), 0.95) for seed in range(400)]
    alarms = [any(step.verdict == "yes" for step in result.steps) for result in results]
    assert 0.02 < np.mean(alarms) < 0.1


def test_a_step_in_a_gap_is_dated_by_the_last_month_with_a_value():
    values = winds(240) + 1.5 * (np.arange(240) >= 120)
    values[114:126] = np.nan
    present = ~np.isnan(values)
    found = find_steps(months(240), values)
    (step,) = found.steps
    assert (step.last_month_before, step.verdict) == ("1999-06", "yes")
    assert step.size == pytest.approx(1.5, abs=0.15)
    assert find_steps(months(240)[present], values[present]).steps == found.steps


def test_a_calendar_month_that_never_has_a_value_drops_out():
    values = winds(240) + 1.5 * (np.arange(240) >= 120)
    values[::12] = np.nan
    (step,) = find_steps(months(240), values).steps
    assert (step.last_month_before, step.verdict) == ("1999-12", "yes")


def test_a_step_with_no_noise_has_a_finite_statistic():
    (step,) = find_steps(months(120), np.repeat([3.0, 5.0], 60)).steps
    assert (step.last_month_before, step.verdict) == ("1994-12", "yes")
    assert step.size == pytest.approx(2)
    assert np.isfinite(step.statistic)


@pytest.mark.parametrize(
    ("values", "reason"),
    [
        ([], "has 0"),
        (winds(19), "needs 20 monthly means, and the record has 19"),
        (np.full(60, np.nan), "has 0"),
        (np.where(np.arange(120) % 5 % 2 == 1, winds(120), np.nan), "consecutive months"),
        (np.zeros(60), "constant"),
        (np.full(60, 4.1), "constant"),
        (3 + 0.01 * np.arange(65), "follow a line"),
        (np.resize(winds(12), 60) + 0.01 * np.arange(60), "follow a line"),
    ],
)
def test_a_series_that_cannot_be_tested_says_why(values, reason):
    found = find_steps(months(len(values)), values)
    assert reason in str(found.untested)
    assert (found.steps, found.trend) == ([], None)


@pytest.mark.filterwarnings("error")
def test_short_gappy_and_rounded_series_give_numbers_or_a_reason():
    random = np.random.default_rng(2)
    for seed in range(300):
        count = random.integers(20, 70)
        values = winds(count, seed, random.uniform(-0.9, 0.99)).round(random.integers(0, 3))
        values[random.random(count) < random.uniform(0, 0.5)] = np.nan
        found = find_steps(months(count, "2001-07"), values, random.choice(LEVELS))
        if not found.untested:
            figures = [number for step in found.steps for number in astuple(step)[2:]]
            assert np.isfinite([found.trend, *found.trend_interval, *figures]).all()


def test_months_out_of_order_and_unknown_levels_are_errors():
    with pytest.raises(ValueError, match="ascend"):
        find_steps(months(60)[::-1], winds(60))
    with pytest.raises(ValueError, match="level"):
        find_steps(months(60), winds(60), 0.5)
