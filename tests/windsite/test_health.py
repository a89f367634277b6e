"""The operations page says what is wrong, and can come back to "all is well"."""

import os
from datetime import timedelta

import pytest
import time_machine
from django.core.cache import cache
from django.core.management import call_command
from django.utils import timezone

from reports.publishing import scheduling
from stations import inbox
from stations.models import Province, RefusedFile, Source, Upload
from tests.users import PASSWORD
from windsite.core import jobs, locks
from windsite.core.cache import Cache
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


def test_the_cache_keeps_to_its_bytes_and_to_what_is_used(settings, tmp_path):
    usual = settings.CACHES["default"]
    small = Cache(tmp_path / "c", usual | {"OPTIONS": usual["OPTIONS"] | {"size_limit": 2_000_000}})
    for number in range(100):
        small.set(f"chart {number}", os.urandom(100_000))
        assert small.get("chart 0")
    assert (small.get("chart 1"), bool(small.get("chart 99"))) == (None, True)
    assert sum(file.stat().st_size for file in (tmp_path / "c").rglob("*.val")) <= 2_000_000


def test_a_damaged_cache_starts_afresh(settings, tmp_path):
    (tmp_path / "c/000").mkdir(parents=True)
    (tmp_path / "c/000/cache.db").write_bytes(os.urandom(9000))
    damaged = Cache(tmp_path / "c", settings.CACHES["default"])
    assert damaged.get_or_set("chart", "drawn") == "drawn" == damaged.get("chart")


def test_tidying_removes_the_earlier_cache_and_old_locks_but_none_that_is_held(home):
    cache.set("chart", "drawn")
    (home / "cache" / "a.djcache").touch()
    (home / "locks").mkdir(exist_ok=True)
    free, held = (home / "locks" / (digit * 16) for digit in "01")
    free.touch()
    with locks.FileLock(held), time_machine.travel(timezone.now() + timedelta(days=2)):
        periodic.tasks()["windsite.tasks.tidy"]()
        assert (free.exists(), held.exists()) == (False, True)
    assert not list(home.rglob("*.djcache"))
