import io
import json
from dataclasses import replace

import numpy as np
import pytest
import shapely
from django.core.management import CommandError, call_command
from pypdf import PdfReader
from scipy.spatial.distance import pdist

import windsite
from scripts.validation import farms_cases
from tests.analysis.farms.made_up import TURBINE, tab, wtg
from tests.analysis.made_up import drawn, times

CLIMATE = [5, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2], [8] * 12, 2
FILES = {
    "wind.tab": tab(*CLIMATE),
    "turbine.wtg": wtg(TURBINE),
    "layout.csv": "name,east,north\n[A],0,0\nB,0,-500",
    "degrees.csv": "latitude,longitude\n31,61\n30.995,61",
    "boundary.csv": "longitude,latitude\n61,31\n61.01,31\n61.01,31.01\n61,31.01",
    "curve.csv": "speed,power\n3,0\n6,300\n9,700\n12,1000\n25,1000",
}
USUAL = "--wind wind.tab --turbine turbine.wtg"


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(line, files=None):
        for name, text in (FILES | (files or {})).items():
            (tmp_path / name).write_text(text, "utf-8")
        call_command("farm", *line.split(), stdout=(out := io.StringIO()))
        return json.loads(out.getvalue()) if "--json" in line else " ".join(out.getvalue().split())

    return run


@pytest.mark.parametrize(
    ("name", "expected", "density"),
    [("lillgrund", "expected", 1.225), ("zabol_rows", "expected_at_density_1_10", 1.1)],
)
def test_a_reference_farm_from_files(run, shared, name, expected, density):
    farm = farms_cases.reference(shared)["farms"][name]
    curve, climate = farms_cases.turbine(shared, farm["turbine"]), farm["climate"]
    files = {
        "wind.tab": tab(climate["frequency"], climate["A"], climate["k"], curve.hub_height),
        "turbine.wtg": wtg(curve),
        "layout.csv": "east,north\n"
        + "\n".join(f"{x},{y}" for x, y in farms_cases.points_of(farm)),
    }
    ours = run(f"{USUAL} --layout layout.csv --air-density {density} --losses 12 --json", files)
    theirs = farm[expected]["park2_k0.09"]
    assert ours["gross_mwh"] * 8760 / 8766 == pytest.approx(farm[expected]["gross_MWh"], 0.001)
    assert 100 * ours["wake_loss"] == pytest.approx(theirs["wake_loss_percent"], abs=0.05)
    assert ours["p50_mwh"] * 8760 / 8766 == pytest.approx(0.88 * theirs["net_MWh"], 0.001)
    assert [(one["east"], one["latitude"]) for one in ours["turbines"]] == [
        (x, None) for x in farm["x"]
    ]
    assert any("map grid" in note for note in ours["notes"]) == (name == "lillgrund")


def test_a_lone_turbine_gives_what_assess_gives(run):
    record = drawn(times(end="2002-01-01"))
    lines = (
        f"{t},{v:.1f},{d}"
        for t, v, d in zip(record.time, record.speed, record.direction, strict=True)
    )
    files = {
        "readings.csv": "time,speed (m/s),direction\n" + "\n".join(lines),
        "one.csv": "east,north\n0,0",
    }
    site = "--elevation 900 --shear 0.2 --json"
    ours = run(f"--wind readings.csv --turbine v47 --layout one.csv {site}", files)
    call_command("assess", "readings.csv", *site.split(), stdout=(out := io.StringIO()))
    (own,) = (
        y for y in json.loads(out.getvalue())["stations"][0]["yields"] if "V47" in y["turbine"]
    )
    assert (ours["p50_mwh"], ours["p90_mwh"]) == pytest.approx((own["p50"], own["p90"]))
    assert len(ours["past_months"]) == 12
    assert "10 m was assumed" in ours["caveats"][0]


def test_a_tab_file_at_another_height_is_carried_to_the_hub(run):
    frequency, _scale, shape = CLIMATE
    low = {"low.tab": tab(frequency, [8 / 2 ** (1 / 7)] * 12, shape, height=40)}
    at_hub = run(f"{USUAL} --layout layout.csv --json")
    carried = run("--wind low.tab --turbine turbine.wtg --layout layout.csv --json", low)
    assert carried["p50_mwh"] == pytest.approx(at_hub["p50_mwh"], rel=0.001)
    assert carried["p90_mwh"] < at_hub["p90_mwh"]
    assert "at 40 m was carried to the hub at 80 m" in carried["notes"][0]
    assert at_hub["notes"] == []


def test_turning_the_wind_and_the_farm_together_changes_nothing(run):
    east, north = -500 * np.sin(np.radians(15)), -500 * np.cos(np.radians(15))
    files = {"wind.tab": tab(*CLIMATE, offset=15), "layout.csv": f"east,north\n0,0\n{east},{north}"}
    plain, turned = (run(f"{USUAL} --layout layout.csv --json", own) for own in (None, files))
    assert turned["wake_loss"] == pytest.approx(plain["wake_loss"])


