"""Rows of an unknown station wait in their upload, and load once the station exists."""

from django.db import transaction

from stations import jobs
from stations.ingest.directory import Directory, key_of
from stations.models import Station, UnknownStation, Upload


def release_for(station: Station) -> None:
    """Once a saved station is committed, load what was waiting under any of its names."""
    labels = (station.code, station.name, station.name_fa, *station.aliases)
    rows = UnknownStation.objects.filter(
        key__in=[key_of(label) for label in labels if label], upload__state=Upload.State.DONE
    )
    transaction.on_commit(lambda: release_waiting() if rows.exists() else None)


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


def _loadable() -> list[Upload]:
    labels = list(UnknownStation.objects.order_by().values_list("label", flat=True).distinct())
    if not labels:
        return []
    directory = Directory()
    known = [label for label in labels if directory.find(label)]
    waiting = UnknownStation.objects.filter(label__in=known).values("upload")
    return list(Upload.objects.filter(pk__in=waiting, undone=False).order_by("pk"))
