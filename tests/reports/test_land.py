"""Layers, screenings and what the pages, the reports and the API make of them."""

import io
import json
from datetime import date

import numpy as np
import openpyxl
import pyogrio
import pytest
import shapely
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image

from analysis.land import screening
from analysis.land.vectors import read_features
from analysis.models.costs import CostSet
from analysis.models.land import LandLayer, ProvinceRules, RuleSet, Screening
from analysis.models.turbines import Turbine
from analysis.screening.stored import ProvinceLand
from analysis.tasks import request_screenings
from reports.document.rendering import summary, to_html
from reports.publishing import issuing
from stations.models import Province
from tests.analysis.land.made_up import REGION, at, features, geojson, in_degrees, raster
from tests.reports.api.conftest import client_of
from tests.reports.made_up import add_station, readings
from tests.reports.reading import map_data, text_of, words

HOSTILE = '=<b>x</b>&"'


@pytest.fixture
def province(db):
    boundary = json.loads(shapely.to_geojson(in_degrees(REGION)[0]))
    return Province.objects.create(name="Sistan", boundary=boundary)


@pytest.fixture
def settle(run_jobs):
    def run():
        run_jobs()
        request_screenings()
        run_jobs()

    return run


@pytest.fixture
def upload(data_entry_client, settle):
    def send(*paths, kind="", settled=True):
        files = [SimpleUploadedFile(path.name, path.read_bytes()) for path in paths]
        response = data_entry_client.post("/land/", {"files": files, "kind": kind}, follow=True)
        if settled:
            settle()
        return response

    return send


@pytest.fixture
def wind(tmp_path):
    """8 m/s in the east, 7 in the middle and 5 in the westmost quarter."""
    return raster(
        tmp_path / "IRN_wind-speed_100m.tif",
        lambda east, north: np.select([east < -5, east < 5], [5, 7], 8),
    )


@pytest.fixture
def screened(province, upload, wind, tmp_path):
    upload(wind, geojson(tmp_path / "towns.geojson", shapely.Point(0, 0), name=HOSTILE))
    return province


def eligible(province):
    return ProvinceLand.of(province.pk, current=True).priced.land.eligible_km2


def change(client, layer, **values):
    page = f"/land/layers/{layer.pk}/"
    form = client.get(page).context["form"]
    typed = {field.name: field.value() for field in form if field.value() is not None}
    return client.post(page, typed | values)


def test_with_no_layers_the_page_says_what_the_stations_cannot_see(viewer_client):
    square = json.loads(shapely.to_geojson(in_degrees(shapely.box(-100, -100, 100, 100))[0]))
    province = Province.objects.create(name="Wide", boundary=square)
    add_station("Zabol", readings(6), latitude=31, longitude=61.5, province=province)
    said = text_of(viewer_client.get(f"/provinces/{province.pk}/"))
    assert "80% is more than 50 km from these stations" in said  # 1 − π·50²/200²


def test_the_page_has_the_totals_the_zones_the_map_and_the_stations(screened, viewer_client):
    latitude, longitude = at(-7, 0)
    add_station("Zabol", readings(6), latitude=latitude, longitude=longitude, province=screened)
    response = viewer_client.get(f"/provinces/{screened.pk}/")
    said = text_of(response)
    assert eligible(screened) == pytest.approx(300 - np.pi, rel=0.001)
    assert "room for at most 891 MW" in said and "Not checked: slope, air density, airports" in said
    assert "<b>x</b>" not in response.text and HOSTILE in said
    (compared,) = ProvinceLand.of(screened.pk).comparisons
    measured = np.mean(readings(6)["speed"]) * 10 ** (1 / 7)
    assert (compared.measured, compared.mapped) == pytest.approx((measured, 5), rel=0.02)
    assert f"is {compared.ratio:.2f} times that measured at Zabol" in said

    wind, exclusions, zones, masts = (layer["url"] for layer in map_data(response)["layers"])
    place = {"z": 9, "x": 343, "y": 209}  # the tile that holds the region
    for address in (wind, exclusions):
        tile = np.array(Image.open(io.BytesIO(viewer_client.get(address.format(**place)).content)))
        assert 0 < (tile[..., 3] > 0).mean() < 0.2
    assert len(viewer_client.get(masts).json()["features"]) >= 3
    assert len(viewer_client.get(zones).json()["features"]) == 6
    assert viewer_client.get(wind.format(z=1, x=5, y=0)).status_code == 404


