"""A register typed from the keyboard alone, and the slips that people make with it."""

from urllib.parse import quote

import pytest

from stations.checks import checked_record
from stations.entry import editing
from stations.models import Observation
from tests.browser.faults import faults_of
from tests.stations.files import at, loaded, row, station, stored, text, undone
from tests.users import PASSWORD

pytestmark = pytest.mark.browser
KNOT = 1852 / 3600
PASTE = """text => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text", text);
    const paste = new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true });
    document.activeElement.dispatchEvent(paste);
}"""


@pytest.fixture
def town(transactional_db):
    return station()


def test_typing_pasting_and_a_late_change_of_unit(town, data_entry, in_server, page):
    page.goto("/login/?next=/admin/stations/observation/grid/%3Fperiod%3D2020-01-01")
    page.fill("[name=username]", data_entry.username)
    page.fill("[name=password]", PASSWORD)
    page.keyboard.press("Enter")
    page.wait_for_selector(".register input:focus")
    page.keyboard.type("۲۷۰\n۱۲")
    for key in ("ArrowDown", "ArrowLeft"):
        page.keyboard.press(key)
    page.evaluate(PASTE, "90\t4\r\nV\t2\r\n")
    with page.expect_navigation():
        page.select_option("[name=unit]", "kt")
    assert in_server(stored, "speed") == []
    assert faults_of(page, "en") == []
    with page.expect_navigation():
        page.keyboard.press("Control+Enter")
    assert in_server(stored, "time", "direction", "speed") == [
        (at(0), 270, pytest.approx(12 * KNOT)),
        (at(1), 90, pytest.approx(4 * KNOT)),
        (at(2), None, pytest.approx(2 * KNOT)),
    ]


GRID = "/admin/stations/observation/grid/?period=2020-01-01"
FIRST_SPEED, SECOND_SPEED = "#speed-20200101000000", "#speed-20200101030000"


@pytest.fixture
def filled(town):
    """The day on screen has speeds of 5 and 6 from a file."""
    return loaded(text(row(0, 5), row(1, 6)))


def log_in(page, user, then):
    page.goto(f"/login/?next={quote(then)}")
    page.fill("[name=username]", user.username)
    page.fill("[name=password]", PASSWORD)
    press(page, "main button")


def press(page, button="button.main"):
    with page.expect_navigation():
        page.click(button)


def test_a_date_typed_without_show_takes_the_typing_along(filled, data_entry, in_server, page):
    log_in(page, data_entry, GRID)
    page.fill("[name=period]", "2020-01-02")
    page.fill(FIRST_SPEED, "5")  # the same as on screen, and still meant for the new day
    page.fill(SECOND_SPEED, "7")
    press(page)
    assert "You changed the date" in page.inner_text(".note")
    assert in_server(stored, "speed") == [5, 6]
    press(page)
    assert in_server(stored, "time", "speed") == [(at(0), 5), (at(1), 6), (at(8), 5), (at(9), 7)]


def test_a_date_that_is_none_saves_nothing_and_keeps_the_typing(
    filled, data_entry, in_server, page
):
    log_in(page, data_entry, GRID)
    page.fill("[name=period]", "2020-13-45")
    page.fill(FIRST_SPEED, "9")
    press(page)
    assert "2020-13-45" in page.inner_text(".note")
    assert (page.input_value(FIRST_SPEED), in_server(stored, "speed")) == ("9", [5, 6])


def test_a_typed_direction_leaves_the_speed_to_its_file(filled, data_entry, in_server, page):
    log_in(page, data_entry, GRID)
    page.fill("#direction-20200101000000", "200")
    press(page)
    in_server(undone, filled)
    assert in_server(stored, "speed", "direction") == [(None, 200)]
    in_server(loaded, text(row(0, 2.5)))
    assert in_server(stored, "speed", "direction") == [(2.5, 200)]


def test_a_new_direction_keeps_the_decision(filled, data_entry, in_server, page):
    in_server(editing.review, Observation.objects.all(), Observation.Review.CONFIRMED, data_entry)
    log_in(page, data_entry, GRID)
    page.fill("#direction-20200101000000", "200")
    page.fill(SECOND_SPEED, "4")
    press(page)
    assert in_server(stored, "review") == [1, 0]
    assert "because their speed was changed: 1" in page.inner_text(".messagelist")


def test_typing_outlives_the_login(filled, data_entry, in_server, page):
    log_in(page, data_entry, GRID)
    page.fill(FIRST_SPEED, "4")
    page.context.clear_cookies(name="sessionid")
    page.click("button.main")
    with page.expect_popup() as opened:
        page.click("#held a")
    log_in(opened.value, data_entry, "/")
    assert (page.input_value(FIRST_SPEED), in_server(stored, "speed")) == ("4", [5, 6])
    press(page)
    assert in_server(stored, "speed") == [4, 6]


def test_a_second_person_is_shown_the_firsts_value(town, filled, data_entry, in_server, page):
    log_in(page, data_entry, GRID)
    in_server(editing.enter, town, {at(0): {"speed": 7.0}}, data_entry)
    page.fill(FIRST_SPEED, "4")
    press(page)
    assert "changed this to “7”" in page.inner_text(".note")
    assert in_server(stored, "speed") == [7, 6]
    press(page)
    assert in_server(stored, "speed") == [4, 6]


def test_mark_all_as_real_passes_over_an_impossible_speed(town, data_entry, in_server, page):
    in_server(loaded, text(*(row(n, {9: 500, 20: 45}.get(n, 2 + n % 3)) for n in range(40))))
    in_server(checked_record, town)
    log_in(page, data_entry, "/admin/stations/observation/review/")
    page.click("[data-choose-all='2']")
    press(page)
    record = in_server(checked_record, town)
    assert record.speed[record.usable].max() == 45


def test_taking_back_asks_first(town, data_entry, in_server, page):
    in_server(editing.enter, town, {at(0): {"speed": 7.0}}, data_entry)
    log_in(page, data_entry, f"/admin/stations/observation/{in_server(stored, 'pk')[0]}/change/")
    press(page, "[name=revert]")
    assert "deletes it" in page.inner_text(".note")
    assert in_server(stored, "speed") == [7]
    press(page, "[name=revert]")
    assert in_server(stored, "speed") == []


def test_a_double_click_sends_a_form_once(town, data_entry, in_server, page):
    log_in(page, data_entry, GRID)
    posts = []
    page.on("request", lambda request: request.method == "POST" and posts.append(request))
    page.fill(FIRST_SPEED, "4")
    with page.expect_navigation():
        page.evaluate("const b = document.querySelector('button.main'); b.click(); b.click()")
    assert (len(posts), in_server(stored, "speed")) == (1, [4])
