"""The service's own periodic work."""

from datetime import timedelta

from django.core.management import call_command
from django.utils import timezone

from stations import jobs
from stations.models import Job


@jobs.periodic(seconds=3)
def sweep() -> None:
    """Make up for lost messages and dead workers, and start retries whose time has come."""
    if jobs.any_due():
        jobs.hurry()


@jobs.periodic(seconds=3600)
def revive_failed() -> None:
    """A full disk or a mail server may have been mended since, with nobody pressing Retry."""
    rested = timezone.now() - timedelta(days=1)
    for model in jobs.workers():
        for job in model._default_manager.filter(state=Job.State.FAILED, finished_at__lt=rested):
            jobs.submit(job)


@jobs.periodic(seconds=24 * 3600)
def forget_old_sessions() -> None:
    call_command("clearsessions", skip_checks=True)
