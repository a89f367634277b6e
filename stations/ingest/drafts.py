"""Uploads that have stored nothing: their options can change, and they can be thrown away."""

from datetime import timedelta

from django.db import transaction
from django.db.models import Exists, OuterRef, QuerySet
from django.utils import timezone

from stations.ingest.receiving import given
from stations.models import Upload, UploadPart
from stations.readers.types import ReadingOptions
from windsite.core import jobs
from windsite.core.locks import exclusive

DRAFT_LIFE = timedelta(days=7)
OPEN_STATES = (Upload.State.DRAFT, Upload.State.REFUSED, Upload.State.FAILED)


def open_uploads() -> QuerySet[Upload]:
    has_stored = Exists(UploadPart.objects.filter(upload=OuterRef("pk")))
    return Upload.objects.filter(~has_stored, state__in=OPEN_STATES, undone=False)


def revise(upload: Upload, options: ReadingOptions, start: bool) -> None:
    """Read it with other options and, with `start`, load it. One that has started is left alone."""
    with transaction.atomic():
        own = open_uploads().filter(pk=upload.pk)
        # A refusal was of the options before.
        settled = own.filter(state=Upload.State.REFUSED).exclude(options=given(options))
        settled.update(state=Upload.State.DRAFT, error=None, received_at=timezone.now())
        if own.update(options=given(options)) and start:
            jobs.submit(upload)


def discard(upload: Upload) -> None:
    """Delete it, and its file unless another upload has it or is just receiving it."""
    with exclusive(f"receive:{upload.checksum}", wait=True):
        deleted, _ = open_uploads().filter(pk=upload.pk).delete()
        wanted = Upload.objects.filter(checksum=upload.checksum).exists()
        if deleted and not wanted and upload.path.is_file():
            received_again = upload.path.stat().st_mtime > upload.received_at.timestamp()
            if not received_again:
                upload.path.unlink()


def discard_abandoned() -> None:
    old = timezone.now() - DRAFT_LIFE
    for upload in open_uploads().filter(state=Upload.State.DRAFT, received_at__lt=old):
        discard(upload)
