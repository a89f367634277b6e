"""Background work is a row. A message only wakes the workers; the sweep finds whatever is left.

A kind of work is a model that extends `Job`, and one function registered with `@worker(Model)` in
its app's `tasks`. The function must be safe to run twice, since it is marked done afterwards.
Whatever looks for new work on a timer is a function there too, marked `@periodic(seconds=...)`.
"""

import logging
import math
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import asdict
from datetime import timedelta
from functools import cache, partial
from typing import Any, TypeVar

from django.conf import settings
from django.db import InterfaceError, OperationalError, connection, transaction
from django.db.models import F, QuerySet
from django.utils import timezone
from django.utils.module_loading import autodiscover_modules, import_string

from windsite.core.job_model import Job
from windsite.core.locks import exclusive
from windsite.core.messages import Message, Refusal, TransientError, message

MAX_ATTEMPTS = 5
FIRST_RETRY = timedelta(seconds=10)
UNFINISHED = (Job.State.WAITING, Job.State.RUNNING)
FRONT = 100  # jobs of each kind that a worker looks at
MESSAGE_LIFE = 30  # seconds; the sweep has sent a newer one by then
BROKER_REST = 5  # seconds without messages after one has failed, so that a batch waits only once
_OF_THE_MACHINE = message(
    "Failed: %(cause)s. Check the free disk space, the database and the network."
)

logger = logging.getLogger(__name__)
J = TypeVar("J", bound=Job)
PeriodicTask = Callable[[], object]
_workers: dict[type[Job], Callable[[Any], None]] = {}
_periodic_tasks: dict[PeriodicTask, float] = {}
TITLES: dict[str, Any] = {}  # of the periodic tasks, by name
_quiet_until = 0.0


def worker(model: type[J]) -> Callable[[Callable[[J], None]], Callable[[J], None]]:
    def register(function: Callable[[J], None]) -> Callable[[J], None]:
        _workers[model] = function
        return function

    return register


def periodic(seconds: float, title: Any = None) -> Callable[[PeriodicTask], PeriodicTask]:
    """Have the schedule call a function this often. It should only find work and `submit` it.

    Whatever it raises shows on the operations page, under `title`.
    """

    def register(function: PeriodicTask) -> PeriodicTask:
        _periodic_tasks[function] = seconds
        TITLES[task_name(function)] = title or function.__name__
        return function

    return register


def task_name(task: PeriodicTask) -> str:
    return f"{task.__module__}.{task.__name__}"


def workers() -> dict[type[Job], Callable[[Any], None]]:
    _discover()
    return _workers


def periodic_tasks() -> dict[PeriodicTask, float]:
    _discover()
    return _periodic_tasks


@cache
def _discover() -> None:
    # Not at start-up, so that a command which runs no job does not wait for these imports.
    autodiscover_modules("tasks")


def submit(job: Job, delay: float = 0) -> None:
    """Ask for a saved job to be run, or run again. Asking while it waits changes nothing.

    Asked while it runs, it runs once more afterwards, so no change is missed. `delay` holds it
    back for some seconds, so that a burst of changes makes one run.
    """
    job.state, job.attempts, job.error = Job.State.WAITING, 0, None
    submit_all(type(job), [job.pk], delay)


def submit_all(model: type[Job], ids: Sequence[int], delay: float = 0) -> None:
    """`submit`, for many at once."""
    rows = model._default_manager.filter(pk__in=ids)
    if _ask(rows, delay) < len(ids) and connection.in_atomic_block:
        # Nothing locks the row, so a worker may take it before it can see the caller's changes.
        transaction.on_commit(partial(_ask, rows, delay), robust=True)


def wake_workers(delay: float = 0) -> None:
    """Tell the workers that there is work. A broker that is down costs only time."""
    global _quiet_until
    if time.monotonic() < _quiet_until:
        return
    try:
        app = import_string(settings.WINDSITE_CELERY_APP)
        with app.connection_for_write() as broker:
            broker.ensure_connection(max_retries=0)
            app.send_task(
                "windsite.run_jobs",
                connection=broker,
                countdown=delay or None,
                expires=delay + MESSAGE_LIFE,
                retry=False,
            )
    except Exception as error:  # every broker has errors of its own
        _quiet_until = time.monotonic() + BROKER_REST
        logger.warning("The queue cannot be reached, so work will start late: %s", error)


@contextmanager
def without_waking_workers() -> Iterator[None]:
    """Send no messages in this block: a command does its own work, and the sweep finds the rest."""
    global _quiet_until
    before, _quiet_until = _quiet_until, math.inf
    try:
        yield
    finally:
        _quiet_until = before


def run_now(job: Job) -> None:
    """Run a job in this process, as commands do, and refresh it. See `job.state` for the end."""
    with exclusive(job.job_key, wait=True):
        _row(job).update(state=Job.State.RUNNING, attempts=1, error=None)
        _work(job)


