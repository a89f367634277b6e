"""Running the periodic tasks, and recording each outcome in a file, as the database may be down."""

import json
import logging
import os
from dataclasses import asdict, dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

from django.conf import settings
from django.db import connection
from django.utils import timezone

from windsite.core import busy, jobs
from windsite.core.locks import exclusive

RETRY_SECONDS = 5  # between the tries of one that has failed, however seldom it runs otherwise
FAILURES_TO_ALARM = 2  # in a row

logger = logging.getLogger(__name__)


@dataclass
class Outcome:
    name: str
    succeeded_at: datetime | None = None
    failed_at: datetime | None = None
    error: dict[str, Any] | None = None  # the last one, as a stored `Message`
    failures: int = 0  # since the last success

    @property
    def is_failing(self) -> bool:
        return self.failures >= FAILURES_TO_ALARM

    @property
    def title(self) -> str:
        return str(jobs.TITLES.get(self.name, self.name))


def tasks() -> dict[str, jobs.PeriodicTask]:
    return {jobs.task_name(task): task for task in jobs.periodic_tasks()}


def run(name: str) -> None:
    outcome = _read(name)
    try:
        with exclusive(name) as held:
            if not held:
                return
            tasks()[name]()
    except Exception as error:
        if not connection.in_atomic_block:
            connection.close()  # it may be the connection that broke
        if busy.is_busy(error):
            return  # a long load is no fault
        cause = jobs.stored_error(jobs.explained(error))
        if not outcome.failures or cause != outcome.error:  # or the log would fill the disk
            logger.exception("%s failed, and will be tried again", name)
        outcome.failed_at, outcome.error = timezone.now(), cause
        outcome.failures += 1
    else:
        outcome.succeeded_at, outcome.failures = timezone.now(), 0
    _write(outcome)


def retry_failed() -> None:
    for outcome in outcomes():
        if outcome.failures:
            run(outcome.name)


def outcomes() -> list[Outcome]:
    return [_read(name) for name in tasks()]


def failing() -> list[Outcome]:
    return [outcome for outcome in outcomes() if outcome.is_failing]


def _file(name: str) -> Path:
    return settings.WINDSITE_HOME / "run" / f"{name}.json"


def _read(name: str) -> Outcome:
    try:
        fields = json.loads(_file(name).read_text())
        for time in ("succeeded_at", "failed_at"):
            fields[time] = fields[time] and datetime.fromisoformat(fields[time])
        return Outcome(**fields)
    except (OSError, ValueError):
        return Outcome(name)


def _write(outcome: Outcome) -> None:
    partial = _file(f".{os.getpid()}")
    try:
        partial.parent.mkdir(exist_ok=True)
        partial.write_text(json.dumps(asdict(outcome), default=str))
        partial.replace(_file(outcome.name))
    except OSError as error:
        logger.warning("The outcome of %s cannot be recorded: %s", outcome.name, error)
