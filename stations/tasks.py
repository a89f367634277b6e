"""What workers and the schedule run. Imports wait, since most commands need none of this."""

from django.utils.translation import gettext_lazy as _

from stations import feeds  # noqa: F401 - feeds registers its own
from stations.models import RefusedFile, Upload
from windsite.core import jobs
from windsite.core.messages import Refusal


@jobs.worker(Upload)
def load_or_undo(upload: Upload) -> None:
    from stations import inbox
    from stations.ingest.loading import load
    from stations.ingest.together import load_followers
    from stations.ingest.undoing import take_out

    if upload.undone:
        take_out(upload)
        return
    try:
        load(upload)
    except Refusal as refusal:
        if upload.origin == Upload.Origin.INBOX:
            inbox.give_back(upload, refusal.message)
        raise
    load_followers(upload)


@jobs.worker(RefusedFile)
def put_back(refused: RefusedFile) -> None:
    from stations import inbox

    inbox.put_back(refused)


@jobs.periodic(seconds=3, title=_("Collecting the inbox"))
def scan_inbox() -> None:
    from stations import inbox

    inbox.collect()


@jobs.periodic(seconds=60, title=_("Loading rows that waited for their station"))
def release_waiting_rows() -> None:
    """Load the rows of a station that was added while their file was being loaded."""
    from stations.ingest import release_waiting

    release_waiting()


@jobs.periodic(seconds=24 * 3600, title=_("Discarding old previews"))
def discard_abandoned_drafts() -> None:
    from stations.ingest.receiving import discard_abandoned

    discard_abandoned()
