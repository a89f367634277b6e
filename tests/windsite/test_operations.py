import io
import json
import os
import time
from datetime import UTC, datetime

import pytest
import time_machine
from django.core.files.base import ContentFile
from django.core.management import call_command
from django.db import OperationalError, connections

from stations import ingest
from stations.models import Station, Upload
from windsite.operations import heartbeat

FILE = b"station,time,speed (m/s)\nA,2024-01-01 00:00,4\n"


def status(*options):
    printed = io.StringIO()
    call_command("status", *options, stdout=printed)
    return printed.getvalue()


@pytest.fixture
def troubles(db, run_jobs):
    """A silent station, a stale one, a refused file and a failed one."""
    Station.objects.create(code="A", name="Quiet <b>")
    ingest.receive(ContentFile(FILE), "good.csv")
    ingest.receive(ContentFile(b""), "empty.csv")
    run_jobs()
    Station.objects.create(code="B", name="Stale")
    error = {"template": "The disk was full.", "values": {}}
    return Upload.objects.create(name="<i>unlucky.csv", state="failed", error=error)


def test_health_is_well_only_while_both_parts_beat(client, db, home):
    def answer():
        response = client.get("/health")
        return response.status_code, response.json()

    assert answer() == (
        503,
        {"status": "down", "database": True, "worker": False, "schedule": False},
    )
    heartbeat.beat("worker")
    heartbeat.beat("schedule")
    assert answer() == (200, {"status": "ok", "database": True, "worker": True, "schedule": True})
    [beat] = (home / "run").glob("worker@*")
    os.utime(beat, (time.time() - 61,) * 2)
    assert (answer()[0], answer()[1]["worker"]) == (503, False)


def test_health_answers_without_the_database(client, db, monkeypatch):
    def refuse():
        raise OperationalError

    with monkeypatch.context() as patch:
        patch.setattr(connections["default"], "cursor", refuse)
        response = client.get("/health", headers={"Authorization": "Bearer any"})
    assert (response.status_code, response.json()["database"]) == (503, False)


def test_health_and_status_count_the_troubles(viewer_client, troubles):
    expected = {"stations": 2, "stale_stations": 1, "silent_stations": 1, "failed_uploads": 2}
    assert viewer_client.get("/health").json().items() >= expected.items()
    facts = json.loads(status("--json"))
    assert facts.items() >= (expected | {"observations": 1, "reports": 0}).items()
    assert "upload <i>unlucky.csv: The disk was full." in status()
    with time_machine.travel(datetime(2024, 1, 7, tzinfo=UTC)):
        assert json.loads(status("--json"))["silent_stations"] == 0


def test_the_page_names_the_troubles_as_text(administrator_client, troubles):
    page = administrator_client.get("/operations/").text
    for text in ("Quiet &lt;b&gt;", "Stale", "&lt;i&gt;unlucky.csv", "The disk was full."):
        assert text in page
    assert "No worker is running" in page


@pytest.mark.parametrize("which", ["one", "all"])
def test_retry_queues_failed_work_alone(administrator_client, troubles, which):
    key = troubles.job_key if which == "one" else "all"
    administrator_client.post("/operations/retry/", {"job": key})
    states = dict(Upload.objects.values_list("name", "state"))
    assert states == {"good.csv": "done", "empty.csv": "refused", "<i>unlucky.csv": "waiting"}
