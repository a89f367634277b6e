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
from django.db import connection

from windsite.core import jobs
from windsite.core.locks import exclusive
from windsite.operations import heartbeat

STUCK_AFTER = 300  # seconds; a shorter wait for a busy database is no sign of death

logger = logging.getLogger(__name__)


class InProcessScheduler(Scheduler):
    producer = None  # asking for one would wait for the broker
    closed = threading.Event()

    def setup_schedule(self) -> None:
        self.periodic_tasks = {
            f"{task.__module__}.{task.__name__}": task for task in jobs.periodic_tasks()
        }
        long_ago = datetime.fromtimestamp(0, UTC)  # so that starting catches up
        self.update_from_dict(
            {
                name: {
                    "task": name,
                    "schedule": jobs.periodic_tasks()[task],
                    "last_run_at": long_ago,
                }
                for name, task in self.periodic_tasks.items()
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
        try:
            with exclusive(entry.name) as held:
                if held:
                    self.periodic_tasks[entry.name]()
        except Exception:
            logger.exception("%s failed, and will be tried again", entry.name)
            connection.close()  # it may be the connection that broke

    def close(self) -> None:
        self.closed.set()
        heartbeat.sign_off("schedule")