def test_the_text_names_the_winds_source_beside_p50(run):
    p50 = run(f"{USUAL} --layout layout.csv --json")["p50_mwh"]
    text = run(f"{USUAL} --layout layout.csv")
    assert f"P50 {p50:,.0f} MWh a year" in text
    assert "Wind: wind, a frequency table of 12 sectors at 80 m." in text
    assert "[A] 0 0" in text


def test_a_boundary_is_filled(run):
    turbines = run(f"{USUAL} --boundary boundary.csv --count 5 --spacing 5 --json")["turbines"]
    area = shapely.box(61, 31, 61.01, 31.01)
    assert [area.contains(shapely.Point(t["longitude"], t["latitude"])) for t in turbines] == [
        True
    ] * 5
    assert pdist([(one["east"], one["north"]) for one in turbines]).min() >= 500


def test_a_layout_of_several_models(run):
    mixed = {"layout.csv": "east,north,model\n0,0,Test 1000\n0,-500,V47\n500,0,\n900,0,curve"}
    second = {"curve.wtg": wtg(replace(TURBINE, name="curve", hub_height=90))}
    turbines = run(f"{USUAL} --turbine curve.wtg --layout layout.csv --json", mixed | second)[
        "turbines"
    ]
    assert [one["hub_height"] for one in turbines] == [80, 50, 80, 90]
    assert turbines[1]["mean_speed"] / turbines[0]["mean_speed"] == pytest.approx(
        (5 / 8) ** (1 / 7)
    )


def test_a_bare_curve_with_its_figures(run):
    figures = "--hub-height 80 --rotor-diameter 100"
    ours = run(f"--wind wind.tab --turbine curve.csv {figures} --layout layout.csv --json")
    assert ours["gross_mwh"] == pytest.approx(
        run(f"{USUAL} --layout layout.csv --json")["gross_mwh"]
    )
    assert ours["thrust_estimated"]


@pytest.mark.parametrize(
    ("line", "files", "reason"),
    [
        (f"{USUAL} --boundary boundary.csv", {}, "with --count"),
        (f"{USUAL} --boundary boundary.csv --count 40", {}, "boundary.csv: .* too small for 40"),
        (f"{USUAL} --boundary boundary.csv --count 501", {}, "1 to 500"),
        (f"{USUAL} --boundary boundary.csv --count 0", {}, "1 to 500"),
        (f"{USUAL} --layout layout.csv --count 2", {}, "Leave out --count"),
        (f"{USUAL} --layout absent.csv", {}, "absent.csv: .*No such file"),
        (f"{USUAL} --layout a.csv", {"a.csv": "east,north\n0,0\n0,0"}, "a.csv: .* 0 m apart"),
        (f"{USUAL} --layout a.csv", {"a.csv": "east,north,type\n0,0,V47\n0,500,Z9"}, "“Z9”"),
        (f"{USUAL} --layout degrees.csv --latitude 38 --longitude 46", {}, "km from where"),
        (
            f"{USUAL} --layout degrees.csv",
            {"wind.tab": tab(*CLIMATE, place="55 8")},
            "km from where",
        ),
        (f"{USUAL} --turbine V47 --layout layout.csv", {}, "Give one --turbine"),
        ("--wind wind.tab --turbine Vestas --layout layout.csv", {}, "one of: Bergey"),
        (
            "--wind wind.tab --turbine curve.csv --layout layout.csv",
            {},
            "curve.csv: .* --hub-height",
        ),
        (
            "--wind wind.tab --turbine curve.csv --hub-height 80 --layout layout.csv",
            {},
            "--rotor-diameter",
        ),
    ],
)
def test_refusals(run, line, files, reason):
    with pytest.raises(CommandError, match=reason):
        run(line, files)


def test_python_gives_what_the_command_prints(run):
    printed = run(f"{USUAL} --layout layout.csv --losses 5 --json")
    farm = windsite.assess_farm("wind.tab", "turbine.wtg", layout="layout.csv", losses=5)
    assert farm.to_dict() == printed and "P50" in repr(farm)
    assert farm.to_frame("turbines")["p50_mwh"].sum() == pytest.approx(farm.p50_mwh)
    with pytest.raises(windsite.Refusal, match="losses must be from 0 to 90"):
        windsite.assess_farm("wind.tab", "turbine.wtg", layout="layout.csv", losses=95)


def test_a_pdf_needs_no_database(run, pango):
    run(f"{USUAL} --boundary boundary.csv --count 3 --pdf farm.pdf")
    said = " ".join(" ".join(page.extract_text() for page in PdfReader("farm.pdf").pages).split())
    assert "A farm of 3.0 MW" in said and "Nothing is added for a substation" in said
