"""`windsite downscale`. No test here may touch the database."""

import io
import json
import shutil

import pytest
from django.core.management import CommandError, call_command
from pytest import approx

from tests.analysis.downscaling import worlds

YEARS = ("--calibrate", "2001-2007", "--validate", "2008-2010")


def downscale(*arguments):
    call_command("downscale", *map(str, arguments), stdout=(output := io.StringIO()))
    return json.loads(output.getvalue()) if "--json" in arguments else output.getvalue()


@pytest.fixture
def observed(tmp_path):
    (path := tmp_path / "WIND.DAT").write_text("\n".join(map(str, worlds.daily().speed)))
    return path


@pytest.mark.parametrize(
    ("file", "reading"),
    [
        ("DUBLIN_WIND_MS.DAT", ()),
        ("daily_wind_knots_1961-1978.csv", ("--speed-column", "DUB", "--unit", "kt")),
    ],
)
def test_dublin(shared, file, reading):
    data = shared / "data/downscaling"
    found = downscale(
        *("--observed", data / "ireland_wind" / file, *reading),
        *("--predictors", data / "blogsville/ncep_1961-1990", "--start", 1961),
        *("--calibrate", "1961-1972", "--validate", "1973-1978", "--json"),
        *("--use", "p500,p__u,p__v,p__z,shum", "--transform", "none", "--no-lag"),
    )
    assert found["validation"]["rmse"] == approx(2.175, abs=0.0005)


def test_sets_within_one_zip(tmp_path, observed):
    box = tmp_path / "box"
    worlds.write_set(box / "NCEP_2001_2010", worlds.predictors())
    worlds.write_set(box / "past", worlds.predictors(calendar="365"), "cesh")
    future = worlds.predictors(years=worlds.FUTURE, calendar="365", p__f=0.5)
    worlds.write_set(box / "rcp45_2041_2050", future, "ces4")
    archive = shutil.make_archive(box, "zip", box)
    found = downscale(
        *("--observed", observed, "--predictors", f"{archive}/NCEP_2001_2010", "--start", 2001),
        *("--historical", f"{archive}/past", "--scenario", f"RCP4.5={archive}/rcp45_2041_2050"),
        *(*YEARS, "--json"),
    )
    (scenario,) = found["scenarios"]
    assert (scenario["name"], scenario["periods"][0]["years"]) == ("RCP4.5", [2041, 2050])
    assert scenario["periods"][0]["mean_speed"]["change"] == approx(0.1, abs=0.01)


def test_model_wind_as_text(tmp_path):
    record, files = (
        worlds.readings(),
        [tmp_path / f"{name}.csv" for name in ("seen", "past", "[b]")],
    )
    rows = zip(record.time, record.speed, strict=True)
    files[0].write_text("time,speed (m/s)\n" + "".join(f"{t},{v:.2f}\n" for t, v in rows))
    files[1].write_text(worlds.wind_csv(worlds.PAST))
    files[2].write_text(worlds.wind_csv(worlds.FUTURE, 1.1))
    text = downscale(
        *("--observed", files[0], "--historical", files[1], "--scenario", files[2]),
        *(*YEARS, "--members", 2),
    )
    assert text.startswith("Caveat: Day by day the model does no better than climatology")
    assert all(part in text for part in ("[b]", "2041–2050", "+10.0%", "At 50 m"))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("--start", 2001, "--calendar", 360), r"set: “ncepp__fgl\.dat” has 3652 values"),
        ((), r"WIND\.DAT: .* State the Gregorian year"),
        (("--start", 2001, "--historical", "absent"), "absent: The file cannot be opened"),
        (("--start", 2001, "--members", 101), "1 to 100"),
        (("--start", 2001, "--periods", "soon"), "Write it like"),
    ],
)
def test_refusals_name_the_file_and_the_cause(tmp_path, observed, arguments, cause):
    folder = worlds.write_set(tmp_path / "set", worlds.predictors())
    with pytest.raises(CommandError, match=cause):
        downscale("--observed", observed, "--predictors", folder, *YEARS, *arguments)
