import sys
import time

import pytest
import time_machine

from stations import inbox
from stations.models import Source, Upload
from tests.stations.files import row, station, stored, text
from windsite.core import jobs

pytestmark = pytest.mark.django_db
SCAN = 3  # seconds between the schedule's scans
GOOD, NO_UNIT = text(row(0, 3)), "station,time,speed\nA,2020-01-01 00:00,10\n"


@pytest.fixture
def wait():
    """Let some seconds of the schedule pass, and load what it has taken."""
    station()
    with time_machine.travel(time.time(), tick=False) as clock:

        def scan_for(seconds):
            for _ in range(seconds // SCAN):
                clock.shift(SCAN)
                for upload in inbox.scan():
                    jobs.run_if_due(upload)

        yield scan_for


def dropped(name, content=GOOD):
    path = inbox.folder() / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(content)
    return path


def test_a_file_at_rest_is_taken_within_fifteen_seconds(wait):
    assert (
        min(seconds for task, seconds in jobs.periodic_tasks().items() if "inbox" in task.__name__)
        <= SCAN
    )
    path = dropped("باد ۱۴۰۳.csv")
    assert inbox.has_arrivals()
    wait(12)
    assert stored("speed") == [3]
    assert not path.exists()
    assert not inbox.has_arrivals()
    assert Upload.objects.get().path.read_text() == GOOD


def test_a_growing_file_is_left_until_it_is_whole(wait):
    path = dropped("wind.csv")
    for step in range(1, 6):
        wait(6)
        assert stored("speed") == []
        with path.open("a") as file:
            file.write(row(step, 4) + "\n")
    wait(12)
    assert len(stored("speed")) == 6


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux tells who is writing a file")
def test_a_stalled_copy_is_left_while_it_is_open(wait):
    with dropped("wind.csv").open("a"):
        wait(90)
        assert stored("speed") == []
        assert not inbox.has_arrivals()
    wait(3)
    assert stored("speed") == [3]


def test_unfinished_and_hidden_files_are_left(wait):
    paths = [dropped(name) for name in ("a.csv.part", ".a.csv.Xy12", "~$a.xlsx", ".sync/a.csv")]
    wait(15)
    assert all(path.exists() for path in paths)
    assert not Upload.objects.exists()


def test_refused_files_are_moved_aside_and_none_overwrites_another(wait):
    for content in (NO_UNIT, ""):
        dropped("wind.csv", content)
        wait(12)
    wait(12)
    aside = inbox.folder() / "refused"
    assert (aside / "wind.csv").read_text() == NO_UNIT
    assert "--unit" in (aside / "wind.csv.reason.txt").read_text("utf-8")
    assert (aside / "wind (2).csv").read_text() == ""
    assert len(list(inbox.folder().rglob("*"))) == 5


def test_a_link_is_not_followed(wait, tmp_path):
    (tmp_path / "private").write_text(GOOD)
    inbox.folder().mkdir()
    (inbox.folder() / "link.csv").symlink_to(tmp_path / "private")
    wait(12)
    assert not Upload.objects.exists()
    assert (inbox.folder() / "refused" / "link.csv").is_symlink()


@pytest.mark.parametrize("name", ["airport/today.csv", "OIZB_today.csv"])
def test_a_sources_files_need_no_options(wait, name):
    Source.objects.create(name="airport", pattern="oizb_*", options={"unit": "kt"})
    dropped(name, NO_UNIT)
    wait(12)
    assert stored("speed") == [pytest.approx(5.144, abs=0.001)]


def test_a_file_stays_while_it_cannot_be_kept(wait, home):
    (home / "files").write_text("in the way")
    path = dropped("wind.csv")
    wait(12)
    assert path.exists()
    (home / "files").unlink()
    wait(3)
    assert stored("speed") == [3]


def test_a_file_that_cannot_be_deleted_is_taken_once(wait, monkeypatch):
    def forbidden(path, missing_ok):
        raise PermissionError("Permission denied")

    path = dropped("wind.csv", NO_UNIT)
    monkeypatch.setattr(type(path), "unlink", forbidden)
    wait(30)
    assert len(list((inbox.folder() / "refused").glob("*.csv"))) == 1
