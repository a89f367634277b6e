"""A day's work on a phone, in each language."""

import re
from datetime import date

import pandas as pd
import pytest
from pypdf import PdfReader

from reports.publishing import scheduling
from tests.browser.faults import PHONE, faults_of
from tests.reports.made_up import add_station, readings
from tests.users import PASSWORD

pytestmark = pytest.mark.browser
LANGUAGES = ["en", "fa"]
WIDEST_FIGURE = '<figure style="width: 178mm">as a larger province has</figure>'


@pytest.fixture
def station(transactional_db, province):
    place = {"latitude": 31, "longitude": 61.5, "province": province}
    return add_station("Zabol", readings(4, days=183), name_fa="زابل", **place)


def log_in(page, user, language):
    page.goto("/")
    if language != "en":
        page.click(f"button[name=language][value={language}]")
        page.wait_for_selector(f"html[lang={language}]")
    faults = faults_of(page, language)
    page.fill("[name=username]", user.username)
    page.fill("[name=password]", PASSWORD)
    page.keyboard.press("Enter")
    page.wait_for_url(re.compile(r":\d+/$"))
    return faults + faults_of(page, language)


def power(page):
    # `int` reads Persian digits too.
    return int(re.sub("[,٬]", "", page.inner_text("#verdict .power")))


def windier_half_year(path):
    columns = readings(8, start="2020-07-02", days=183)
    table = pd.DataFrame(columns).rename(columns={"speed": "wind speed (m/s)"})
    table.assign(station="Zabol").to_csv(path, index=False)
    return path


@pytest.mark.parametrize("language", LANGUAGES)
def test_upload_see_the_figures_change_switch_height_and_get_the_pdf(
    pango, station, data_entry, language, run_jobs, in_server, tmp_path, page
):
    faults = log_in(page, data_entry, language)
    page.click(".ranking tbody a")
    before = power(page)

    page.goto("/admin/stations/upload/add/")
    faults += faults_of(page, language)
    page.set_input_files("input[name=files]", windier_half_year(tmp_path / "zabol.csv"))
    page.click("button.main")
    page.wait_for_selector(".card[data-state=draft]:not([data-refresh])")
    faults += faults_of(page, language)
    with page.expect_navigation():
        page.click("button[name=load]")
    in_server(run_jobs)
    page.wait_for_selector(".card[data-state=done]:not([data-refresh])")
    page.click(f"a[href='/stations/{station.pk}/']")
    after = power(page)
    # Half the year now blows twice as hard: (1 + 2³) / 2.
    assert after / before == pytest.approx(4.5, rel=0.05)

    page.click(".segments a[href*='height=100']")
    page.wait_for_url("**height=100*")
    assert power(page) / after == pytest.approx(2 ** (3 / 7), rel=0.01)
    assert page.inner_text("#verdict .power").isascii() == (language == "en")
    page.focus("#verdict .term")
    page.keyboard.press("Enter")
    assert page.is_visible("#term-resource_class")
    page.keyboard.press("Escape")
    faults += faults_of(page, language)

    def issue_report():
        station.province.schedule.languages = language
        station.province.schedule.save()
        scheduling.ask(station.province, date(2020, 12, 1))
        run_jobs()

    in_server(issue_report)
    page.click(".crumbs a[href^='/provinces/']")
    page.wait_for_selector("#reports")
    faults += faults_of(page, language)
    with page.expect_download() as download:
        page.click("#reports a:text('PDF')")
    assert download.value.suggested_filename == f"sistan-2020-12-{language}.pdf"
    assert PdfReader(download.value.path()).root_object["/Lang"] == language
    assert faults == []
    page.click("#reports a:text('HTML')")
    page.wait_for_selector("#answer")
    page.eval_on_selector("#answer", f"answer => answer.innerHTML += `{WIDEST_FIGURE}`")
    assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]


@pytest.mark.parametrize("language", LANGUAGES)
def test_from_an_empty_installation_to_a_comparison(
    transactional_db, administrator, language, in_server, page
):
    faults = log_in(page, administrator, language)
    assert page.is_visible(".steps")
    in_server(add_station, "Zabol", readings(7, days=40))
    in_server(add_station, "Khash", readings(3, days=40))
    page.reload()
    for box in page.locator(".ranking [type=checkbox]").all():
        box.check()
    page.click("#ticks button.button")
    page.wait_for_selector(".chart")
    assert page.locator(".chip").count() == 2
    faults += faults_of(page, language)
    for other in ("/glossary/", "/password/", "/admin/", "/operations/"):
        page.goto(other)
        faults += faults_of(page, language)
    assert faults == []
