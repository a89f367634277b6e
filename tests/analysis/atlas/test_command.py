"""`windsite atlas`, and the files that it reads and writes."""

import io
import json
from math import exp

import numpy as np
import pytest
from django.core.management import CommandError, call_command
from pytest import approx

from analysis.atlas.generalised import parse_gwc, parse_lib, to_lib
from analysis.atlas.land_cover import parse_table
from analysis.atlas.lists import parse_obstacles, parse_zones
from analysis.atlas.on_files import parse_histogram
from analysis.atlas.text import read_small
from tests.analysis.atlas.landscapes import HILL, degrees, hill, lake, save
from windsite.core.messages import Refusal

LIB = """Høvsøre <coordinates>8.15,56.44,0</coordinates>
1 2 4
0.03
10 50
10 20 30 40
5.1 5.2
5.3 5.4
2.1 2.2 2.3 2.4
7.1 7.2 7.3 7.4
2.5 2.6 2.7 2.8
"""


def tab(place="34.5123 47.4871 10", offset=0, shares=(25, 25, 25, 25)):
    """Four sectors with A = 7 and k = 2."""
    bins = [1000 * (exp(-(((v - 1) / 7) ** 2)) - exp(-((v / 7) ** 2))) for v in range(1, 30)]
    rows = [f"{v} " + f" {share:.3f}" * 4 for v, share in enumerate(bins, 1)]
    return "\n".join(["A mast", place, f"4 1.0 {offset}", " ".join(map(str, shares)), *rows])


