"""The whole pipeline, on records whose answers follow from how they were made."""

import json
from dataclasses import replace
from datetime import date
from math import exp, gamma, log

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from analysis.serialization import pack, unpack
from analysis.turbines.catalogue import built_in
from analysis.wind import density, verdicts
from analysis.wind.inputs import Site, StepDecision
from analysis.wind.pipeline import assess
from analysis.wind.profiles import PROFILES, RECOMMENDED
from stations.flags import Flag
from stations.records import Frequencies, Means, Record
from tests.analysis.made_up import drawn, times, with_step

LONG = drawn(times("2001-01-01", "2013-01-01"))


def with_speed(record, speed):
    return replace(record, speed=speed)


def at(result, height):
    return next(row for row in result.whole.heights if row.height == height)


def test_figures_are_over_all_hours():
    result = assess(LONG)
    c = 7 * 5 ** (1 / 7)
    assert result.verdict.mean_speed == approx(0.8 * c * gamma(1.5), rel=0.01)
    assert result.verdict.power_density == approx(0.8 * 0.6125 * c**3 * gamma(2.5), rel=0.02)
    assert result.verdict.existence_hours == approx(0.8 * 8766, rel=0.01)
    running = exp(-((3 / c) ** 2)) - exp(-((25 / c) ** 2))
    assert result.verdict.operating_hours == approx(0.8 * 8766 * running, rel=0.01)
    highest = c * (-log(4000 / (0.8 * 8766) + exp(-((25 / c) ** 2)))) ** 0.5
    assert result.verdict.highest_cut_in == approx(highest, rel=0.02)
    assert (result.verdict.resource_class, result.verdict.recommendation) == ("good", "utility")
    curve = result.durations[1]
    assert curve.hours[curve.speeds.index(10)] == approx(0.8 * 8766 * exp(-100 / c**2), rel=0.02)
    assert sum(month.assessed.energy_density for month in result.months) == approx(
        result.whole.assessed.energy_density
    )


def test_a_published_profile_shows_the_recommended_verdict_beside_its_own():
    result = assess(LONG, profile=PROFILES["sistan"])
    assert result.verdict.power_density == approx(result.recommended.power_density / 0.8, rel=0.02)
    assert "windy hours alone" in " ".join(map(str, result.caveats))


def test_the_best_estimator_is_the_one_of_lowest_chi_square():
    result = assess(LONG, profile=PROFILES["east-azerbaijan"])
    scores = {fit.estimator: fit.chi_square for fit in result.fits}
    assert list(scores.values()) == sorted(scores.values())
    del scores["wind_atlas"]
    assert result.estimator == min(scores, key=scores.get)


@pytest.mark.parametrize(
    ("site", "law", "factor"),
    [
        (Site(), "power", 5 ** (1 / 7)),
        (Site(shear_exponent=0.2), "power", 5**0.2),
        (Site(roughness=0.1), "logarithmic", log(500) / log(100)),
        (Site(anemometer_height=25), "power", 2 ** (1 / 7)),
    ],
)
def test_height_laws(site, law, factor):
    result = assess(drawn(times()), site)
    assert (result.height_law, at(result, 50).c / result.whole.c) == (law, approx(factor))


def test_air_densities():
    record, high = drawn(times()), Site(elevation=1400)
    assert density.standard_atmosphere(2000) == approx(1.0065, abs=2e-4)  # ICAO's table
    linear = assess(record, high, replace(RECOMMENDED, density="linear"))
    assert linear.whole.air_density == approx(1.225 - 0.16716)
    weather = replace(record, temperature=np.full(len(record), 26.85))
    measured = assess(replace(weather, pressure=np.full(len(record), 861.15)), high)
    assert (measured.density_source, measured.whole.air_density) == ("measured", approx(1.0))
    at_sea_level = assess(replace(weather, pressure=np.full(len(record), 1013.0)), high)
    # ICAO's table has 856.0 hPa and 279.05 K at 1,400 m.
    assert at_sea_level.density_source == "temperature"
    assert at_sea_level.whole.air_density == approx(85600 / 287.05 / 300, rel=1e-4)
    assert "about 1013 hPa, where the station's elevation calls for 856" in str(
        at_sea_level.notes[0]
    )
    assert not any("hPa" in str(note) for note in measured.notes)
    by_pressure = assess(replace(record, pressure=np.full(len(record), 861.15)), high)
    assert by_pressure.density_source == "pressure"
    assert by_pressure.whole.air_density == approx(300 / 279.05, rel=1e-4)
    assert assess(record, high).whole.air_density == approx(85600 / 287.05 / 279.05, rel=1e-4)
    assert assess(weather).whole.air_density == 1.225  # a temperature, but at what height?


def test_thinner_air_lowers_every_yield():
    low, high = (assess(LONG, Site(elevation=z), turbines=built_in()).yields for z in (0, 2000))
    assert len(low) == len(built_in())
    for thick, thin in zip(low, high, strict=True):
        assert thin.p90 < thin.p75 < thin.p50 < thick.p50
        assert thick.capacity_factor == approx(thick.p50 * 1000 / thick.rated_power / 8766)
    assert [one.best for one in low].count(True) == 1


