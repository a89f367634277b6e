"""What loading a file would make of it, with nothing stored."""

import time
from collections import Counter, deque
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from typing import Any

from stations.ingest import series
from stations.ingest.directory import Directory
from stations.ingest.file_warnings import doubts_about
from stations.ingest.staging import opened, staged
from stations.masts.describing import description_of
from stations.models import Station, Upload
from stations.readers.masts.gathering import logger_offset
from stations.readers.masts.matching import unclaimed
from stations.readers.types import SERIES, Batch, Reject, WindFile
from stations.sensors import MastDescription, Sensor
from windsite.core.messages import Message

FIRST_ROWS, FIRST_REJECTS = 6, 3
PATIENCE = 5.0  # seconds, after which a page shows what has been read so far


@dataclass
class Preview:
    file: WindFile
    share: float = 1.0  # of the file, which the rest describes
    counts: Counter[str] = field(default_factory=Counter)
    first: datetime | None = None  # of a mast, these two are on its logger's clock
    last: datetime | None = None
    stations: list[Station] = field(default_factory=list)
    unknown: list[str] = field(default_factory=list)
    rows: list[dict[str, Any]] = field(default_factory=list)
    rejects: list[Reject] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)
    sensors: list[Sensor] = field(default_factory=list)  # that loading would add to a mast


def preview(upload: Upload) -> Preview:
    """Raises the `Refusal` that loading would."""
    seen, directory = Preview(opened(upload)), Directory()
    if seen.file.kind in SERIES:
        return _of_a_series(upload, seen)
    with staged(replace(seen.file, batches=_watched(seen)), directory.find) as stage:
        seen.counts, seen.unknown = stage.counts, sorted(stage.unknown)
        seen.stations = list(Station.objects.filter(pk__in=stage.labels))
        seen.warnings = doubts_about(upload, stage, set(stage.labels), directory)
        for station_id in stage.labels:
            deque(stage.pieces(station_id), 0)  # for its repeats
        seen.warnings += stage.repeats.warnings
        seen.file.notes.extend(stage.repeats.notes)
    return seen


def _of_a_series(upload: Upload, seen: Preview) -> Preview:
    file = seen.file
    collected, label, station = series.gathered(
        upload, watched := replace(file, batches=_watched(seen))
    )
    file.positions = watched.positions
    seen.counts, seen.unknown = collected.counts, [] if station else [label]
    seen.stations = [station] if station else []
    seen.warnings = series.doubts(upload, station, label, file, collected)
    if file.mast:
        mast = description_of(station) if station else MastDescription()
        if mast.utc_offset is None:
            mast.utc_offset = logger_offset(file, collected)
        seen.rows, seen.sensors = [], unclaimed(file.mast.sensors, mast)
        seen.first, seen.last = collected.on_clock(mast).time[[0, -1]].tolist()
    elif len({row["station"] for row in seen.rows}) > 1:  # they are of several points
        seen.rows = []
    seen.rows = [row | {"station": label} for row in seen.rows]
    return seen


def _watched(seen: Preview) -> Iterator[Batch]:
    deadline = time.monotonic() + PATIENCE
    for batch in seen.file.batches:
        head = batch.rows.head(FIRST_ROWS - len(seen.rows))
        seen.rows += [dict(row) for _, row in head.iterrows()]
        seen.rejects += batch.rejects[: FIRST_REJECTS - len(seen.rejects)]
        if len(batch.rows):
            times = batch.rows["time"]
            first, last = (end.tz_localize(UTC) for end in (times.min(), times.max()))
            seen.first, seen.last = min(seen.first or first, first), max(seen.last or last, last)
        yield batch
        if seen.rows and time.monotonic() > deadline:
            seen.share = batch.progress
            return
