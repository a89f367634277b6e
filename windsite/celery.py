"""The Celery app. Its one task does whichever job is next; `windsite.core.jobs` keeps the line."""

import logging
import os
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


@app.task(name="windsite.run_jobs")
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
