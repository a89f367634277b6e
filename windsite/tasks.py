"""The service's own periodic work."""

from django.core.management import call_command

from stations import jobs


@jobs.periodic(seconds=3)
def sweep() -> None:
    """Make up for lost messages and dead workers, and start retries whose time has come."""
    if jobs.any_due():
        jobs.hurry()


@jobs.periodic(seconds=24 * 3600)
def forget_old_sessions() -> None:
    call_command("clearsessions", skip_checks=True)
