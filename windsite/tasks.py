"""The service's own periodic work."""

from django.core.management import call_command

from stations.models import Job
from windsite.core import jobs


@jobs.periodic(seconds=3)
def sweep() -> None:
    """Make up for lost messages and dead workers, and start retries whose time has come."""
    if jobs.any_due():
        jobs.wake_workers()


@jobs.periodic(seconds=60)
def revive_failed() -> None:
    """A full disk or a mail server may have been mended since, with nobody pressing Retry."""
    for model in jobs.workers():
        for job in model.rested().filter(state=Job.State.FAILED):
            jobs.submit(job)


@jobs.periodic(seconds=24 * 3600)
def forget_old_sessions() -> None:
    call_command("clearsessions", skip_checks=True)
