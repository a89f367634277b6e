import shutil
import zipfile

import numpy as np
import pytest
from pytest import approx

from analysis.downscaling.daily import Years
from analysis.downscaling.inputs import read_predictors, read_wind
from analysis.downscaling.inputs.description import ClimateFileOptions
from analysis.downscaling.inputs.sdsm import split_name
from windsite.core.messages import Refusal

FROM_2000 = ClimateFileOptions(start=2000)


def dat(folder, lines, name="ncepmslpgl.dat"):
    folder.mkdir(exist_ok=True)
    (folder / name).write_text("1.5\n" * lines)
    return folder


def written(tmp_path, text, encoding="utf-8", name="table.csv"):
    (tmp_path / name).write_text(text, encoding, newline="")
    return tmp_path / name


@pytest.mark.parametrize(
    ("stem", "code"),
    [
        ("ncepmslpas", "mslp"),
        ("CESHP1_UGL", "p1_u"),
        ("gcm_p__zxx", "p__z"),
        ("h3a2p8thas", "p8th"),
        ("ncep_p__f", "p__f"),
        ("ncep_pr_wtr", "pr_wtr"),
        ("CanESM5_ssp245_s850", "s850"),
        ("temp", "temp"),
        ("NAO", "nao"),
    ],
)
def test_variables_go_by_their_code(stem, code):
    assert split_name(stem)[1] == code


def test_a_set_as_it_was_downloaded(shared):
    folder = shared / "data/downscaling/taiwan_ncep"
    days = read_predictors(folder, ClimateFileOptions(start=1964))
    assert (days.years, days.calendar, len(days.columns)) == ((1964, 2000), "real", 26)
    assert days["p5th"] == approx(np.loadtxt(folder / "ncepp5thas.dat"))


@pytest.mark.parametrize(("lines", "calendar"), [(731, "real"), (730, "365"), (720, "360")])
def test_the_length_tells_the_calendar(tmp_path, lines, calendar):
    days = read_predictors(dat(tmp_path / "set", lines), FROM_2000)
    assert (days.years, days.calendar) == ((2000, 2001), calendar)


def test_years_without_a_leap_day_are_no_riddle(tmp_path):
    assert read_predictors(dat(tmp_path / "set", 730), ClimateFileOptions(start=2001)).years == (
        2001,
        2002,
    )


@pytest.mark.parametrize(
    ("folder", "lines", "described", "cause"),
    [
        ("set", 729, FROM_2000, "do not fill whole years"),
        ("set", 731, ClimateFileOptions(start=2001), "do not fill whole years"),
        ("set", 720, ClimateFileOptions(start=2000, calendar="real"), "only in the calendar “360”"),
        ("set", 26280, FROM_2000, "365 / 360"),
        ("set", 731, ClimateFileOptions(), "State the Gregorian year"),
        ("set", 0, FROM_2000, "0 values"),
        ("ncep_2000-2001", 731, ClimateFileOptions(start=1999), "says 2000–2001"),
    ],
)
def test_a_length_that_does_not_fit_is_refused(tmp_path, folder, lines, described, cause):
    with pytest.raises(Refusal, match=cause):
        read_predictors(dat(tmp_path / folder, lines), described)


def test_untidy_and_unequal_files(tmp_path):
    folder = dat(tmp_path / "set", 731)
    written(
        folder,
        "  -.501\r\n-999\r\n۲٫۵\r\n" + "0,25\r\n" * 363 + "\r\n\x1a",
        "utf-16",
        "NCEPTEMPGL.DAT",
    )
    temp = read_predictors(folder, FROM_2000)["temp"]
    assert temp[[0, 1, 2, 365, 366]] == approx([-0.501, np.nan, 2.5, 0.25, np.nan], nan_ok=True)
    written(folder, "1\nl.5\n", name="NCEPTEMPGL.DAT")
    with pytest.raises(Refusal, match=r"Line 2 of “NCEPTEMPGL\.DAT”"):
        read_predictors(folder, FROM_2000)


