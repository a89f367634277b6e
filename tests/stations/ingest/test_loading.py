import pytest
from django.db import OperationalError, connection
from django.test.utils import CaptureQueriesContext

from stations import ingest
from stations.models import MeanSpeed, Observation, Source, Upload
from stations.readers.files import limits
from stations.readers.types import ReadingOptions
from stations.stored import summary_of
from tests.stations.files import (
    at,
    counted,
    loaded,
    received,
    row,
    station,
    stored,
    text,
    undone,
    version,
)
from windsite.core import bulk, jobs
from windsite.core.messages import Refusal
from windsite.core.translation import translated

pytestmark = pytest.mark.django_db


def test_calm_variable_and_missing_are_three_states():
    station()
    upload = loaded(
        text(row(0, 0, None), row(1, 2, "VRB"), row(2, None, None), row(3, 4.5, 270, -3))
    )
    assert stored("time", "speed", "direction", "variable", "temperature", "line", "upload") == [
        (at(0), 0, None, False, None, 2, upload.pk),
        (at(1), 2, None, True, None, 3, upload.pk),
        (at(2), None, None, False, None, 4, upload.pk),
        (at(3), 4.5, 270, False, -3, 5, upload.pk),
    ]


def test_every_row_is_accounted_for_with_its_line_and_reason():
    station()
    loaded(text(row(0, 3)), "earlier.csv")
    rows = [row(0, 3), row(1, 4), row(2, None), row(3, "fast"), row(1, 9), row(0, 1, code="Z")]
    upload = loaded(text(*rows))
    each = ("already_there", "stored", "missing", "rejected", "duplicate", "waiting")
    assert counted(upload) == {"read": 6, **dict.fromkeys(each, 1)}
    unreadable, repeated = ingest.summary_of(upload).rejects
    assert (unreadable.line, repeated.line) == (5, 6)
    assert "fast" in str(unreadable.reason)
    assert "Line 3" in str(repeated.reason)
    assert stored("speed") == [3, 4, None]


@pytest.mark.parametrize("name", ["wind.csv", "renamed.csv"])
def test_loading_twice_changes_nothing(name, tmp_path):
    station()
    content = text(row(0, 3), row(1, 4))
    loaded(content)
    before = stored("pk", "speed"), version()
    (tmp_path / name).write_text(content)
    assert counted(ingest.load_now(tmp_path / name)) == {"read": 2, "already_there": 2}
    assert (stored("pk", "speed"), version()) == before


def test_a_job_run_again_keeps_its_summary():
    station()
    upload = loaded(text(row(0, 3), row(0, 4)))
    before = version()
    jobs.run_now(upload)
    assert counted(upload) == {"read": 2, "stored": 1, "duplicate": 1}
    assert version() == before


def test_a_failed_write_stores_nothing_and_a_retry_stores_all(monkeypatch):
    station("A"), station("B")
    insert = bulk.insert

    def until_the_disk_is_full(*args, **constants):
        insert(*args, **constants)
        if Observation.objects.count() == 2:
            raise OperationalError("database or disk is full")

    with monkeypatch.context() as patch:
        patch.setattr(bulk, "insert", until_the_disk_is_full)
        upload = loaded(text(row(0, 3), row(0, 4, code="B")))
    assert "disk is full" in upload.error_text
    assert (stored("speed"), version(), upload.parts.count()) == ([], 1, 0)
    jobs.run_now(upload)
    assert stored("speed") == [3, 4]


def test_rows_wait_for_their_station(run_jobs, django_capture_on_commit_callbacks):
    upload = loaded(text(row(0, 3, code="NEW TOWN"), row(1, 4, code="NEW TOWN")))
    assert [(s.label, s.rows) for s in ingest.summary_of(upload).unknown] == [("NEW TOWN", 2)]
    with django_capture_on_commit_callbacks(execute=True):
        station(aliases=["New-Town"])
    run_jobs()
    upload.refresh_from_db()
    assert counted(upload) == {"read": 2, "stored": 2}
    assert stored("speed") == [3, 4]


def test_rows_that_waited_do_not_replace_a_later_file():
    town = station()
    loaded(text(row(0, 3, code="OLD NAME")))
    loaded(text(row(0, 5)))
    town.aliases = ["Old name"]
    town.save()
    assert [counted(upload) for upload in ingest.load_waiting()] == [{"read": 1, "outranked": 1}]
    assert stored("speed") == [5]


