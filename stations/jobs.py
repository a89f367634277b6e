"""Background work is a row. A message only hurries it; the sweep finds whatever is left.

A kind of work is a model that extends `Job`, and one function registered with `@worker(Model)` in
its app's `tasks`. The function must be safe to run twice, since it is marked done afterwards.
"""

import logging
from collections.abc import Callable, Iterator
from dataclasses import asdict
from datetime import timedelta
from functools import partial
from typing import Any, TypeVar

from celery import current_app
from django.db import InterfaceError, OperationalError, connection, transaction
from django.db.models import F
from django.utils import timezone

from stations.locks import exclusive
from stations.messages import Message, Refusal, message
from stations.models.job import Job

MAX_ATTEMPTS = 5
FIRST_RETRY = timedelta(seconds=10)
UNFINISHED = (Job.State.WAITING, Job.State.RUNNING)

logger = logging.getLogger(__name__)
J = TypeVar("J", bound=Job)
WORKERS: dict[type[Job], Callable[[Any], None]] = {}


def worker(model: type[J]) -> Callable[[Callable[[J], None]], Callable[[J], None]]:
    def register(function: Callable[[J], None]) -> Callable[[J], None]:
        WORKERS[model] = function
        return function

    return register


def submit(job: Job, delay: float = 0) -> None:
    """Ask for a saved job to be run, or run again. Asking while it waits changes nothing.

    Asked while it runs, it runs once more afterwards, so no change is missed.
    """
    asked = (
        _row(job)
        .exclude(state=Job.State.WAITING, attempts=0)
        .update(state=Job.State.WAITING, attempts=0, error=None, not_before=timezone.now())
    )
    job.state, job.attempts, job.error = Job.State.WAITING, 0, None
    if asked:
        transaction.on_commit(partial(hurry, job, delay))


def hurry(job: Job, delay: float = 0) -> None:
    """Tell a worker about a job. A broker that is down costs only time."""
    try:
        current_app.send_task(
            "stations.tasks.run_job",
            (job._meta.label_lower, job.pk),
            countdown=delay or None,
            retry=False,
        )
    except Exception as error:  # every broker has errors of its own
        logger.warning("%s is left to the sweep: %s", job.job_key, error)


def run_now(job: Job) -> None:
    """Run a job in this process, as commands do, and refresh it. See `job.state` for the end."""
    with exclusive(job.job_key, wait=True):
        _row(job).update(state=Job.State.RUNNING, attempts=1, error=None)
        _work(job)


def run_if_due(job: Job) -> None:
    """Run a job unless it is finished, put off, or in another process's hands."""
    with exclusive(job.job_key) as held:
        # With the lock in hand, "running" can only mean that the last worker died.
        while held and _claim(job):
            _work(job)


def due_jobs() -> Iterator[Job]:
    for model in WORKERS:
        yield from model._default_manager.filter(
            state__in=UNFINISHED, not_before__lte=timezone.now()
        ).order_by("pk")


def _row(job: Job) -> Any:
    return type(job)._default_manager.filter(pk=job.pk)


def _claim(job: Job) -> bool:
    due = _row(job).filter(state__in=UNFINISHED, not_before__lte=timezone.now())
    stopped = message("The worker stopped on every attempt. Check its memory and its log.")
    due.filter(attempts__gte=MAX_ATTEMPTS).update(state=Job.State.FAILED, error=asdict(stopped))
    return bool(due.update(state=Job.State.RUNNING, attempts=F("attempts") + 1))


def _work(job: Job) -> None:
    job.refresh_from_db()
    try:
        WORKERS[type(job)](job)
    except Refusal as refusal:
        _finish(job, Job.State.REFUSED, refusal.message)
    except Exception as error:
        logger.exception("%s failed", job.job_key)
        if isinstance(error, OperationalError | InterfaceError) and not connection.in_atomic_block:
            connection.close_if_unusable_or_obsolete()
        cause = f"{type(error).__name__}: {error}"
        _put_off(job, message("Failed: %(cause)s", cause=cause))
    else:
        _finish(job, Job.State.DONE, None)
    job.refresh_from_db()


def _finish(job: Job, state: str, error: Message | None) -> None:
    _row(job).filter(state=Job.State.RUNNING).update(
        state=state, error=asdict(error) if error else None, finished_at=timezone.now()
    )


def _put_off(job: Job, error: Message) -> None:
    if job.attempts >= MAX_ATTEMPTS:
        _finish(job, Job.State.FAILED, error)
        return
    _row(job).filter(state=Job.State.RUNNING).update(
        state=Job.State.WAITING,
        error=asdict(error),
        not_before=timezone.now() + FIRST_RETRY * 6 ** (job.attempts - 1),
    )