def test_the_observations_are_no_predictor(tmp_path):
    folder = dat(dat(tmp_path / "set", 366), 366, "WIND.DAT")
    described = ClimateFileOptions(start=2000, leave_out=folder / "WIND.DAT")
    assert list(read_predictors(folder, described).columns) == ["mslp"]


@pytest.mark.parametrize(
    ("past", "future", "part"),
    [("BOX/NCEP_2000_2000/", "BOX/rcp45_2006_2007/", "RCP45_2006_2007"), ("", "", "ces4")],
)
def test_a_zip_of_several_sets(tmp_path, past, future, part):
    with zipfile.ZipFile(path := tmp_path / "box.zip", "w") as archive:
        archive.writestr(f"{past}ncepmslpgl.dat", "1\n" * 366)
        archive.writestr(f"{future}ces4mslpgl.dat", "2\n" * 720)
        archive.writestr("__MACOSX/._ncepmslpgl.dat", "\0")
        archive.writestr("readme.txt", "About")
    with pytest.raises(Refusal, match="Name one of the sets"):
        read_predictors(path, FROM_2000)
    days = read_predictors(path, ClimateFileOptions(part=part, usual_start=2006))
    assert (days.years, days["mslp"][0]) == ((2006, 2007), 2)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("date,sfcWind\n2031-03-20,1.5\n2031-03-21,\n2031-03-22,3\n2031-03-23,3", "utf-8-sig"),
        (
            "A title\n\nDate;Wind speed (km/h)\n20.03.2031;5,4\n22.03.2031;10,8\n23.03.2031;1",
            "utf-16",
        ),
        (
            "year\tmonth\tday\tws\n2031\t3\t20\t1.5\n2031\t3\t21\t1e20\n2031\t3\t22\t3\n2031\t3\t23\t3",
            "ascii",
        ),
        ("تاریخ,سرعت باد\n۱۴۰۹/۱۲/۲۹,1.5\n۱۴۱۰/۰۱/۰۲,3\n۱۴۱۰/۰۱/۰۳,3", "utf-8"),
        (
            "time,lat,lon,sfcWind,sfcWindmax\n2031-03-20 00:00,1,2,1,9\n2031-03-20 12:00,1,2,2,9\n"
            "2031-03-22 00:00,1,2,3,9\n2031-03-23 00:00,1,2,3,9",
            "utf-8",
        ),
    ],
)
def test_tables_of_wind(tmp_path, text, encoding):
    days = read_wind(written(tmp_path, text, encoding))
    assert days.years == (2031, 2031)
    assert days["speed"][78:81] == approx([1.5, np.nan, 3], nan_ok=True)


def test_a_table_from_a_spreadsheet(tmp_path):
    text = "Date;P U;p500;Remark\n;m/s;m;\n2050-01-01;0,25;5.600;checked\n"
    days = read_predictors(written(tmp_path, text))
    assert {name: values[0] for name, values in days.columns.items()} == {
        "p__u": 0.25,
        "p500": 5600,
    }
    in_knots = read_wind(written(tmp_path, "date,wind\n,kt\n2050-01-01,3.6"))
    assert in_knots["speed"][0] == approx(1.852)


