"""brightwind's demo mast, against the values in reference.json."""

import json

import numpy as np
import pytest
from pytest import approx

from analysis.masts.survey import survey
from analysis.wind.inputs import Reference
from analysis.wind.pipeline import assess
from scripts.validation import masts
from scripts.validation.records import iran
from stations.readers.masts.cleaning_log import read_log

LIMITS = {"Mean of": {"rel": 0.001}, "Coverage": {"rel": 0.001}, "Shear": {"abs": 0.002}}
LIMITS |= {"Turbulence": {"rel": 0.01}, "": {"rel": 0.005}}


@pytest.fixture(scope="module")
def expected(shared):
    return json.loads((shared / "data/masts/reference.json").read_text())


def test_with_its_log_the_figures_are_brightwinds(shared):
    rows = masts.beside_brightwind(shared)
    assert len(rows) == 21
    for name, theirs, ours in rows:
        limit = next(limit for start, limit in LIMITS.items() if name.startswith(start))
        assert ours == approx(theirs, **limit), name
    assert masts.cleaned(shared).figures.turbulence.category == "A"


def test_the_other_lines_and_the_best_shift(shared, expected):
    found = assess(masts.cleaned(shared), reference=masts.merra(shared, "NE")).long_term
    fit = expected["demo_mast"]["mcp"]["fits"]["NE_hourly"]
    for line, name in zip(found.lines, ("ols", "variance_ratio", "orthogonal"), strict=True):
        assert line.slope == approx(fit[name]["slope"], rel=0.005)
        assert line.power_density == approx(fit[name]["long_term_power_density"], rel=0.01)
    assert found.best_shift == 2
    assert found.power_density > 1.1 * found.lines[0].power_density


def test_with_no_log_the_three_dead_sensors_are_found(shared):
    files = masts.files(shared)
    figures = survey(files.logged, files.description).figures
    dead = {
        span.sensor: f"{span.start:%Y-%m-%d}" for span in figures.spans if span.reason == "dead"
    }
    assert dead == {"Spd80mS": "2017-09-04", "Dir58mS": "2016-12-26", "Dir78mS": "2017-08-11"}
    by_name = {one.name: one for one in figures.sensors}
    assert by_name["Spd80mS"].mean == approx(7.39, abs=0.03)
    assert by_name["Spd80mN"].flagged < 100  # of 246 flat rows, most are calms


def test_the_lower_cups_are_shaded_and_those_above_the_tower_are_not(shared):
    shadows = masts.cleaned(shared).figures.shadows
    assert {one.height: one.shaded for one in shadows} == {
        40: (180, 0),
        60: (180, 0),
        80: (None, None),
    }
    assert min(filter(None, shadows[1].ratios)) == approx(0.807, abs=0.015)


def test_windographers_log_cleans_as_the_analysts_does(shared):
    files, log = (
        masts.files(shared),
        read_log(shared / masts.DEMO / "windographer_flagging_log.txt.gz"),
    )
    top = survey(files.logged, files.description, log).figures.sensors[0]
    assert (top.name, top.mean) == ("Spd80mN", approx(7.51864, rel=0.001))


def test_six_months_predict_the_rest(shared):
    found = masts.hold_out(shared, "NE", 6)
    assert found.windows == 12
    assert found.mean_rms <= 0.025
    assert found.power_rms <= 0.06
    assert found.held >= 0.8


def test_the_interval_holds_with_the_node_that_fits_worst(shared):
    found = masts.hold_out(shared, "SW", 6)
    assert found.mean_rms == approx(0.0267, abs=0.002)  # that of a bare line, by NumPy
    assert found.power_rms <= 0.06
    assert found.held >= 0.8


def test_a_neighbour_in_iran_is_declined_and_changes_nothing(shared, expected):
    records, pair = iran(shared), expected["iran_station_pairs"]["pairs"][1]
    site, other = (records[pair[side][6:].upper()] for side in ("site", "reference"))
    site = site[site.time >= np.datetime64("2005")]
    result = assess(site, reference=Reference("Sarab", other, pair["km"]))
    assert "too weak" in str(result.long_term.declined)
    assert result.long_term.r2_daily == approx(pair["r2_daily"], abs=0.04)
    assert result.verdict == assess(site).verdict