@pytest.fixture
def atlas(tmp_path, monkeypatch):
    """Runs it in a folder that holds mast.tab, with no database, and gives its JSON."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mast.tab").write_text(tab())

    def run(line):
        printed = io.StringIO()
        call_command("atlas", *line.split(), "--json", stdout=printed, stderr=io.StringIO())
        return json.loads(printed.getvalue())

    return run


def test_it_writes_wasps_classes_and_heights_and_the_masts_own_entry_is_the_mast(atlas, tmp_path):
    printed = io.StringIO()
    call_command("atlas", "mast.tab", "--roughness", "0.1", "--out", "mast.lib", stdout=printed)
    assert "At 10 m: 6.2" in printed.getvalue()  # 7·Γ(1.5)
    lines = [line.split() for line in (tmp_path / "mast.lib").read_text().splitlines()]
    assert lines[0][-1] == "<coordinates>47.48710,34.51230,0.0</coordinates>"
    sizes, classes, heights, *rows = ([float(cell) for cell in line] for line in lines[1:])
    assert (sizes, classes, heights) == (
        [5, 5, 4],
        [0, 0.03, 0.1, 0.4, 1.5],
        [10, 25, 50, 100, 200],
    )
    assert len(rows) == 5 * (1 + 2 * 5)
    assert np.array(rows[22:25]) == approx(np.array([[25] * 4, [7] * 4, [2] * 4]), rel=0.01)


def test_a_lib_file_predicts_a_site_and_returns_the_mast(atlas):
    mast = atlas("mast.tab --roughness 0.2 --out mast.lib")
    site = atlas("mast.lib --roughness 0.2 --height 10")
    assert site["mean_speed"] == approx(mast["mean_speed"], rel=0.005)
    assert atlas("mast.lib --roughness 0 --height 80")["mean_speed"] > 1.5 * mast["mean_speed"]


def test_maps_and_obstacles_are_taken_out(atlas, tmp_path):
    save(tmp_path / "hill.asc", hill, driver="AAIGrid", labelled=False)
    save(tmp_path / "lake.tif", lake, "EPSG:4326")
    (tmp_path / "barn.csv").write_text(
        "name,bearing_1,distance_1,bearing_2,distance_2,height\nbarn,70,80,110,80,8"
    )
    (tmp_path / "town.csv").write_text("direction;start;end;roughness\n0;;;0,5")
    latitude, longitude = degrees(*HILL)

    def speed(options):
        found = atlas(f"mast.tab --roughness 0.03 --classes 0.03 --heights 40 {options}")
        return found["generalised"][0]["mean_speed"]

    on_top = f"--elevation-map hill.asc --crs 32638 --latitude {latitude} --longitude {longitude}"
    by_water = "--land-cover lake.tif --roughness-table worldcover --crs 32638"
    assert speed(on_top) < 0.9 * speed("")
    assert (
        speed(by_water) < speed("") < min(speed("--obstacles barn.csv"), speed("--zones town.csv"))
    )
    assert speed("--heat-flux 0 0 0 0") == approx(
        6.204 * np.log(40 / 0.03) / np.log(10 / 0.03), rel=0.005
    )


def test_a_projected_position_takes_its_system_from_the_title(atlas, shared):
    found = atlas(f"{shared}/data/atlas/hovsore/hoevsoere_40.tab --roughness 0.03")
    assert (found["latitude"], found["longitude"], found["height"]) == approx(
        (56.44, 8.15, 40), abs=0.01
    )


def test_empty_sectors_an_offset_and_the_equator(atlas, tmp_path):
    (tmp_path / "mast.tab").write_text(tab("0 0 10", offset=45, shares=(100, 0, 0, 0)))
    found = atlas("mast.tab --roughness 0.03 --out mast.lib")
    assert [sector["frequency"] for sector in found["sectors"]] == approx([0.5, 0.5, 0, 0])
    assert "no physical basis" in found["warnings"][0]
    written = parse_lib(read_small(tmp_path / "mast.lib")).entry(0.03, 10)
    assert written.mean_speed == approx(found["mean_speed"], rel=1e-3)


def test_a_sector_that_no_law_fits_is_reported_and_keeps_its_power():
    text = "t\n35 50 10\n2 1 0\n50 50\n9 500 0\n9.5 50 100\n10 50 0\n10.1 0 900\n15 400 0"
    climate, (warning,) = parse_histogram(text).fitted()
    assert "sector of 180°" in str(warning)
    assert climate[1:].mean_cube == approx(0.5 * (0.1 * 9.25**3 + 0.9 * 10.05**3))


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("mast.tab", "give --roughness"),
        ("none.tab --roughness 0.03", r"none\.tab: The file cannot be opened"),
        ("mast.tab --roughness -1", "from 0"),
        ("mast.tab --roughness nan", "not a number"),
        ("mast.tab --roughness 3 --height 4", "too low"),
        ("mast.tab --roughness 0.03 --heights 300", "up to 200 m"),
        ("mast.tab --roughness 0.03 --latitude 95", "in degrees"),
        ("mast.tab --roughness 0.03 --obstacles mast.tab", r"mast\.tab: Give a table"),
        ("mast.tab --roughness 0.03 --roughness-table corine", "--land-cover too"),
        ("mast.tab --roughness 0.03 --elevation-map none.tif", r"none\.tif is not there"),
        ("grid.tab --roughness 0.03", r"grid\.tab: .*--latitude"),
        ("site.lib --roughness 0.03", "--height"),
    ],
)
def test_refusals_name_the_cause_and_write_nothing(atlas, tmp_path, line, cause):
    (tmp_path / "grid.tab").write_text(tab("3820000 728000 10"))
    (tmp_path / "site.lib").write_text(LIB)
    with pytest.raises(CommandError, match=cause):
        atlas(f"{line} --out out.lib")
    assert not (tmp_path / "out.lib").exists()


def test_an_input_is_never_overwritten(atlas, tmp_path):
    with pytest.raises(CommandError, match="one of the inputs"):
        atlas("mast.tab --roughness 0.03 --out ./mast.tab")
    assert (tmp_path / "mast.tab").read_text() == tab()


def test_the_fit_of_cerro(shared):
    climate, _ = parse_histogram(
        read_small(shared / "data/atlas/parque_ficticio/cerro.tab")
    ).fitted()
    assert climate.scale[[0, 9]] == approx([7.319, 10.321], abs=1e-3)
    assert climate.shape[[0, 9]] == approx([1.915, 2.349], abs=1e-3)


@pytest.mark.parametrize(
    "content",
    [
        LIB.encode("latin-1"),
        LIB.replace("\n", "\r\n\r\n").encode("utf-16"),
        LIB.replace(" ", "\t").encode("utf-8-sig"),
        to_lib(parse_lib(LIB)).encode(),
    ],
    ids=["latin-1", "utf-16", "tabs", "our own"],
)
def test_a_lib_file_however_it_was_saved(tmp_path, content):
    (tmp_path / "a.lib").write_bytes(content)
    found = parse_lib(read_small(tmp_path / "a.lib"))
    assert (found.title, found.latitude, found.longitude) == ("Høvsøre", 56.44, 8.15)
    assert found.entry(0.03, 50).frequency == approx([0.1, 0.2, 0.3, 0.4])
    assert found.table.scale[0] == approx(np.array([[5.1, 5.2, 5.3, 5.4], [7.1, 7.2, 7.3, 7.4]]))
    assert found.table.shape[0, :, 3] == approx([2.4, 2.8])


def test_a_lib_file_that_lists_more_classes_than_it_declares(shared):
    found = parse_lib(read_small(shared / "data/atlas/generalised/hornsrev2.lib"))
    assert (found.roughnesses, found.heights) == ((0,), (70,))
    assert found.table.scale[0, 0, 0] == 9.176929


@pytest.mark.parametrize(
    ("parse", "text", "cause"),
    [
        (parse_lib, "", "not a WAsP .lib"),
        (parse_lib, LIB[:-10], "calls for 20"),
        (parse_lib, LIB.replace("7.2", "x"), "Line 9 has “x”"),
        (parse_lib, LIB.replace("7.2", "-7"), "no wind climate has"),
        (parse_gwc, "<a/>", "not a whole"),
        (parse_table, "10 1.5\n10 0.3", "Line 2"),
        (parse_table, "10 15", "Line 1"),
        (parse_table, "# nothing", "empty"),
        (parse_zones, "roughness,sector\n0.1,30", "Give a table"),
        (parse_zones, "roughness,end\n0.1,far", "Line 2"),
        (
            parse_obstacles,
            "bearing_1,distance_1,bearing_2,distance_2,height\n1,9,1,20,5",
            "Line 2: .* in line",
        ),
    ],
)
def test_broken_files_are_refused(parse, text, cause):
    with pytest.raises(Refusal, match=cause):
        parse(text)


@pytest.mark.parametrize(
    "text",
    [
        "10 1.5 trees, tall\r\n80 0",
        "code,z0\n10,1.5,tall trees\n80,0",
        "۱۰;۱٫۵\n80;0",
        "10 1,5\n80 0",
    ],
)
def test_a_roughness_table_however_it_was_typed(text):
    assert parse_table(text) == {10: 1.5, 80: 0}


def test_a_column_of_remarks_is_passed_over_where_none_is_missing():
    (zone,) = parse_zones("Roughness (m),Direction,Start,End,Remark\n0.1,30,,900,farms")
    assert (zone.roughness, zone.direction, zone.start, zone.end) == (0.1, 30, 0, 900)
