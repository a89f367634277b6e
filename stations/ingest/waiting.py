"""Rows of an unknown station wait in their upload, and load once the station exists."""

from django.db import connection, transaction

from stations.ingest.directory import Directory
from stations.ingest.summary import MANY_FILES
from stations.models import UnknownStation, Upload
from windsite.core import jobs


def release_on_commit() -> None:
    """Load the waiting rows once a saved station is committed.

    A list saves hundreds in one transaction, and they share one search.
    """
    if all(callback is not release_waiting for _, callback, _ in connection.run_on_commit):
        transaction.on_commit(release_waiting, robust=True)


def release_waiting() -> None:
    """Submit each finished upload that has rows for a station which now exists."""
    for upload in _loadable():
        if upload.state == Upload.State.DONE:
            jobs.submit(upload)


def load_waiting() -> list[Upload]:
    """Load those uploads in this process, for commands, which cannot count on a worker."""
    uploads = _loadable()
    for upload in uploads:
        jobs.run_now(upload)
    return uploads


def told_of(released: list[Upload]) -> list[str]:
    """Return what a command prints of `load_waiting`."""
    if len(released) <= MANY_FILES:
        done = "loaded the rows that waited for their station"
        return [f"{upload.name}: {upload.error_text or done}" for upload in released]
    failed = [f"{upload.name}: {upload.error_text}" for upload in released if upload.error]
    return [f"Loaded the rows that waited in {len(released) - len(failed):,} files.", *failed]


def _loadable() -> list[Upload]:
    labels = list(UnknownStation.objects.order_by().values_list("label", flat=True).distinct())
    if not labels:
        return []
    directory = Directory()
    known = [label for label in labels if directory.find(label)]
    waiting = UnknownStation.objects.filter(label__in=known).values("upload")
    return list(Upload.objects.filter(pk__in=waiting, undone=False).order_by("pk"))
