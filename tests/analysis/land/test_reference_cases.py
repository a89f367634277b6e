"""The made-up plain and Aachen, against their exact areas, and every format of the plain."""

import io
import json

import pytest
from django.core.management import CommandError, call_command

from scripts.validation import land, land_cases


@pytest.fixture(scope="module")
def farms(shared):
    return shared / "data/farms"


@pytest.fixture
def run(farms, monkeypatch):
    monkeypatch.chdir(farms / "plain")

    def screen(*arguments):
        usual = "--region", "province.geojson", "--wind", "XXX_wind-speed_100m.tif", "--json"
        call_command("land", *usual, *map(str, arguments), stdout=(printed := io.StringIO()))
        return json.loads(printed.getvalue())

    return screen


def taken(printed):
    return {one["name"]: one["alone_km2"] for one in printed["exclusions"]}


def test_the_plain(farms, tmp_path):
    priced = land_cases.plain(farms / "plain", tmp_path)
    comparisons = land.plain(priced, land_cases.reference(farms)["plain"])
    assert len(comparisons) == 14 and [one for one in comparisons if not one.holds] == []
    assert priced.land.not_checked == []
    assert priced.land.unknown_km2 == pytest.approx(16, rel=0.01)
    assert priced.land.scattered.km2 == pytest.approx(3, rel=0.01)  # the hole in the reserve


@pytest.mark.parametrize("case", range(5))
def test_aachen(farms, tmp_path, case):
    assert (one := land.aachen(farms, tmp_path, case)).holds, one


def test_aachens_slope(farms, tmp_path):
    assert (one := land.aachen_slope(farms, tmp_path)).holds, one


@pytest.mark.parametrize(
    "given",
    [
        ["protected.kml"],
        ["protected.kmz"],
        ["protected_utm41.zip"],
        ["protected_no_prj.zip:EPSG:32641"],
        ["protected_no_prj.zip", "--crs", "32641"],
        ["two_layers.gpkg:Protected"],
        ["all.osm:protected"],
        ["all.osm.pbf:protected"],
    ],
    ids=" ".join,
)
def test_every_format_gives_the_protected_area_with_its_hole(run, given):
    printed = run("--exclude", f"formats/{given[0]}", 500, *given[1:])
    assert printed["exclusions"][0]["alone_km2"] == pytest.approx(59.785, rel=0.005)


def test_a_shapefile_with_no_system_is_refused(run):
    with pytest.raises(CommandError, match=r"no_prj.zip: .* which coordinate system .* --crs"):
        run("--exclude", "formats/protected_no_prj.zip", 500)


def test_a_geopackage_gives_all_its_layers_unless_one_is_chosen(run):
    both = run("--exclude", "formats/two_layers.gpkg", 1000)
    apart = run("--exclude", "protected.geojson", 1000, "--exclude", "towns.geojson", 1000)
    assert both["eligible_km2"] == pytest.approx(apart["eligible_km2"], abs=0.1)
    with pytest.raises(CommandError, match="Choose one of: protected, towns"):
        run("--exclude", "formats/two_layers.gpkg:lakes", 0)


@pytest.mark.parametrize("name", ["all.osm", "all.osm.pbf"])
def test_an_extract_gives_every_layer_with_the_usual_setbacks(run, name):
    printed = run("--osm", f"formats/{name}")
    exact = {"settlements": 8.196, "airports": 19.817, "water": 18.096, "roads": 12.06}
    assert {kind: taken(printed)[kind] for kind in exact} == pytest.approx(exact, rel=0.03)
    assert printed["not_checked"] == ["slope", "air_density"]
    assert printed["zones"][0]["km_to_grid"] > 5 and printed["zones"][0]["km_to_road"] > 0
    with pytest.raises(CommandError, match="Give it with --osm"):
        run("--exclude", f"formats/{name}", 500)


def test_wind_alone_is_enough_and_all_else_is_not_checked(run):
    printed = run()
    assert printed["eligible_km2"] == pytest.approx(1200 - 80 - 16, rel=0.01)
    assert set(printed["not_checked"]) >= {"slope", "settlements", "protected", "grid"}
    assert printed["zones"][0]["km_to_grid"] is None and len(printed["mast_sites"]) == 5


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--exclude", "../aachen/protected.zip", 0], "protected.zip lies outside the region"),
        (["--wind", "../gwa/custom_wind-speed_100m.tif"], "100m.tif lies outside the region"),
        (["--wind", "../iran/gwa_mean_speed_quarter_degree.tif"], "which quantity it holds, or"),
        (["--exclude", "towns.geojson", "1km"], "towns.geojson a setback of 0 to 30000 m"),
        (["--exclude", "elevation.tif", 0], "is no mask"),
        (["--exclude", "absent.kml", 0], "absent.kml: The file cannot be opened"),
        (["--region", "towns.geojson"], "holds no area"),
    ],
)
def test_refusals_name_the_file_and_the_cause(run, arguments, cause):
    with pytest.raises(CommandError, match=cause):
        run(*arguments)


def test_elevation_too_coarse_for_slope_gives_only_the_density(run):
    printed = run("--elevation-map", "../iran/elevation_5_minutes.tif")
    assert "slope" in printed["not_checked"] and "air_density" not in printed["not_checked"]
    assert "too coarse for slope" in printed["notes"][-1] and "slope" not in taken(printed)


def test_the_atlases_older_download_whose_gaps_are_minus_999(run, tmp_path):
    box = [[-121.9, 37.7], [-121.7, 37.7], [-121.7, 37.8], [-121.9, 37.8], [-121.9, 37.7]]
    (region := tmp_path / "a.json").write_text(
        json.dumps({"type": "Polygon", "coordinates": [box]})
    )
    maps = [f"../gwa/custom_wind-speed_{height}m.tif" for height in (50, 100)]
    call_command(
        "land", "--region", region, "--wind", *maps, "--json", stdout=(out := io.StringIO())
    )
    printed = json.loads(out.getvalue())
    assert printed["wind_files"] == ["custom_wind-speed_100m.tif"]
    # The raster starts at 121.81° west.
    assert taken(printed)["no_wind_data"] / printed["region_km2"] == pytest.approx(0.45, abs=0.03)


def test_the_files_and_the_pdf(run, pango, tmp_path):
    from pypdf import PdfReader

    from analysis.land.vectors import read_features

    printed = run("--out", tmp_path)
    for name, count in (("zones", len(printed["zones"])), ("mast-sites", 5)):
        geojson, kml = (read_features(tmp_path / f"{name}.{kind}") for kind in ("geojson", "kml"))
        assert len(geojson) == count and set(kml.names) == set(geojson.names)
    usual = "--region", "province.geojson", "--wind", "XXX_wind-speed_100m.tif"
    call_command("land", *usual, "--pdf", tmp_path / "a.pdf", stdout=io.StringIO())
    text = PdfReader(tmp_path / "a.pdf").pages[0].extract_text()
    assert f"{printed['mw']:,.0f} MW" in text and "Not checked: slope" in " ".join(text.split())
