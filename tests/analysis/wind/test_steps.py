"""Steps in speed and in direction, on records that were given one."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from pytest import approx

from analysis.wind.inputs import DirectionDecision, StepDecision
from analysis.wind.pipeline import assess, step_corrected
from analysis.wind.profiles import PROFILES, RECOMMENDED
from tests.analysis.made_up import SUMMER, TIME, drawn, westerly, with_step

EARLY = TIME < np.datetime64("2007")  # noqa: SIM300
ACCEPTED = [StepDecision("2006-12", "accepted")]
TRUE = drawn(TIME, c=4, calm=0, step=1)
# Until 2007 a stiff cup reads every wind of 3 m/s or less as a calm.
STIFF_CUP = replace(TRUE, speed=np.where(EARLY & (TRUE.speed <= 3), 0, TRUE.speed))


def figures(verdict):
    return verdict.power_density, verdict.mean_speed, verdict.operating_hours


def test_correcting_a_stiff_cup_restores_the_light_winds_and_invents_no_power():
    corrected = assess(STIFF_CUP, decisions=ACCEPTED)
    assert figures(corrected.verdict) == approx(figures(assess(TRUE).verdict), rel=0.02)
    assert corrected.whole.calm_share == approx(0, abs=0.001)
    assert corrected.base_period.is_whole
    assert corrected.trend.verdict == "none"


def test_the_kermanshah_profile_multiplies_as_its_study_did():
    speed = STIFF_CUP.speed
    factor = speed[~EARLY].mean() / speed[EARLY].mean()
    corrected = step_corrected(STIFF_CUP, PROFILES["kermanshah"], ACCEPTED)
    assert corrected.speed == approx(np.where(EARLY, factor, 1) * speed, rel=0.002)


def test_each_season_is_matched_to_its_own():
    record = replace(TRUE, speed=TRUE.speed * np.where(SUMMER, np.where(EARLY, 1, 2), 1))
    speed = step_corrected(record, RECOMMENDED, ACCEPTED).speed
    for season in (SUMMER, ~SUMMER):
        assert speed[EARLY & season].mean() == approx(speed[~EARLY & season].mean(), rel=0.01)


def test_a_change_of_schedule_is_not_matched_away():
    noon = TIME.astype("datetime64[h]").astype(int) % 24 == 12
    record = replace(TRUE, speed=TRUE.speed * np.where(noon, 2, 1))[noon | ~EARLY]
    early = record.time < np.datetime64("2007")
    speed = step_corrected(record, RECOMMENDED, ACCEPTED).speed
    assert speed[early].mean() == approx(record.speed[early].mean(), rel=0.03)


def test_a_step_two_months_from_the_end_corrects_every_season():
    record = with_step(1.5, "2012-11")
    result = assess(record, decisions=[StepDecision("2012-10", "accepted")])
    level = record.speed[record.time >= np.datetime64("2012-11")].mean()
    assert [season.mean_speed for season in result.seasons] == approx([level] * 4, rel=0.1)
    assert (result.verdict.confidence, result.verdict.caveat_kinds[0]) == ("low", "short_level")


def test_a_ratio_is_that_of_the_levels_up_to_the_next_listed_step():
    year = TIME.astype("datetime64[Y]").astype(int) + 1970
    record = replace(TRUE, speed=TRUE.speed * np.where((year >= 2005) & (year < 2008), 0.6, 1))
    for decisions in ([], [StepDecision("2007-12", "accepted")]):
        ratios = [step.ratio for step in assess(record, decisions=decisions).steps]
        assert ratios == approx([0.6, 1 / 0.6], rel=0.03)


def test_a_period_has_the_corrections_of_the_whole_record():
    year = RECOMMENDED.within(date(2003, 1, 1), date(2003, 12, 31))
    whole = assess(STIFF_CUP, decisions=ACCEPTED)
    alone = assess(STIFF_CUP, profile=year, decisions=ACCEPTED)
    assert alone.whole.mean_speed == approx(whole.years[2].mean_speed, rel=1e-4)


def turns_in(result):
    return [(step.last_month_before, step.degrees) for step in result.direction_steps]


@pytest.mark.parametrize("degrees", [40, -40, 90, -170])
def test_a_turned_vane_is_found(degrees):
    result = assess(westerly(("2006-04", degrees)))
    assert turns_in(result) == [("2006-03", degrees)]
    assert "vane" in result.verdict.caveat_kinds
    (step,) = result.direction_steps
    assert step.rose_before.prevailing == 270
    assert abs((step.rose_after.prevailing - 270 - degrees + 180) % 360 - 180) <= 15


@pytest.mark.parametrize("seed", range(4))
def test_a_steady_vane_is_not(seed):
    record = westerly(seed=seed)
    assert turns_in(assess(record)) == []
    # Nor where only the summers of some years are left.
    assert turns_in(assess(record[SUMMER | EARLY])) == []


def test_a_turn_and_the_turn_back_are_both_found():
    result = assess(westerly(("2004-07", 60), ("2008-07", -60)))
    assert turns_in(result) == [("2004-06", 60), ("2008-06", -60)]


@pytest.mark.parametrize(("side", "prevailing"), [("earlier", 0), ("later", 270)])
def test_either_side_of_a_turn_can_be_corrected(side, prevailing):
    record = westerly(("2006-04", 90))
    result = assess(record, decisions=[DirectionDecision("2006-03", 90, side)])
    steady = assess(westerly()).description.rose
    rose = result.description.rose
    assert rose.prevailing == prevailing
    assert max(rose.shares) == approx(max(steady.shares))
    assert "vane" not in result.verdict.caveat_kinds
    assert result.verdict.power_density == assess(record).verdict.power_density


def test_a_wrong_stretch_between_two_turns_is_corrected_once():
    decisions = [
        DirectionDecision("2004-06", 60, "later"),
        DirectionDecision("2008-06", -60, "earlier"),
    ]
    corrected = step_corrected(westerly(("2004-07", 60), ("2008-07", -60)), RECOMMENDED, decisions)
    assert corrected.direction == approx(westerly().direction)


@pytest.mark.parametrize("month", ["2006-11", "2007-01"])
def test_a_cause_recorded_a_month_off_leaves_an_accepted_step_corrected(month):
    cause = StepDecision(month, recorded=True)
    both = sorted([cause, *ACCEPTED], key=lambda decision: decision.last_month_before)
    result = assess(with_step(), decisions=both)
    assert [(step.last_month_before, step.applied) for step in result.steps] == [("2006-12", True)]
    assert "steps" not in result.caveat_kinds
