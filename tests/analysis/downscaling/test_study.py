from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from analysis.downscaling.daily import Daily, Years
from analysis.downscaling.methods import Run
from analysis.downscaling.study import Runs, decades, downscale
from analysis.outlook.runs import from_json, to_json
from analysis.wind.inputs import StepDecision
from analysis.wind.profiles import PROFILES
from stations.records import Frequencies, Means, Record
from tests.analysis.downscaling import worlds
from tests.analysis.downscaling.worlds import FUTURE, PAST, predictors, settings
from windsite.core.messages import Refusal

TEN_PERCENT = 0.1 * worlds.MEAN / worlds.SLOPE  # more `p__f`
HISTORICAL = predictors("past", PAST, "360", seed=1)


def scenario(name="future", **offsets):
    return predictors(name, FUTURE, "360", seed=1, **offsets)


def study(*scenarios, observed=None, historical=HISTORICAL, **changes):
    runs = Runs(predictors(), historical, scenarios)
    return downscale(observed or worlds.daily(), runs, settings(**changes))


def said(messages):
    return " ".join(map(str, messages))


@pytest.fixture(scope="module")
def full():
    return study(
        scenario(p__f=TEN_PERCENT), scenario("turned", p__u=-2), observed=worlds.readings()
    )


def test_a_known_rise_comes_back(full):
    risen, level = (one.periods[0] for one in full.scenarios)
    assert risen.mean_speed.change == approx(0.1, abs=0.006)
    assert risen.mean_speed.change_low < risen.mean_speed.change < risen.mean_speed.change_high
    assert risen.beyond_chance
    assert level.mean_speed.change == approx(0, abs=0.006)
    assert not level.beyond_chance
    assert full.predictors == ["p__f"]


def test_energy_holds_the_variation_within_the_day(full):
    variance = worlds.SLOPE**2 + worlds.NOISE**2
    mean_cube = (worlds.MEAN**3 + 3 * worlds.MEAN * variance) * np.mean(worlds.COURSE**3)
    assert full.baseline.heights[0].power_density.value == approx(0.5 * 1.225 * mean_cube, 0.03)


def test_every_figure_has_its_change(full):
    period = full.scenarios[0].periods[0]
    assert [row.height for row in period.heights] == [10, 50, 80, 100]
    assert all(row.power_density.change > 0.25 and row.c.change > 0.07 for row in period.heights)
    assert period.assessed.operating_hours.change > 0
    assert period.assessed.duration_hours[10].change > 0.1
    assert from_json(to_json(full)) == full


def test_direction_follows_u_and_v(full):
    assert full.direction_predictors[-2:] == ["p__u", "p__v"]
    assert full.baseline.rose.prevailing == 270
    assert full.scenarios[1].periods[0].rose.prevailing == approx(90, abs=30)


def test_the_seed_alone_decides_the_noise():
    first = study(scenario())
    assert study(scenario()) == first
    assert study(scenario(), seed=2).baseline != first.baseline
    assert study(scenario("another", p__f=1), scenario()).scenarios[1] == first.scenarios[0]


def test_the_same_seed_gives_the_same_energy_and_rose(full):
    assert study(observed=worlds.readings()).baseline == full.baseline


def test_a_baseline_unlike_the_station_is_named(full):
    def caveats(offset):
        historical = predictors("past", PAST, "360", seed=1, p__f=offset)
        return said(study(observed=worlds.readings(), historical=historical, members=1).caveats)

    assert "baseline has a power density" in caveats(0.4)
    assert "baseline has a mean speed" in caveats(1)
    assert "baseline" not in said(full.caveats)


def test_a_profile_sets_the_heights():
    runs, profile = Runs(predictors(), HISTORICAL), PROFILES["east-azerbaijan"]
    outlook = downscale(worlds.readings(), runs, settings(members=1), profile=profile)
    assert [row.height for row in outlook.baseline.heights] == [10, 20, 40]
    assert outlook.baseline.assessed.height == 40


