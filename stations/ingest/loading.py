"""Loading an upload: whole or not at all, and safe to run again."""

import time
from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import asdict
from datetime import date
from functools import partial

from django.db import transaction

from stations import versions
from stations.ingest.directory import Directory
from stations.ingest.file_warnings import doubts_about
from stations.ingest.merge import SPANS, Outcome, merge_means, merge_readings, store_at_once
from stations.ingest.recording import record_empty, record_outcome
from stations.ingest.rows import Rows, instant
from stations.ingest.series import load_series
from stations.ingest.staging import Staged, opened, staged
from stations.models import FrequencyTable, Upload, UploadPart
from stations.readers.types import SERIES, NoRows, WindFile
from windsite.core.messages import Message

READING_SHARE = 0.4  # of the progress bar; storing takes the rest
Changes = defaultdict[date | None, set[int]]  # the stations that changed, by the first month


def load(upload: Upload) -> None:
    """Store the rows of every station that exists and has not had them yet."""
    try:
        file = opened(upload)
        (load_series if file.kind in SERIES else _load_stations)(upload, file)
    except NoRows:  # an archive has such a file for each day without reports
        record_empty(upload)


def _load_stations(upload: Upload, file: WindFile) -> None:
    directory = Directory()
    parts = {part.station_id: part for part in upload.parts.all()}
    settled = {label: pk for pk, part in parts.items() for label in part.labels}
    progress = _Progress(upload)

    def find(label: str) -> int | None:
        return settled.get(label) or directory.find(label)

    with staged(file, find, lambda share: progress.show(share * READING_SHARE)) as stage:
        due = {pk for pk, labels in stage.labels.items() if not labels <= settled.keys()}
        warnings = doubts_about(upload, stage, due, directory)
        with transaction.atomic():
            versions.lock_readings(due)
            changes = Changes(set)
            store(upload, stage, due, parts, warnings, changes, progress.advance)
            touch(changes)


def store(
    upload: Upload,
    stage: Staged,
    due: set[int],
    parts: dict[int, UploadPart],
    warnings: list[Message],
    changes: Changes,
    advance: Callable[[float], None] = lambda share: None,
) -> None:
    """Store the rows of the stations that are `due`, whose locks the caller holds."""
    at_once = store_at_once(upload, stage, due - parts.keys())
    for part in at_once:
        parts[part.station_id] = part
        changes[part.first and part.first.date().replace(day=1)].add(part.station_id)
    for station_id in sorted(stage.labels.keys() - {part.station_id for part in at_once}):
        if station_id not in due:
            for rows in stage.pieces(station_id):  # for its duplicates
                advance(len(rows) / stage.spool.size)
            continue
        part = parts.setdefault(station_id, UploadPart(upload=upload, station_id=station_id))
        if (outcome := _store_part(part, stage, advance)).changed:
            changes[outcome.since and outcome.since.replace(day=1)].add(station_id)
    _record(upload, stage, list(parts.values()), warnings)


def touch(changes: Changes) -> None:
    for month, station_ids in changes.items():
        versions.touch(station_ids, since=month)


def merger(kind: str) -> Callable[[int, int, Rows, Outcome], None]:
    return partial(merge_means, SPANS[kind]) if kind in SPANS else merge_readings


class _Progress:
    PAUSE = 0.25  # seconds between reports, each of which writes a file

    def __init__(self, upload: Upload) -> None:
        self._upload, self._stored, self._shown = upload, 0.0, time.monotonic()
        upload.report_progress(0)

    def advance(self, share: float) -> None:
        self._stored += share
        self.show(READING_SHARE + self._stored * (1 - READING_SHARE))

    def show(self, share: float) -> None:
        if time.monotonic() >= self._shown + self.PAUSE:
            self._shown = time.monotonic()
            self._upload.report_progress(share)


def _store_part(part: UploadPart, stage: Staged, advance: Callable[[float], None]) -> Outcome:
    outcome = Outcome()
    if table := stage.file.frequencies:
        FrequencyTable.objects.create(
            station_id=part.station_id, upload=part.upload, table=asdict(table)
        )
        outcome = Outcome(Counter(stored=1), changed=True)
    part.first = None
    for rows in stage.pieces(part.station_id):
        merger(stage.file.kind)(part.station_id, part.upload_id, rows, outcome)
        part.first, part.last = part.first or instant(rows["time"][0]), instant(rows["time"][-1])
        advance(len(rows) / stage.spool.size)
    part.labels, part.counts = sorted(stage.labels[part.station_id]), dict(outcome.counts)
    part.save()
    return outcome


def _record(
    upload: Upload, stage: Staged, parts: list[UploadPart], warnings: list[Message]
) -> None:
    counts = stage.counts.copy()
    for part in parts:
        counts.update(part.counts)
    notes, warnings = stage.file.notes + stage.repeats.notes, warnings + stage.repeats.warnings
    record_outcome(upload, stage.file, counts, stage.unknown, notes, warnings, stage.rejects)
