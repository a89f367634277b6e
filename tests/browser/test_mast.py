"""A period chosen by dragging across a mast's chart."""

import pytest

from stations.models import CleaningPeriod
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
