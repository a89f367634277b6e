"""Other files of the kinds in `cases/data/layouts`."""

import io
import zipfile

import numpy as np
import openpyxl
import pytest

from analysis.files import read_stations
from stations.readers.types import ReadingOptions
from tests.cases import CASES
from tests.stations.readers.outcome import KNOT, read_all
from windsite.core.messages import Refusal

MARCH = ReadingOptions(month="2024-03")


def assessed_speeds(tmp_path, *texts, options=MARCH):
    paths = [tmp_path / f"{number}.txt" for number in range(len(texts))]
    for path, text in zip(paths, texts, strict=True):
        path.write_text(text)
    (station,) = read_stations(paths, options).values()
    return station.measurements.speed.round(3).tolist(), " ".join(map(str, station.notes))


def synop(mark, speed):
    return f"SMIR01 OIII 130000 {mark}\nAAXX 13001\n40829 32960 033{speed:02} 10210=\n"


@pytest.mark.parametrize(
    "files",
    [
        [synop("", 31) + synop("CCA", 11)],
        [synop("CCA", 11) + synop("", 31)],
        [synop("", 31), synop("CCB", 11), synop("CCA", 21)],
        [synop("CCA", 21) + synop("CCA", 11) + synop("RRA", 31)],
        ["OIZB 130200Z 33031MPS 21/04=\nOIZB 130200Z COR 33011MPS 21/04=\n"],
        ["OIZB 130200Z 33031MPS=\nSAIR31 OIII 130200 CCA\nMETAR OIZB 130200Z 33011MPS=\n"],
    ],
)
def test_the_latest_correction_stands(tmp_path, files):
    speeds, notes = assessed_speeds(tmp_path, *files)
    assert speeds == [11]
    assert "replaced by their corrections" in notes
    assert "repeat a time" not in notes


def test_other_repeats_are_spoken_of_only_if_they_disagree(tmp_path):
    speeds, notes = assessed_speeds(tmp_path, synop("", 31) + synop("", 11))
    assert speeds == [31]
    assert "another speed or direction: 1, the first at 2024-03-13 00:00" in notes
    assert "repeat" not in assessed_speeds(tmp_path, synop("", 31) + synop("", 31))[1]


def test_a_forecast_wind_is_not_taken_for_a_missing_one(load):
    text = "OIZB 130200Z 9999 21/04 Q1012 TEMPO 33031KT=\nOIZB 130300Z 9999 BECMG 33031KT=\n"
    assert load(text, month="2024-03")["speed"] == [None, None]


def test_99_knots_is_a_speed_unless_it_is_a_habit(load):
    assert load("OIZB 130200Z 33099KT 21/04=\n", month="2024-03")["speed"] == [99 * KNOT]

    def speeds(*knots):
        return load(
            "time,speed (kt)\n" + "".join(f"2024-03-13 0{n}:00,{v}\n" for n, v in enumerate(knots))
        )

    assert speeds(10, 99, 99.9)["speed"] == [10 * KNOT, 99 * KNOT, None]
    assert speeds(80, 99, 99, 99).rows.speed.notna().all()
    coded = speeds(10, 99, 99, 99)
    assert coded["speed"] == [10 * KNOT, None, None, None]
    assert "99 were read as missing" in coded.notes


@pytest.mark.parametrize(
    ("time", "cause"),
    [("0001-01-01", "not a date"), ("0024-01-01", "not a date"), ("2150-01-01", "in the future")],
)
def test_an_impossible_year_is_rejected(load, time, cause):
    got = load(f"time,speed (m/s)\n2001-01-01 03:00,5\n{time} 03:00,9\n")
    assert got["speed"] == [5]
    assert cause in str(got.rejects[0].reason)


def test_a_full_isd_record_keeps_its_quality_code(load):
    record = "0000408290999992023010100004+31083+061533FM-12+048999999V0203301N0160{}"
    rest = "220001CN0100001N9+01001+00101101001"
    got = load("\n".join(record.format(code) + rest for code in "1237"))
    assert got.rows.erroneous.tolist() == [False, False, True, True]


def test_gsod_as_csv(load):
    got = load('"STATION","DATE","WDSP","MXSPD"\n"40829099999","2024-03-13"," 10.0","20.0"\n')
    assert (got.file.kind, got["speed"]) == ("daily_means", [10 * KNOT])


