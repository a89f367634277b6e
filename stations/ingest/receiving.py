"""Taking a file in: the first step of every way that data arrive."""

import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict
from datetime import timedelta
from pathlib import Path
from typing import IO, Any

from django.db import connection, transaction
from django.db.models import Exists, OuterRef, QuerySet
from django.utils import timezone

from stations.ingest.directory import Directory
from stations.ingest.summary import MANY_FILES
from stations.models import Source, UnknownStation, Upload, UploadPart
from stations.readers.files import limits
from stations.readers.types import ReadingOptions
from windsite.core import jobs
from windsite.core.locks import exclusive
from windsite.core.messages import Refusal
from windsite.core.storage import StoredFile, store_file

NO_OPTIONS = ReadingOptions()
NAME_LENGTH = 255
DRAFT_LIFE = timedelta(days=7)
OPEN_STATES = (Upload.State.DRAFT, Upload.State.REFUSED, Upload.State.FAILED)


def receive(
    file: Path | IO[bytes],
    name: str,
    options: ReadingOptions = NO_OPTIONS,
    user: Any = None,
    origin: str = Upload.Origin.API,
    start: bool = True,
) -> Upload:
    """Keep a file and have it loaded, or with `start` off leave it as a draft.

    The same name, content and options give the upload that they gave before, unless it was undone.
    """
    return register(keep_file(file), name, options, user, origin, start)


def load_now(
    path: Path,
    options: ReadingOptions = NO_OPTIONS,
    progress: Callable[[float], None] | None = None,
) -> Upload:
    """Keep a file and load it in this process. `upload.state` tells how that ended."""
    upload = receive(path, path.name, options, origin=Upload.Origin.COMMAND, start=False)
    load_all_now([upload], progress or (lambda share: None))
    return upload


def load_all_now(uploads: list[Upload], progress: Callable[[float], None]) -> None:
    """Load these in order, in this process. `progress` hears how many are done."""
    owed = [upload for upload in uploads if upload.state != Upload.State.DONE]
    # As waiting ones, they can be taken along by the one before.
    jobs.submit_all(Upload, [upload.pk for upload in owed[1:]])
    for place, upload in enumerate(owed):
        with suppress(Upload.DoesNotExist):
            upload.refresh_from_db()
        if upload.state != Upload.State.DONE:
            upload.on_progress = lambda share, place=place: progress(place + share)
            jobs.run_now(upload)


def keep_file(file: Path | IO[bytes]) -> StoredFile:
    if isinstance(file, Path):
        with _opened(file) as content:
            return keep_file(content)
    if file.seekable():
        limits.check_size(file.seek(0, os.SEEK_END), limits.FILE_BYTES)
        file.seek(0)
    return store_file(file, "uploads")


def register(
    kept: StoredFile,
    name: str,
    options: ReadingOptions,
    user: Any = None,
    origin: str = Upload.Origin.API,
    start: bool = True,
) -> Upload:
    """`receive`, for a file that is kept already."""
    identity: dict[str, Any] = {
        "checksum": kept.checksum,
        "name": _plain(name),
        "options": given(options),
    }
    with exclusive(f"receive:{kept.checksum}", wait=True), transaction.atomic():
        upload = same_upload(**identity)
        if upload and upload.state in (Upload.State.DONE, *jobs.UNFINISHED):
            upload.is_repeat = True
            return upload
        # A draft may be in another's hands. A refused file ranks by this arrival, not by that one.
        if upload and upload.state != Upload.State.DRAFT and not upload.parts.exists():
            upload.delete()
            upload = None
        upload = upload or Upload.objects.create(
            **identity, file=kept.name, user=user, origin=origin
        )
        if start:
            jobs.submit(upload)
    return upload


def same_upload(checksum: str, name: str, options: dict[str, Any]) -> Upload | None:
    namesakes = Upload.objects.filter(checksum=checksum, name=name, undone=False).order_by("pk")
    return next((upload for upload in namesakes if upload.options == options), None)


def given(options: ReadingOptions) -> dict[str, Any]:
    return {name: value for name, value in asdict(options).items() if value not in (None, "")}


def saved_options(
    file_name: str, source: Source | None = None, options: ReadingOptions = NO_OPTIONS
) -> ReadingOptions:
    """`options`, filled in from the source, which by default is the one that the name fits."""
    sources = [source] if source else Source.matching(file_name)
    if any(other.options != sources[0].options for other in sources):
        raise Refusal(
            "The name %(name)s fits sources with different options: %(sources)s. "
            "Narrow their patterns.",
            name=file_name,
            sources=", ".join(map(str, sources)),
        )
    return ReadingOptions(**(sources[0].options if sources else {}) | given(options))


def _opened(path: Path) -> IO[bytes]:
    try:
        return path.open("rb")
    except OSError as error:
        raise Refusal(
            "The file cannot be opened: %(cause)s. Check its name and its permissions.",
            cause=error.strerror or str(error),
        ) from error


def _plain(name: str) -> str:
    """A name that any database and page can hold. Its end tells most, so that is kept."""
    # Persian needs the zero-width non-joiner, which does not count as printable.
    return "".join(c if c.isprintable() or c == "\u200c" else "?" for c in name)[-NAME_LENGTH:]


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
