"""What a reader saves from a page says what the page says."""

import numpy as np
import pytest
from openpyxl import load_workbook
from PIL import Image

from reports.browsing import responses
from tests.reports.made_up import add_station, readings
from tests.reports.views.test_marks import PROVISIONAL, TRIAL, TRIED

pytestmark = pytest.mark.browser


@pytest.fixture
def stations(transactional_db, province):
    return (
        add_station("Long", readings(7, "2019-01-01", 731), province=province),
        add_station("W" * 70, readings(6, "2020-11-01", 40), province=province),
    )


@pytest.fixture
def captions(monkeypatch):
    """The words under each downloaded chart's title, which its file has only as outlines."""
    said, titled = [], responses.titled

    def noting(chart, title, subject):
        said.append(" | ".join(subject))
        return titled(chart, title, subject)

    monkeypatch.setattr(responses, "titled", noting)
    return said


@pytest.fixture
def save(page, tmp_path):
    def follow(*parts):
        link = page.locator("a" + "".join(f'[href*="{part}"]' for part in parts)).first
        with page.expect_download() as started:
            link.dispatch_event("click")  # it may be folded away
        started.value.save_as(path := tmp_path / started.value.suggested_filename)
        return path

    return follow


def test_a_trials_files_and_a_periods_are_marked(stations, captions, visit, save):
    address = f"/stations/{stations[0].pk}/"
    assert PROVISIONAL not in visit(f"{address}?{TRIAL}").text_content("main")
    table = save("returns.csv")
    assert "trial" in table.name
    assert TRIED in table.read_text(encoding="utf-8")
    assert "trial" in save("cash_flow.svg", "download").name
    assert TRIED in captions[-1]

    july = visit(f"{address}?price=70&from=2020-07&to=2020-07")
    assert PROVISIONAL in july.text_content("main")
    assert "2020-07" in save("readings.csv").name


def test_a_comparisons_files_keep_their_captions_and_caveats(stations, captions, visit, save):
    visit(f"/compare/?station={stations[0].pk}&station={stations[1].pk}")
    save("rose_1.png", "download")
    picture = save("rose_2.png", "download")
    assert ["provisional" in said for said in captions] == [False, True]
    is_ink = np.asarray(Image.open(picture).convert("L"))[:100] < 200
    assert is_ink.any()
    assert not is_ink[:, [0, 1, -2, -1]].any()
    about = load_workbook(save("workbook.xlsx"))["about"]
    assert any("less than one full year" in str(row) for row in about.values)
