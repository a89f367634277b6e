"""Pages read at a glance: short rows, short paragraphs, and the rest folded away."""

import re

import pytest

from analysis.models.costs import CostSet
from tests.browser.faults import PHONE
from tests.browser.test_browsing import follow
from tests.reports.made_up import add_station, readings

pytestmark = pytest.mark.browser
DESKTOP = {"width": 1280, "height": 900}
V112 = "Vestas V112-3075"


@pytest.fixture
def stations(transactional_db, province):
    """With a tariff, and with records so short that every figure has its caveats."""
    CostSet.objects.update(price=90)
    place = {"province": province, "latitude": 31, "longitude": 61}
    means = {"Zabol": 10, "Tehran Mehrabad International Airport": 6}
    return [add_station(name, readings(mean, days=40), **place) for name, mean in means.items()]


def first_cell(page, heading):
    """The first figure under a heading, in the first table that has it."""
    head = page.locator("thead th", has_text=re.compile(f"^{heading}")).first
    return head.locator("xpath=ancestor::table/tbody/tr[1]/*").nth(
        head.evaluate("head => head.cellIndex")
    )


def test_the_ranking_has_a_line_a_station_and_ranks_by_one_turbine(stations, visit, page):
    page.set_viewport_size(DESKTOP)
    visit("/")
    heights = [row.bounding_box()["height"] for row in page.locator(".ranking tbody tr").all()]
    assert len(heights) == 2
    assert max(heights) < 40
    page.select_option("[name=turbine]", V112)
    follow(page, ".rank-by button")
    assert page.inner_text("th[aria-sort=descending]") == "Capacity factor"
    assert "turbine too weak" in page.inner_text(".ranking tbody tr >> nth=0")

    # P90 has less energy, and so the higher cost.
    visit("/", "fa")
    likely, low = (first_cell(page, f"هزینهٔ هر مگاوات‌ساعت در {p}") for p in ("P50", "P90"))
    assert int(likely.inner_text()) < int(low.inner_text())
    assert likely.bounding_box()["x"] > low.bounding_box()["x"]


def test_a_phone_shows_class_and_cost_and_no_paragraph_is_long(stations, visit):
    one, other = stations
    lists = "/", f"/provinces/{one.province_id}/", f"/compare/?station={one.pk}&station={other.pk}"
    for address in (*lists, f"/stations/{one.pk}/?price=70&turbine={V112}", "/glossary/"):
        page = visit(address)
        texts = page.locator("p").all_text_contents()
        assert [text for text in texts if len(re.findall(r"[.?](?:\s|$)", text)) > 4] == []
        for heading in ("Class", "Cost of a MWh at P50") if address in lists else ():
            cell = first_cell(page, heading)
            box = cell.bounding_box()
            assert cell.is_visible(), address
            assert 0 < box["x"] < box["x"] + box["width"] < PHONE["width"] - 20, address


def test_a_stations_page_is_short_and_links_unfold_the_rest(stations, visit, page):
    page.set_viewport_size(DESKTOP)
    visit(f"/stations/{stations[0].pk}/")
    assert page.evaluate("document.documentElement.scrollHeight") < 4500
    assert not page.is_visible("[name=profile]")
    chart = page.locator("#distribution .chart").first
    for _time in range(2):
        assert not chart.is_visible()
        page.click(".sections a[href='#distribution']")
        assert chart.is_visible()
        page.click("#distribution > summary")
    visit(f"/stations/{stations[0].pk}/?height=80#quality")
    assert page.is_visible("#quality .chart")
    assert 0 <= page.locator("#quality").bounding_box()["y"] < DESKTOP["height"] / 2
