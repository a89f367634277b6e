"""Records that would give a confident wrong answer if nothing were said."""

import re
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from analysis.wind import caveats
from analysis.wind.inputs import Site
from analysis.wind.pipeline import assess
from analysis.wind.profiles import PROFILES, RECOMMENDED
from reports.formatting import labels
from stations.records import Frequencies, Record
from tests.analysis.made_up import drawn, times, with_step

RECORD = drawn(times())
HOUR = RECORD.time.astype("datetime64[h]").astype(int) % 24


def said(result):
    return " ".join(map(str, result.caveats))


def test_a_sound_record_has_no_caveat():
    assert assess(RECORD, Site(elevation=0)).caveats == []


def test_kilometres_an_hour_read_as_metres_a_second():
    result = assess(replace(RECORD, speed=RECORD.speed * 3.6))
    assert "Check the unit" in str(result.caveats[0])
    assert result.verdict.confidence == "low"


def test_hours_that_the_fit_and_the_readings_put_on_either_side_of_feasible():
    # Half the hours blow, all at 3 m/s or more, so all of them turn a turbine at 50 m.
    speed = np.resize([0, 0, 0, 0, 0, 0, 0, 3, 3, 3, 3, 4, 5, 11], len(RECORD)).astype(float)
    record = Record.of(RECORD.time, np.random.default_rng(0).permutation(speed))
    counted = assess(record)
    assert counted.verdict.operating_hours == approx(8766 / 2, rel=0.001)
    assert counted.verdict.feasible
    assert "Feasibility is in doubt" not in said(counted)
    fitted = assess(record, profile=PROFILES["sistan"])
    assert fitted.verdict.counted_hours == approx(8766 / 2, rel=0.01)
    assert not fitted.verdict.feasible
    assert "Feasibility is in doubt" in said(fitted)


@pytest.mark.parametrize(
    ("rows", "lacking"),
    [
        ((HOUR >= 3) & (HOUR <= 18), True),
        (HOUR <= 15, True),
        (((HOUR >= 3) & (HOUR <= 15)) | (RECORD.time >= np.datetime64("2002-06")), True),
        (HOUR % 6 == 0, False),
        (HOUR != 21, False),
    ],
)
def test_schedules_that_miss_the_night(rows, lacking):
    assert ("daytime figures" in said(assess(RECORD[rows]))) == lacking


def test_small_doubtful_steps_raise_no_alarm():
    """The test itself calls about 2% of such records "yes", and 20% or more doubtful."""
    results = [assess(drawn(times(end="2005-01-01", hours=6), seed=seed)) for seed in range(25)]
    assert sum(bool(result.steps) for result in results) > 3
    assert sum("step" in said(result) for result in results) <= 2


def test_a_correction_to_a_short_last_level():
    result = assess(with_step(1.5, "2011-07"), profile=PROFILES["kermanshah"])
    assert "its last 18 months" in said(result)


def test_ground_too_rough_for_the_height_law():
    site = Site(anemometer_height=2, roughness=0.9)
    assert assess(RECORD, site).height_law == "power"
    assert "too rough" in said(assess(RECORD, site))
    by_atlas = assess(RECORD, replace(site, roughness=2), PROFILES["kermanshah"])
    assert by_atlas.verdict is None
    assert "roughness" in str(by_atlas.no_verdict)


def test_pressures_that_cannot_stand_for_the_record():
    mild = replace(RECORD, temperature=np.full(len(RECORD), 15.0))
    one = np.where(np.arange(len(RECORD)) == 0, 700, np.nan)
    assert assess(replace(mild, pressure=one)).whole.air_density == 1.225
    at_sea_level = replace(mild, pressure=np.full(len(RECORD), 1013.0))
    assert assess(at_sea_level, Site(elevation=450)).density_source == "temperature"


def test_a_table_that_falls_short_of_its_years():
    half = Frequencies([0.5, 1.5, 2.5, 3.5], [300, 500, 461, 200], years=1, interval_hours=3)
    assert assess(half).verdict.existence_hours == approx(8766 / 2)
    assert "50% of the expected" in said(assess(replace(half, speeds=[0, 1, 2, 3])))


