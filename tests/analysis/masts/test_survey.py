"""Made-up columns whose right figures follow from how they were made."""

from datetime import datetime, timedelta

import numpy as np
import pytest
from pytest import approx

from analysis.masts.conditions import turbulence
from analysis.masts.survey import survey
from analysis.wind.inputs import Site
from analysis.wind.pipeline import assess
from stations.sensors import Sensor, Setting, Span
from tests.masts import START, logged, mast_of, sensor

ROWS = 6000
TOP, LOW, VANE = sensor("top", height=80), sensor("low", height=40), sensor("vane", "direction", 78)


@pytest.fixture
def wind():
    return 1 + 8 * np.random.default_rng(1).weibull(2, ROWS)


@pytest.fixture
def bearings():
    return np.random.default_rng(2).uniform(0, 360, ROWS)


def at(row):
    return datetime(2020, 1, 1) + timedelta(minutes=10 * row)


def test_a_certificate_corrects_its_own_period():
    later = Setting("v", start=at(2), logger_slope=0.05, logger_offset=0.2, slope=0.04, offset=0.3)
    cup = Sensor("v", "speed", 80, None, (Setting("v"), later))
    found = survey(logged(v=[5.2, 6, 5.2, 10.2]), mast_of(cup))
    assert found.record.speed == approx([5.2, 6, 100 * 0.04 + 0.3, 200 * 0.04 + 0.3])


def test_stamps_become_utc_and_the_start_of_their_period():
    found = survey(logged(top=[5, 6]), mast_of(TOP, utc_offset=3.5, stamps_at_end=True))
    assert found.record.time[0] == START - np.timedelta64(220, "m")
    assert found.notes == []
    unsaid = survey(logged(top=[5, 6]), mast_of(TOP, utc_offset=None, stamps_at_end=None))
    assert ["time zone" in str(note) for note in unsaid.notes] == [True, False]


def test_coverage_counts_rows_that_are_absent(wind):
    rows = logged(top=wind)[np.arange(ROWS) // 1500 != 1]
    assert survey(rows, mast_of(TOP)).figures.sensors[0].coverage == approx(0.75)


def test_a_cup_at_rest_is_a_calm_unless_another_shows_wind(wind):
    top, low = wind.copy(), 0.9 * wind
    top[100:112] = low[100:112] = 0.2
    top[200:212], low[200:212] = 0.2, np.linspace(5, 7, 12)
    found = survey(logged(top=top, low=low), mast_of(TOP, LOW))
    assert found.figures.spans == [Span("top", at(200), at(212), "flat", "automatic")]
    assert not found.record.speed[100:112].any()
    assert found.record.speed[200] == approx(5 / 0.9, rel=0.001)


def test_people_have_the_last_word(wind):
    wind[200:400] = 4
    kept, left_out = Span("top", at(200), at(400), "", "dismissed"), Span("", at(0), at(10), "")
    for decided, flagged in ([], 200), ([kept], 0), ([kept, left_out], 10):
        assert survey(logged(top=wind), mast_of(TOP), decided).figures.sensors[0].flagged == flagged


def test_icing_is_only_proposed(wind, bearings):
    frozen = (np.arange(ROWS) >= 500) & (np.arange(ROWS) < 520)
    rows = logged(top=wind, vane=bearings, vane_sd=np.where(frozen, 0.1, 6), air=-3 + wind / 100)
    mast = mast_of(TOP, VANE, sensor("air", "temperature"))
    figures = survey(rows, mast).figures
    assert figures.spans == [Span("", at(500), at(520), "icing", "proposed")]
    assert figures.sensors[0].flagged == 0
    accepted = [Span("", at(500), at(520), "icing")]
    assert survey(rows, mast, accepted).figures.spans == accepted


@pytest.mark.parametrize("booms", [(90, 270), (None, None)])
def test_a_pair_gives_the_free_wind_with_or_without_its_bearings(wind, bearings, booms):
    east, west = (wind * (1 - 0.2 * np.exp(-(((bearings - lee) / 10) ** 2))) for lee in (270, 90))
    pair = (sensor(name, height=60, bearing=boom) for name, boom in zip("ew", booms, strict=True))
    found = survey(logged(e=east, w=west, vane=bearings), mast_of(*pair, VANE))
    assert found.figures.shadows[0].shaded == (270, 90)
    assert found.record.speed == approx(wind, rel=0.002)


def test_measured_shear_carries_the_top_cup_and_narrows_the_range(wind):
    found = survey(logged(top=wind, low=wind * 0.5**0.25), mast_of(TOP, LOW))
    assert found.figures.shear.exponent == approx(0.25)
    assert found.figures.shear.by_hour == approx([0.25] * 24)
    assert found.figures.shear.by_sector == [None] * 12
    result, assumed = assess(found, Site(roughness=0.03)), assess(found.record, Site(80))
    speeds = {one.height: one.mean_speed for one in result.whole.heights}
    assert speeds[100] / speeds[80] == approx(1.25**0.25)
    assert result.uncertainty.height < assumed.uncertainty.height / 2
    assert result.verdict.provisional


def test_cups_of_no_height_give_a_reason_and_no_verdict(wind):
    result = assess(survey(logged(v=wind), mast_of(sensor("v"))))
    assert result.verdict is None
    assert "heights of v cannot be told" in str(result.no_verdict)


@pytest.mark.parametrize(
    ("needed", "category"), [(0.11, "C"), (0.13, "B"), (0.17, "A+"), (0.2, "S")]
)
def test_the_category_is_the_first_whose_curve_is_not_exceeded(needed, category):
    speed = np.repeat(np.arange(4.0, 17), 60)
    found = turbulence("top", speed, needed * (0.75 * speed + 5.6))
    assert found.category == category
    assert found.representative_at_15 == approx(needed * 16.85 / 15)
    assert turbulence("top", speed[:300], speed[:300] / 10).category is None
