"""Uncertainty, confidence and yields, against figures worked by hand."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from pytest import approx

from analysis.turbines.catalogue import built_in
from analysis.wind.inputs import Site
from analysis.wind.pipeline import assess
from analysis.wind.power_curves import PowerCurve
from analysis.wind.profiles import METHOD_VERSION, PROFILES, RECOMMENDED
from analysis.wind.results import Uncertainty
from analysis.wind.uncertainty import Evidence, confidence, uncertainty
from stations.records import Record
from tests.analysis.made_up import TIME, drawn, times, with_step

FOUR_YEARS = times("2001-01-01", "2005-01-01")
# 100 kW for each m/s, so that its yield is proportional to the mean speed.
LINEAR = PowerCurve("Linear", (0, 10, 20, 30), (0, 1000, 2000, 3000), 3000, 50, 0, 30)


def test_the_parts_of_the_uncertainty():
    # These means vary by √(0.10/4)/5 = 3.162%, which over ten years is 1%.
    evidence = Evidence(4, np.array([4.8, 4.9, np.nan, 5.0, 5.1, 5.2]), doubts=(0.12,))
    assert vars(uncertainty(evidence, 10, 80)) == approx(
        {
            "year_to_year": 0.01,
            "record_length": 0.015811,  # 3.162% / √4
            "measurement": 0.13,  # 5% and 12%
            "height": 0.145561,  # 0.07 × ln 8
            "total": 0.196056,
        },
        abs=1e-6,
    )


def test_the_range_and_the_exceedance_levels():
    """Four years at 10 m, carried to 50 m.

    No year differs, so σ² = 0.07² + 0.05² + (0.07·ln 5)² = 0.020092 and σ = 0.14175. Speeds are
    multiplied by exp(−zσ): 0.90882 at z = 0.67449 and 0.83389 at z = 1.28155. Power is multiplied
    by exp(±3·1.64485·σ): 2.01267 and 0.49685. It is 225.86 W/m², so the chance of 300 is
    Φ(ln(225.86/300)/3σ) = Φ(−0.6675) = 0.2522.
    """
    speed = np.resize([2.0, 4, 5, 6, 8], len(FOUR_YEARS))
    result = assess(Record.of(FOUR_YEARS, speed), turbines=[LINEAR])
    assert result.uncertainty.total == approx(0.14175, abs=1e-5)
    power = 0.6125 * 185 * 5 ** (3 / 7)
    verdict = result.verdict
    assert (verdict.power_density_low, verdict.power_density, verdict.power_density_high) == approx(
        (0.49685 * power, power, 2.01267 * power), rel=1e-3
    )
    assert (verdict.class_low, verdict.class_high, verdict.confidence) == ("fair", "good", "medium")
    assert verdict.chance_good == approx(0.2522, abs=0.001)
    (turbine,) = result.yields
    p50 = 0.9 * 8.766 * 100 * 5 * 5 ** (1 / 7)
    assert (turbine.p50, turbine.p75, turbine.p90) == approx(
        (p50, 0.90882 * p50, 0.83389 * p50), rel=1e-3
    )


def test_under_a_study_a_step_adds_the_spread_of_its_levels():
    # Two levels, of six years each, lie half their difference from their mean.
    record = with_step(1.3)
    before, after = (half.mean() for half in np.split(record.speed, 2))
    spread = (after - before) / (after + before)
    found = assess(record, profile=PROFILES["sistan"]).uncertainty
    assert found.measurement == approx(np.hypot(0.05, spread), abs=0.001)


@pytest.mark.parametrize(
    ("total", "provisional", "word"),
    [
        (0.07, False, "high"),
        (0.071, False, "medium"),
        (0.18, False, "medium"),
        (0.181, False, "low"),
        (0.01, True, "low"),
    ],
)
def test_confidence_follows_the_uncertainty(total, provisional, word):
    assert confidence(Uncertainty(0, 0, 0, 0, total), provisional) == word


def test_confidence_falls_with_height_and_is_never_high_at_a_station():
    """Even a steady station has hypot(0.07, 0.05), which is over the 7% of high confidence."""
    record = drawn(FOUR_YEARS, c=12)
    found = [assess(record, profile=RECOMMENDED.at_height(z)).verdict for z in (10, 80, 150)]
    assert [verdict.confidence for verdict in found] == ["medium", "medium", "low"]


def sheltered_since_2007():
    record = drawn(TIME, c=3.2)
    return replace(record, speed=record.speed * np.where(np.datetime64("2007") <= TIME, 0.75, 0.9))


def patchy_since_2010():
    record = with_step(1.3, "2010-01")
    kept = (np.random.default_rng(0).random(len(TIME)) < 0.6) | (np.datetime64("2010") > TIME)
    return record[kept]


@pytest.mark.parametrize(
    ("record", "reason"),
    [
        (with_step(0.6), "level has not held"),
        (sheltered_since_2007(), "sheltered in its latest years"),
        (patchy_since_2010(), "recent years are patchy"),
    ],
    ids=["fallen", "sheltered", "patchy"],
)
@pytest.mark.parametrize("start", [date(2003, 1, 1), None])
def test_a_period_is_never_surer_than_its_record(record, reason, start):
    whole = assess(record)
    part = assess(record, profile=RECOMMENDED.within(start, date(2005, 12, 31)))
    assert part.uncertainty.total >= whole.uncertainty.total
    assert (part.verdict.confidence, whole.verdict.confidence) == ("low", "low")
    assert not part.verdict.provisional
    assert reason in str(part.caveats[0])


def test_a_sound_period_of_a_record_with_a_long_gap_has_low_confidence():
    record = drawn(np.r_[times(end="2002-01-01"), times("2009-01-01", "2013-01-01")])
    part = assess(record, profile=RECOMMENDED.within(date(2010, 1, 1), date(2011, 12, 31)))
    assert (part.verdict.confidence, part.verdict.provisional) == ("low", False)
    assert "whole record" in str(part.caveats[0])


def test_a_turbine_is_rated_at_no_less_than_its_peak():
    bergey = assess(drawn(FOUR_YEARS), turbines=built_in()).yields[0]
    assert bergey.rated_power == 12.555
    assert bergey.capacity_factor == approx(bergey.p50 * 1000 / 12.555 / 8766)


def test_one_record_is_pinned_to_the_method_version():
    """Stored results are recomputed only when the version rises. If a figure moves, raise it."""
    record = with_step(1.3)
    record = replace(record, temperature=np.full(len(record), 25.0))[100:]
    result = assess(record, Site(elevation=1000), turbines=built_in())
    verdict = result.verdict
    found = [
        verdict.power_density,
        verdict.mean_speed,
        verdict.operating_hours,
        verdict.power_density_low,
        verdict.base_period.whole_record,
        result.whole.k,
        result.steps[0].ratio,
        result.trend.sen_slope,
        next(one.p90 for one in result.yields if "V112" in one.turbine),
        result.extremes.return_speeds[-1].speed,
    ]
    figures = "297.742 5.74053 6096.62 140.069 219.892 2.01055 1.28397 0.103221 5152.31 23.5975"
    pinned = {6: [float(figure) for figure in figures.split()]}
    assert found == approx(pinned[METHOD_VERSION], rel=1e-5)
