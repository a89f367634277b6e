"""None of these may touch the database: pytest-django would refuse it."""

import io
import json

import pytest
from django.core.management import CommandError, call_command
from pypdf import PdfReader
from pytest import approx

from tests.masts import as_csv, mast_table, reference_table


@pytest.fixture
def files(tmp_path):
    for name, table in (("mast.csv", mast_table()), ("model.csv", reference_table())):
        (tmp_path / name).write_text(as_csv(table))
    return tmp_path / "mast.csv", "--reference", tmp_path / "model.csv"


def run(*arguments, command="mast"):
    printed = io.StringIO()
    call_command(command, *map(str, arguments), stdout=printed)
    return printed.getvalue()


def test_json_has_the_mast_the_long_term_and_the_station(files):
    found = json.loads(run(*files, "--height", 100, "--json"))
    assert {"name", "kind", "height", "coverage", "mean"} <= found["sensors"][0].keys()
    assert found["shear"]["exponent"] == approx(0.16, abs=0.003)
    # σ = (0.2 + 0.09·15)·lognormal(0, 0.22), whose mean + 1.28 deviations is 1.316.
    assert found["turbulence"]["representative_at_15"] == approx(1.55 * 1.316 / 15, rel=0.02)
    assert found["turbulence"]["category"] == "B"
    long_term = found["long_term"]
    assert (long_term["applied"], long_term["uncertainty"]) == (True, 0.04)
    at_hub = found["assessment"]["heights"]["100"]["mean_speed"]
    assert at_hub == approx(long_term["mean_speed"] * 1.25**0.16, rel=0.002)
    assert json.loads(run(files[0], "--json"))["long_term"] is None


def test_the_text_tells_what_was_found(files):
    printed = run(*files)
    for finding in ("Dead: Spd60mS", "Shadow: Spd80mN", "Possible icing", "Long term at 80 m"):
        assert finding in printed


def test_sensors_are_written_corrected_and_read_back(files, tmp_path):
    path, place = tmp_path / "mast.json", ("--latitude", 31, "--longitude", 61)
    run(files[0], *place, "--write-metadata", path)
    path.write_text(path.read_text().replace('"height_m": 80', '"height_m": 82'))
    printed = run(files[0], "--metadata", path, "--json")
    assert json.loads(printed)["height"] == 82
    assert "m/s was assumed" not in printed
    with pytest.raises(CommandError, match="exists already"):
        run(files[0], *place, "--write-metadata", path)


def test_assess_points_to_it(files):
    with pytest.raises(CommandError, match="windsite mast"):
        run(files[0], command="assess")


def test_the_report_has_the_masts_chapter(files, tmp_path, pango):
    run(*files, "--pdf", tmp_path / "mast.pdf")
    titles = [
        entry.title for entry in PdfReader(tmp_path / "mast.pdf").outline if "/Title" in entry
    ]
    assert "Masts and the long term" in titles
