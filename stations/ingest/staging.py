"""Reading an upload to its end before anything is stored, so that a bad file stores nothing."""

from array import array
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from typing import IO

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from stations import readers
from stations.flags import Flag
from stations.ingest.directory import Directory
from stations.ingest.recording import RejectLog
from stations.ingest.rows import FILE_ROW, SPOOLED_ROW, VALUES, Rows
from stations.masts.describing import is_mast
from stations.models import Upload
from stations.quality.rules import impossible_speeds
from stations.readers.repeats import Repeats
from stations.readers.types import (
    Batch,
    ReadingOptions,
    Reject,
    UnclearDirections,
    WholeMast,
    WindFile,
)
from windsite.core.messages import Refusal, message
from windsite.core.storage import scratch_file

# A file's rows, sorted on disk into pieces of one station and one year.
# Memory then depends on the size of a piece, whatever the size and order of the file.

YEAR = 365 * 86400
Finder = Callable[[str], int | None]


class Spool:
    def __init__(self, file: IO[bytes]) -> None:
        self.size = 0
        self._file = file
        # For each station and year, where its runs of rows start and stop in the file.
        self._runs: dict[int, dict[int, array[int]]] = defaultdict(
            lambda: defaultdict(lambda: array("q"))
        )

    @property
    def station_ids(self) -> list[int]:
        return sorted(self._runs)

    def add(self, station_ids: NDArray[np.int64], rows: Rows) -> None:
        if not len(rows):
            return
        years = rows["time"].astype(np.int64) // YEAR
        order = np.lexsort((years, station_ids))
        station_ids, years = station_ids[order], years[order]
        edges = (np.flatnonzero((np.diff(station_ids) != 0) | (np.diff(years) != 0)) + 1).tolist()
        for start, stop in zip([0, *edges], [*edges, len(rows)], strict=True):
            runs = self._runs[int(station_ids[start])][int(years[start])]
            runs.extend((self.size + start, self.size + stop))
        self._file.write(rows.take(order).tobytes())
        self.size += len(rows)

    def pieces(self, station_id: int) -> Iterator[Rows]:
        """The station's years in order, each with its rows in the order of the file."""
        for _, runs in sorted(self._runs[station_id].items()):
            yield np.frombuffer(b"".join(map(self._read, runs[::2], runs[1::2])), SPOOLED_ROW)

    def whole(self) -> tuple[NDArray[np.int64], Rows]:
        """Each row's station, and all the rows. For a small file."""
        station_ids = np.empty(self.size, np.int64)
        for station_id, years in self._runs.items():
            for runs in years.values():
                for start, stop in zip(runs[::2], runs[1::2], strict=True):
                    station_ids[start:stop] = station_id
        return station_ids, np.frombuffer(self._read(0, self.size), SPOOLED_ROW)

    def size_of(self, station_id: int) -> int:
        return sum(sum(runs[1::2]) - sum(runs[::2]) for runs in self._runs[station_id].values())

    def _read(self, start: int, stop: int) -> bytes:
        self._file.seek(start * SPOOLED_ROW.itemsize)
        return self._file.read((stop - start) * SPOOLED_ROW.itemsize)


