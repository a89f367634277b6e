"""Physics checks the names: a column that is not what it is said to be changes no figure."""

from datetime import datetime

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from analysis.mast_files import read_mast
from analysis.masts.survey import survey
from stations.sensors import OPEN_END, Logged, Span
from tests.masts import logged, mast_of, sensor

ROWS = 300
TOP, TWIN, LOW = sensor("top", height=80), sensor("twin", height=80), sensor("low", height=40)
# What else loggers write, as people name it. {} is a height.
OTHERS = """TI {}m|TI (cup {} m)|Turbulence {}m (m/s)|Vertical Wind Speed (m/s) at {}m
|{}m Z-wind (m/s)|W {}m (m/s)|{}m Dopp Spect Broad (m/s)|WS_{}_min|Spd{}mMin|Spd{}mCount
|Rotor speed {}m|WPD {}m
|Speed of sound {}m (m/s)|Current speed (m/s)|Solar azimuth (deg)|Sun direction {}m|Wave Dir
|Tilt {}m (deg)|Inflow angle {}m|Compass bearing|Ch7_Avg_deg|Upper Temp. (C)|Int Temp (°C)|PTemp_C
|Dew point {}m|Soil temp|Sonic temp {}m|Sea-level pressure (hPa)|QNH|Vapour pressure (hPa)|RH{}m
|BattV|سرعت قائم {} متر|دمای خاک|فشار سطح دریا|جهت خورشید|شدت آشفتگی {} متر|Power {}m (kW)"""
# Names that would be right for a sensor, over what is none.
FALSE = ["Spd{}mE", "Wind speed B {} m (m/s)", "Dir{}mE"]


@pytest.fixture
def wind():
    return 1 + 8 * np.random.default_rng(1).weibull(2, ROWS)


def left_out(found):
    return [span.sensor for span in found.figures.spans if span.reason == "disagrees"]


@pytest.mark.parametrize("seed", range(25))
def test_columns_of_other_quantities_change_no_speed_rose_or_density(seed, wind, tmp_path):
    def record(table):
        table.round(2).to_csv(tmp_path / "mast.csv")
        files = read_mast([tmp_path / "mast.csv"])
        found = survey(files.logged, files.description)
        return found.figures.height, found.figures.shear.exponent, vars(found.record)

    draw, hours = np.random.default_rng(seed), np.arange(ROWS) / 6
    bearing = (draw.uniform(0, 360) + draw.normal(0, 8, ROWS).cumsum()) % 360
    own = {f"Spd{z}m": wind * (z / 80) ** 0.2 * draw.normal(1, 0.02, ROWS) for z in (80, 60, 40)}
    own |= {"Dir78m": bearing, "Dir38m": (bearing + draw.normal(4, 2, ROWS)) % 360}
    own |= {"T2m": 10 + 5 * np.sin(hours / 4), "P2m": 850 + np.cos(hours / 9)}
    plain = pd.DataFrame(own, pd.date_range("2020-01-01", periods=ROWS, freq="10min", name="time"))
    unlike = [draw.normal(12, 2, ROWS), draw.normal(0, 0.3, ROWS), 15 * hours % 360, 30 + hours / 5]
    like = [1.05 * wind, (bearing + 20) % 360, own["T2m"] + 4, 840 + hours / 9]
    names = [name.strip() for name in OTHERS.split("|")]
    names += ["".join(draw.choice(list("ghijkmoquxyz"), 5)) + " speed {}m (m/s)"]
    extra = {
        name.format(draw.choice([40, 60, 80, 100])): [*unlike, *like][draw.integers(8)]
        for name in draw.choice(names, 12)
    }
    extra[draw.choice(FALSE).format(draw.choice([40, 60, 80, 100]))] = unlike[draw.integers(4)]
    mixed = plain.assign(**extra)
    np.testing.assert_equal(record(mixed[draw.permutation(mixed.columns)]), record(plain))


@pytest.mark.parametrize("factor", [0.5, 0.85, 1.3, 1 / 0.44704])
def test_a_cup_that_disagrees_is_left_out_and_not_averaged(wind, factor):
    found = survey(logged(top=wind, twin=factor * wind, low=0.9 * wind), mast_of(TOP, TWIN, LOW))
    assert left_out(found) == ["twin"]
    assert found.record.speed == approx(wind)
    assert "are left out: twin" in str(found.notes[-1])


def test_two_cups_that_disagree_give_no_wind_until_one_is_kept(wind):
    rows, mast = logged(top=wind, twin=wind / 2), mast_of(TOP, TWIN)
    assert "nothing shows which is right" in str(survey(rows, mast).no_wind)
    assert survey(rows, mast, [Span("", datetime(2020, 1, 1), OPEN_END, "", "dismissed")]).no_wind
    kept = Span("top", datetime(2020, 1, 1), OPEN_END, "", "dismissed")
    assert survey(rows, mast, [kept]).record.speed == approx(wind)


def test_a_cup_that_was_stuck_for_most_of_the_record_keeps_the_rest(wind):
    twin = np.where(np.arange(ROWS) < 200, 0.2, wind)
    found = survey(logged(top=wind, twin=twin), mast_of(TOP, TWIN))
    assert (left_out(found), found.figures.sensors[1].valid) == ([], 100)


def test_a_cup_in_its_booms_lee_is_not_held_against_it(wind):
    bearings = 180 + np.random.default_rng(2).normal(0, 5, ROWS)
    pair = sensor("top", height=80, bearing=0), sensor("twin", height=80, bearing=180)
    rows = logged(top=0.8 * wind, twin=wind, vane=bearings)
    assert left_out(survey(rows, mast_of(*pair, sensor("vane", "direction", 78)))) == []


def test_of_two_vanes_the_suns_is_left_out_and_of_two_askew_both(wind):
    bearings = np.random.default_rng(2).normal(300, 15, ROWS)
    mast = mast_of(TOP, sensor("a", "direction", 78), sensor("b", "direction", 38))
    assert left_out(survey(logged(top=wind, a=np.arange(ROWS) % 144 + 30, b=bearings), mast)) == [
        "a"
    ]
    assert left_out(survey(logged(top=wind, a=bearings - 180, b=bearings), mast)) == ["a", "b"]


def test_a_pressure_reduced_to_sea_level_yields_to_the_masts(wind):
    mast = mast_of(TOP, sensor("a", "pressure", 10), sensor("b", "pressure", 2))
    found = survey(logged(top=wind, a=1013 + wind / 9, b=850 + wind / 9), mast)
    assert found.record.pressure == approx(850 + wind / 9)


@pytest.mark.parametrize(("stamp", "by_hand"), [("1970-01-01", False), ("2019-01-01", True)])
def test_a_stray_row_costs_no_coverage(wind, stamp, by_hand):
    stray = Logged(np.array([stamp], "datetime64[s]"), {"top": np.float32([5])})
    decided = [Span("", datetime(2019, 1, 1), datetime(2019, 1, 2), "")] * by_hand
    found = survey(Logged.merged([stray, logged(top=wind)]), mast_of(TOP), decided)
    assert (found.figures.sensors[0].coverage, len(found.record)) == (1, ROWS)
