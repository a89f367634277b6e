"""Made-up files of masts, lidars, sodars and references, each with its right figures."""

import io
import json
import zipfile

import numpy as np
import pytest
from django.core.management import CommandError, call_command
from pytest import approx

from analysis.files import read_stations
from analysis.mast_files import read_mast, read_reference
from stations.readers.masts.cleaning_log import read_log
from tests.cases import CASES
from tests.masts import as_csv, mast_table

LOGGERS = CASES / "data" / "loggers"
EXPECTED = json.loads((LOGGERS / "expected.json").read_text(encoding="utf-8"))
READ = [name for name, right in EXPECTED.items() if "refusal_names" not in right]


@pytest.fixture(autouse=True)
def _among_the_files(monkeypatch):
    monkeypatch.chdir(LOGGERS)


def printed(command, *arguments):
    out = io.StringIO()
    call_command(command, *map(str, arguments), "--json", stdout=out)
    found = json.loads(out.getvalue())
    return found if command == "mast" else {"assessment": found["stations"][0]}


def top_cup(found):
    return max((s for s in found["sensors"] if s["kind"] == "speed"), key=lambda s: s["height"])


def check(found, right):
    station = found["assessment"]
    measures = {
        "valid": lambda: station["rows"]["valid"],
        "mean_speed": lambda: approx(station["observed"]["mean_speed"], abs=1e-3),
        "first": lambda: station["first"],
        "last": lambda: station["last"],
        "anemometer_height": lambda: station["anemometer_height"],
        "prevailing_direction": lambda: station["description"]["rose"]["prevailing"],
        "air_density": lambda: approx(station["whole"]["air_density"], abs=0.01),
        "clean_mean_speed": lambda: approx(top_cup(found)["mean"], abs=1e-3),
        "sensor_valid": lambda: top_cup(found)["valid"],
        "turbulence_at_8": lambda: approx(
            next(one["mean"] for one in found["turbulence"]["bins"] if one["speed"] == 8), abs=0.005
        ),
        "long_term": lambda: approx(
            {k: found["long_term"][k] for k in right["long_term"]}, abs=0.005
        ),
    }
    for key in right.keys() - {"command", "options", "today", "fact", "refusal_names"}:
        assert right[key] == measures[key](), key


@pytest.mark.parametrize("name", READ)
def test_a_file_gives_its_right_figures(name):
    right = EXPECTED[name]
    command = right.get("command", "assess")
    check(printed(command, name, *right["options"], *["--no-qc"] * (command == "assess")), right)


@pytest.mark.parametrize(
    ("name", "names", "separator"),
    [
        (
            "sodar_aq500.txt",
            "time,volts,speed 50 m,direction 50 m,speed 100 m,direction 100 m",
            ",",
        ),
        (
            "kintech_atlas.wnd",
            "date,time,speed 100 m,speed 100 m std,speed 60 m,direction 98 m",
            " ",
        ),
        ("meteostat_api.json", None, None),
    ],
)
def test_a_format_that_is_not_read_is_named_and_its_cure_works(name, names, separator, tmp_path):
    right = EXPECTED[name]
    command = right.get("command", "assess")
    with pytest.raises(CommandError, match=f"{right['refusal_names']} format"):
        printed(command, name, *right["options"])
    if names:
        rows = [t for t in (LOGGERS / name).read_text().splitlines() if t.startswith("2024")]
        cured = "\n".join([names, *(row.replace(separator, ",") for row in rows)])
        (tmp_path / "cured.csv").write_text(cured)
        check(printed(command, tmp_path / "cured.csv", *right["options"]), right)


def test_every_column_that_is_not_used_is_listed_and_can_be_named():
    notes = " ".join(printed("mast", "zephir_inner_temperature.csv")["assessment"]["notes"])
    listed = "Upper Temp. (C), Lower Temp. (C), Vertical Wind Speed (m/s) at 100m, Vertical"
    assert f"left out: {listed}" in notes
    named = ["--column", "Air Temp.=none", "--column", "Upper Temp. (C) = temperature 2 m"]
    found = printed("mast", "zephir_inner_temperature.csv", *named)
    assert found["assessment"]["whole"]["air_density"] == approx(1.074, abs=0.01)
    with pytest.raises(CommandError, match="does not say what a column holds"):
        printed("mast", "zephir_inner_temperature.csv", "--column", "Air Temp.=warmth")


def test_the_least_quality_can_be_set():
    assert top_cup(printed("mast", "sodar_quality.csv", "--least-quality", 0))["valid"] == 96


def test_a_windcubes_availability_and_deviation_belong_to_their_height():
    for name, columns in (
        ("windcube.sta", ("120m Wind Speed Dispersion (m/s)", "120m Data Availability (%)")),
        ("windcube_old.sta", ("dVh2", "Avail.2")),
    ):
        (setting,) = [s for s in read_mast([name]).description.sensors if s.kind == "speed"][
            -1
        ].settings
        assert (setting.std, setting.quality) == columns


