"""Real files, against figures that another program worked out from them."""

import json

import numpy as np
import pytest

from tests.cases import CASES
from tests.stations.readers.outcome import read_all
from windsite.core.messages import Refusal

FOLDERS = ["iran/observations", "iran/daily"] + [
    f"formats/{name}"
    for name in [
        "dwd",
        "ghcnh",
        "iem_asos",
        "isd_csv",
        "isd_full",
        "isd_lite",
        "knmi",
        "mast",
        "metar",
        "synop",
    ]
]


@pytest.fixture(scope="module")
def expected(shared):
    return json.loads((shared / "data/expected.json").read_text())


@pytest.mark.parametrize("folder", FOLDERS)
def test_each_sample_gives_its_expected_values(shared, expected, folder):
    names = [name for name in expected if name.startswith(folder + "/")]
    assert names
    for name in names:
        figures = expected[name]
        column = "Spd80mN" if "mast" in folder else None
        got = read_all(shared / "data" / name, allow_undated=True, speed_column=column)
        valid = got.rows.dropna(subset="speed")
        assert (len(got.rows), got.rejects) == (figures["rows"], []), name
        assert len(valid) == figures["valid_speed_rows"], name
        assert valid.speed.mean() == pytest.approx(figures["mean_speed_ms"], abs=6e-5), name
        assert valid.speed.max() == pytest.approx(figures["max_ms"], abs=6e-3), name
        assert (valid.speed == 0).mean() == pytest.approx(figures["calm_fraction"], abs=6e-5), name
        ends = [f"{time:%Y-%m-%dT%H:%MZ}" for time in (valid.time.min(), valid.time.max())]
        assert (ends if got.file.dated else [None] * 2) == [
            figures["first_utc"],
            figures["last_utc"],
        ]
        if variable := figures.get("variable_rows", figures.get("dd990")):
            assert got.rows.variable.sum() == pytest.approx(variable, abs=figures.get("dd0", 0))


def test_no_sample_is_left_untried(expected):
    folders = {name.rpartition("/")[0] for name in expected if name != "_note"}
    assert folders == {*FOLDERS, "formats/wasp"}


def test_the_wasp_sample(shared, expected):
    name = "formats/wasp/winds100.tab"
    table = read_all(shared / "data" / name).file.frequencies
    assert (len(table.speeds), table.height, table.are_counts) == (35, 100, False)
    mean = np.average(table.speeds, weights=table.counts)
    assert mean == pytest.approx(expected[name]["mean_speed_ms"], abs=1e-3)


def test_typed_files_give_the_same_readings():
    folder = CASES / "data/typed"
    clean = read_all(folder / "clean.csv").rows
    assert (len(clean), clean.speed.mean(), (clean.speed == 0).sum()) == (96, 4.5625, 20)
    paths = [path for path in folder.iterdir() if not path.name.startswith("ambiguous")]
    assert len(paths) >= 7
    for path in paths:
        got = read_all(path)
        rows = got.rows.sort_values("time")
        assert (got.rejects, set(rows.station)) == ([], {"40829"}), path.name
        assert str(rows.time.iloc[0]) == "2025-03-14 00:00:00"
        np.testing.assert_array_equal(rows.time, clean.time, path.name)
        np.testing.assert_allclose(rows.speed, clean.speed, atol=3e-4, err_msg=path.name)
        turn = (rows.direction.to_numpy() - clean.direction.to_numpy() + 180) % 360 - 180
        assert (np.isnan(turn) == (clean.speed == 0)).all() and np.nanmax(abs(turn)) <= 11.25


@pytest.mark.parametrize(
    ("name", "cure", "options"),
    [
        ("typed/ambiguous_day_month.csv", "--date-order", {"date_order": "dmy"}),
        ("typed/ambiguous_no_unit.csv", "--unit", {"unit": "m/s"}),
        ("formats/mast/campbell_toa5_demo.csv", "--speed-column", {"speed_column": "Spd40mS"}),
        ("formats/metar/gts_collective_SAUS80.txt", "--month", {"month": "2019-12"}),
        ("../published/marvast_frequencies.csv", "--unit", {"unit": "m/s"}),
        ("../published/zahedan_monthly_means.csv", "--unit", {"unit": "m/s"}),
    ],
)
def test_a_refusal_names_the_option_that_settles_it(request, name, cure, options):
    root = request.getfixturevalue("shared") if name.startswith("formats") else CASES
    with pytest.raises(Refusal, match=cure):
        read_all(root / "data" / name)
    assert read_all(root / "data" / name, **options).rejects == []


def test_the_export_with_no_wind_is_refused_for_that(shared):
    with pytest.raises(Refusal, match="no wind speed"):
        read_all(shared / "data/formats/irimo/irimo_monthly_export_no_wind.csv.gz")


def test_sea_level_pressure_is_not_taken_for_the_stations(shared):
    assert read_all(shared / "data/iran/daily/2023-07-15.csv").rows.pressure.isna().all()
    assert set(read_all(CASES / "data/typed/irimo_export.csv").rows.pressure) == {956.1}
