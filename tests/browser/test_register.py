"""A register typed from the keyboard alone."""

import pytest

from tests.browser.faults import faults_of
from tests.stations.files import at, station, stored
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
