"""The rows of an upload that were left out, each with its line and reason, in a file beside it."""

import gzip
import json
from collections.abc import Iterator
from typing import IO

from stations.models import Upload
from stations.readers.types import Reject
from windsite.core.messages import Message
from windsite.core.storage import store_file

FIRST_LINE = b'{"format": 1}\n'  # then a JSON list a row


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
