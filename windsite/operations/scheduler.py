"""Celery beat, running the periodic functions itself.

They only look for work and record it. Run here, they never queue behind a long job, and the inbox
is still collected while the broker is down. A second beat does no harm: each runs under a lock.
"""

import logging
import threading
import time
from datetime import UTC, datetime
from typing import Any

from celery.beat import ScheduleEntry, Scheduler

from windsite.core import jobs
from windsite.operations import heartbeat, periodic

STUCK_AFTER = 300  # seconds; a shorter wait for a busy database is no sign of death
RETRY = "retry"

logger = logging.getLogger(__name__)


class InProcessScheduler(Scheduler):
    producer = None  # asking for one would wait for the broker
    closed = threading.Event()

    def setup_schedule(self) -> None:
        intervals = {name: jobs.periodic_tasks()[task] for name, task in periodic.tasks().items()}
        long_ago = datetime.fromtimestamp(0, UTC)  # so that starting catches up
        self.update_from_dict(
            {
                name: {"task": name, "schedule": seconds, "last_run_at": long_ago}
                for name, seconds in (intervals | {RETRY: periodic.RETRY_SECONDS}).items()
            }
        )
        self.last_turn = time.monotonic()
        threading.Thread(target=self.keep_beating, daemon=True).start()

    def keep_beating(self) -> None:
        while not self.closed.is_set():
            if time.monotonic() - self.last_turn < STUCK_AFTER:
                heartbeat.beat("schedule")
            self.closed.wait(heartbeat.INTERVAL)

    def apply_entry(self, entry: ScheduleEntry, producer: Any = None) -> None:
        self.last_turn = time.monotonic()
        if entry.name == RETRY:
            periodic.retry_failed()
        else:
            periodic.run(entry.name)

    def close(self) -> None:
        self.closed.set()
        heartbeat.sign_off("schedule")
