"""From an empty list of layers to a downloaded shortlist, on a phone."""

import json

import openpyxl
import pytest
import shapely

from analysis.tasks import request_screenings
from stations.models import Province
from tests.analysis.land.made_up import REGION, geojson, in_degrees, raster
from tests.browser.faults import faults_of

pytestmark = pytest.mark.browser
RULED_OUT = {"en": "Settlements: within 1,000 m", "fa": "آبادی‌ها: تا ۱"}


@pytest.fixture
def plain(transactional_db):
    boundary = json.loads(shapely.to_geojson(in_degrees(REGION)[0]))
    return Province.objects.create(name="Plain", name_fa="دشت", boundary=boundary)


@pytest.mark.parametrize("language", ["en", "fa"])
def test_upload_layers_ask_the_map_and_download_the_shortlist(
    plain, language, run_jobs, in_server, tmp_path, edit
):
    page = edit("/land/", language)
    town = geojson(tmp_path / "towns.geojson", shapely.Point(0, 0), name="<img src=x>")
    page.set_input_files("[name=files]", [raster(tmp_path / "IRN_wind-speed_100m.tif", 8), town])
    page.click("main form button")
    page.wait_for_selector("[data-waiting]")
    for work in (run_jobs, request_screenings, run_jobs):
        in_server(work)
    page.wait_for_selector("[data-waiting]", state="detached")
    faults = faults_of(page, language)

    page.click("a:has-text('towns')")
    page.wait_for_selector("#map[aria-busy=false]")
    page.click("#map")
    assert "<img src=x>" in page.inner_text(".leaflet-popup")
    faults += faults_of(page, language)

    page.go_back()
    page.click("a[href$='#land']")
    page.wait_for_selector("#map[aria-busy=false]")
    page.uncheck(".leaflet-control-layers label:last-child input")  # a mast would take the click
    page.click("#map")
    assert RULED_OUT[language] in page.inner_text(".leaflet-popup")
    with page.expect_download() as download:
        page.click("#land a.primary")
    download.value.save_as(tmp_path / "shortlist.xlsx")
    zones = list(openpyxl.load_workbook(tmp_path / "shortlist.xlsx")["zones"].values)[4:]
    assert sum(row[3] for row in zones) == pytest.approx(3 * (400 - 3.14), rel=0.001)
    assert faults + faults_of(page, language) == []
