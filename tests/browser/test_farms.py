"""From a station's page to a farm's PDF, and the layout's editor, on a phone."""

import io

import pytest
from pypdf import PdfReader

from analysis.models.farms import FarmProject
from analysis.models.turbines import Turbine
from analysis.tasks import request_projects
from tests.browser.faults import faults_of
from tests.reports.made_up import add_station, readings

pytestmark = pytest.mark.browser


@pytest.fixture
def zabol(transactional_db, province):
    place = {"latitude": 31, "longitude": 61.5, "province": province}
    return add_station("Zabol", readings(7), name_fa="زابل", **place)


@pytest.fixture
def project(zabol, run_jobs):
    turbine = Turbine.objects.get(name="Vestas V112-3075")
    row = FarmProject.objects.create(name="Four", station=zabol, turbine=turbine, size=12)
    request_projects()
    run_jobs()
    row.refresh_from_db()
    return row


@pytest.mark.parametrize("language", ["en", "fa"])
def test_fifty_megawatts_from_the_stations_page_to_a_pdf(
    zabol, language, pango, run_jobs, in_server, edit
):
    page = edit(f"/stations/{zabol.pk}/", language)
    page.click("#farms summary")
    page.click("#farms a.button")
    faults = faults_of(page, language)
    page.fill("[name=name]", "Zabol 50")
    page.click("main form button")
    page.wait_for_selector("[data-waiting]")
    in_server(run_jobs)
    page.wait_for_selector("#map[aria-busy=false]")
    assert {"en": "50.4 MW", "fa": "۵۰٫۴"}[language] in page.inner_text(".lede")
    with page.expect_download() as download:
        page.click("header a.primary")
    pages = PdfReader(io.BytesIO(download.value.path().read_bytes())).pages
    assert 2 <= len(pages) <= 4
    if language == "en":
        assert "Zabol, readings of 2020 at 10 m" in " ".join(pages[0].extract_text().split())
    assert faults + faults_of(page, language) == []


def test_drag_add_remove_and_draw(project, run_jobs, in_server, edit):
    def saved(button):
        page.click(f"[value={button}]")
        page.wait_for_selector("[data-waiting]")
        in_server(run_jobs)
        return in_server(FarmProject.objects.get)

    def click_map(*points):
        for x, y in points:
            page.click("#map", position={"x": x, "y": y})

    page = edit(f"/farms/{project.pk}/layout/")
    page.locator(".turbine[title='1']").drag_to(
        page.locator("#map"), target_position={"x": 150, "y": 60}
    )
    page.locator(".turbine[title='2']").press("ArrowUp")
    page.check("[value=remove]")
    page.click(".turbine[title='3']")
    page.check("[value=add]")
    click_map((200, 330))
    assert faults_of(page, "en") == []
    before, after = (
        {name: place for name, *place in one.positions} for one in (project, saved("given"))
    )
    assert list(after) == ["1", "2", "4", "5"] and after["4"] == before["4"]
    assert after["1"][0] > before["1"][0] + 0.002
    assert 111_195 * (after["2"][0] - before["2"][0]) == pytest.approx(10, abs=0.1)

    page = edit(f"/farms/{project.pk}/layout/")
    page.check("[value=draw]")
    click_map((60, 100), (280, 100), (280, 300), (60, 300))
    best = saved("best")
    assert len(best.boundary["coordinates"][0]) == 5 and len(best.result["farm"]["turbines"]) == 4
