"""What a reader has chosen is kept, and what a phone shows can be read."""

import re

import pytest

from analysis.models import Profile, ProvinceProfile
from analysis.recompute import recompute_now
from tests.browser.faults import PHONE, faults_of
from tests.browser.test_journey import log_in
from tests.reports.made_up import add_station, readings

pytestmark = pytest.mark.browser

# The figures that the edge of their box, or the column of names, cuts in two.
HALF_SHOWN = """box => {
    const frame = box.getBoundingClientRect();
    return [...box.querySelectorAll("tbody td")].filter(cell => {
        const text = document.createRange();
        text.selectNodeContents(cell);
        const at = text.getBoundingClientRect();
        const first = cell.parentElement.cells[0];
        const isFixed = getComputedStyle(first).position === "sticky";
        const edges = [frame.left, isFixed ? first.getBoundingClientRect().left : frame.right];
        const isCut = edges.some(edge => at.left + 1 < edge && edge < at.right - 1);
        return isCut && getComputedStyle(cell).visibility === "visible";
    }).map(cell => cell.textContent);
}"""


@pytest.fixture
def stations(transactional_db, province, monkeypatch):
    """Twelve, on two pages of the ranking. A is the windiest."""
    monkeypatch.setattr("reports.views.home.ROWS_A_PAGE", 10)
    return [
        add_station(
            name,
            readings(9 - place / 2, days=12),
            province=province,
            latitude=30 + place / 10,
            longitude=60.5,
        )
        for place, name in enumerate("ABCDEFGHIJKL")
    ]


def follow(page, selector):
    with page.expect_navigation():
        page.click(selector)


def chosen(page):
    height = page.inner_text(".segments [aria-current]")
    return height, *(page.input_value(f".switches [name={name}]") for name in ("profile", "from"))


def test_ticks_outlast_a_page_a_sort_a_search_a_language_and_the_top_bar(stations, viewer, page):
    def box(name):
        return page.get_by_label(f"Compare: {name}", exact=True)

    log_in(page, viewer, "en")
    box("A").check()
    box("B").check()
    follow(page, ".pager a[href*='page=2']")
    box("L").check()
    follow(page, "thead a[href*='sort=name']")
    assert box("A").is_checked()
    box("B").uncheck()
    page.fill("[name=q]", "40003")
    follow(page, "[role=search] button")
    box("C").check()
    follow(page, "button[name=language]")
    assert page.locator("#ticks [name=station]:checked").count() == 3
    page.locator("#ticks .actions [name=station]").first.uncheck()
    follow(page, ".masthead a[href*='/compare/']")
    assert sorted(text.split()[0] for text in page.locator(".chip").all_inner_texts()) == [*"CL"]
    follow(page, ".masthead nav a >> nth=0")
    follow(page, "#ticks button.button")
    assert page.locator(".chip").count() == 2


def test_the_height_profile_and_period_go_from_page_to_page(stations, viewer, page):
    log_in(page, viewer, "en")
    page.goto(f"/provinces/{stations[0].province_id}/")
    page.click(".profiles summary")
    page.select_option("[name=profile]", "sistan")
    page.fill("[name=from]", "2020-01-03")
    follow(page, ".segments a[href*='height=80']")
    wanted = ("80", "sistan", "2020-01-03")
    assert chosen(page) == wanted
    for link in ("tbody a[href^='/stations/']", ".crumbs a[href^='/provinces/']"):
        follow(page, link)
        assert chosen(page) == wanted, link
    page.click(".station >> nth=0")
    follow(page, ".popup a")
    assert chosen(page) == wanted
    follow(page, ".page-head a[href^='/compare/']")
    page.select_option("select[name=station]", str(stations[1].pk))
    follow(page, "form:has(select[name=station]) button")
    assert chosen(page) == wanted


@pytest.fixture
def on_a_study(stations, province):
    ProvinceProfile.objects.create(province=province, profile=Profile.objects.get(key="yazd"))
    recompute_now(stations[:2])
    return stations


def test_a_comparison_starts_from_the_provinces_profile_on_show(on_a_study, viewer, page):
    log_in(page, viewer, "en")
    page.goto(f"/stations/{on_a_study[0].pk}/")
    follow(page, ".page-head a[href^='/compare/']")
    assert "profile=yazd" in page.url


def test_a_persian_phone_shows_whole_figures_and_what_was_sought(stations, viewer, page):
    faults = log_in(page, viewer, "fa")
    page.fill("[name=q]", "40003")
    follow(page, "[role=search] button")
    foot = "document.querySelector('.ranking tbody tr').getBoundingClientRect().bottom"
    page.wait_for_function(f"{foot} < {PHONE['height']}")

    page.goto(f"/provinces/{stations[0].province_id}/")
    box = page.locator(".scroll").first
    page.wait_for_selector(".scroll.overflows")
    assert "بکشید" in box.evaluate("box => getComputedStyle(box, '::before').content")
    for left in range(0, -300, -23):
        box.evaluate("(box, left) => { box.scrollLeft = left }", left)
        page.evaluate("new Promise(done => requestAnimationFrame(() => setTimeout(done)))")
        assert box.evaluate(HALF_SHOWN) == []

    page.get_by_role("button", name=re.compile("^A: ")).click()
    page.wait_for_function(
        "getComputedStyle(document.querySelector('.leaflet-popup')).opacity == 1"
    )
    faults += faults_of(page, "fa")
    page.click(".popup a")
    page.wait_for_url(re.compile(f"/stations/{stations[0].pk}/"))
    page.goto("/reports/national/")
    assert faults + faults_of(page, "fa") == []
