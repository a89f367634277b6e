"""The map: its names, its popups, its layers and its tiles."""

from itertools import combinations

import numpy as np
import pytest

from reports.studies import Layer, Study
from stations.models import Station
from tests.browser.conftest import COUNTRIES
from tests.reports.made_up import add_station, readings

pytestmark = pytest.mark.browser
ODD_NAME = '<img src="/x"> & <b>Zabol</b>'
# Each station's name, if it shows, and its marker: left, top, right and bottom.
BOXES = """[...document.querySelectorAll(".station")].map(station => {
    const edges = ({left, top, right, bottom}) => [left, top, right, bottom];
    const name = station.querySelector(".name");
    const shows = getComputedStyle(name).visibility === "visible";
    return [shows && edges(name.getBoundingClientRect()), edges(station.getBoundingClientRect())];
})"""


@pytest.fixture
def crowd(transactional_db):
    places = np.random.default_rng(1).uniform((28, 50), (34, 58), (79, 2)).tolist()
    Station.objects.bulk_create(
        Station(code=n, name=f"Station {n}", name_fa=f"ایستگاه {n}", latitude=north, longitude=east)
        for n, (north, east) in enumerate(places)
    )


def gap(one, other):
    """The distance between two boxes, which is negative if they overlap."""
    return max(one[0] - other[2], other[0] - one[2], one[1] - other[3], other[1] - one[3])


def named_markers(page):
    """Check every name that shows, and return the numbers of their stations."""
    boxes = page.evaluate(BOXES)
    named = {number: box for number, box in enumerate(boxes) if box[0]}
    assert all(gap(one[0], other[0]) >= 0 for one, other in combinations(named.values(), 2))
    for name, own in named.values():
        assert gap(name, own) <= 4
        assert min(gap(name, marker) for _name, marker in boxes) > -1.5  # a pixel of rounding
    return set(named)


def test_names_keep_apart_and_beside_their_markers_at_any_zoom(crowd, visit):
    for language in ("en", "fa"):
        page = visit("/", language)
        at_first = named_markers(page)
        assert 3 < len(at_first) < 40
    before = page.evaluate(BOXES)[0][1]
    page.click(".leaflet-control-zoom-in")
    # The animation is too brief to wait for its start, but the markers stay where it takes them.
    page.wait_for_function(f"was => Math.abs({BOXES}[0][1][0] - was[0]) > 1", arg=before)
    page.wait_for_selector(".leaflet-zoom-anim", state="detached")
    assert named_markers(page) - at_first


@pytest.fixture
def odd(transactional_db, province):
    place = {"latitude": 31, "longitude": 61.5, "elevation": 0, "province": province}
    add_station("Shut", readings(4, "2017-01-01", 20), **place | {"latitude": 28})
    return add_station(ODD_NAME, readings(7, days=60), **place)


def test_a_popup_has_the_verdict_as_text_and_works_by_keyboard(odd, visit, page):
    page.unroute(COUNTRIES)
    visit("/")
    # The map's middle is in Baluchistan, so it is painted as land.
    middle = "c => c.getContext('2d').getImageData(c.width / 2, c.height / 2, 1, 1).data[3] > 0"
    page.wait_for_function(f"({middle})(document.querySelector('.leaflet-countries-pane canvas'))")
    figures = page.locator(".ranking tbody tr").first.locator("td").all_text_contents()
    _province, resource_class, power, _speed, hours, years, turbine, factor, cost, *_rest = figures
    marker = page.get_by_role("button", name=f"{ODD_NAME}: {resource_class}")
    marker.press("Enter")
    said = page.inner_text(".popup")
    expected = ODD_NAME, resource_class, "provisional", f"{power} W/m²", hours, years, turbine
    for text in (*expected, factor, f"{cost} US dollars", "Worth pursuing for turbines"):
        assert text in said
    assert "closed" not in said
    assert page.locator("#map img, #map b").count() == 0
    assert page.evaluate("document.activeElement.pathname") == f"/stations/{odd.pk}/"
    page.keyboard.press("Escape")
    page.wait_for_selector(".popup", state="detached")
    assert marker.evaluate("marker => marker === document.activeElement")
    page.get_by_role("button", name="Shut: ").press("Enter")
    assert "closed" in page.inner_text(".popup")


class Zones(Study):
    def map_layers(self, province):
        return [Layer("<b>Zones</b>", "/zones.geojson")]


def test_an_offices_tiles_and_a_studys_layer(odd, address, settings, monkeypatch, visit, page):
    settings.WINDSITE_TILE_URL = address + "/static/site/icon.svg?{z}/{x}/{y}"
    settings.WINDSITE_TILE_ATTRIBUTION = "© <i>Office</i>"
    monkeypatch.setattr("reports.browsing.map.all_studies", lambda: [Zones()])
    square = [[[50, 20], [70, 20], [70, 40], [50, 40], [50, 20]]]
    zone = {"type": "Feature", "geometry": {"type": "Polygon", "coordinates": square}}
    zone["properties"] = {"name": "<i>Park</i>"}
    page.route("**/zones.geojson", lambda route: route.fulfill(json=zone))
    visit("/")
    page.wait_for_selector(".leaflet-tile-loaded")
    assert "© <i>Office</i>" in page.inner_text(".leaflet-control-attribution")
    page.get_by_label("<b>Zones</b>").check()
    page.wait_for_selector(".leaflet-overlay-pane canvas")
    page.click("#map", position={"x": 30, "y": 250})
    assert page.inner_text(".leaflet-popup-content") == "<i>Park</i>"
