import html
import re
from datetime import UTC, date, datetime

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from stations.checks import checked_record
from stations.entry import browsing
from stations.entry.register import Period
from stations.models import Change, Observation
from tests.stations.files import at, loaded, row, station, stored, text

KNOT = 1852 / 3600


@pytest.fixture
def town(db):
    return station(latitude=31, longitude=61)


def url(name, *args, **query):
    return reverse(f"admin:stations_observation_{name}", args=args, query=query)


def form_on(client, address):
    """What a browser would send back from the page, untouched."""
    inputs = re.findall(r"<input[^>]*>", client.get(address).text)
    tags = (dict(re.findall(r'(\w+)="([^"]*)"', tag)) for tag in inputs)
    return {
        tag["name"]: html.unescape(tag.get("value", ""))
        for tag in tags
        if "name" in tag and tag.get("type") != "radio"
    }


def cell(name, step):
    return f"{name}-{at(step):%Y%m%d%H%M%S}"


def typed(client, cells, period="2020-01-01", **choices):
    address = url("grid", period=period, **choices)
    return client.post(address, form_on(client, address) | cells)


@pytest.mark.parametrize(
    ("written", "first", "days", "previous", "following"),
    [
        ("2024-02", date(2024, 2, 1), 29, "2024-01", "2024-03"),
        ("۱۴۰۳/۱۲", date(2025, 2, 19), 30, "1403/11", "1404/01"),
        ("1403/12/30", date(2025, 3, 20), 1, "1403/12/29", "1404/01/01"),
    ],
)
def test_periods_in_both_calendars(written, first, days, previous, following):
    period = Period.parse(written)
    assert (period.first, len(period.days)) == (first, days)
    assert (str(period.previous), str(period.following)) == (previous, following)


@pytest.mark.parametrize("written", ["03/04/2024", "24-03-04", "1402/12/30", "soon"])
def test_a_doubtful_period_is_not_guessed(written):
    assert Period.parse(written) is None


def test_a_day_in_knots_and_persian_digits(town, data_entry_client, data_entry):
    cells = {cell("direction", 0): "۲۷", cell("speed", 0): "۱۲", cell("temperature", 0): "-۵٫۵"}
    cells |= {cell("direction", 1): "c", cell("direction", 2): "V", cell("speed", 2): "2"}
    sent = typed(data_entry_client, cells | {"next": ""}, unit="kt", step=10)
    assert "period=2020-01-02" in sent.url
    assert stored("time", "speed", "direction", "variable", "temperature") == [
        (at(0), pytest.approx(12 * KNOT), 270, False, -5.5),
        (at(1), 0, None, False, None),
        (at(2), pytest.approx(2 * KNOT), None, True, None),
    ]
    assert [(c.action, c.user) for c in Change.objects.all()] == [("entered", data_entry)] * 3


@pytest.mark.parametrize("language", ["en", "fa"])
def test_a_month_writes_only_the_cells_that_were_changed(town, data_entry_client, language):
    data_entry_client.cookies["django_language"] = language
    loaded(text(row(0, 3.33333), row(1, 4, 90, -2), row(2, 2775), row(247, 5)))
    address = url("grid", period="2020-01", unit="kt")
    form = form_on(data_entry_client, address)
    loaded(text(row(247, 6)))  # after the page was drawn
    data_entry_client.post(address, form | {cell("direction", 0): "180"})
    assert stored("speed", "direction") == [(3.33333, 180), (4, 90), (2775, 90), (6, 90)]
    assert Change.objects.count() == 1


@pytest.mark.parametrize(
    ("cells", "fault"),
    [
        ({"speed": "999"}, "from 0 to 75"),
        ({"speed": "-3"}, "from 0 to 75"),
        ({"speed": "<b>"}, "from 0 to 75"),
        ({"speed": "3", "direction": "370"}, "from 0 to 360"),
        ({"direction": "90"}, "needs its speed"),
        ({"direction": "C", "speed": "3"}, "calm has no speed"),
        ({"direction": "90", "speed": "0"}, "calm has no direction"),
        ({"speed": "9", "gust": "5"}, "gust cannot"),
        ({"pressure": "101"}, "from 300 to 1100"),
    ],
)
def test_one_bad_cell_saves_nothing_and_loses_nothing(town, data_entry_client, cells, fault):
    sent = {cell(name, 1): value for name, value in cells.items()} | {cell("speed", 0): "7.25"}
    page = typed(data_entry_client, sent).text
    assert fault in page
    assert 'value="7.25"' in page
    assert "<b>" not in page
    assert stored("speed") == []


def test_the_future_cannot_be_entered(town, data_entry_client):
    page = typed(data_entry_client, {"speed-21500101000000": "3"}, "2150-01-01")
    assert "has not come yet" in page.text


