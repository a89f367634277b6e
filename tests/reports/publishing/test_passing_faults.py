"""No passing fault becomes an issued report."""

import errno

import pytest

from analysis.stored import assessor, cache
from reports.models import Report
from reports.publishing import issuing
from tests.reports.documents import APRIL, store, windy
from windsite.core.messages import TransientError


def issue(station):
    return issuing.issue(issuing.prepare(station.province, APRIL), ["en"])[0]


@pytest.mark.parametrize("kept", [0, 0.5])
def test_a_truncated_cache_changes_no_report_page_or_chart(
    station, home, viewer_client, monkeypatch, kept
):
    monkeypatch.setattr(cache, "LONG_RECORD", 0)
    monkeypatch.setattr(issuing, "has_pango", lambda: False)
    first = issue(station)
    pages = [f"/stations/{station.pk}/", f"/stations/{station.pk}/charts/rose.png"]
    before = [viewer_client.get(page) for page in pages]
    entries = list((home / "cache").glob("*.entry"))
    for file in entries:
        file.write_bytes(file.read_bytes()[: int(file.stat().st_size * kept)])
    assert len(entries) > 2
    assert issue(station) == first == Report.objects.get()
    after = [viewer_client.get(page) for page in pages]
    assert [answer.status_code for answer in after] == [200, 200]
    assert after[1].content == before[1].content != b""


@pytest.mark.usefixtures("no_drawing")
def test_a_fault_of_the_machine_puts_the_report_off(station, monkeypatch):
    def fail(*arguments):
        raise OSError(errno.EIO, "Input/output error")

    issue(station)
    store(station, windy("2024-04-21", "2024-04-22"))
    monkeypatch.setattr(assessor.Assessor, "assess", fail)
    with pytest.raises(TransientError, match="Input/output"):
        issue(station)
    assert Report.objects.count() == 1


@pytest.mark.usefixtures("no_drawing")
def test_a_station_that_breaks_withdraws_no_verdict(station, monkeypatch):
    first = issue(station)
    store(station, windy("2024-04-21", "2024-04-22"))
    monkeypatch.setattr(assessor.Assessor, "assess", lambda *arguments: 1 / 0)
    assert issue(station) == first == Report.objects.get()
