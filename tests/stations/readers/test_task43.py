"""What a Task 43 file says is what is done to the readings."""

import gzip
import json
from dataclasses import replace
from datetime import date, datetime

import jsonschema
import numpy as np
import pandas as pd
import pytest
from pytest import approx

from analysis.mast_files import read_mast
from analysis.masts.survey import survey
from stations.readers.masts.task43 import read_task43, write_task43
from stations.sensors import Clock, MastDescription, Sensor, Setting
from tests.cases import CASES
from windsite.core.messages import Refusal

MORE = CASES / "data/loggers/more"
LOGGED = pd.read_csv(MORE / "mast1.csv")
NOON = datetime(2022, 3, 1, 12)


@pytest.fixture
def changed(tmp_path):
    def change(name, edit):
        whole = json.loads((MORE / f"t43_{name}.json").read_text())
        edit(whole["measurement_location"][0])
        (tmp_path / "mast.json").write_text(json.dumps(whole))
        return tmp_path / "mast.json"

    return change


def surveyed(path, readings=MORE / "mast1.csv", **about):
    files = read_mast([readings], described=read_task43(MORE / path, **about))
    return survey(files.logged, files.description)


def means(found):
    return {one.name: one.mean for one in found.figures.sensors}


def test_a_vanes_certificate_leaves_its_alignment():
    assert means(surveyed("t43_vane_certificate.json"))["Dir78m"] == approx(99, abs=0.6)


@pytest.mark.parametrize("order", "ab")
def test_the_certificate_is_the_latest_before_the_reading(order):
    assert means(surveyed(f"t43_two_certificates_{order}.json"))["Spd80mN"] == approx(
        7.92, abs=0.005
    )


def test_a_new_certificate_counts_from_its_day(changed):
    def recertify(place):
        lines = place["measurement_point"][0]["sensor"][0]["calibration"]
        lines[0]["date_of_calibration"] = "2022-03-01"
        lines[1]["date_of_calibration"] = "2022-02-01"

    expected = (LOGGED.Spd80mN.mean() - 0.25) * 0.048 / 0.046 + 0.25
    assert means(surveyed(changed("two_certificates_b", recertify)))["Spd80mN"] == approx(expected)


def test_units_are_converted_once(tmp_path):
    stating = tmp_path / "stating.csv"
    LOGGED.rename(columns={"Spd80mN": "Spd80mN (mph)", "T2m": "T2m (°F)"}).to_csv(
        stating, index=False
    )
    for readings in (MORE / "mast1.csv", stating):
        found = means(surveyed("t43_mph.json", readings))
        assert found["Spd80mN"] == approx(0.44704 * LOGGED.Spd80mN.mean())
        assert found["T2m"] == approx((LOGGED.T2m.mean() - 32) / 1.8, rel=1e-5)


@pytest.mark.parametrize("unit", [None, "m/s"])
def test_a_logger_in_mph_takes_a_certificate_in_metres(changed, unit):
    def certify(place):
        point = place["measurement_point"][0]
        point["logger_measurement_config"][0] |= {"slope": 1.711, "offset": 0.78}
        line = {"slope": 0.77, "offset": 0.33, "measurement_units_id": unit}
        point["sensor"] = [{"calibration": [line]}]

    expected = (LOGGED.Spd80mN.mean() - 0.78) / 1.711 * 0.77 + 0.33
    assert means(surveyed(changed("mph", certify)))["Spd80mN"] == approx(expected)


def test_heights_above_the_sea_need_the_elevation():
    with pytest.raises(Refusal, match="above the sea"):
        surveyed("t43_msl.json")
    assert surveyed("t43_msl.json", elevation=200).figures.height == 80


def test_a_floating_lidar_may_have_points_under_water(changed):
    def afloat(place):
        place["measurement_station_type_id"] = "floating_lidar"
        below = {"name": "Sea", "measurement_type_id": "water_temperature", "height_m": -1.5}
        place["measurement_point"].append(below)

    assert surveyed(changed("msl", afloat)).figures.height == 280


def test_the_loggers_settings_go_by_date(changed):
    assert str(surveyed("t43_loggers_newest_first.json").record.time[0]) == "2022-02-28T20:30:00"

    def reset_at_noon(place):
        place["logger_main_config"][0] |= {"date_from": NOON.isoformat(), "offset_from_utc_hrs": -1}

    time = surveyed(changed("loggers_newest_first", reset_at_noon)).record.time
    logged = pd.to_datetime(LOGGED.Timestamp).to_numpy("datetime64[m]")
    assert (time == logged + np.where(logged < np.datetime64(NOON), -10, 60)).all()


def test_a_column_of_another_quantity_is_no_cup_whatever_its_name(changed):
    def vertical(place):
        place["measurement_point"][1]["measurement_type_id"] = "vertical_wind_speed"

    assert "Spd40mN" not in means(surveyed(changed("loggers_newest_first", vertical)))


def test_too_many_settings_are_refused(changed):
    def daily(place):
        days = pd.date_range("2022-01-02", periods=100).strftime("%Y-%m-%d")
        point = place["measurement_point"][0]
        point["sensor"] = [{"date_from": day} for day in days]
        point["logger_measurement_config"] *= 100

    with pytest.raises(Refusal, match="at most 2000"):
        read_task43(changed("mph", daily))


def test_what_is_written_reads_back_the_same(tmp_path, shared):
    line = {"logger_slope": 1.7, "logger_offset": 0.8, "slope": 1.72, "offset": 0.7}
    cup = Setting("a", "a sd", end=NOON, unit="mph"), Setting("b", start=NOON, unit="mph", **line)
    vane = Setting("d", end=NOON, logger_offset=0, offset=180), Setting("d", start=NOON)
    sensors = [
        Sensor("Top", "speed", 80, 45, cup),
        Sensor("Spare", "speed", 80, None, (Setting("c", quality="q"),), in_use=False),
        Sensor("Vane", "direction", 78, 180, vane),
        Sensor("Air", "temperature", None, None, (Setting("t", unit="deg_F"),)),
    ]
    mast = MastDescription(
        sensors, 3.5, False, "Ridge", 31, 61, earlier_clocks=[Clock(NOON, 0, True)]
    )
    mast = replace(mast, ignored=["Spd10m"])
    (tmp_path / "mast.json").write_text(text := write_task43(mast, date(2024, 1, 1)))
    assert read_task43(tmp_path / "mast.json") == mast
    schema = gzip.decompress((shared / "data/masts/iea43/schema_v1_3.json.gz").read_bytes())
    jsonschema.validate(json.loads(text), json.loads(schema))
