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
from analysis.wind.profiles import RECOMMENDED
from analysis.wind.results import Uncertainty
from analysis.wind.uncertainty import Evidence, confidence, uncertainty
from analysis.wind.version import METHOD_VERSION
from stations.records import Record
from tests.analysis.made_up import drawn, times, with_step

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

    σ² = 0.06²/10 + 0.06²/4 + 0.05² + (0.07·ln 5)² = 0.016452, so σ = 0.12827. Speeds are
    multiplied by exp(−zσ): 0.91712 at z = 0.67449 and 0.84842 at z = 1.28155. Power is multiplied
    by exp(±3·1.64485·σ): 1.88316 and 0.53102.
    """
    speed = np.resize([2.0, 4, 5, 6, 8], len(FOUR_YEARS))
    result = assess(Record.of(FOUR_YEARS, speed), turbines=[LINEAR])
    assert result.uncertainty.total == approx(0.12827, abs=1e-5)
    power = 0.6125 * 185 * 5 ** (3 / 7)
    verdict = result.verdict
    assert (verdict.power_density_low, verdict.power_density, verdict.power_density_high) == approx(
        (0.53102 * power, power, 1.88316 * power), rel=1e-3
    )
    assert (verdict.class_low, verdict.class_high, verdict.confidence) == ("fair", "good", "medium")
    (turbine,) = result.yields
    p50 = 0.9 * 8.766 * 100 * 5 * 5 ** (1 / 7)
    assert (turbine.p50, turbine.p75, turbine.p90) == approx(
        (p50, 0.91712 * p50, 0.84842 * p50), rel=1e-3
    )


def test_a_step_adds_the_spread_of_its_levels():
    # Two levels, of six years each, lie half their difference from their mean.
    record = with_step(1.3)
    before, after = (half.mean() for half in np.split(record.speed, 2))
    spread = (after - before) / (after + before)
    assert assess(record).uncertainty.measurement == approx(np.hypot(0.05, spread), abs=0.001)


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


def test_confidence_can_be_high_only_near_the_anemometer():
    record = drawn(FOUR_YEARS, c=12)
    found = [assess(record, profile=RECOMMENDED.at_height(z)).verdict for z in (10, 100, 150)]
    assert [verdict.confidence for verdict in found] == ["high", "medium", "low"]


@pytest.mark.parametrize(
    "record",
    [with_step(1.5), drawn(np.r_[times(end="2002-01-01"), times("2009-01-01", "2013-01-01")])],
    ids=["with a step", "with a long gap"],
)
def test_a_period_is_never_surer_than_its_record(record):
    whole = assess(record)
    part = assess(record, profile=RECOMMENDED.within(date(2010, 1, 1), date(2011, 12, 31)))
    assert part.uncertainty.total > whole.uncertainty.total
    assert (part.verdict.confidence, whole.verdict.confidence) == ("low", "low")
    assert not part.verdict.provisional
    assert "whole record" in str(part.caveats[0])


@pytest.mark.parametrize(("c", "use", "large"), [(9, "utility", True), (5, "small", False)])
def test_the_best_match_is_of_the_recommended_size(c, use, large):
    eager = replace(LINEAR, speeds=(0, 2, 4, 30), cut_out=30)  # the highest capacity factor by far
    curves = [
        replace(eager, name="Eager", power=(0, peak / 2, peak, peak), rated_power=peak)
        for peak in [10 if large else 2000]
    ]
    result = assess(drawn(FOUR_YEARS, c=c), turbines=[*built_in(), *curves])
    (best,) = [each for each in result.yields if each.best]
    assert (result.verdict.recommendation, best.rated_power >= 500) == (use, large)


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
        verdict.latest_period.verdict.power_density,
        result.whole.k,
        result.steps[0].ratio,
        result.trend.sen_slope,
        next(one.p90 for one in result.yields if "V112" in one.turbine),
        result.extremes.return_speeds[-1].speed,
    ]
    pinned = {
        5: [
            219.892,
            5.11764,
            5869.8,
            88.8053,
            298.591,
            1.90058,
            1.28397,
            0.103221,
            3621.86,
            23.5975,
        ]
    }
    assert found == approx(pinned[METHOD_VERSION], rel=1e-5)