def test_tens_of_degrees_taken_for_degrees_need_a_second_look(town, data_entry_client):
    cells = {cell(name, n): str(24 + n) for n in range(4) for name in ("direction", "speed")}
    assert "look like tens of degrees" in typed(data_entry_client, cells).text
    assert stored("speed") == []
    typed(data_entry_client, cells | {"sure": "on"})
    assert stored("direction") == [24, 25, 26, 27]


def test_a_single_correction_shows_its_history_and_can_be_taken_back(town, data_entry_client):
    client = data_entry_client
    loaded(text(row(0, 30.123456, 600)))
    address = url("change", *stored("pk"))
    form = form_on(client, address) | {"review": 0, "speed": "۱۰ kt", "reason": "per the register"}
    page = client.post(address, form, follow=True).text
    assert stored("speed", "direction") == [(pytest.approx(10 * KNOT), 600)]
    for shown in ("per the register", "30.12 → 5.14", "wind.csv"):
        assert shown in page
    client.post(address, {"revert": "", "sure": "yes"})
    assert stored("speed") == [30.123456]
    assert "correction taken back" in client.get(reverse("admin:stations_change_changelist")).text


def test_flagged_readings_are_reviewed_among_their_neighbours(town, data_entry_client):
    station("B", latitude=31.2, longitude=61)
    loaded(text(*(row(n, {10: 45, 30: 46}.get(n, 2 + n % 3)) for n in range(40))))
    loaded(text(row(10, 1.7, code="B")))
    checked_record(town)
    page = data_entry_client.get(url("review"))
    first, second = page.context["settings"]
    assert [reading.speed for reading in first.own] == [2, 3, 4, 2, 45, 4, 2, 3, 4]
    assert "Town B" in page.text
    assert "<td>1.7</td>" in page.text

    form = form_on(data_entry_client, url("review"))
    loaded(text(row(30, 4.6)))  # after the page was drawn
    form |= {f"decision-{first.reading.pk}": 2, f"decision-{second.reading.pk}": 1}
    page = data_entry_client.post(url("review", station=town.pk), form, follow=True)
    assert "changed meanwhile" in page.text
    assert page.context["settings"] == []
    assert [(r.time, r.review) for r in town.observations.exclude(review=0)] == [(at(10), 2)]


def test_the_list_pages_by_time(town, data_entry_client):
    loaded(text(*(row(n, 3) for n in range(230))))

    def times(**query):
        readings = data_entry_client.get(url("changelist", **query)).context["readings"]
        return readings[0].time, readings[-1].time

    assert times() == (at(130), at(229))
    assert times(before=at(130).isoformat()) == (at(30), at(129))
    assert times(after=at(199).isoformat()) == (at(200), at(229))
    assert times(period="1398/10/12")[0] == datetime(2020, 1, 2, tzinfo=UTC)


@pytest.mark.parametrize("name", ["changelist", "grid", "review"])
def test_odd_choices_and_an_empty_installation_get_a_page(db, data_entry_client, name):
    assert "no stations yet" in data_entry_client.get(url(name)).text
    station()
    page = data_entry_client.get(url(name, station="x\0", period="?", after="?"))
    assert "errorlist" in page.text


@pytest.mark.parametrize("name", ["changelist", "review"])
def test_pages_never_count_and_take_a_fixed_number_of_queries(town, data_entry_client, name):
    def queries(steps):
        loaded(text(*(row(n, 200) for n in steps)))
        checked_record(town)
        with CaptureQueriesContext(connection) as made:
            data_entry_client.get(url(name, station=town.pk))
        assert not any("COUNT(" in query["sql"] for query in made)
        return len(made)

    assert queries(range(2)) == queries(range(2, 150))


def test_the_review_list_reads_only_the_index_of_flagged_rows(town):
    waiting = browsing.under_review(Observation.Review.NONE).filter(station=town).order_by("time")
    if connection.vendor == "postgresql":
        loaded(text(*(row(n, 3) for n in range(500))))
        connection.cursor().execute("ANALYZE stations_observation")
    assert "flagged" in waiting.explain()


def test_the_list_of_stations_marks_the_chosen_one_and_keeps_names_as_text(data_entry_client, town):
    other = station(code="X1", name="<b>Aa")
    page = data_entry_client.get(url("changelist", station=town.pk)).text
    assert re.findall(r'<option value="(\d+)"( selected)?>([^<]*)', page) == [
        (str(other.pk), "", "&lt;b&gt;Aa (X1)"),
        (str(town.pk), " selected", f"{town.name} ({town.code})"),
    ]
    assert '<select name="station" id="id_station"' in page
