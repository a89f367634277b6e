"""A small upload takes along the small ones that wait behind it, in one transaction.

Each stays an upload of its own, with its own counts and warnings. They share what does not depend
on the file: finding the stations, the locks, making the stations stale, and the commit.
"""

import logging
from contextlib import ExitStack

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from stations import versions
from stations.ingest.directory import Directory
from stations.ingest.file_warnings import doubts_about
from stations.ingest.loading import Changes, store, touch
from stations.ingest.staging import Staged, opened, staged
from stations.models import Upload
from windsite.core.locks import exclusive
from windsite.core.messages import Refusal

MOST_FILES, MOST_ROWS, LARGEST_FILE = 50, 50_000, 500_000  # the last in bytes

logger = logging.getLogger(__name__)


def load_followers(first: Upload) -> None:
    """Load the small uploads that wait behind this one.

    It stops at one that is large or that goes wrong, which its own job then loads or refuses.
    """
    if first.attempts > 1 or not (_is_small(first) and _followers(first).exists()):
        return
    with exclusive("small uploads", wait=True), ExitStack() as scratch_files:
        directory, stages, rows = Directory(), {}, 0
        for upload in _followers(first)[:MOST_FILES]:
            try:
                if not (_is_small(upload) and (file := opened(upload)).kind == "readings"):
                    break
                stages[upload] = scratch_files.enter_context(staged(file, directory.find))
            except Exception:
                break
            if (rows := rows + stages[upload].spool.size) > MOST_ROWS:
                break
        try:
            _store_all(first, stages, directory)
        except Exception as error:  # no fault of the first's
            logger.warning("Small files will be loaded one by one: %r", error)


def _store_all(first: Upload, stages: dict[Upload, Staged], directory: Directory) -> None:
    with transaction.atomic():
        versions.lock_readings({pk for stage in stages.values() for pk in stage.labels})
        # Another worker may have taken one meanwhile, or a person undone it.
        held = _followers(first).filter(pk__in=[upload.pk for upload in stages]).select_for_update()
        options = dict(held.values_list("pk", "options"))
        changes, done = Changes(set), []
        for upload, stage in stages.items():
            if options.get(upload.pk) != upload.options:
                continue
            try:
                warnings = doubts_about(upload, stage, set(stage.labels), directory)
            except Refusal:
                break
            store(upload, stage, set(stage.labels), {}, warnings, changes)
            done.append(upload.pk)
        touch(changes)
        ended = {"state": Upload.State.DONE, "attempts": 1, "finished_at": timezone.now()}
        Upload.objects.filter(pk__in=done).update(**ended)


def _followers(first: Upload) -> QuerySet[Upload]:
    """Those that have never been loaded."""
    new = Upload.objects.filter(state=Upload.State.WAITING, attempts=0, undone=False, kind="")
    return new.filter(pk__gt=first.pk).order_by("pk")


def _is_small(upload: Upload) -> bool:
    return upload.path.stat().st_size <= LARGEST_FILE
