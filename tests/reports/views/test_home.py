import re

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from analysis.recompute import recompute_now
from reports.comparing.ranking import alphabetical
from stations import versions
from stations.models import Province
from tests.reports.made_up import SQUARE, add_report, add_station, readings
from tests.reports.reading import map_data, text_of


def listed(client, query=""):
    return [entry.name for entry in client.get(f"/{query}").context["page"]]


def test_an_empty_installation_says_what_to_do(administrator_client, viewer_client):
    page = administrator_client.get("/")
    assert "Load a station list" in text_of(page)
    for address in re.findall(r'href="(/admin/[^"]+)"', page.text):
        assert administrator_client.get(address).status_code == 200
    assert "Ask an administrator" in text_of(viewer_client.get("/"))

    add_station("Zabol")
    assert "Next, add some readings" in text_of(administrator_client.get("/"))
    add_station("Zahak", readings(5, days=2))
    assert "Next, add some readings" not in text_of(administrator_client.get("/"))


def test_the_ranking_sorts_and_filters(viewer_client, windy, quiet):
    elsewhere = Province.objects.create(name="Yazd")
    add_station("Abarkuh", province=elsewhere)
    expected = {
        "": ["Zabol", "Iranshahr", "Abarkuh"],
        "?sort=mean_speed": ["Iranshahr", "Zabol", "Abarkuh"],
        "?sort=name": ["Abarkuh", "Iranshahr", "Zabol"],
        "?sort=-name": ["Zabol", "Iranshahr", "Abarkuh"],
        "?class=poor": ["Iranshahr"],
        "?class=none": ["Abarkuh"],
        f"?province={elsewhere.pk}": ["Abarkuh"],
        "?sort=--x&height=nan&province=x&class=y&page=z": ["Zabol", "Iranshahr", "Abarkuh"],
        "?province=" + "9" * 40: [],
    }
    assert {query: listed(viewer_client, query) for query in expected} == expected


def test_the_ranking_follows_the_height(viewer_client, windy):
    low, high = (viewer_client.get(f"/?height={h}").context["page"][0] for h in (10, 100))
    assert high.mean_speed / low.mean_speed == pytest.approx(10 ** (1 / 7))


def test_search_takes_either_script(viewer_client, windy, quiet):
    for text in ("zab", "ZABUL", "زابل", "۴۰۰۰۱", "sistan zabol"):
        assert listed(viewer_client, f"?q={text}") == ["Zabol"], text
    for text in ("ايرانشهر", "ایران‌شهر", "Irān shahr"):  # Arabic yeh, a half space, an accent
        assert listed(viewer_client, f"?q={text}") == ["Iranshahr"], text
    for text in ("Paris", "%25", "%00"):
        assert "No station matches" in text_of(viewer_client.get(f"/?q={text}"))


def test_persian_names_sort_by_their_own_alphabet():
    names = ["بم", "پارس‌آباد", "تبریز", "چابهار", "خاش", "کرمان", "گرگان", "لار", "یزد"]
    assert sorted(set(names), key=alphabetical) == names


def test_stale_stations_are_counted(viewer_client, windy, quiet):
    assert "out of date" not in text_of(viewer_client.get("/"))
    versions.touch([windy.pk], neighbours=False)
    assert "The figures of 1 station are out of date" in text_of(viewer_client.get("/"))


def test_the_ranking_follows_a_recomputation(viewer_client, windy):
    def speed():
        return viewer_client.get("/").context["page"][0].mean_speed

    before = speed()
    windy.anemometer_height = 50
    windy.save()
    assert speed() == before
    recompute_now([windy])
    assert before / speed() == pytest.approx(5 ** (1 / 7))


def test_the_kept_rows_follow_names_ticks_order_and_language(viewer_client, windy):
    def ranking(query="", language="en"):
        page = viewer_client.get(f"/{query}", headers={"accept-language": language}).text
        return page[page.index('<table class="data ranking">') : page.index("</table>")]

    assert " checked" not in ranking()
    assert " checked" in ranking(f"?station={windy.pk}")
    assert "?q=Zab&amp;sort=name" in ranking("?q=Zab")
    assert "زابل" in ranking(language="fa")
    windy.name = "Zahak"
    windy.save()
    assert "Zahak" in ranking()


def test_the_map_follows_names_and_boundaries(viewer_client, province, windy):
    def drawn():
        data = map_data(viewer_client.get("/"))
        return data["stations"][0]["texts"]["name"], data["provinces"]

    name, before = drawn()
    windy.name = "Zahak"
    windy.save()
    assert (name, drawn()) == ("Zabol", ("Zahak", before))
    corners = SQUARE["coordinates"][0][1:4]
    Province.objects.update(boundary={**SQUARE, "coordinates": [corners]})
    _name, after = drawn()
    assert after != before  # since browsers keep the outlines
    assert viewer_client.get(after).json()["features"][-1]["geometry"]["coordinates"] == [[corners]]


def test_a_province_with_no_boundary_gets_the_shipped_outline_of_its_stations(viewer_client):
    province = Province.objects.create(name="South-east")
    add_station("Zahedan", province=province, latitude=29.47, longitude=60.9)
    rings = map_data(viewer_client.get(f"/provinces/{province.pk}/"))["focus"]["coordinates"]
    north = [latitude for (ring,) in rings for _longitude, latitude in ring]
    # Sistan and Baluchestan reaches from 25.06° to 31.48° north.
    assert (min(north), max(north)) == pytest.approx((25.06, 31.48), abs=0.1)


def test_queries_do_not_grow_and_none_reads_observations(viewer_client, province, windy, quiet):
    add_report(province)
    addresses = [
        "/",
        f"/provinces/{province.pk}/",
        f"/stations/{windy.pk}/",
        f"/compare/?station={windy.pk}&station={quiet.pk}",
    ]

    def queries(address):
        viewer_client.get(address)
        with CaptureQueriesContext(connection) as made:
            assert viewer_client.get(address).status_code == 200
        assert not [query for query in made if "stations_observation" in query["sql"]]
        return len(made)

    before = list(map(queries, addresses))
    for number in range(4):
        add_station(f"More {number}", readings(4, days=20), province=province)
        add_report(province, revision=2 + number)
    assert list(map(queries, addresses)) == before