def run_if_due(job: Job) -> bool:
    """Run a job unless it is finished, put off, or in another process's hands. True if it ran."""
    with exclusive(job.job_key) as held:
        # With the lock in hand, "running" can only mean that the last worker died.
        if not (held and _claim(job)):
            return False
        _work(job)
    return True


def run_next() -> bool:
    """Run the first job in line that no other process has. False if there is none."""
    return any(map(run_if_due, due_jobs()))


def any_due() -> bool:
    return any(_due(model).exists() for model in workers())


def due_jobs() -> list[Job]:
    """The front of the line: those that go first, then the oldest."""
    due = [job for model in workers() for job in _due(model).order_by("not_before", "pk")[:FRONT]]
    return sorted(due, key=lambda job: (not job.GOES_FIRST, job.not_before))


def _due(model: type[Job]) -> QuerySet[Job]:
    return model._default_manager.filter(state__in=UNFINISHED, not_before__lte=timezone.now())


def _row(job: Job) -> QuerySet[Job]:
    return type(job)._default_manager.filter(pk=job.pk)


def _ask(rows: QuerySet[Job], delay: float) -> int:
    start = timezone.now() + timedelta(seconds=delay)
    others = rows.exclude(state=Job.State.WAITING, attempts=0)
    if asked := others.update(state=Job.State.WAITING, attempts=0, error=None, not_before=start):
        transaction.on_commit(partial(wake_workers, delay))
    return asked


def _claim(job: Job) -> bool:
    due = _due(type(job)).filter(pk=job.pk)
    stopped = message("The worker stopped on every attempt. Check its memory and its log.")
    due.filter(attempts__gte=MAX_ATTEMPTS).update(
        state=Job.State.FAILED, error=asdict(stopped), finished_at=timezone.now()
    )
    return bool(due.update(state=Job.State.RUNNING, attempts=F("attempts") + 1))


def _work(job: Job) -> None:
    # Someone may delete the row at any moment, and then nothing is owed.
    with suppress(type(job).DoesNotExist):
        job.refresh_from_db()
        # Names this attempt, so that one whose lock fell with its connection cannot end the next.
        attempt = _row(job).filter(state=Job.State.RUNNING, attempts=job.attempts)
        started = time.monotonic()
        outcome = _attempt(job)
        attempt.update(**outcome)
        logger.info(
            "%s: %s after %.1f s", job.job_key, outcome["state"], time.monotonic() - started
        )
        job.refresh_from_db()


def _attempt(job: Job) -> dict[str, Any]:
    """Do the work, and give the columns that record how it went."""
    attempts = job.attempts
    try:
        workers()[type(job)](job)
    except Refusal as refusal:
        return _ended(Job.State.REFUSED, refusal.message)
    except Exception as error:
        cause = _logged(job, error)
        if not connection.in_atomic_block and connection.connection and not connection.is_usable():
            connection.close()
        if attempts >= MAX_ATTEMPTS:
            return _ended(Job.State.FAILED, cause)
        retry_at = timezone.now() + FIRST_RETRY * 6 ** max(attempts - 1, 0)
        return {"state": Job.State.WAITING, "error": stored_error(cause), "not_before": retry_at}
    return _ended(Job.State.DONE, None)


def _logged(job: Job, error: Exception) -> Message:
    if isinstance(error, OSError | OperationalError | TransientError):
        # The machine's trouble and not the code's, so a traceback would tell nothing.
        logger.info("%s: %s: %s", job.job_key, type(error).__name__, error)
    else:
        logger.error("%s failed", job.job_key, exc_info=error)
    return explained(error)


def explained(error: Exception) -> Message:
    cause = f"{type(error).__name__}: {error}"
    if isinstance(error, Refusal | TransientError):
        return error.message
    if isinstance(error, OSError | OperationalError | InterfaceError | MemoryError):
        return Message(_OF_THE_MACHINE.template, {"cause": cause.rstrip(". \n")})
    return message("Failed: %(cause)s", cause=cause)


def is_the_machines(error: dict[str, Any]) -> bool:
    """Return whether a job's stored error may pass with no change to the data or the code."""
    return error["template"] == _OF_THE_MACHINE.template


def raise_if_the_machines(job: Job) -> None:
    """Pass on a job's error if it may pass, so that the work which needs the job is tried again."""
    if job.error and is_the_machines(job.error):
        raise TransientError(job.error["template"], **job.error["values"])


def _ended(state: str, error: Message | None) -> dict[str, Any]:
    return {"state": state, "error": error and stored_error(error), "finished_at": timezone.now()}


def stored_error(error: Message) -> dict[str, Any]:
    """Errors quote broken files, and PostgreSQL stores neither NUL nor a lone surrogate."""
    return _clean(asdict(error))


def _clean(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: _clean(inner) for name, inner in value.items()}
    return (
        value.replace("\0", "").encode(errors="replace").decode()
        if isinstance(value, str)
        else value
    )