@pytest.mark.parametrize(
    ("place", "said"),
    [
        ((0.3, 0), "Ruled out. Settlements: within 1,000 m The map's mean speed is 7.0"),
        ((-8, 0), "Ruled out. Too little wind: under 6 m/s"),
        ((8, 8), "Eligible. Zone"),
        ((50, 0), "outside the province"),
    ],
)
def test_a_click_says_why(screened, viewer_client, place, said):
    query = dict(zip(("latitude", "longitude"), at(*place), strict=True))
    address = f"/land/provinces/{screened.pk}/point.json"
    assert said in " ".join(viewer_client.get(address, query).json()["lines"])
    assert viewer_client.get(address, {"latitude": "nan"}).status_code == 400


def test_downloads_and_the_api_agree_and_names_stay_text(screened, viewer_client, viewer, tmp_path):
    api, base = client_of(viewer), f"/land/provinces/{screened.pk}/"
    whole = api.get(f"/api/v1/land/{screened.pk}").json()
    assert (
        api.get("/api/v1/land").json()["items"][0]["mw"]
        == whole["mw"]
        == pytest.approx(890.6, abs=1)
    )
    book = openpyxl.load_workbook(io.BytesIO(viewer_client.get(base + "workbook.xlsx").content))
    rows = list(book["zones"].values)[4:]
    assert [row[3] for row in rows] == pytest.approx([zone["mw"] for zone in whole["zones"]])
    assert {cell.data_type for row in book["zones"] for cell in row} <= {"s", "n"}
    kml = api.get(f"/api/v1/land/{screened.pk}/zones.kml").content
    (tmp_path / "a.kml").write_bytes(kml)
    assert pyogrio.read_info(tmp_path / "a.kml")["features"] == len(rows) and b"&lt;b" not in kml
    (tmp_path / "a.json").write_bytes(viewer_client.get(base + "files/mast-sites.geojson").content)
    first = whole["mast_sites"][0]
    assert read_features(tmp_path / "a.json").shapes[0].x == first["longitude"]
    for name in ("files/eligible.tif", "tables/zones.csv", "charts/cost_curve.svg"):
        assert viewer_client.get(base + name).status_code == 200
    assert viewer_client.get(base + "files/other.tif").status_code == 404
    assert api.get("/api/v1/land/999").status_code == 404


def test_what_makes_a_screening_again_and_what_does_not(
    screened, settle, data_entry_client, viewer_client, monkeypatch
):
    runs, screen = [], screening.screen
    monkeypatch.setattr(screening, "screen", lambda *given: runs.append(1) or screen(*given))
    towns, before = LandLayer.objects.get(kind="settlements"), ProvinceLand.of(screened.pk).priced
    CostSet.objects.update(rate=12)
    change(data_entry_client, towns, name="Villages")
    settle()
    assert (
        not runs and ProvinceLand.of(screened.pk).priced.zones[0].cost > 1.2 * before.zones[0].cost
    )

    wide = RuleSet.objects.create(name="Wide", settlements=2000)
    ProvinceRules.objects.create(province=screened, rule_set=wide)
    assert "these figures are out of date" in text_of(
        viewer_client.get(f"/provinces/{screened.pk}/")
    )
    settle()
    assert eligible(screened) == pytest.approx(300 - 4 * np.pi, rel=0.001)
    change(data_entry_client, towns, active="")
    settle()
    assert eligible(screened) == pytest.approx(300, rel=0.001)
    wide.turbine = Turbine.objects.get(name="GE 1.5-77")
    wide.save()
    settle()
    assert ProvinceLand.of(screened.pk).priced.zones[0].zone.turbine == "GE 1.5-77"
    ProvinceLand.of(screened.pk).raster.unlink()
    assert viewer_client.get(f"/provinces/{screened.pk}/").status_code == 200
    settle()
    assert len(runs) == 4 and ProvinceLand.of(screened.pk).raster.is_file()


def test_deleting_the_layers_leaves_no_screening_and_no_file(
    screened, settle, data_entry_client, settings, django_capture_on_commit_callbacks
):
    with django_capture_on_commit_callbacks(execute=True):
        for pk in [*LandLayer.objects.values_list("pk", flat=True)] * 2:
            assert data_entry_client.post(f"/land/layers/{pk}/delete/").status_code == 302
        settle()
    assert not Screening.objects.exists()
    assert [path for path in settings.MEDIA_ROOT.rglob("*") if path.is_file()] == []


