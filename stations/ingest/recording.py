"""Writing down what became of an upload."""

from collections import Counter
from dataclasses import asdict

from stations.ingest.rejects import RejectLog
from stations.models import UnknownStation, Upload
from stations.readers.types import WindFile
from windsite.core.messages import Message, message

COUNTS = (
    *("read", "stored", "replaced", "already_there", "outranked"),
    *("missing", "duplicate", "rejected", "waiting"),
)
EMPTY = message("The file is empty: it has a header and no rows.")


def record_outcome(
    upload: Upload,
    file: WindFile,
    counts: Counter[str],
    waiting: Counter[str],
    notes: list[Message],
    warnings: list[Message],
    rejects: RejectLog,
) -> None:
    """`waiting` counts the rows of each station that is not known."""
    if upload.counts:
        upload.unknown_stations.all().delete()
    UnknownStation.objects.bulk_create(
        UnknownStation(upload=upload, label=label, name=file.names.get(label, ""), rows=size)
        for label, size in waiting.items()
    )
    new_warnings = [entry for entry in map(asdict, warnings) if entry not in upload.warnings]
    # Not `save`, which would write back the job's state and an undo asked for meanwhile.
    Upload.objects.filter(pk=upload.pk).update(
        format=file.format,
        kind=file.kind,
        unit=file.unit,
        timezone=file.timezone,
        counts={name: counts[name] for name in COUNTS} | {"waiting": waiting.total()},
        notes=[asdict(note) for note in notes],
        warnings=upload.warnings + new_warnings,
        rejects=rejects.keep(),
    )
    # Once a file has loaded, its refusals under other options need nobody's attention.
    Upload.objects.filter(
        checksum=upload.checksum, state=Upload.State.REFUSED, undone=False, parts=None
    ).delete()


def record_empty(upload: Upload) -> None:
    Upload.objects.filter(pk=upload.pk).update(
        counts=dict.fromkeys(COUNTS, 0), notes=[asdict(EMPTY)]
    )