def test_a_table_of_predictors_in_a_models_calendar(tmp_path):
    days = read_predictors(written(tmp_path, "date,ncep_mslp,P__U\n2050-02-30,1,2\n2050-03-01,3,4"))
    assert days.calendar == "360"
    assert days.matrix(["mslp", "p__u"])[59:61].tolist() == [[1, 2], [3, 4]]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "No header"),
        ("date,ws\n", "no rows"),
        ("date,ws\n2031-01-01,1\n2031-01-01,2", "Lines 2 and 3"),
        ("date,ws\n2031-01-15,1\n2031-02-15,2\n2031-03-15,2", "not daily"),
        ("date,ws\n2031-04-31,1", "no day 2031-04-31"),
        ("date,ws\n25/12/31,1\n26/12/31,1", "year in full"),
        ("date,ws\n2031-01-01,1,5", "more cells"),
        ("date,ws\n2031-01-01,288", "288 m/s"),
        ("date,ws\n2031-01-01,-999", "missing"),
        ("date,tas\n2031-01-01,12", "Name the variable"),
        ("date,a,b\n2031-01-01,1,2", "Name the variable"),
    ],
)
def test_unusable_tables(tmp_path, text, cause):
    with pytest.raises(Refusal, match=cause):
        read_wind(written(tmp_path, text))


def grid(path, year=2050, names=("sfcWind",), units="m s-1", kind="NETCDF4"):
    """A year of 360 days on 2 × 2 cells, whose speeds are 1 to 4."""
    import netCDF4

    with netCDF4.Dataset(path, "w", format=kind) as file:
        for name, values in {
            "time": np.arange(360) + 0.5,
            "lat": [28, 30],
            "lon": [358, 360],
        }.items():
            file.createDimension(name, len(values))
            file.createVariable(name, "f8", [name])[:] = values
        file["time"].setncatts({"units": f"days since {year}-01-01", "calendar": "360_day"})
        for name in names:
            wind = file.createVariable(name, "f4", ["time", "lat", "lon"], fill_value=1e20)
            wind[:], wind[1], wind.units = [[1, 2], [3, 4]], np.ma.masked, units
    return path


NEAR = ClimateFileOptions(position=(29.5, -1.8))


def test_netcdf_agrees_with_its_cells_table(shared):
    folder = shared / "data/downscaling/model_wind"
    found = read_wind(next(folder.glob("*sim-fut*.nc")), ClimateFileOptions(position=(52.4, 13.3)))
    assert found.years == (2065, 2100)
    assert found["speed"] == approx(
        read_wind(next(folder.glob("*sim-fut*.csv")))["speed"], abs=1e-4
    )


def test_netcdf_in_pieces_and_components(tmp_path):
    (folder := tmp_path / "run").mkdir()
    grid(folder / "a.nc")
    grid(folder / "b.nc", 2051, ("uas", "vas"), "km/h", "NETCDF3_CLASSIC")
    days = read_wind(tmp_path / shutil.make_archive(folder, "zip", folder), NEAR)
    assert (days.years, days.calendar) == (Years(2050, 2051), "360")
    assert days["speed"][[0, 1, 360]] == approx([3, np.nan, 18**0.5 / 3.6], nan_ok=True)


@pytest.mark.parametrize(
    ("options", "described", "cause"),
    [
        ({}, ClimateFileOptions(), "latitude and longitude"),
        ({}, ClimateFileOptions(position=(36, 0)), "667 km"),
        ({"names": ["tas"]}, NEAR, "Name the variable"),
        ({"units": "K"}, NEAR, "no unit of speed"),
    ],
)
def test_unusable_netcdf(tmp_path, options, described, cause):
    with pytest.raises(Refusal, match=cause):
        read_wind(grid(tmp_path / "wind.nc", **options), described)


@pytest.mark.parametrize("kind", ["NETCDF4", "NETCDF3_CLASSIC"])
def test_netcdf_cut_short(tmp_path, kind):
    path = grid(tmp_path / "wind.nc", kind=kind)
    path.write_bytes(path.read_bytes()[:-2000])
    with pytest.raises(Refusal, match="damaged"):
        read_wind(path, NEAR)


@pytest.mark.parametrize(("units", "factor"), [("0.1 m s-1", 0.1), ("meter second-1", 1)])
def test_netcdf_units_in_full_and_with_a_factor(tmp_path, units, factor):
    found = read_wind(grid(tmp_path / "wind.nc", units=units), NEAR)
    assert found.columns["speed"][0] == pytest.approx(3 * factor)