def test_a_turbine_never_runs_in_a_calm():
    verdict = assess(drawn(times(), c=9, calm=0.45), profile=PROFILES["east-azerbaijan"]).verdict
    assert verdict.operating_hours <= verdict.existence_hours


@pytest.mark.parametrize(
    ("wind", "height", "sheltered"),
    [
        ({"c": 2.6}, 10, True),  # a mean of 0.8 × 2.6 × 0.886 = 1.84 m/s
        ({"c": 3}, 10, False),  # 2.13
        ({"c": 2.6}, 2, False),  # which is 2.32 at 10 m
        ({"c": 9, "calm": 0.53}, 10, True),
        ({"c": 9, "calm": 0.47}, 10, False),
    ],
)
def test_above_a_sheltered_anemometer_the_range_has_no_upper_end(wind, height, sheltered):
    record, site = drawn(times(), **wind), Site(anemometer_height=height)
    verdict = assess(record, site).verdict
    assert verdict.sheltered == ("sheltered" in verdict.caveat_kinds) == sheltered
    unknown = verdict.power_density_high, verdict.class_high, verdict.chance_good
    assert [each is None for each in unknown] == [sheltered] * 3
    assert verdict.confidence == "low" or not sheltered
    at_anemometer = assess(record, site, RECOMMENDED.at_height(height)).verdict
    assert at_anemometer.power_density_high > at_anemometer.power_density


def test_a_profile_is_said_to_overstate_only_where_it_does():
    # Two kinds of wind, which a straight line through the light one underrates.
    speed = np.where(np.arange(len(RECORD)) % 20, np.rint(RECORD.speed / 3), 22.0)
    under = assess(replace(RECORD, speed=speed), profile=PROFILES["sistan"])
    assert under.verdict.power_density < under.recommended.power_density
    assert "overstate" not in said(under)
    assert "overstate" in said(assess(RECORD, profile=PROFILES["sistan"]))


def test_a_verdict_names_the_kind_of_every_caveat_worst_first():
    result = assess(with_step(0.6)[np.random.default_rng(0).random(17532) < 0.65])
    assert result.verdict.caveat_kinds == ["provisional", "fall", "elevation"]
    assert len(result.caveats) == 3
    assert tuple(kind for kind in labels.CAVEATS if kind != "calm_nights") == caveats.KINDS


@pytest.mark.parametrize("end", ["2014-03-01", "2018-01-01"])
def test_calms_that_vanish_are_warned_of(end):
    record = drawn(times("2011-01-01", end), calm=0.3)
    lost = (record.speed == 0) & (record.time >= np.datetime64("2013-05"))
    found = said(assess(record[~lost]))
    before = re.search(r"Calms fell from (\d+)% of the readings to 0% from 2013-05", found)[1]
    assert int(before) == approx(30, abs=2)
    assert "ISD" not in found
    assert "Calms" not in said(assess(record))


def with_calms(*shares):
    """A year at each share of calms."""
    spans = (times(f"{year}-01-01", f"{year + 1}-01-01") for year in range(2001, 2030))
    years = [drawn(next(spans), calm=share, seed=seed) for seed, share in enumerate(shares)]
    return Record.of(*(np.concatenate([getattr(y, n) for y in years]) for n in ("time", "speed")))


@pytest.mark.parametrize(
    ("shares", "warned"),
    [
        ((0.44, 0.44, 0.44, 0.04, 0.04), True),
        ((0.44, 0.44, 0.44, 0.34, 0.24, 0.14, 0.04, 0.04), True),
        ((0.44, 0.44, 0.44, 0, 0, 0.4, 0.4), False),  # they came back
        ((0.44, 0.44, 0.44, 0.2, 0.2), False),
    ],
)
def test_only_a_lasting_fall_of_the_calms_is_warned_of(shares, warned):
    assert ("lost_calms" in assess(with_calms(*shares)).verdict.caveat_kinds) == warned


def test_a_season_without_calms_is_no_loss():
    record = drawn(times("2011-01-01", "2014-10-01"), calm=0.3)
    is_summer = np.isin(record.time.astype("datetime64[M]").astype(int) % 12, range(2, 9))
    assert "Calms" not in said(assess(record[~(is_summer & (record.speed == 0))]))
