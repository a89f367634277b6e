"""Made-up readings in other people's layouts, each with the right figures beside it."""

import io
import json

import pytest
from django.core.management import CommandError, call_command
from pytest import approx

from tests.cases import CASES

LAYOUTS = CASES / "data" / "layouts"
EXPECTED = json.loads((LAYOUTS / "expected.json").read_text(encoding="utf-8"))
CURES = {"direction_index_0_15.csv": ["--direction-unit", "sectors-0-15"]}
# The listed 330 puts the 11 north-westerlies, which lie on a sector's edge, to one side. Spread
# over their 22.5°, the sector at 300° has 13 × 5/6 + 11/2 = 16.3 readings, and 330° has 13.
SPREAD = {"rp5_english.csv": {"prevailing_direction": 300}}


def assessed(name, *options):
    out = io.StringIO()
    call_command("assess", str(LAYOUTS / name), "--json", *options, stdout=out)
    return json.loads(out.getvalue())["stations"]


@pytest.mark.parametrize("name", EXPECTED)
def test_a_layout_gives_its_right_figures(name):
    right = EXPECTED[name] | SPREAD.get(name, {})
    checks = [] if right.get("checks") else ["--no-qc"]
    (found,) = assessed(name, *right["options"], *CURES.get(name, []), *checks)
    measured = {
        "valid": found["rows"]["valid"],
        "mean_speed": approx(found["observed"]["mean_speed"], abs=1e-3),
        "prevailing_direction": (found["description"]["rose"] or {}).get("prevailing"),
        **{key: found[key] for key in ("first", "last", "anemometer_height")},
    }
    for key in measured.keys() & right.keys():
        assert right[key] is None or right[key] == measured[key], key
    is_assumed = "10 m was assumed" in " ".join(found["notes"])
    states_height = right.keys() & {"anemometer_height"} or name.startswith(
        ("pvgis", "era5", "power")
    )
    assert is_assumed != bool(states_height)


@pytest.mark.parametrize(
    ("name", "options", "said", "unsaid"),
    [
        ("direction_index_0_15.csv", [], "sector numbers.*--direction-unit", "speed"),
        ("era5_uv.csv", ["--speed-column", "u10", "--unit", "m/s"], "one component", "rejected"),
        ("nrg_south_boom.txt", [], "several heights.*80.00m.*40.00m", "Gust"),
        ("sam_srw.srw", ["--anemometer-height", "60"], "one of: 50, 80", "column"),
        ("rp5_english.csv", [], "times are local", "ff10"),
    ],
)
def test_a_refusal_names_the_cause_and_offers_no_false_cure(name, options, said, unsaid):
    with pytest.raises(CommandError, match=said) as refused:
        assessed(name, *options)
    assert unsaid not in str(refused.value).rpartition(name)[2]


@pytest.mark.parametrize(
    ("name", "options", "height", "mean"),
    [
        ("nrg_logr_height.dat", [], 60, 5.3781),
        ("nrg_south_boom.txt", ["--anemometer-height", "40"], 40, 0.9 * 6.1781),
        ("davis_weatherlink.txt", ["--unit", "km/h", "--speed-column", "8"], 10, 4.9444),
        ("rp5_russian.csv", ["--timezone", "Europe/Moscow"], 10, 5.25),
        ("pvgis_time.csv", [], 10, 5.0963),
    ],
)
def test_other_ways_to_the_same_speeds(name, options, height, mean):
    dates = ["--date-order", "dmy"] if name.startswith("davis") else []
    (found,) = assessed(name, *options, *dates, "--no-qc")
    assert found["anemometer_height"] == height
    assert found["observed"]["mean_speed"] == approx(mean, abs=1e-3)
    assert found["description"]["rose"]


@pytest.mark.parametrize(
    ("name", "options", "note"),
    [
        ("metar_correction.txt", ["--month", "2024-03"], "replaced by their corrections: 8"),
        ("windographer_end.txt", [], "mark the end"),
    ],
)
def test_what_was_done_is_said(name, options, note):
    assert note in " ".join(assessed(name, *options)[0]["notes"])


@pytest.mark.parametrize("name", ["isd_erroneous.csv.gz", "GHCNh_IRU040829-1_2023.psv.gz"])
def test_speeds_that_noaa_marks_as_errors_are_flagged(name):
    assert assessed(name)[0]["quality"]["by_check"]["in_archive"] == 29


def test_a_stray_cell_far_down_a_workbook_is_never_spanned(monkeypatch):
    monkeypatch.setattr("stations.readers.files.limits.SHEET_CELLS", 2000)
    (found,) = assessed("stray_cell.xlsx")
    assert found["rows"]["valid"] == 50