@settings(max_examples=12)
@given(k=st.floats(1.2, 3), c=st.floats(3, 10), more=st.floats(0.05, 0.6), seed=st.integers(0, 99))
def test_more_calms_never_raise_power_or_hours(k, c, more, seed):
    record = drawn(times(end="2002-01-01"), k, c, seed=seed, step=1)
    stilled = np.random.default_rng(seed + 100).random(len(record)) < more
    before = assess(record).verdict
    after = assess(with_speed(record, np.where(stilled, 0, record.speed))).verdict
    assert after.power_density < before.power_density
    assert after.operating_hours < before.operating_hours
    assert after.existence_hours < before.existence_hours


def test_a_part_year_does_not_overweight_its_season():
    record = drawn(times("2001-06-01", "2002-09-01"), calm=0)
    summer = np.isin(record.time.astype("datetime64[M]").astype(int) % 12, [5, 6, 7])
    result = assess(with_speed(record, np.where(summer, 10.0, 2.0)))
    assert result.whole.mean_speed == approx(2 + 8 * 92 / 365.25)


def test_a_change_of_schedule_does_not_overweight_a_time_of_day():
    time = np.concatenate([times(end="2002-01-01", hours=6), times(start="2002-01-01")])
    noon = time.astype("datetime64[h]").astype(int) % 24 == 12
    assert assess(Record.of(time, np.where(noon, 10.0, 2.0))).whole.mean_speed == approx(3)


@pytest.mark.parametrize("profile", PROFILES.values(), ids=PROFILES)
def test_special_reports_in_storms_do_not_bias_the_figures(profile):
    record = drawn(times())
    storms = np.flatnonzero(record.speed > 12)
    extra = np.concatenate([record.time[storms] + 600 * minutes for minutes in (1, 2, 3, 4, 5)])
    time, speed = np.r_[record.time, extra], np.r_[record.speed, np.tile(record.speed[storms], 5)]
    dense = Record.of(time[time.argsort()], speed[time.argsort()])
    plain = Record.of(record.time, record.speed)
    assert assess(dense, profile=profile).whole.power_density == approx(
        assess(plain, profile=profile).whole.power_density, rel=1e-3
    )


def test_flagged_readings_and_those_outside_the_period_are_left_out():
    record = drawn(times())
    record.speed[5], record.flags[5] = 900, Flag.SPEED_RANGE
    assert assess(record).observed.max_speed < 30
    one_day = assess(record, profile=RECOMMENDED.within(date(2002, 3, 1), date(2002, 3, 1)))
    assert (one_day.quality.valid, one_day.last.hour) == (8, 21)


def test_the_rose_keeps_calms_apart():
    record = drawn(times(), calm=0.5)
    direction = np.where(record.speed == 0, 0, np.where(record.speed > 5, 90.0, 220.0))
    rose = assess(replace(record, direction=direction)).description.rose
    assert (rose.prevailing, rose.second_prevailing) == (90, 210)
    assert (rose.strongest, rose.weakest, rose.shares[0]) == (90, 210, 0)
    assert sum(rose.shares) + rose.calm_share == approx(1)
    assert rose.calm_share == approx(0.5, abs=0.02)


def test_the_description():
    described = assess(LONG, Site(utc_offset=3.5)).description
    assert [hour.local for hour in described.hours] == [(3.5 + 3 * i) % 24 for i in range(8)]
    for percent, speed in described.percentiles.items():
        assert speed == approx(7 * (-log((1 - int(percent) / 100) / 0.8)) ** 0.5, rel=0.02)
    assert described.daytime_percentiles == approx(described.percentiles, rel=0.02)
    assert described.histogram.observed == approx(described.histogram.fitted, abs=0.005)
    # The mean of 240 independent readings, whose own coefficient of variation is 0.77.
    assert np.mean(described.monthly_variation) == approx(0.77 / 240**0.5, rel=0.2)


@pytest.mark.parametrize(
    ("record", "reason"),
    [
        (drawn(times(end="2001-07-01")), "less than one full year"),
        (LONG[np.random.default_rng(0).random(len(LONG)) < 0.6], "of the expected readings"),
    ],
)
def test_a_thin_record_is_provisional(record, reason):
    result = assess(record)
    assert (result.verdict.provisional, result.verdict.confidence) == (True, "low")
    assert reason in str(result.caveats[0])
    assert not assess(drawn(times(end="2002-01-01"))).verdict.provisional


def test_a_step_is_corrected_only_when_the_profile_or_staff_say_so():
    record = with_step(1.3)
    plain = assess(record)
    (step,) = plain.steps
    assert (step.last_month_before, step.ratio) == ("2006-12", approx(1.3, rel=0.03))
    assert plain.trend.crosses_step and not step.applied
    accepted = assess(record, decisions=[StepDecision("2006-12", "accepted")])
    assert accepted.base_period.is_whole
    assert accepted.whole.mean_speed == approx(record.speed.mean() * 1.3 / 1.15, rel=0.02)
    assert accepted.observed == plain.observed
    assert not accepted.trend.crosses_step
    assert assess(record, profile=PROFILES["kermanshah"]).steps[0].applied
    # A decision still holds when new data have moved the date a little.
    dismissed = assess(
        record, Site(), PROFILES["kermanshah"], (), [StepDecision("2007-02", "dismissed")]
    )
    assert [(s.applied, s.decision) for s in dismissed.steps] == [(False, "dismissed")]


