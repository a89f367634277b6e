"""Undoing an upload, which leaves the record as if that file had never come.

A row that several files repeat is stored once. So the instants that the upload had a hand in are
emptied, and filled again from the kept files of the other uploads that cover them.
"""

from collections import Counter, defaultdict
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
from django.db import transaction
from django.db.models import Count, Q, QuerySet

from stations import versions
from stations.ingest import claims
from stations.ingest.claims import restate
from stations.ingest.loading import merger
from stations.ingest.merge import IN_PERIOD, SPANS, Outcome, rows_between, stored_rows
from stations.ingest.rows import STORED_ROW, Rows, columns
from stations.ingest.series import take_out_series
from stations.ingest.staging import opened, staged
from stations.models import Claim, FrequencyTable, MeanSpeed, Observation, Upload, UploadPart
from stations.readers.files.text import excerpt
from stations.readers.types import SERIES
from windsite.core import bulk, jobs
from windsite.core.messages import message, naming


def undo(upload: Upload, user: Any = None) -> None:
    """Have a worker take the upload's rows out."""
    with transaction.atomic():
        Upload.objects.filter(pk=upload.pk).update(undone=True, undone_by=user)
        upload.undone = True
        jobs.submit(upload)


def take_out(upload: Upload) -> None:
    upload.report_progress(0)
    if upload.kind in SERIES:
        with transaction.atomic():
            _note(upload, take_out_series(upload))
        return
    with transaction.atomic():
        parts = list(upload.parts.all())
        versions.lock_readings(part.station_id for part in parts)
        reviews = {}
        if upload.kind == "readings":
            reviews = {part.station_id: _empty(part) for part in parts}
        MeanSpeed.objects.filter(upload=upload).delete()
        FrequencyTable.objects.filter(upload=upload).delete()
        upload.parts.all().delete()
        upload.unknown_stations.all().delete()
        emptied = [part for part in parts if part.first]
        _refill(upload, emptied)
        for part in emptied if upload.kind == "readings" else ():
            _restate_typed(part)
        _note(upload, _remaining(upload, emptied))
        for station_id, reviewed in reviews.items():
            _restore_reviews(station_id, reviewed)
        since = min((part.first.date() for part in parts if part.first), default=None)
        versions.touch((part.station_id for part in parts), since=since)


def _empty(part: UploadPart) -> Rows:
    """Delete what files said of the part's instants, and give the rows that people had reviewed."""
    span = Q(station_id=part.station_id, time__range=(part.first, part.last))
    disputed = Q(time__in=Claim.objects.filter(span, upload_id=part.upload_id).values("time"))
    observations = Observation.objects.filter(
        span, disputed | Q(upload_id=part.upload_id), upload__isnull=False
    )
    period = [part.station_id, part.first, part.last]
    reviewed = [
        bulk.select(model, STORED_ROW, f"{IN_PERIOD} AND review > 0 AND upload_id > 0", period)
        for model in (Claim, Observation)
    ]
    observations.delete()
    Claim.objects.filter(span, disputed).delete()
    return np.concatenate(reviewed)


def _refill(upload: Upload, emptied: list[UploadPart]) -> None:
    others: dict[Upload, list[UploadPart]] = defaultdict(list)
    for gap in emptied:
        overlapping = UploadPart.objects.filter(
            station_id=gap.station_id,
            last__gte=gap.first,
            first__lte=gap.last,
            upload__kind=upload.kind,
        )
        for part in overlapping.select_related("upload"):
            others[part.upload].append(part)
    gaps = {gap.station_id: gap for gap in emptied}
    for done, (other, parts) in enumerate(others.items()):
        upload.report_progress(done / len(others))
        labels = {label: part.station_id for part in parts for label in part.labels}
        with naming(Path(other.name)), staged(opened(other), labels.get) as stage:
            for station_id in stage.labels:
                for rows in stage.pieces(station_id):
                    if len(inside := _within(rows, gaps[station_id])):
                        merger(other.kind)(station_id, other.pk, inside, Outcome())


def _restate_typed(part: UploadPart) -> None:
    stored, rivals = (
        rows_between(model, part.station_id, part.first, part.last)
        for model in (Observation, Claim)
    )
    restate(part.station_id, stored[stored["upload_id"] == 0], claims.tidy(rivals))


def _remaining(upload: Upload, emptied: list[UploadPart]) -> Counter[str]:
    remaining: Counter[str] = Counter()
    for part in emptied:
        rows: QuerySet[Any] = Observation.objects.filter(time__range=(part.first, part.last))
        if upload.kind in SPANS:
            period = (part.first, part.last)
            rows = MeanSpeed.objects.filter(span=SPANS[upload.kind], start__range=period)
        rows = rows.filter(station_id=part.station_id, upload__isnull=False).order_by()
        for name, count in rows.values_list("upload__name").annotate(Count("pk")):
            remaining[name] += count
    return remaining


def _note(upload: Upload, remaining: Counter[str]) -> None:
    """A person who undoes a file expects its period to be empty, and it may not be."""
    notes = []
    if remaining:
        names = excerpt(", ".join(name for name, _ in remaining.most_common(5)), 300)
        notes.append(
            message(
                "%(count)d rows of its period remain, because other files hold them: %(names)s.",
                count=remaining.total(),
                names=names,
            )
        )
    Upload.objects.filter(pk=upload.pk).update(remaining=[asdict(note) for note in notes])


def _within(rows: Rows, gap: UploadPart) -> Rows:
    assert gap.first and gap.last
    seconds = rows["time"].astype(np.int64)
    return rows[(seconds >= gap.first.timestamp()) & (seconds <= gap.last.timestamp())]


def _restore_reviews(station_id: int, reviewed: Rows) -> None:
    for decision in reviewed.reshape(-1, 1):
        for model in (Claim, Observation):
            rows = stored_rows(model, station_id, decision)
            claims.carry_reviews(decision, rows)
            bulk.update(model, rows["id"], columns(rows, "review"))
