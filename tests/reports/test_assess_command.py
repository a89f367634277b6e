"""None of these may touch the database: pytest-django would refuse it."""

import io
import json

import pytest
from django.core.management import CommandError, call_command
from pytest import approx

from tests.cases import CASES

MARVAST = CASES / "published/marvast_frequencies.csv"
TEN_YEARS = ("--unit", "m/s", "--years", "10", "--interval", "3")
HEADER = "station,time,speed (m/s),direction\n"


def run(*arguments):
    printed = io.StringIO()
    call_command("assess", *map(str, arguments), stdout=printed)
    return printed.getvalue()


def stations(*arguments):
    return json.loads(run(*arguments, "--json"))["stations"]


@pytest.fixture
def written(tmp_path):
    def write(text, name="wind.csv"):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return write


def test_marvast_under_the_study_and_beside_it_the_recommended_profile():
    (marvast,) = stations(MARVAST, *TEN_YEARS, "--profile", "yazd")
    assert marvast["fits"][marvast["estimator"]]["k"] == approx(2.5814, rel=0.002)
    assert len(marvast["fits"]) == 6
    assert marvast["heights"]["50"]["power_density"] == approx(444.9, rel=0.002)
    assert marvast["recommended"]["power_density"] == approx(115.2, rel=0.01)
    text = run(MARVAST, *TEN_YEARS, "--profile", "yazd")
    assert "Good at 50 m: 445 W/m²" in text
    assert "By the recommended profile: Fair at 50 m: 115 W/m²" in text


def test_site_options_reach_the_figures():
    site = ("--elevation", "1400", "--shear", "0.2", "--anemometer-height", "20", "--height", "60")
    (marvast,) = stations(MARVAST, *TEN_YEARS, *site)
    assert marvast["verdict"]["power_density"] == approx(57.8 * 0.873 * 3**0.6, rel=0.01)


def test_rows_are_accounted_for_across_files(written):
    first = written(
        HEADER
        + "A,2020-01-01 00:00,,\nA,2020-01-01 03:00,4,90\nA,never,5,90\nB,2020-01-01 00:00,0,\n"
    )
    second = written(
        HEADER + "A,2020-01-01 00:00,2,90\nA,2020-01-01 03:00,4,90\nA,2020-01-01 06:00,300,90\n",
        "more.csv",
    )
    a, b = stations(first, second)
    counts = {"read": 6, "valid": 3, "missing": 1, "rejected": 1, "duplicate": 1, "flagged": 1}
    assert (a["name"], a["rows"]) == ("A", counts)
    assert (a["first"], a["last"]) == ("2020-01-01T00:00:00Z", "2020-01-01T06:00:00Z")
    assert (a["observed"]["mean_speed"], a["rejects"][0]["line"]) == (3, 4)
    assert stations(first, second, "--no-qc")[0]["observed"]["mean_speed"] == 102
    assert b["observed"]["calm_share"] == 1
    assert (b["heights"]["50"]["power_density"], b["trend"]["z"], b["fits"]) == (None, None, {})
    assert "calm" in b["no_verdict"]


def test_both_dates_are_included(written):
    path = written(HEADER + "".join(f"A,2020-01-0{day} 23:00,{day},90\n" for day in range(1, 6)))
    (found,) = stations(path, "--from", "2020-01-02", "--to", "2020-01-04")
    assert found["observed"]["mean_speed"] == 3


def test_a_name_stays_text(written):
    assert "[/bold]x" in run(written(HEADER + "[/bold]x,2020-01-01 00:00,4,90\n"))


@pytest.mark.parametrize(
    ("arguments", "cure"),
    [
        ([MARVAST], r"marvast_frequencies.csv: .*--unit"),
        ([MARVAST, MARVAST, *TEN_YEARS], "one at a time"),
        ([MARVAST, "--from", "1384-01-01"], "Gregorian"),
        ([MARVAST, "--from", "2010-01-01", "--to", "2005-01-01"], "Swap them"),
        ([MARVAST, "--elevation", "nan"], "from -450 to 9000"),
        (["absent.csv"], "absent.csv"),
    ],
)
def test_refusals_name_the_cause(arguments, cure):
    with pytest.raises(CommandError, match=cure):
        run(*arguments)


def test_a_report_is_written(tmp_path):
    from reports.document.pdf import why_no_pdf

    if why_no_pdf():
        pytest.skip(str(why_no_pdf()))
    from pypdf import PdfReader

    run(MARVAST, *TEN_YEARS, "--pdf", tmp_path / "marvast.pdf")
    assert "115" in " ".join(
        page.extract_text() for page in PdfReader(tmp_path / "marvast.pdf").pages
    )
