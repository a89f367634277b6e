"""The base period, on records whose levels were set by hand."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from analysis.wind.inputs import BaseDecision, Reference, Site, StepDecision
from analysis.wind.pipeline import assess
from analysis.wind.profiles import PROFILES, RECOMMENDED
from stations.records import Record
from tests.analysis.made_up import TIME, drawn, times, westerly, with_step

# Its mean is 5 m/s and its mean cube 185, so it holds this many W/m² at 50 m.
PATTERN, POWER = [2.0, 4, 5, 6, 8], 0.6125 * 185 * 5 ** (3 / 7)


def at_levels(*factors, until=None):
    """From 2001, a year at each multiple of the same speeds."""
    time = times("2001-01-01", until or f"{2001 + len(factors)}-01-01", hours=6)
    year = time.astype("datetime64[Y]").astype(int) - 31
    return Record.of(time, np.resize(PATTERN, len(time)) * np.array(factors)[year])


def figures(verdict):
    return verdict.power_density, verdict.mean_speed, verdict.operating_hours


@pytest.mark.parametrize("seed", range(4))
def test_a_steady_record_keeps_every_year(seed):
    result = assess(drawn(times("2001-03-10", "2021-06-01", hours=6), seed=seed))
    base = result.base_period
    assert (base.first, base.last, base.is_whole) == ("2001-03-10", "2021-05-31", True)
    assert base.whole_record == result.verdict.power_density


@settings(max_examples=20)
@given(seed=st.integers(0, 1000), days=st.integers(1, 8 * 365), calm=st.sampled_from([0, 0.3]))
def test_doubling_the_early_speeds_leaves_the_power_alone(seed, days, calm):
    record = drawn(times("2001-01-01", "2015-01-01", hours=6), calm=calm, seed=seed, step=1)
    early = record.time < np.datetime64("2001-01-01") + days
    doubled = replace(record, speed=np.where(early, 2, 1) * record.speed)
    expected = assess(record).verdict.power_density
    assert assess(doubled).verdict.power_density == approx(expected, rel=0.15)


@pytest.mark.parametrize(
    ("factors", "first"),
    [
        ((1.08, 1.08, 1.08, 1, 1, 1), 2001),  # ln 1.08 = 0.077
        ((1.09, 1.09, 1.09, 1, 1, 1), 2004),  # ln 1.09 = 0.086
        ((0.92, 0.92, 0.92, 1, 1, 1), 2004),
        ((1.5, 1, 1, 1, 1, 1, 1), 2004),  # the odd year is among the next three
        ((1, 1, 1, 1.1, 1, 1, 1), 2001),  # one windy year is only weather
        ((2, 1, 1), 2001),  # under four years
        ((1, 1, 1, 1, 1, 2), 2004),  # never under three
    ],
)
def test_the_rule(factors, first):
    result = assess(at_levels(*factors))
    assert result.base_period.first == f"{first}-01-01"
    cubes = np.array(factors) ** 3
    assert result.verdict.power_density == approx(POWER * cubes[first - 2001 :].mean(), rel=0.005)
    assert result.base_period.whole_record == approx(POWER * cubes.mean(), rel=0.005)


def test_the_start_moves_once_a_year():
    ends = [f"2008-{month:02}-01" for month in (2, 7, 11, 12)] + ["2009-01-01"]
    falling = [at_levels(*np.linspace(2, 0.6, 8), until=end) for end in ends]
    assert [assess(one).base_period.first[:4] for one in falling] == [*["2005"] * 4, "2006"]


def test_the_wander_gives_the_uncertainty():
    """Of the last eleven years, ten changes are ±ln 1.1, so w = 0.0953."""
    spread = assess(at_levels(3, 0.5, *[1, 1.1] * 5, 1)).uncertainty
    assert spread.year_to_year == approx(np.hypot(0.07, 0.7 * 0.0953), abs=5e-4)
    assert (spread.record_length, spread.measurement) == (0, 0.05)
    assert assess(at_levels(1, 1, 1)).uncertainty.year_to_year == approx(np.hypot(0.07, 0.056))


def test_the_climate_is_the_base_periods_and_the_history_the_whole_records():
    record = westerly(("2007-01", 90))
    record = replace(record, speed=record.speed * np.where(np.datetime64("2007") > TIME, 1.4, 1))
    # 2008 is refused, since 2006 is among the three years that are compared for it.
    result, alone = assess(record), assess(record[record.time >= np.datetime64("2009")])
    for name in ("whole", "seasons", "months", "sectors", "durations"):
        assert getattr(result, name) == getattr(alone, name)
    assert result.description.rose == alone.description.rose
    assert len(result.years) == len(result.extremes.annual_maxima) == result.trend.years == 12
    assert result.observed.mean_speed == approx(record.speed.mean())
    assert len(result.steps) == len(result.direction_steps) == 1
    assert not {"steps", "vane"} & set(result.caveat_kinds)


def test_a_study_and_a_chosen_start_are_taken_whole():
    record = at_levels(2, 2, 2, 1, 1, 1)
    chosen = assess(record, profile=RECOMMENDED.within(date(2001, 1, 1), None))
    study = assess(record, profile=PROFILES["sistan"])
    assert chosen.verdict.power_density == approx(4.5 * POWER, rel=0.005)
    assert (study.base_period, study.whole.mean_speed) == (None, approx(7.5, rel=0.005))
    assert study.recommended.power_density == approx(POWER, rel=0.005)
    assert "steps" in chosen.caveat_kinds


def test_a_reference_that_is_declined_leaves_the_base_period():
    result = assess(with_step(1.3), reference=Reference("Noise", drawn(TIME, seed=9)))
    assert (result.long_term.applied, result.base_period.first) == (False, "2008-01-01")


def test_an_end_gives_the_base_period_of_that_day():
    record = at_levels(2, 1, 1, 1, 1, 1, 3, 3, 3)
    then = assess(record, profile=RECOMMENDED.within(None, date(2006, 12, 31)))
    assert (then.base_period.first, then.base_period.last) == ("2004-01-01", "2006-12-31")
    assert then.verdict.power_density == approx(POWER, rel=0.005)


def test_accepting_a_step_lengthens_the_base_period():
    before, after = (
        assess(with_step(1.3), decisions=made)
        for made in ([], [StepDecision("2006-12", "accepted")])
    )
    assert (before.base_period.first, after.base_period.first) == ("2008-01-01", "2001-01-01")
    assert figures(after.verdict) == approx(figures(before.verdict), rel=0.02)


@pytest.mark.parametrize(
    ("decision", "cube", "basis"),
    [
        (BaseDecision("whole"), 4.5, "staff"),
        (BaseDecision("fixed", "2001-01", "2003-12"), 8, "staff"),
        (BaseDecision("fixed", "2003-01"), 11 / 4, "staff"),
        (BaseDecision("fixed", "2006-09"), 1, "recent"),  # too short, so the rule stands
        (BaseDecision("fixed", "2011-01"), 1, "recent"),
        (BaseDecision("rule"), 1, "recent"),
    ],
)
def test_staff_can_choose(decision, cube, basis):
    result = assess(at_levels(2, 2, 2, 1, 1, 1), decisions=[decision])
    assert result.verdict.power_density == approx(cube * POWER, rel=0.005)
    assert result.base_period.basis == basis


@pytest.mark.parametrize(
    ("then", "now", "doubted"),
    [(1.3, 1, True), (1.2, 1, False), (0.7, 0.5, False)],  # the last is poor either way
)
def test_a_great_fall_gives_the_earlier_figure_and_low_confidence(then, now, doubted):
    result = assess(at_levels(now, then, then, then, now, now, now), Site(elevation=0))
    assert result.caveat_kinds == ["fall"] * doubted
    assert result.verdict.confidence == "low" or not doubted
    if doubted:
        better = result.base_period.better_years
        assert (better.first, better.last, better.resource_class) == (2002, 2004, "good")
        assert better.power_density == approx(then**3 * POWER, rel=0.005)


def test_an_anemometer_that_has_died_gives_no_verdict():
    result = assess(at_levels(1, 1, 1, 0, 0, 0))
    assert (result.verdict, result.yields) == (None, [])
    assert "The base period begins in 2004. Every reading is calm" in str(result.no_verdict)


@pytest.mark.parametrize(("ratio", "undetermined"), [(1.3, True), (1.08, False)])
def test_no_trend_is_claimed_across_a_large_step(ratio, undetermined):
    record = drawn(times("2001-01-01", "2013-01-01", hours=1), calm=0)
    later = record.time >= np.datetime64("2007")
    record = replace(record, speed=record.speed * np.where(later, ratio, 1))
    result = assess(record)
    assert any(step.unresolved for step in result.steps)
    assert result.trend.verdict == ("undetermined" if undetermined else "rising")
    assert result.trend.p < 0.05
    assert assess(record, profile=PROFILES["sistan"]).trend.verdict == "rising"