@pytest.mark.parametrize("profile", PROFILES.values(), ids=PROFILES)
@pytest.mark.parametrize(
    ("speeds", "reason"),
    [
        ([], "no readings"),
        ([np.nan] * 50, "no readings"),
        ([0] * 3000, "Every reading is calm"),
        ([4], "Too few readings"),
        ([1, 2, 3, 4, 5, 0], "Too few readings"),
        ([5] * 3000, "too much alike"),
    ],
)
def test_a_record_that_supports_nothing_says_why(speeds, reason, profile):
    record = Record.of(times()[: len(speeds)], np.array(speeds, float))
    result = assess(record, profile=profile, turbines=built_in())
    assert (result.verdict, result.yields) == (None, [])
    assert reason in str(result.no_verdict)
    assert unpack(pack(result)) == result  # a NaN would come back as None


@settings(max_examples=40)
@given(
    speeds=st.lists(st.sampled_from([0, 0, 0.3, 1, 2, 2, 3, 7, 30, np.nan]), max_size=90),
    hours=st.sampled_from([1, 3, 24, 500]),
    profile=st.sampled_from(list(PROFILES.values())),
)
def test_any_small_record_gives_a_verdict_or_a_reason(speeds, hours, profile):
    time = times(end="2010-01-01", hours=hours)[: len(speeds)]
    record = Record.of(time, np.array(speeds, float), np.full(len(speeds), 90.0))
    result = assess(record, profile=profile, turbines=built_in())
    assert (result.verdict is None) != (result.no_verdict is None)
    assert unpack(pack(result)) == result
    json.dumps(vars(result.observed), allow_nan=False)


def test_means_give_trend_and_steps_but_no_fit():
    months = np.arange("2001-01", "2016-01", dtype="datetime64[M]")
    speed = 4 + np.random.default_rng(2).normal(0, 0.2, 180) + (np.arange(180) >= 96)
    result = assess(Means("month", months.astype("datetime64[D]"), speed))
    assert (result.fits, result.verdict, result.trend.verdict) == ([], None, "undetermined")
    assert result.trend.z > 1.96
    assert [step.last_month_before for step in result.steps] == ["2008-12"]


def test_a_table_gets_a_verdict_only_when_its_calms_are_known():
    table = Frequencies([1, 2, 3, 4, 5], [100, 300, 400, 200, 100])
    assert "lists no calms" in str(assess(table).no_verdict)
    assert assess(table).fits
    assert "allow only 365" in str(assess(replace(table, years=1, interval_hours=24)).no_verdict)
    assert assess(replace(table, years=1, interval_hours=3)).verdict.existence_hours == approx(3300)


@pytest.mark.parametrize(
    ("power", "name", "pnl"),
    [(99.9, "poor", 1), (100, "fair", 1), (300, "good", 2), (700, "good", 6), (801, "great", 7)],
)
def test_class_limits(power, name, pnl):
    assert (verdicts.resource_class(power, RECOMMENDED), verdicts.pnl_class(power, 50)) == (
        name,
        pnl,
    )


def test_turbines_need_both_power_and_hours():
    found = {
        name: [verdicts.recommendation(name, feasible) for feasible in (True, False)]
        for name in ("poor", "fair", "good", "great")
    }
    assert found == {
        "poor": ["pumping", "unsuitable"],
        "fair": ["small", "pumping"],
        "good": ["utility", "pumping"],
        "great": ["utility", "pumping"],
    }


@pytest.mark.parametrize(("count", "shares"), [(8, {0: 0.75, 1: 0.25}), (16, {1: 1})])
def test_other_roses_spread_a_code_over_its_ten_degrees(count, shares):
    """20° stands for 15° to 25°. Eight sectors part at 22.5°, and sixteen at 11.25° and 33.75°."""
    record = drawn(times())
    found = assess(replace(record, direction=record.direction * 0 + 20)).description
    (rose,) = [each for each in found.other_roses if len(each.shares) == count]
    expected = [shares.get(sector, 0) * (1 - rose.calm_share) for sector in range(count)]
    assert rose.shares == approx(expected)
    assert rose.calm_share == approx(0.2, abs=0.02)


def test_east_azerbaijan_can_take_moments_for_every_station():
    found = assess(LONG, profile=PROFILES["east-azerbaijan.moments"])
    at_anemometer = found.whole.heights[0]
    k, c = at_anemometer.k, at_anemometer.c
    assert c * gamma(1 + 1 / k) == approx(LONG.speed.mean(), rel=1e-3)
    assert c**2 * gamma(1 + 2 / k) == approx(np.mean(LONG.speed**2), rel=1e-3)