def test_nrg_sdr_with_feet_and_settings_longer_than_the_usual_head(load):
    sensors = {1: ("164 ft", "mph"), 2: ("30 m", "mph"), 7: ("160 ft", "deg")}
    blocks = (
        f"Channel #\t{n}\nType\t1\nHeight\t{height}\nUnits\t{unit}\n" + "Details\t\n" * 150
        for n, (height, unit) in sensors.items()
    )
    text = "SDR\t7.03\nTime offset (hrs)\t-5\n" + "\n".join(blocks)
    text += "\nDate & Time Stamp\tCH1Avg\tCH1SD\tCH1Max\tCH1Min\tCH2Avg\tCH7Avg\tCH7SD\n"
    text += "".join(f"3/13/2024 0{n}:00:00\t10\t1\t14\t7\t8\t270\t5\n" for n in range(3))
    got = load(text, anemometer_height=50)
    assert (got["speed"], got["direction"]) == ([4.4704] * 3, [270] * 3)
    assert (got.times[0], got.file.format) == ("2024-03-13 05:00", "NRG")


def test_rp5_in_windows_1251(load):
    text = (CASES / "data/layouts/rp5_russian.csv").read_text(encoding="utf-8")
    got = load(text.encode("cp1251"), timezone="Europe/Moscow")
    assert (got.rows.direction[0], got.rows.pressure[0]) == (270, 956.05)


def test_dates_under_any_name_make_a_series_and_no_frequency_table(load):
    assert load("Zeit,speed (m/s),N\n2024-03-13 03:00,5,8\n").file.kind == "readings"


def test_rows_beyond_a_wide_gap_keep_their_lines(load):
    book = openpyxl.Workbook()
    for cells in (("time", "speed (m/s)"), ("2024-03-13 03:00", 5)):
        book.active.append(cells)
    book.active["A900000"], book.active["B900000"] = "2024-03-13 06:00", 7
    book.active["XFD3"] = "x"
    book.save(saved := io.BytesIO())
    got = load(saved.getvalue())
    assert (got["speed"], got["line"]) == ([5, 7], [2, 900000])


@pytest.fixture
def netcdf(tmp_path):
    """Call it with each variable as (dimensions, values, attributes), at three hours."""
    import netCDF4

    def write(**variables):
        variables = {"time": ("time", [0, 1, 2], {"units": "hours since 2024-03-13"})} | variables
        with netCDF4.Dataset(path := tmp_path / "wind.nc", "w") as file:
            for name, (dimensions, values, attributes) in variables.items():
                for dimension, size in zip(dimensions.split(), np.shape(values), strict=True):
                    if dimension not in file.dimensions:
                        file.createDimension(dimension, size)
                variable = file.createVariable(name, "f4", dimensions.split(), fill_value=-1e9)
                variable[...] = values
                variable.setncatts(attributes)
        return path

    return write


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
class TestNetcdf:
    @pytest.mark.parametrize(
        ("unit", "factor"), [("0.1 m s-1", 0.1), ("meter second-1", 1), ("knots", KNOT)]
    )
    def test_units_standard_names_and_voids(self, netcdf, unit, factor):
        path = netcdf(
            a=(
                "time",
                [10, 20, -1e9],
                {"units": unit, "standard_name": "wind_speed", "height": 40},
            ),
            b=("time", [90, 180, 0], {"units": "degree", "standard_name": "wind_to_direction"}),
        )
        got = read_all(path)
        assert got["speed"] == [10 * factor, 20 * factor, None]
        assert got.rows.direction.tolist()[:2] == [270, 0]
        assert (got.times[1], got.file.height) == ("2024-03-13 01:00", 40)

    def test_a_height_is_chosen_along_its_axis(self, netcdf):
        path = netcdf(
            height=("height", [50, 100], {"units": "m"}),
            wspd=("time height", [[1, 2], [3, 4], [5, 6]], {"units": "m s-1"}),
        )
        assert read_all(path, anemometer_height=100)["speed"] == [2, 4, 6]

    def test_components_of_one_cell_in_a_zip(self, netcdf, load):
        cell = {"units": "m s**-1"}
        path = netcdf(
            u10=("time lat lon", np.full((3, 1, 1), 3), cell),
            v10=("time lat lon", np.full((3, 1, 1), 4), cell),
        )
        with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
            archive.write(path, "era5.nc")
        got = load(packed.getvalue())
        assert (got["speed"], got.file.height) == ([5, 5, 5], 10)

    def test_a_grid_is_refused_by_name(self, netcdf):
        with pytest.raises(Refusal, match="NetCDF file holds a grid"):
            read_all(netcdf(wspd=("time lat", np.ones((3, 2)), {"units": "m/s"})))


@pytest.mark.parametrize(
    ("titles", "first"),
    [
        ("SiteID,1,Site Timezone,-7,Data Timezone,0", "2012-01-01 00:30"),
        ("Source,Time Zone,Elevation,Local Time Zone\nNSRDB,-7,480,-7", "2012-01-01 07:30"),
    ],
)
def test_the_datas_zone_is_not_always_the_sites(load, titles, first):
    rows = "".join(f"2012,1,1,{hour},30,5\n" for hour in range(4))
    assert load(f"{titles}\nYear,Month,Day,Hour,Minute,speed (m/s)\n{rows}").times[0] == first