def test_a_short_ammonit_file_has_no_rejects_and_no_inner_thermometer(tmp_path):
    lines = (LOGGERS / "ammonit_meteo40.csv").read_text().splitlines()
    table = [lines[0] + ",T;Avg,Cabinet;temperature;Avg", *(row + ",30,35" for row in lines[1:4])]
    (tmp_path / "day.csv").write_text("\n".join(table + lines[145:]))
    found = read_mast([tmp_path / "day.csv"])
    assert (len(found.logged), found.rejects) == (3, [])
    assert [one.height for one in found.description.sensors] == [82, 42, 80]


def test_nrgs_deg_c_is_no_vane():
    vanes = [
        s for s in printed("mast", "more/logr_deg_c.dat")["sensors"] if s["kind"] == "direction"
    ]
    assert [vane["mean"] for vane in vanes] == [approx(260, abs=3)]


@pytest.mark.parametrize("unit", ['"Deg","Deg"', '"m/s","m/s"'])
def test_campbells_option_4_has_no_speed(unit, tmp_path):
    text = (LOGGERS / "more/toa5_option4.dat").read_text().replace('"Deg","Deg"', unit)
    (tmp_path / "mast.dat").write_text(text)
    assert printed("mast", tmp_path / "mast.dat")["assessment"]["observed"]["mean_speed"] == approx(
        7.9, abs=0.05
    )


def test_campbells_scalar_speed_is_no_south_boom():
    found = printed("mast", "more/toa5_s_wvt.dat")
    assert found["shear"]["exponent"] == approx(0.152, abs=0.001)
    assert [one["bearing"] for one in found["sensors"]] == [None] * 3


def test_merras_pressure_levels_are_no_heights():
    found = read_reference(["more/merra2_slv.nc4"], (31.5, 61.25))
    assert (found.height, found.record.speed.mean()) == (50, approx(5.7, abs=0.05))


def test_the_point_and_the_height_of_a_reference_are_said():
    out, right = io.StringIO(), EXPECTED["era5_points_mast.csv"]
    call_command("mast", "era5_points_mast.csv", *right["options"], stdout=out)
    assert "read at 100 m for the point 33, 57." in out.getvalue()


def test_components_join_in_a_zip_and_one_alone_is_refused(tmp_path):
    with zipfile.ZipFile(tmp_path / "both.zip", "w") as both:
        for name in ("era5_split_u.nc", "era5_split_v.nc"):
            both.write(name)
    apart = read_reference(["era5_split_u.nc", "era5_split_v.nc"], (33, 57)).record
    assert np.isfinite(apart.speed).all()
    assert read_reference([tmp_path / "both.zip"], (33, 57)).record.speed == approx(apart.speed)
    with pytest.raises(CommandError, match="only one component"):
        printed("mast", "era5_split_mast.csv", "--reference", "era5_split_u.nc")


def test_the_zone_that_a_local_reference_asks_for_reaches_it(tmp_path):
    (tmp_path / "r.csv").write_text("time (local),speed\n2020-01-01 04:00,5\n2020-01-01 05:00,6\n")
    assert (
        str(read_reference([tmp_path / "r.csv"], None, "+04:00").record.time[0])[11:16] == "00:00"
    )


def test_wind_toolkits_ninth_cell_is_no_zone():
    (station,) = read_stations([LOGGERS / "more/wtk.srw"]).values()
    assert str(station.measurements.time[0]) == "2012-01-01T00:00:00"


def test_what_windographer_synthesized_is_no_fault(tmp_path):
    lines = [
        f"Spd80m\t{flag}\t2020-01-01 00:00\t2020-01-02 00:00" for flag in ("Synthesized", "Icing")
    ]
    (tmp_path / "log").write_text(
        "\n".join(["Data Column\tFlag Name\tStart Time\tEnd Time", *lines])
    )
    assert [span.reason for span in read_log(tmp_path / "log")] == ["Icing"]


def test_the_command_refuses_a_month_in_another_unit_and_doubts_one_within_a_file(tmp_path):
    table = mast_table().copy()
    december = table.iloc[:, 0].dt.month == 12
    table.loc[december, list(table.filter(regex="^Spd"))] /= 0.44704
    for name, rows in (("autumn", table[~december]), ("december", table[december]), ("all", table)):
        (tmp_path / name).write_text(as_csv(rows))
    with pytest.raises(CommandError, match=r"december.*states no unit"):
        printed("mast", tmp_path / "autumn", tmp_path / "december")
    assert "The wind of 2020-12 is" in json.dumps(printed("mast", tmp_path / "all"))
