"""The Celery app. Its one task does whichever job is next; `windsite.core.jobs` keeps the line."""

import logging
import os
from collections.abc import Callable
from typing import Any

from celery import Celery
from celery.signals import setup_logging, worker_process_init

from windsite import environment
from windsite.operations.heartbeat import WorkerHeartbeat

NICENESS = 10  # a tenth of a core that the web server wants too

environment.tune()
os.environ.setdefault("DJANGO_SETTINGS_MODULE", "windsite.settings")
os.environ.setdefault("CELERY_SKIP_CHECKS", "1")  # Django's checks would load the whole site

app = Celery("windsite")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.steps["consumer"].add(WorkerHeartbeat)


def with_large_frame(function: Callable[[], None]) -> Callable[[], None]:
    """Make CPython keep all the calls below a function in one block of memory.

    Its usual blocks hold 16 KB of frames, and one is freed whenever a call returns across its
    edge. At a worker's depth, that takes a third of a report's time.
    """
    function.__code__ = function.__code__.replace(co_stacksize=2**16)
    return function


@app.task(name="windsite.run_jobs")
@with_large_frame
def run_jobs() -> None:
    """One job a task, so that a process which has grown can be replaced between jobs."""
    from windsite.core import jobs  # needs Django, which Celery sets up after importing this module

    if jobs.run_next() and jobs.any_due():
        jobs.wake_workers()


@worker_process_init.connect
def give_way_to_readers(**_signal: Any) -> None:
    """Lower a worker's priority, so that a page comes before a job on shared cores."""
    os.nice(NICENESS)


@setup_logging.connect
def keep_django_logging(**_signal: Any) -> None:
    """Celery leaves logging alone when this signal has a receiver."""
    logging.getLogger("windsite.core.jobs").setLevel(logging.INFO)  # a line for each job done
