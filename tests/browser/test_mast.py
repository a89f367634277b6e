"""A mast's cleaning page: what it says was done is what the figures show."""

import pytest

from analysis.stored.assessor import Assessor
from stations.models import CleaningPeriod, Mast
from tests.browser.faults import faults_of
from tests.masts import as_csv, mast_table
from tests.stations.files import loaded, station
from tests.users import PASSWORD

pytestmark = pytest.mark.browser


@pytest.fixture
def mast(transactional_db):
    found = station()
    loaded(as_csv(mast_table(40)), station="A")
    return found


def test_dragging_chooses_the_times_under_the_pointer(mast, data_entry, in_server, page):
    page.goto(f"/login/?next=/stations/{mast.pk}/mast/%3Fstart%3D2020-12-01%26end%3D2020-12-05")
    page.fill("[name=username]", data_entry.username)
    page.fill("[name=password]", PASSWORD)
    page.keyboard.press("Enter")
    page.wait_for_selector("#sensors img")
    page.wait_for_load_state()
    assert faults_of(page, "en") == []
    page.locator("#sensors").scroll_into_view_if_needed()
    box = page.locator("#sensors").bounding_box()
    # The plot runs from 6% to 86% of the width, so a day is 20%.
    page.mouse.move(box["x"] + 0.27 * box["width"], box["y"] + 100)
    page.mouse.down()
    page.mouse.move(box["x"] + 0.65 * box["width"], box["y"] + 100)
    page.mouse.up()
    with page.expect_navigation():
        page.click("#period [value=accepted]")
    period = in_server(CleaningPeriod.objects.get)
    assert (f"{period.start:%d %H}", f"{period.end:%d %H}") == ("02 01", "03 22")


@pytest.fixture
def zoned(transactional_db):
    """Its file states its zone, so another clock gives its rows other stamps."""
    found = station(latitude=31, longitude=61)
    loaded(as_csv(mast_table(40)), station="A", timezone="UTC")
    return found


def opened(page, mast, user):
    page.goto(f"/login/?next=/stations/{mast.pk}/mast/")
    page.fill("[name=username]", user.username)
    page.fill("[name=password]", PASSWORD)
    page.keyboard.press("Enter")
    page.wait_for_selector("#sensors img")


def pressed(page, name):
    with page.expect_navigation():
        page.get_by_role("button", name=name, exact=True).first.click()


def decided(page, start, end, button):
    page.fill("#period [name=start]", start)
    page.fill("#period [name=end]", end)
    page.select_option("#period [name=sensor]", "Spd80mN")
    pressed(page, button)


def top_cup(mast):
    cup = Assessor(mast).mast.figures.sensors[0]
    return cup.flagged, round(cup.mean, 5)


def test_decisions_hold_through_a_keep_a_rename_and_a_new_clock(zoned, data_entry, in_server, page):
    opened(page, zoned, data_entry)
    decided(page, "2020-12-01", "2020-12-03", "Leave out")
    assert in_server(top_cup, zoned)[0] == 288
    decided(page, "2020-12-02", "2020-12-02 12:00", "Keep")
    figures = in_server(top_cup, zoned)
    assert figures[0] == 288 - 72
    page.goto(f"/admin/stations/sensor/{in_server(zoned.sensors.first).pk}/change/")
    page.fill("[name=name]", "Top north")
    pressed(page, "Save")
    page.goto(f"/admin/stations/mast/{in_server(Mast.objects.get).pk}/change/")
    page.fill("[name=utc_offset]", "+03:30")
    pressed(page, "Save")
    assert in_server(top_cup, zoned) == figures
    page.goto(f"/stations/{zoned.pk}/mast/")
    listed = page.text_content("#periods tbody")
    assert (listed.count("Top north"), "1 December 2020, 03:30" in listed) == (2, True)


def test_a_log_is_undone_and_task_43_is_seen_first(zoned, data_entry, in_server, page):
    def choose(field, content):
        file = {"name": "notes.txt", "mimeType": "text/plain", "buffer": content.encode()}
        page.set_input_files(f"[name={field}-file]", file)

    opened(page, zoned, data_entry)
    decided(page, "2020-12-01", "2020-12-02", "Leave out")
    for _click in range(2):
        choose("log", "Sensor,Start,Stop\nSpd80,2020-12-01,2020-12-02\nAll,2020-12-05,2020-12-06\n")
        pressed(page, "Import")
    assert in_server(top_cup, zoned)[0] == 288
    assert faults_of(page, "en") == []
    pressed(page, "Undo the import")
    assert in_server(top_cup, zoned)[0] == 144
    written = page.request.get(f"/stations/{zoned.pk}/mast/task43.json").text()
    choose("task43", written.replace('"height_m": 40.0', '"height_m": 41.0'))
    pressed(page, "Show the changes")
    assert faults_of(page, "en") == []
    assert page.text_content("tbody").count("41") == 2
    at_41 = zoned.sensors.filter(height=41).count
    assert in_server(at_41) == 0
    pressed(page, "Import")
    assert (in_server(at_41), in_server(top_cup, zoned)[0]) == (2, 144)
