"""The life of a job, shown on uploads with a stand-in for the work."""

from datetime import timedelta

import pytest
import time_machine
from django.utils import timezone

from stations.models import Upload
from windsite.core import jobs
from windsite.core.locks import exclusive
from windsite.core.messages import Refusal
from windsite.tasks import revive_failed


@pytest.fixture
def work(db, monkeypatch):
    """Call it with the function to run. It returns a job that has been asked for."""

    def use(function):
        monkeypatch.setitem(jobs.workers(), Upload, function)
        job = Upload.objects.create(name="a.csv")
        jobs.submit(job)
        return job

    return use


def state_of(job):
    job.refresh_from_db()
    return job.state


def fail(_job):
    raise OSError("no\0 space")


def test_asking_many_times_makes_one_run(work):
    runs = []
    job = work(runs.append)
    for _ in range(100):
        jobs.submit(job)
    while jobs.run_next():
        pass
    assert (len(runs), state_of(job)) == (1, "done")


def test_asking_during_a_run_makes_one_more(work):
    runs = []

    def ask_once(job):
        runs.append(job)
        if len(runs) == 1:
            jobs.submit(Upload.objects.get(pk=job.pk))

    job = work(ask_once)
    assert [jobs.run_next() for _ in range(3)] == [True, True, False]
    assert state_of(job) == "done"


def test_a_delay_holds_a_job_back(work):
    job = work(print)
    jobs.run_next()
    jobs.submit(job, delay=60)
    assert not jobs.any_due()
    with time_machine.travel(timezone.now() + timedelta(seconds=61)):
        assert jobs.any_due()


def test_a_refusal_is_final_and_keeps_its_reason(work):
    def refuse(_job):
        raise Refusal("Line %(line)d is wrong.", line=7)

    job = work(refuse)
    assert [jobs.run_next(), jobs.run_next()] == [True, False]
    assert (state_of(job), job.error_text) == ("refused", "Line 7 is wrong.")


def test_a_failure_is_retried_later_and_then_given_up(work):
    job = work(fail)
    for day in range(jobs.MAX_ATTEMPTS):
        assert state_of(job) == "waiting"
        with time_machine.travel(timezone.now() + timedelta(days=day)):
            assert [jobs.run_next(), jobs.run_next()] == [True, False]
    assert state_of(job) == "failed"
    assert job.error_text.startswith("Failed: OSError: no space. Check the free disk space")


@pytest.mark.parametrize(("error", "traced"), [(OSError, False), (ZeroDivisionError, True)])
def test_only_a_fault_in_the_code_is_logged_with_its_traceback(work, caplog, error, traced):
    def break_down(_job):
        raise error

    work(break_down)
    jobs.run_next()
    assert ("Traceback" in caplog.text) == traced


def test_a_job_given_up_gets_another_chance_after_a_rest(work):
    job = work(print)
    Upload.objects.update(state="failed", finished_at=timezone.now())
    revive_failed()
    assert state_of(job) == "failed"
    with time_machine.travel(timezone.now() + timedelta(hours=6, minutes=1)):
        revive_failed()
    assert state_of(job) == "waiting"


def test_a_failing_job_does_not_hold_up_the_next(work):
    def fail_first(job):
        if job == first:
            fail(job)

    first, second = work(fail_first), work(fail_first)
    while jobs.run_next():
        pass
    assert [state_of(first), state_of(second)] == ["waiting", "done"]


def test_a_running_job_is_taken_over_only_when_its_lock_is_free(work):
    job = work(print)
    Upload.objects.update(state="running", attempts=1)
    with exclusive(job.job_key):
        assert not jobs.run_next()
    assert jobs.run_next()
    assert state_of(job) == "done"


def test_a_job_that_kills_every_worker_is_given_up(work):
    job = work(print)
    Upload.objects.update(state="running", attempts=jobs.MAX_ATTEMPTS)
    assert not jobs.run_next()
    assert state_of(job) == "failed"
    assert "memory" in job.error_text
