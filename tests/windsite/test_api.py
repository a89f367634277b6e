"""`import windsite`, and its manual."""

import inspect
import io
import json
import re
import subprocess
import sys
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from django.core.management import call_command
from scipy.stats import weibull_min

import windsite
from analysis.files import read_stations, read_table
from stations.readers.options import OPTIONS
from tests.masts import as_csv, mast_table, reference_table

MANUAL = (Path(__file__).parents[2] / "docs/python.md").read_text()


@pytest.fixture(scope="module")
def table():
    times = pd.date_range("2001", "2004", freq="3h", tz="UTC", inclusive="left", name="time")
    speeds = 7 * np.random.default_rng(1).weibull(2, len(times))
    return pd.DataFrame({"speed (m/s)": speeds.round(1), "direction": 90}, times)


@pytest.fixture(scope="module")
def result(table):
    return windsite.assess(table, elevation=489)


def test_the_manuals_examples_run_without_django(table, tmp_path):
    for name in ("zabol.csv", "wind.csv"):
        table.to_csv(tmp_path / name)
    (tmp_path / "mast.csv").write_text(as_csv(mast_table(days=20)))
    (tmp_path / "era5.csv").write_text(as_csv(reference_table().tail(9000)))
    examples = re.findall(r"```python\n(.*?)```", MANUAL, re.S)
    program = "\n".join([*examples, "import sys; assert 'django' not in sys.modules"])
    done = subprocess.run([sys.executable, "-c", program], cwd=tmp_path, capture_output=True)
    assert len(examples) > 3 and done.returncode == 0, done.stderr.decode()


def test_the_manual_lists_exactly_the_names_and_their_arguments():
    assert sorted(re.findall(r"^\| `windsite\.(\w+)", MANUAL, re.M)) == sorted(windsite.__all__)
    for name in windsite.__all__:
        if inspect.isfunction(function := getattr(windsite, name)):
            row = re.search(rf"^\| `windsite\.{name}\((.*?)\)`", MANUAL, re.M)[1]
            listed = re.findall(r"(?:^|, )\**(\w+)", row)
            assert listed == list(inspect.signature(function).parameters), name
    assert [name for name in OPTIONS if f"`{name}`" not in MANUAL] == ["holds"]


def test_importing_it_loads_nothing_else():
    program = "import sys, windsite; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert "windsite" in loaded and not {"numpy", "django", "analysis"} & set(loaded)


def test_a_result_has_the_readings_mean_and_yields(table, result):
    speeds = table["speed (m/s)"]
    months = result.to_frame("months")
    expected = speeds.groupby(speeds.index.month).mean()
    assert months["anemometer_mean_speed"].tolist() == pytest.approx(expected.tolist(), rel=0.005)
    assert months["height"].unique() == [50]
    assert set(result.to_frame("yields").index) == set(windsite.turbines().index)
    assert result.to_frame("yields").query("best").index == [result.best_match.turbine]
    assert result.to_frame("sectors")["share"].idxmax() == 90
    assert result.to_frame("years")["readings"].tolist() == pytest.approx(
        [2920] * 3, abs=2
    )  # spikes
    assert [len(result.to_frame(name)) for name in ("seasons", "hours", "steps")] == [4, 8, 0]
    with pytest.raises(windsite.Refusal, match="one of months, "):
        result.to_frame("weeks")


def test_a_result_shows_itself_briefly_and_its_name_stays_text(table):
    result = windsite.assess(table, station="<b>Hill</b>")
    power = f"{result.verdict.power_density:,.0f}"
    assert len(repr(result)) < 1500 and power[:2] in repr(result)
    assert "&lt;b&gt;Hill" in result._repr_html_() and "<b>" not in result._repr_html_()
    assert "`anemometer_height`" in str(result.notes[-1])


def test_it_gives_what_the_command_prints(table, tmp_path):
    table.to_csv(path := tmp_path / "wind.csv")
    options = ["--from", "2002-01-01", "--to", "2003-12-31", "--anemometer-height", "12", "--json"]
    call_command("assess", path, *options, "--profile", "yazd", stdout=(out := io.StringIO()))
    result = windsite.assess(
        path, start=date(2002, 1, 1), end=2003, anemometer_height=12, profile="yazd"
    )
    assert json.loads(json.dumps(result.to_dict())) == json.loads(out.getvalue())["stations"][0]


def test_several_stations_must_be_asked_for_as_several(table):
    both = pd.concat([table[:400].assign(station=1), table[:800].assign(station=2)])
    with pytest.raises(windsite.Refusal, match="2 stations"):
        windsite.assess(both)
    assert windsite.assess(both, station=2).quality.valid == 800
    assert list(windsite.assess_stations(both)) == ["1", "2"]
    assert windsite.read(both)["station"].value_counts().to_dict() == {"1": 400, "2": 800}


@pytest.mark.parametrize("reader", [windsite.assess, read_table])
def test_a_tables_error_names_no_file_and_no_flag(table, reader):
    with pytest.raises(windsite.Refusal, match=r"^The file does not .* argument `unit`: m/s"):
        reader(table.rename(columns={"speed (m/s)": "speed"}))


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"elevation": 48900}, "elevation must be from -450 to 9000"),
        ({"profile": "best"}, "profile must be one of recommended"),
        ({"start": "March"}, "not a year"),
        ({"start": 2003, "end": 2002}, "ends before"),
        ({"years": 501}, "from 0.001 to 500"),
    ],
)
def test_a_bad_argument_is_refused(table, given, cause):
    with pytest.raises(windsite.Refusal, match=cause):
        windsite.assess(table, **given)


def test_a_misspelt_argument_is_no_option(table):
    with pytest.raises(TypeError, match="elevaton"):
        windsite.assess(table, elevaton=489)


def test_one_path_is_one_file(table, tmp_path):
    table.to_csv(tmp_path / "wind.csv")
    assert list(read_stations(str(tmp_path / "wind.csv"))) == ["wind"]


def test_a_tables_index_serves_as_the_time_in_its_own_zone(table):
    readings = windsite.read(table.tz_convert("Asia/Tehran"))
    assert readings.index.tolist() == table.index.tolist()
    assert readings["speed"].tolist() == table["speed (m/s)"].tolist()


def test_the_fit_is_scipys(table):
    speeds = table["speed (m/s)"]
    k, _, c = weibull_min.fit(speeds[speeds > 0], floc=0)
    assert windsite.fit_weibull([*speeds, 0, np.nan]) == pytest.approx((k, c), rel=1e-3)
    with pytest.raises(windsite.Refusal, match="at least 20"):
        windsite.fit_weibull([])


def test_an_appraisal_with_no_interest_is_plain_division():
    sums = windsite.appraise(capital=1000, energy=10, running_cost=50, rate=0, years=10, price=30)
    assert (sums.lcoe, sums.npv, sums.payback_years) == pytest.approx((15, 1500, 4))
