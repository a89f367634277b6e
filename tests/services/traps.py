"""Lets a test stop a real worker at a chosen point, or make it fail there.

A test sets a trap by writing a file in the controls folder. See `Site.hold` and `Site.trap`.
"""

import os
import resource
import sys
import time
from functools import wraps
from importlib import import_module

from django.apps import AppConfig
from django.conf import settings

# The first two lie inside the work's transaction, after its rows have been written.
POINTS = {
    "loading": ("stations.versions", "touch"),
    "recomputing": ("analysis.stored.saving", "_store_steps"),
    "rendering": ("reports.document.pdf", "to_pdf"),
}


class Traps(AppConfig):
    name = "tests.services"

    def ready(self):
        from windsite.core import jobs

        if "worker" in sys.argv:
            for point, (module_name, name) in POINTS.items():
                module = import_module(module_name)
                setattr(module, name, trapped(point, getattr(module, name)))
            jobs._attempt = short_of_space(jobs._attempt)
        if "beat" in sys.argv and (settings.CONTROLS / "hasty").exists():
            with (settings.CONTROLS / "beats").open("a") as beats:
                print(os.getpid(), file=beats)
            import_module("stations.inbox").REST = 0.5
            jobs.periodic_tasks().update(
                {c: 1 for c, seconds in jobs.periodic_tasks().items() if seconds < 60}
            )


def trapped(point, function):
    @wraps(function)
    def run(*args, **kwargs):
        lock_readings, held = settings.CONTROLS / f"hold-{point}", settings.CONTROLS / "held"
        if lock_readings.exists():
            lock_readings.write_text(str(os.getpid()))
            lock_readings.rename(held)
            while held.exists():
                time.sleep(0.05)
        broken = settings.CONTROLS / f"broken-{point}"
        if broken.exists() and broken.read_text() in str(args[0]):
            raise RuntimeError("broken on purpose")
        return function(*args, **kwargs)

    return run


def short_of_space(attempt):
    """The kernel itself cuts every write short, to stored files and to SQLite alike."""

    def run(job):
        before = resource.getrlimit(resource.RLIMIT_FSIZE)
        if (settings.CONTROLS / f"full-{job._meta.model_name}").exists():
            resource.setrlimit(resource.RLIMIT_FSIZE, (1000, before[1]))
        try:
            return attempt(job)
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, before)

    return run
