"""A made-up site whose wind is 1.15 times its reference's, with noise."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from analysis.wind.inputs import Reference, Site
from analysis.wind.pipeline import assess
from analysis.wind.profiles import RECOMMENDED
from tests.masts import record_of, reference_table
from windsite.synthetic import draw_reference

DAY = 24


@pytest.fixture(scope="module")
def long():
    return record_of(reference_table(), "speed 50 m (m/s)")


@pytest.fixture(scope="module")
def truth(long):
    noise = np.random.default_rng(3).normal(0, 1.5, len(long))
    return replace(long, speed=np.maximum(1.15 * long.speed + noise, 0).round(1))


def corrected(site, record, distance=None):
    return assess(site, Site(50), reference=Reference("model", record, distance))


def said(result):
    return " ".join(map(str, result.caveats + result.notes))


def test_a_winters_record_is_provisional_until_it_is_corrected(truth, long):
    winter, whole = truth[-100 * DAY :], assess(truth, Site(50))
    alone, result = assess(winter, Site(50)), corrected(winter, long)
    assert alone.verdict.provisional
    assert alone.whole.mean_speed < 0.95 * whole.whole.mean_speed
    assert not result.verdict.provisional
    assert result.whole.mean_speed == approx(whole.whole.mean_speed, rel=0.01)
    assert result.whole.power_density == approx(whole.whole.power_density, rel=0.03)
    assert result.long_term.uncertainty == 0.04
    assert (result.first, result.whole.readings) == (alone.first, 100 * DAY)


def test_a_three_hourly_station_of_a_year_has_the_lower_floor(truth, long):
    result = corrected(truth[-370 * DAY :: 3], long)
    assert result.long_term.uncertainty == 0.02
    assert result.long_term.mean_speed == approx(truth.speed.mean(), rel=0.01)


def test_a_reference_that_cannot_help_is_declined_with_its_cause(truth, long):
    site = truth[-200 * DAY :]
    causes = {
        "only 30 whole days": long[: -170 * DAY],
        "only 0 whole days": long[: 400 * DAY],
        "too weak": replace(long, speed=long.speed[::-1]),
        "site's own readings": truth,
        "lacks part of the year": long[-250 * DAY :],
        "no readings": long[:0],
    }
    for cause, record in causes.items():
        result = corrected(site, record)
        assert cause in str(result.long_term.declined)
        assert result.verdict == assess(site, Site(50)).verdict


def test_a_wrong_clock_and_a_far_reference_are_told(truth, long):
    site = truth[-200 * DAY :]
    result = corrected(replace(site, time=site.time + 4 * 3600), long, distance=250)
    assert result.long_term.best_shift == 4
    assert "+4 hours" in said(result)
    assert "250 km" in said(result)


def test_a_chosen_period_is_as_it_was_measured(truth, long):
    period = replace(RECOMMENDED, start=truth.time[-150 * DAY].item().date())
    assert assess(truth, Site(50), period, reference=Reference("model", long)).long_term is None


@pytest.mark.parametrize("shared_step", [True, False])
def test_a_step_that_the_reference_shares_is_weather(shared_step):
    table = draw_reference(2006, np.datetime64("2020-12-31").item(), seed=4)
    steady = record_of(table, "speed 50 m (m/s)")[::3]
    rise = np.where(steady.time >= np.datetime64("2013"), 1.4, 1)
    noise = np.random.default_rng(5).lognormal(0, 0.1, len(steady))
    site = replace(steady, speed=(steady.speed * rise * noise).round(1))
    result = corrected(site, replace(steady, speed=steady.speed * rise) if shared_step else steady)
    step = max(result.steps, key=lambda step: step.statistic)
    assert step.shared is shared_step


def test_a_year_is_left_alone_where_the_reference_has_other_seasons(truth, long):
    year = truth[-366 * DAY :]
    season = 1 + 0.2 * np.sin(2 * np.pi * np.arange(len(year)) / len(year))
    result = corrected(replace(year, speed=(year.speed * season).round(1)), long)
    assert result.long_term.r2_daily > 0.7
    assert "On months held out" in str(result.long_term.declined)