def test_a_name_of_two_stations_loads_into_neither():
    station("A", name="Twin"), station("B", name="Twin")
    upload = loaded(text(row(0, 3, code="Twin")))
    assert stored("speed") == []
    assert "more than one station" in translated(upload.warnings[0])


def test_an_archives_code_finds_the_wmo_number():
    station("40829")
    assert counted(loaded(text(row(0, 3, code="IRM00040829")))) == {"read": 1, "stored": 1}


@pytest.mark.parametrize(
    ("content", "cure"),
    [
        ("time,speed (m/s)\n2020-01-01 00:00,3\n", "--station"),
        ("station,time,speed\nA,2020-01-01 00:00,3\n", "--unit"),
    ],
)
def test_a_refusal_names_its_cure_and_is_forgotten_once_cured(content, cure):
    station()
    upload = loaded(content)
    assert upload.state == "refused"
    assert cure in upload.error_text
    cured = loaded(content, station="A", unit="m/s")
    assert list(Upload.objects.all()) == [cured]
    assert stored("speed") == [3]


def test_a_file_past_the_limit_is_not_kept(monkeypatch, home):
    monkeypatch.setattr(limits, "FILE_BYTES", 10)
    with pytest.raises(Refusal, match="limit"):
        received(text(row(0, 3)))
    assert not (home / "files").exists()


def test_the_original_is_kept_whatever_its_name(home):
    upload = received(text(row(0, 3)), "../../a\0b.csv")
    assert upload.path.is_relative_to(home / "files" / "uploads")
    assert upload.path.read_text() == text(row(0, 3))


def test_given_options_outrank_saved_ones():
    Source.objects.create(name="mast", pattern="MAST_*", options={"unit": "kt", "station": "A"})
    found = ingest.saved_options("mast_1.csv", options=ReadingOptions(station="B"))
    assert found == ReadingOptions(station="B", unit="kt")
    Source.objects.create(name="other", pattern="*_1.csv", options={"unit": "mph"})
    with pytest.raises(Refusal, match="mast, other"):
        ingest.saved_options("mast_1.csv")


def test_a_days_file_takes_a_few_queries_a_station():
    def queries(codes):
        for code in codes:
            station(code)
        with CaptureQueriesContext(connection) as made:
            loaded(text(*(row(0, 3, code=code) for code in codes)))
        return len(made)

    few, many = queries(["S0", "S1"]), queries([f"T{n}" for n in range(22)])
    assert many - few <= 20 * 4


def test_monthly_means_are_replaced_and_brought_back():
    town = station()
    header = "year,month,mean wind speed (m/s)"
    first = loaded(text("2020,1,3", "2020,2,4", "2020,3,400", header=header), station="A")
    assert counted(first) == {"read": 3, "stored": 2, "rejected": 1}
    second = loaded(text("2020,2,5", "2020,3,6", header=header), station="A")
    assert counted(second) == {"read": 2, "stored": 2, "replaced": 1}
    assert summary_of(town).speed.tolist() == [3, 5, 6]
    undone(second)
    assert summary_of(town).speed.tolist() == [3, 4]
    assert set(MeanSpeed.objects.values_list("span", flat=True)) == {"month"}
    assert stored("speed") == []


def test_the_newest_frequency_table_stands_until_undone():
    header = "speed (m/s),count"
    loaded(text("1,10", "2,30", "3,5", header=header), station="A")
    town = station()
    ingest.load_waiting()
    newer = loaded(text("1,20", "2,40", "3,6", header=header), station="A")
    assert summary_of(town).counts == [20, 40, 6]
    undone(newer)
    assert summary_of(town).counts == [10, 30, 5]


def test_a_file_from_another_height_is_warned_of(shared):
    station()
    upload = ingest.load_now(
        next((shared / "data/formats/wasp").glob("*.tab")), ReadingOptions(station="A")
    )
    assert "taken to be at 10 m" in translated(upload.warnings[0])


def test_only_a_setting_makes_a_station_stale():
    town = station()
    town.aliases = ["Other"]
    town.save()
    assert version() == 1
    loaded(text(row(0, 3)))
    town.anemometer_height = 12  # this copy still holds version 1
    town.save()
    assert version() == 3
