"""An archive of one file a day, by the command, the upload page and the inbox."""

import io

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext

from stations import inbox, ingest
from stations.ingest import merge, together
from stations.models import Observation, Station, Upload, UploadPart
from tests.stations.files import HEADER, loaded, received, row, station, stored, text, undone
from windsite.core import jobs

pytestmark = pytest.mark.django_db
DAYS, CODES = 14, "ABC"


def day(number, header=HEADER):
    steps = range(8 * number, 8 * number + 8)
    return text(*(row(n, 1 + n % 7, code=code) for code in CODES for n in steps), header=header)


@pytest.fixture(autouse=True)
def stations():
    return [station(code) for code in CODES]


def queued(contents):
    uploads = [received(content, f"{n}.csv") for n, content in enumerate(contents)]
    jobs.submit_all(Upload, [upload.pk for upload in uploads])
    return uploads


def command(folder, files, *options):
    for name, content in files.items():
        (folder / name).write_text(content)
    printed = io.StringIO()
    call_command("ingest", *(str(folder / name) for name in files), *options, stdout=printed)
    return printed.getvalue()


def test_the_short_ways_store_what_the_long_way_does(run_jobs, monkeypatch):
    awkward = text(row(3, 9), row(30, 2, code="B"), row(30, 3, code="B"), row(31, None, code="C"))
    contents = [day(0), day(1), awkward + row(5, 2, code="X") + "\nA,never,3,,\n", HEADER, day(2)]
    outcomes = []
    for is_long_way in (False, True):
        if is_long_way:
            monkeypatch.setattr(together, "LARGEST_FILE", 0)
            monkeypatch.setattr(merge, "MOST_ROWS", 0)
        queued(contents)
        run_jobs()
        uploads = Upload.objects.filter(undone=False).order_by("pk")
        parts = UploadPart.objects.order_by("upload", "station")
        outcomes.append(
            [
                stored("station", "time", "speed", "direction", "line", "upload__name"),
                list(uploads.values("state", "counts", "warnings", "notes", "format", "kind")),
                list(parts.values("station", "labels", "first", "last", "counts")),
            ]
        )
        for upload in uploads:
            undone(upload)
        assert not Observation.objects.exists()
    assert outcomes[0] == outcomes[1]
    assert len(outcomes[0][0]) == 3 * 24 + 2


def test_a_file_costs_few_queries_and_is_undone_alone():
    first, *others = queued(map(day, range(DAYS)))
    with CaptureQueriesContext(connection) as queries:
        jobs.run_if_due(first)
    assert set(Upload.objects.values_list("state", flat=True)) == {"done"}
    assert len(queries) < 50 + (8 + 2 * len(CODES)) * DAYS
    undone(others[0])
    assert Observation.objects.count() == 24 * (DAYS - 1)
    assert not Observation.objects.filter(time__date="2020-01-02").exists()


def test_a_fault_in_one_is_laid_on_no_other(monkeypatch):
    first, second, broken = queued(map(day, range(3)))
    store = together.store
    monkeypatch.setattr(
        together, "store", lambda one, *rest: store(one, *rest) or 1 / (one != broken)
    )
    jobs.run_if_due(first)
    assert list(Upload.objects.order_by("pk").values_list("state", "error", "kind")) == [
        ("done", None, "readings"),
        *[("waiting", None, "")] * 2,
    ]
    assert Observation.objects.count() == 24
    assert jobs.run_if_due(second) and second.state == "done"


def test_one_that_is_undone_while_it_is_read_is_not_stored(monkeypatch):
    first, second = queued(map(day, range(2)))
    opened = together.opened
    monkeypatch.setattr(together, "opened", lambda one: ingest.undo(one) or opened(one))
    jobs.run_if_due(first)
    assert not second.parts.exists()


def test_a_header_alone_is_empty(tmp_path):
    upload = loaded(HEADER)
    assert (upload.state, upload.outcome) == ("done", "empty")
    assert "The file is empty" in command(tmp_path, {"day.csv": HEADER})


def test_the_command_prints_one_summary(tmp_path):
    files = {f"{n}.csv": day(n) for n in range(DAYS)}
    files |= {"empty.csv": HEADER, "other.csv": text(row(0, 2, code="X"))}
    printed = command(tmp_path, files)
    assert printed.startswith("In all, 16 files: 337 read, 336 stored,")
    assert "header alone: 1" in printed and "X (1)" in printed and printed.count("\n") < 8
    assert command(tmp_path, files, "--verbosity=2").count("Loaded before") == DAYS + 1


def test_files_refused_for_one_cause_share_a_line(tmp_path):
    files = {f"{n}.csv": day(n, HEADER.replace(" (m/s)", "")) for n in range(DAYS)}
    with pytest.raises(CommandError, match=r"^[^\n]* and 9 more: The file does not state[^\n]*$"):
        command(tmp_path, files)


def test_the_page_has_one_card_and_one_set_of_options(data_entry_client, run_jobs):
    client, unitless = data_entry_client, HEADER.replace(" (m/s)", "")
    contents = [*(day(n, unitless) for n in range(DAYS)), unitless, "no table"]
    files = [SimpleUploadedFile(f"{n}.csv", one.encode()) for n, one in enumerate(contents)]
    url = client.post("/admin/stations/upload/add/", {"files": files}).url
    first = Upload.objects.earliest("pk").pk
    assert url.endswith(f"?ids={first}-{first + DAYS + 1}")
    assert client.get(url).text.count('-unit"') == client.get(url).text.count(f'{first}-unit"') > 0
    for _click in range(2):
        client.post(url, {"load": "", f"{first}-unit": "km/h"})
    assert "data-refresh" in client.get(url).text
    run_jobs()
    page = client.get(url).text
    assert dict(client.get(url).context["many"]["outcomes"]) == {
        "done": 14,
        "empty": 1,
        "refused": 1,
    }
    assert "<dd>336</dd>" in page and "not a known format" in page and "data-refresh" not in page
    assert max(stored("speed")) == pytest.approx(7 / 3.6)


def test_the_inbox_takes_them_all(run_jobs, monkeypatch):
    monkeypatch.setattr(inbox, "REST", 0)
    inbox.folder().mkdir()
    for number, content in enumerate([*map(day, range(DAYS)), HEADER]):
        (inbox.folder() / f"{number}.csv").write_text(content)
    inbox.scan()
    run_jobs()
    assert set(Upload.objects.values_list("state", flat=True)) == {"done"}
    assert [one.result.readings for one in Station.objects.all()] == [8 * DAYS] * 3


def test_more_files_than_the_page_takes_are_refused_by_the_limit(data_entry_client):
    files = [SimpleUploadedFile(f"{n}.csv", b"x") for n in range(501)]
    answer = data_entry_client.post("/admin/stations/upload/add/", {"files": files})
    assert answer.status_code == 400 and "More than 500 files" in answer.text
    assert not Upload.objects.exists()


def test_a_preview_shows_the_encoding_and_takes_another(data_entry_client):
    file = SimpleUploadedFile("a.csv", day(0).encode("utf-16"))
    url = data_entry_client.post("/admin/stations/upload/add/", {"files": [file]}).url
    assert "<bdi>utf-16</bdi>" in data_entry_client.get(url).text
    pk = Upload.objects.get().pk
    answer = data_entry_client.post(url, {f"{pk}-unit": "", f"{pk}-encoding": "klingon"})
    assert "is not a text encoding" in answer.text