class Staged:
    """An upload's rows, sorted by the station that `find` gives for each label."""

    def __init__(self, file: WindFile, find: Finder, spool: Spool, rejects: RejectLog) -> None:
        self.file, self.spool, self.rejects = file, spool, rejects
        self.labels: dict[int, set[str]] = defaultdict(set)
        self.unknown: Counter[str] = Counter()
        self.counts: Counter[str] = Counter()
        self.repeats = Repeats()
        self._find = find

    def add(self, batch: Batch) -> None:
        if self.file.kind != "readings":
            batch = _without_impossible_means(batch)
        self.counts.update(read=len(batch.rows) + len(batch.rejects), rejected=len(batch.rejects))
        for reject in batch.rejects:
            self.rejects.add(reject)
        codes, labels = pd.factorize(batch.rows["station"])
        sizes = np.bincount(codes, minlength=len(labels)).tolist()
        station_ids = np.array(list(map(self.place, labels, sizes)), np.int64)[codes]
        known = station_ids > 0
        self.spool.add(station_ids[known], as_rows(batch.rows).compress(known))

    def place(self, label: str, size: int) -> int:
        """The id of the station that this many rows belong to, or 0 if they must wait."""
        if not label:
            raise Refusal("The file does not name its station. Give the code with --station.")
        station_id = self._find(label)
        if station_id is None:
            self.unknown[label] += size
            return 0
        self.labels[station_id].add(label)
        return station_id

    def refuse_if_empty(self) -> None:
        if self.labels or self.unknown:
            return
        if reject := self.rejects.first:
            raise Refusal(
                "No row could be read. Line %(line)d: %(reason)s Check the reading options.",
                line=reject.line,
                reason=reject.reason,
            )
        raise Refusal("The file has no rows of data. Check that it was saved whole.")

    def pieces(self, station_id: int) -> Iterator[Rows]:
        """A station's years in time order, with one row an instant."""
        label = min(self.labels[station_id])
        for rows in self.spool.pieces(station_id):
            order, stands = self.repeats.standing(rows)
            lost = order != stands
            lines = rows["line"][order[lost]].tolist(), rows["line"][stands[lost]].tolist()
            for line, kept in zip(*lines, strict=True):
                reason = message("Line %(line)d has the same station and time.", line=kept)
                self.rejects.add(Reject(line, label, reason, ""))
            self.counts["duplicate"] += int(lost.sum())
            yield rows.take(order[~lost])[list(FILE_ROW.names or ())].astype(FILE_ROW)


@contextmanager
def staged(
    file: WindFile, find: Finder, progress: Callable[[float], None] = lambda share: None
) -> Iterator[Staged]:
    with scratch_file() as rows, scratch_file() as log, closing(RejectLog(log)) as rejects:
        stage = Staged(file, find, Spool(rows), rejects)
        for batch in file.batches:
            stage.add(batch)
            progress(batch.progress)
        if file.frequencies:  # a table counts as one row
            stage.counts["read"] += 1
            stage.place(next(iter(file.names), ""), 1)
        stage.refuse_if_empty()
        yield stage


def opened(upload: Upload) -> WindFile:
    if not upload.path.is_file():
        raise Refusal(
            "The stored copy of %(name)s is gone. Restore it from a backup, or upload it again.",
            name=upload.name,
        )
    options = ReadingOptions(**upload.options)
    station = Directory().station(options.station) if options.station else None
    is_of_a_mast = upload.kind == "mast" or (not upload.kind and station and is_mast(station.pk))
    if is_of_a_mast and not options.holds:
        options = replace(options, holds="mast")
    try:
        file = readers.read(
            upload.path, options, upload.name, near=station.position if station else None
        )
    except WholeMast:
        file = readers.read(upload.path, replace(options, holds="mast"), upload.name)
    except UnclearDirections:
        if not (upload.pk and upload.parts.exists()):
            raise
        # An earlier release stored it, and an undo must be able to read it again.
        file = readers.read(upload.path, replace(options, direction_unit="degrees"), upload.name)
    if file.frequencies and options.station:
        file.names = {options.station: ""}
    return file


def _without_impossible_means(batch: Batch) -> Batch:
    """Readings are stored and then flagged. Means have no flags, so theirs are turned away."""
    impossible = impossible_speeds(batch.rows["speed"].to_numpy())
    wrong = batch.rows.loc[impossible, ["line", "station", "speed"]].to_numpy(object).tolist()
    rejects = [
        Reject(line, label, message("A mean speed of %(speed)g m/s cannot be real.", speed=v), "")
        for line, label, v in wrong
    ]
    return Batch(batch.rows[~impossible], batch.rejects + rejects, batch.progress)


def as_rows(frame: pd.DataFrame) -> Rows:
    rows = np.empty(len(frame), SPOOLED_ROW)
    rows["flags"] = frame.get("erroneous", False) * Flag.IN_ARCHIVE.value
    rows["correction"] = frame.get("correction", 0)
    for name in ("time", "line", *VALUES):
        rows[name] = frame[name].to_numpy()
    return rows
