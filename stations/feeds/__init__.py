"""Keeping stations current from public archives, a year a request."""

from datetime import timedelta

from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from stations.models.feeds import Feed
from windsite.core import jobs

REST = timedelta(hours=12)  # between two looks at one feed


@jobs.worker(Feed)
def fetch(feed: Feed) -> None:
    """One year a run, so that a long backfill does not hold up other work."""
    from stations.feeds.fetching import fetch_next_year  # which loads pandas

    if feed.active and fetch_next_year(feed):
        jobs.submit(feed)


@jobs.periodic(seconds=60, title=_("Asking for feeds"))
def request_due() -> None:
    due_for_retry = Q(finished_at=None) | Q(finished_at__lte=timezone.now() - REST)
    for feed in Feed.objects.filter(due_for_retry, active=True).exclude(state__in=jobs.UNFINISHED):
        jobs.submit(feed)
