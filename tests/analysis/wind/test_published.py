"""The studies' figures and their limits are in scripts/validation, which also prints them."""

import pytest

from analysis.wind.pipeline import assess
from scripts.validation import base_period, published, records, towers
from scripts.validation.comparison import Comparison
from tests.cases import CASES

TABLES = CASES / "published"


def failures(comparisons):
    comparisons = list(comparisons)
    assert comparisons
    return [one for one in comparisons if not one.holds]


def test_a_comparison_fails_on_its_worst_cell():
    assert Comparison.worst_of("k", [1, 2.01], [1, 2], 0.01).holds
    assert not Comparison.worst_of("k", [1, 2.03], [1, 2], 0.01).holds
    assert not Comparison.worst_of("k", [1, float("nan")], [1, 2], 0.01).holds


@pytest.mark.parametrize("table", published.TABLES, ids=lambda table: table.__name__)
def test_published_table(table):
    assert failures(table(TABLES)) == []


def test_raw_readings_give_the_studies_figures(shared):
    assert failures(records.studies(records.iran(shared))) == []


def test_tabriz_without_nights_is_closer_when_corrected(shared):
    trial = records.night_trial(records.iran(shared))
    before, after = (records.night_errors(trial, which) for which in ("uncorrected", "corrected"))
    assert abs(after[0]) < abs(before[0])
    assert abs(after[1]) < abs(before[1])
    assert "daytime figures" in str(trial["uncorrected"].caveats[0])
    assert trial["corrected"].night_correction.donor in str(trial["corrected"].caveats[0])


def test_zabol_falls_and_rises_and_its_trend_says_so(shared):
    zabol = assess(records.iran(shared)["ZABOL"])
    fall, rise = zabol.steps
    assert (fall.last_month_before[:4], rise.last_month_before[:4]) == ("2008", "2017")
    assert fall.ratio < 0.9 < 1.1 < rise.ratio
    assert (zabol.trend.crosses_step, zabol.trend.verdict) == (True, "undetermined")


@pytest.mark.country
def test_the_following_years_bear_the_verdict_out(shared):
    found = base_period.score(shared)
    assert found.stations == 24
    assert found.rms < found.whole_rms
    assert 0.85 <= found.holds <= 0.98
    assert found.width < 3


def test_the_base_periods_of_the_methods_table(shared):
    assert failures(base_period.tabulated(shared)) == []


@pytest.mark.parametrize(
    ("name", "errors"),
    [
        ("nwtc_m5", (0.02, -0.02, -0.01)),
        ("kincaid", (-0.24, -0.42, -0.44)),
        ("lovett", (-0.47, -0.85, -0.9)),
    ],
)
def test_no_mast_measured_a_power_outside_what_we_state(shared, name, errors):
    tower = towers.towers(shared)[name]
    assert tower.holds
    assert tower.verdict.sheltered == (name == "lovett")
    assert tower.errors == pytest.approx(errors, abs=0.015)