def test_daily_means_alone_give_no_energy():
    outlook = study(scenario())
    assert outlook.baseline.heights == []
    assert "no energy figures" in said(outlook.notes)
    assert "leaves out the choice of climate model" in said(outlook.notes)


def test_a_model_without_skill_says_so_first():
    outlook = downscale(worlds.daily(), Runs(predictors(seed=5)), settings())
    assert not outlook.validation.beats_climatology
    assert str(outlook.caveats[0]).startswith("The model does no better than climatology")
    assert "climatology" not in said(study().caveats)


def test_validation_years_play_no_part_in_the_fit():
    means = worlds.daily()
    later = means.start >= np.datetime64("2008")
    altered = Means("day", means.start, np.where(later, means.speed + 3, means.speed))
    outlook = study(observed=altered)
    assert outlook.models == study().models
    assert outlook.validation.bias == approx(-3, abs=0.1)


def test_a_shift_pairs_a_day_with_earlier_predictors():
    means = worlds.daily()
    late = Means("day", means.start + 1, means.speed)
    assert study(observed=late, shift=1).validation.rmse == approx(worlds.NOISE, 0.06)
    assert not study(observed=late).validation.beats_climatology


def test_a_step_is_named_until_it_is_corrected():
    record = worlds.readings()
    factor = np.where(record.time < np.datetime64("2005"), 0.7, 1)
    stepped = Record.of(record.time, factor * record.speed)
    given = (stepped, Runs(predictors()), settings())
    assert "step after 2004-12" in said(downscale(*given).caveats)
    corrected = downscale(*given, decisions=[StepDecision("2004-12", "accepted")])
    assert corrected.caveats == []
    assert corrected.observed.mean_speed.value == approx(worlds.MEAN, 0.02)


def test_suspect_scenarios_are_named():
    days = scenario().days
    own = {name: (v - v.mean()) / v.std() for name, v in days.columns.items()}
    assert "standardised on its own years" in said(
        study(Run("s", replace(days, columns=own))).caveats
    )
    assert "leaves the range" in said(study(scenario(p__f=2.5)).caveats)


@pytest.mark.parametrize(
    ("years", "expected"),
    [
        ((2021, 2040), [(2021, 2030), (2031, 2040)]),
        ((2015, 2050), [(2021, 2030), (2031, 2040), (2041, 2050)]),
        ((2070, 2089), [(2070, 2079), (2080, 2089)]),
        ((2076, 2099), [(2081, 2090), (2091, 2099)]),
        ((2048, 2053), [(2048, 2053)]),
    ],
)
def test_decades(years, expected):
    assert decades(Years(*years)) == expected


def without(run, name):
    return Run(run.name, replace(run.days, columns={name: run.days[name] * np.nan}))


@pytest.mark.parametrize(
    ("attempt", "cause"),
    [
        (lambda: study(validation=Years(2007, 2010)), "both to calibrate and to validate"),
        (lambda: study(validation=Years(2011, 2015)), "observations cover 2001–2010"),
        (lambda: study(predictors=("mslp",)), "no predictor “mslp”"),
        (lambda: study(scenario(), historical=None), "historical run too"),
        (lambda: study(scenario(p__f=1000)), "Standardise both"),
        (lambda: study(scenario(), periods=(Years(2031, 2045),)), "covers 2041–2050"),
        (lambda: study(HISTORICAL), "after the baseline"),
        (lambda: study(without(scenario(), "p__f")), "lacks 100%"),
        (lambda: study(historical=Run("m", Daily(PAST, "360", {}))), "No predictor"),
        (lambda: study(observed=Frequencies([1], [1])), "readings or daily means"),
        (lambda: downscale(worlds.daily(), Runs(HISTORICAL), settings()), "years of 360 days"),
    ],
)
def test_refusals(attempt, cause):
    with pytest.raises(Refusal, match=cause):
        attempt()
