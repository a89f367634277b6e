"""Signs of life, as files in the home: a busy or locked database must not look like death."""

import logging
import os
import socket
import time
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any, Literal

from celery import bootsteps
from django.conf import settings

Part = Literal["worker", "schedule"]
PARTS: tuple[Part, ...] = ("worker", "schedule")
INTERVAL = 5.0
SILENCE = timedelta(minutes=1)

logger = logging.getLogger(__name__)


def _file(part: Part) -> Path:
    return settings.WINDSITE_HOME / "run" / f"{part}@{socket.gethostname()}"


def beat(part: Part) -> None:
    try:
        _file(part).parent.mkdir(exist_ok=True)
        _file(part).touch()
        os.utime(_file(part), (time.time(),) * 2)  # by our clock, which a file server's may not be
    except OSError as error:
        logger.warning("The %s cannot record that it is alive: %s", part, error)


def sign_off(part: Part) -> None:
    _file(part).unlink(missing_ok=True)


def last_seen(part: Part) -> datetime | None:
    """The latest beat from any machine that shares the home."""
    times = []
    for file in _file(part).parent.glob(f"{part}@*"):
        try:
            times.append(datetime.fromtimestamp(file.stat().st_mtime, UTC))
        except FileNotFoundError:
            continue
    return max(times, default=None)


def is_alive(part: Part) -> bool:
    seen = last_seen(part)
    return seen is not None and datetime.now(UTC) - seen < SILENCE


class WorkerHeartbeat(bootsteps.StartStopStep):
    """Beats while the worker can hear its broker, however long its jobs take."""

    requires = ("celery.worker.consumer.tasks:Tasks",)
    repeat: Any = None

    def start(self, consumer: Any) -> None:
        beat("worker")
        self.repeat = consumer.timer.call_repeatedly(INTERVAL, beat, ("worker",))

    def stop(self, consumer: Any) -> None:
        if self.repeat:
            self.repeat.cancel()
            self.repeat = None
            sign_off("worker")

    shutdown = stop