def test_a_second_click_a_second_user_and_a_viewer(
    screened, upload, wind, data_entry_client, viewer_client
):
    assert "among the layers already: IRN_wind-speed_100m" in text_of(upload(wind))
    towns = LandLayer.objects.get(kind="settlements")
    seen = data_entry_client.get(f"/land/layers/{towns.pk}/").context["form"]["seen"].value()
    change(data_entry_client, towns, kind="airports")
    LandLayer.objects.update(state="done")
    late = change(data_entry_client, towns, kind="water", seen=seen)
    assert "Someone changed this while you had it open" in text_of(late)
    assert LandLayer.objects.get(pk=towns.pk).kind == "airports" and LandLayer.objects.count() == 2
    for address in ("/land/", f"/land/layers/{towns.pk}/", f"/land/layers/{towns.pk}/delete/"):
        assert viewer_client.post(address, {"name": "a"}).status_code == 403


def test_a_layer_that_cannot_be_told_says_why_and_is_mended_on_its_page(
    province, upload, settle, data_entry_client, tmp_path
):
    metres = tmp_path / "sites.csv"
    metres.write_text("easting,northing\n356800,3430600")  # 31° north and 61.5° east
    upload(raster(tmp_path / "export.tif", 7), metres)
    said = text_of(data_entry_client.get("/land/"))
    assert "does not say what it holds" in said and "with “coordinate system”, such as" in said
    untold, table = LandLayer.objects.all()
    change(data_entry_client, untold, kind="wind")
    settle()
    assert "which quantity it holds" in text_of(data_entry_client.get(f"/land/layers/{untold.pk}/"))
    change(data_entry_client, untold, quantity="speed", height="100")
    assert "in metres" in text_of(change(data_entry_client, table, kind="other", setback="2"))
    change(data_entry_client, table, kind="other", setback="2,000", crs="32641")
    settle()
    assert eligible(province) == pytest.approx(400 - 4 * np.pi, rel=0.001)
    for layer in (untold, table):
        page = data_entry_client.get(f"/land/layers/{layer.pk}/")
        address = map_data(page)["layers"][0]["url"].format(z=9, x=343, y=209)
        assert "It counts in Sistan" in text_of(page) and data_entry_client.get(address).content


def test_a_geopackages_layers_a_loose_shapefile_and_a_layer_from_elsewhere(
    province, upload, wind, viewer_client, tmp_path
):
    def write(name, shape, **options):
        shapes = shapely.to_wkb(features(shape).shapes)
        form = {"geometry_type": shape.geom_type, "crs": "EPSG:4326", **options}
        pyogrio.raw.write(tmp_path / name, shapes, [], [], **form)

    write("all.gpkg", shapely.box(5, 5, 9, 9), layer="lakes")
    write("all.gpkg", shapely.LineString([(-9, -15), (9, -15)]), layer="grid", append=True)
    write("airports.shp", shapely.Point(900, 0))
    upload(wind, tmp_path / "all.gpkg", *tmp_path.glob("airports.*"))
    assert sorted(LandLayer.objects.values_list("kind", flat=True)) == [
        "airports",
        "grid",
        "water",
        "wind",
    ]
    assert "It lies outside every province" in text_of(viewer_client.get("/land/"))
    land = ProvinceLand.of(province.pk).priced.land
    assert "airports" in land.not_checked and not {"water", "grid"} & set(land.not_checked)
    assert min(zone.km_to_grid for zone in land.zones) == pytest.approx(10, abs=0.3)


def test_reports_wait_for_no_worker_and_name_the_zones(province, upload, wind, no_drawing):
    add_station("Zabol", readings(3), latitude=31, longitude=61.5, province=province)
    upload(wind, settled=False)
    month = date(2020, 12, 1)
    monthly = issuing.prepare(province, month)
    for said in (words(to_html(monthly, "en")), summary(monthly, "en")):
        assert "room for at most 900 MW" in said and "Not checked: slope" in said
        assert "The best zone lies 9 km" in said and "Put a mast 9 km" in said
        assert "Search a wind map" not in said
    full = words(to_html(issuing.prepare(province, month, full=True), "en"))
    assert "What rules ground out" in full and "The wind map beside the stations" in full
    assert "Sistan 900" in words(to_html(issuing.prepare(None, month), "en"))


def test_a_rule_typed_in_the_wrong_unit_is_refused(administrator_client):
    page = "/admin/analysis/ruleset/add/"
    form = administrator_client.get(page).context["adminform"].form
    typed = {field.name: field.value() for field in form if field.value()} | {"name": "Ours"}
    said = text_of(administrator_client.post(page, typed | {"airports": "5", "steepest": "0.2"}))
    assert "This is in metres" in said and "This is in per cent" in said
    administrator_client.post(page, typed | {"airports": "۳۰۰۰"})
    assert RuleSet.objects.get(name="Ours", indicative=True).rules.setbacks["airports"] == 3000
