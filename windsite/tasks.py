"""The service's own periodic work."""

from django.core.cache import cache
from django.core.management import call_command
from django.utils.translation import gettext_lazy as _

from stations.models import Job
from windsite.core import jobs, locks
from windsite.core.cache import shared
from windsite.core.incidents import Incident


@jobs.periodic(seconds=3, title=_("Waking the workers"))
def sweep() -> None:
    """Make up for lost messages and dead workers, and start retries whose time has come."""
    if jobs.any_due():
        jobs.wake_workers()


@jobs.periodic(seconds=60, title=_("Trying failed work again"))
def revive_failed() -> None:
    """A full disk or a mail server may have been mended since, with nobody pressing Retry."""
    for model in jobs.workers():
        for job in Incident.undismissed(model.due_for_retry().filter(state=Job.State.FAILED)):
            Incident.retry(job)


@jobs.periodic(seconds=60, title=_("Telling administrators of lasting faults"))
def watch_troubles() -> None:
    from windsite.operations.alerts import watch

    watch()


@jobs.periodic(seconds=24 * 3600, title=_("Forgetting old logins"))
def forget_old_sessions() -> None:
    call_command("clearsessions", skip_checks=True)


@jobs.periodic(seconds=3600, title=_("Tidying the cache and the locks"))
def tidy() -> None:
    cache.tidy()  # type: ignore[attr-defined]
    shared.tidy()
    locks.remove_unused()
