"""What became of an upload: its counts, and the rows that were left out."""

import gzip
import json
from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict
from typing import IO

from stations.models import UnknownStation, Upload
from stations.readers.types import Reject, WindFile
from windsite.core.messages import Message, message
from windsite.core.storage import store_file

FIRST_LINE = b'{"format": 1}\n'  # then a JSON list a row
COUNTS = (
    *("read", "stored", "replaced", "already_there", "outranked"),
    *("missing", "duplicate", "rejected", "waiting"),
)
EMPTY = message("The file is empty: it has a header and no rows.")


class RejectLog:
    def __init__(self, file: IO[bytes]) -> None:
        self.first: Reject | None = None
        self._file = file
        self._packed = gzip.GzipFile("", "wb", 1, file, mtime=0)
        self._packed.write(FIRST_LINE)

    def add(self, reject: Reject) -> None:
        self.first = self.first or reject
        reason = reject.reason
        entry = [reject.line, reject.station, reason.template, reason.values, reject.text]
        self._packed.write(json.dumps(entry, default=str).encode() + b"\n")

    def close(self) -> None:
        self._packed.close()

    def keep(self) -> str:
        """Store the log, and give its name in the storage, or "" if it is empty."""
        self.close()
        self._file.seek(0)
        return store_file(self._file, "rejects").name if self.first else ""


def rejects_of(upload: Upload) -> Iterator[Reject]:
    if upload.rejects:
        with gzip.open(upload.rejects.path) as entries:
            entries.readline()
            for line, station, template, values, text in map(json.loads, entries):
                yield Reject(line, station, Message(template, values), text)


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
