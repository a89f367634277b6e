"""The operations page says what is wrong, and can come back to "all is well"."""

from datetime import timedelta

import pytest
import time_machine
from django.core.management import call_command
from django.utils import timezone

from analysis.models.siting import WindMap
from reports.publishing import scheduling
from stations import inbox
from stations.models import Province, RefusedFile, Source, Upload
from tests.analysis.siting.places import make_station
from tests.users import PASSWORD
from windsite.core import jobs
from windsite.operations import alerts, heartbeat, periodic
from windsite.tasks import revive_failed

INBOX = "stations.tasks.scan_inbox"


@pytest.fixture
def page(administrator_client):
    def page():
        for part in heartbeat.PARTS:
            heartbeat.beat(part)
        return administrator_client.get("/operations/").text

    return page


def test_a_lost_inbox_shows_until_it_is_back(page, client, tmp_path):
    inbox.folder().symlink_to(tmp_path / "share")
    periodic.run(INBOX)
    assert "All is well" in page()  # once may be chance
    periodic.retry_failed()
    assert "The inbox cannot be collected" in page() and "All is well" not in page()
    answer = client.get("/health")
    assert (answer.status_code, answer.json()["periodic_tasks"]) == (503, False)

    (tmp_path / "share").mkdir()
    periodic.retry_failed()
    assert client.get("/health").status_code == 200
    assert "All is well" in page() and "No such file" in page()  # as its last error


def test_a_province_whose_reports_cannot_be_planned_shows(page, monkeypatch):
    for name in ("Hills", "Plain"):
        Province.objects.create(name=name)
    planned = []

    def plan(schedule, _due):
        planned.append(1 / (schedule.province.name != "Hills"))

    monkeypatch.setattr(scheduling, "request_for", plan)
    with time_machine.travel(timezone.now() + timedelta(days=70)):
        for _ in range(2):
            periodic.run("reports.publishing.scheduling.request_due")
    assert "The reports of Hills cannot be planned. Failed: ZeroDivisionError" in page()
    assert len(planned) == 2


def test_every_periodic_task_has_a_title_and_runs(page):
    for name in periodic.tasks():
        periodic.run(name)
    outcomes = periodic.outcomes()
    assert [each.name for each in outcomes if each.error or "_" in each.title] == []
    assert all(each.succeeded_at and each.title in page() for each in outcomes)


def test_a_file_refused_before_it_is_an_upload_is_listed_and_can_be_put_back(
    page, administrator_client, run_jobs, monkeypatch
):
    monkeypatch.setattr(inbox, "REST", 0)
    for name, unit in (("one", "kt"), ("two", "m/s")):
        Source.objects.create(name=name, pattern="*.csv", options={"unit": unit})
    inbox.folder().mkdir()
    (inbox.folder() / "a.csv").write_text("station,time,speed\nA,2024-01-01 03:00,4\n")
    inbox.scan()
    assert "a.csv" in page() and "Narrow their patterns" in page()
    Source.objects.filter(name="one").delete()
    administrator_client.post("/operations/retry/", {"job": RefusedFile.objects.get().job_key})
    run_jobs()
    assert [upload.name for upload in inbox.scan()] == ["a.csv"]
    assert "All is well" in page()
    assert list((inbox.folder() / "refused").iterdir()) == []


@pytest.mark.parametrize("state", ["refused", "failed", "waiting"])
def test_a_dismissed_failure_rests_until_it_fails_in_another_way(page, administrator_client, state):
    error = {"template": "The disk was full.", "values": {}}
    upload = Upload.objects.create(name="a.csv")
    Upload.objects.update(state=state, error=error, attempts=2, finished_at=timezone.now())
    assert "All is well" not in page()
    administrator_client.post("/operations/dismiss/", {"job": upload.job_key})
    alerts.watch()
    assert "All is well" in page()
    with time_machine.travel(timezone.now() + timedelta(days=1)):
        revive_failed()
        assert not jobs.any_due()
    Upload.objects.update(error={"template": "Something else.", "values": {}})
    assert "Something else." in page()


@pytest.mark.parametrize("by", ["page", "command"])
def test_a_login_lock_is_seen_and_lifted(page, administrator_client, viewer, client, by):
    def log_in(password):
        return client.post("/login/", {"username": "viewer", "password": password}).status_code

    assert [log_in("wrong") for _ in range(5)][-1] == log_in(PASSWORD) == 429
    assert "<bdi>viewer</bdi> · <bdi>127.0.0.1</bdi>" in page()
    if by == "page":
        administrator_client.post("/operations/unlock/", {"name": "viewer", "address": "127.0.0.1"})
    else:
        call_command("axes_reset", verbosity=0)
    assert "No login is locked" in page()
    assert log_in(PASSWORD) == 302


def test_an_analysts_slip_is_no_fault_of_the_service(page, run_jobs):
    station = make_station()
    jobs.submit(WindMap.objects.create(station=station))
    run_jobs()
    assert "needs an elevation map" in WindMap.objects.get().error_text
    assert "All is well" in page()
    WindMap.objects.update(state=WindMap.State.FAILED)
    assert "All is well" not in page()
