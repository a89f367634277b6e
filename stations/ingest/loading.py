"""Loading an upload: whole or not at all, and safe to run again."""

from collections import Counter
from collections.abc import Callable
from dataclasses import asdict
from functools import partial

from django.db import transaction

from stations import versions
from stations.ingest import units
from stations.ingest.directory import Directory, key_of
from stations.ingest.means import SPANS, merge_means
from stations.ingest.merge import Outcome, merge_readings
from stations.ingest.rows import Rows, instant
from stations.ingest.staging import Staged, staged
from stations.messages import Message, Refusal, message
from stations.models import FrequencyTable, Station, UnknownStation, Upload, UploadPart

COUNTS = (
    *("read", "stored", "replaced", "already_there", "outranked"),
    *("missing", "duplicate", "rejected", "waiting"),
)
READING_SHARE = 0.4  # of the progress bar; storing takes the rest


def load(upload: Upload) -> None:
    """Store the rows of every station that exists and has not had them yet."""
    directory = Directory()
    parts = {part.station_id: part for part in upload.parts.all()}
    settled = {label: pk for pk, part in parts.items() for label in part.labels}
    progress = _Progress(upload)

    def find(label: str) -> int | None:
        return settled.get(label) or directory.find(label)

    with staged(upload, find, lambda share: progress.show(share * READING_SHARE)) as stage:
        if stage.file.frequencies:
            _place_table(upload, stage)
        _refuse_if_empty(stage)
        due = {pk for pk, labels in stage.labels.items() if not labels <= settled.keys()}
        warnings = _warnings(upload, stage, due, directory)
        with transaction.atomic():
            versions.hold(due)
            changed = []
            for station_id in sorted(stage.labels):
                if station_id not in due:
                    for rows in stage.pieces(station_id):  # for its duplicates
                        progress.advance(len(rows) / stage.spool.size)
                    continue
                part = parts.setdefault(
                    station_id, UploadPart(upload=upload, station_id=station_id)
                )
                if _store(part, stage, progress):
                    changed.append(station_id)
            _record(upload, stage, list(parts.values()), warnings)
            _forget_refusals(upload)
            versions.touch(changed)


def merger(kind: str) -> Callable[[int, int, Rows, Outcome], None]:
    return partial(merge_means, SPANS[kind]) if kind in SPANS else merge_readings


class _Progress:
    STEP = 0.02

    def __init__(self, upload: Upload) -> None:
        self._upload, self._stored, self._shown = upload, 0.0, 0.0
        upload.report_progress(0)

    def advance(self, share: float) -> None:
        self._stored += share
        self.show(READING_SHARE + self._stored * (1 - READING_SHARE))

    def show(self, share: float) -> None:
        if share >= self._shown + self.STEP:
            self._shown = share
            self._upload.report_progress(share)


def _place_table(upload: Upload, stage: Staged) -> None:
    """A frequency table counts as one row."""
    stage.counts["read"] += 1
    stage.place(upload.options.get("station") or next(iter(stage.file.names), ""), 1)


def _refuse_if_empty(stage: Staged) -> None:
    if stage.labels or stage.unknown:
        return
    if reject := stage.rejects.first:
        raise Refusal(
            "No row could be read. Line %(line)d: %(reason)s Check the reading options.",
            line=reject.line,
            reason=str(reject.reason),
        )
    raise Refusal("The file has no rows of data. Check that it was saved whole.")


def _store(part: UploadPart, stage: Staged, progress: _Progress) -> bool:
    """Store one station's rows, and say whether its record changed."""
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
        progress.advance(len(rows) / stage.spool.size)
    part.labels, part.counts = sorted(stage.labels[part.station_id]), dict(outcome.counts)
    part.save()
    return outcome.changed


def _warnings(upload: Upload, stage: Staged, due: set[int], directory: Directory) -> list[Message]:
    found = []
    if stage.file.kind == "readings":
        samples = (units.Sample.of(pk, stage.spool.pieces(pk)) for pk in sorted(due))
        found += units.warnings(samples, stage.file.unit)
    found += [
        message(
            "%(name)s fits more than one station. Make it an alias of the right one.", name=label
        )
        for label in stage.unknown
        if directory.candidates(label)
    ]
    if height := stage.file.height:
        found += [
            message(
                "The file was measured at %(height)g m, but the anemometer of %(station)s is on "
                "record at %(recorded)g m. Correct the station, or its figures will be wrong.",
                height=height,
                station=station.name,
                recorded=station.anemometer_height,
            )
            for station in Station.objects.filter(pk__in=due).exclude(anemometer_height=height)
        ]
    twins = Upload.objects.filter(checksum=upload.checksum, pk__lt=upload.pk, parts__isnull=False)
    if any(twin.options != upload.options for twin in twins.distinct()):
        found.append(
            message(
                "This file was loaded before with other options. "
                "If those were wrong, undo the earlier upload."
            )
        )
    return found


def _record(
    upload: Upload, stage: Staged, parts: list[UploadPart], warnings: list[Message]
) -> None:
    counts = sum((Counter(part.counts) for part in parts), stage.counts)
    counts["waiting"] = stage.unknown.total()
    upload.unknown_stations.all().delete()
    UnknownStation.objects.bulk_create(
        UnknownStation(
            upload=upload,
            label=label,
            name=stage.file.names.get(label, ""),
            key=key_of(label),
            rows=size,
        )
        for label, size in stage.unknown.items()
    )
    new_warnings = [entry for entry in map(asdict, warnings) if entry not in upload.warnings]
    # Not `save`, which would write back the job's state and an undo asked for meanwhile.
    Upload.objects.filter(pk=upload.pk).update(
        format=stage.file.format,
        kind=stage.file.kind,
        unit=stage.file.unit,
        timezone=stage.file.timezone,
        counts={name: counts[name] for name in COUNTS},
        notes=[asdict(note) for note in stage.file.notes],
        warnings=upload.warnings + new_warnings,
        rejects=stage.rejects.keep(),
    )


def _forget_refusals(upload: Upload) -> None:
    """Once a file has loaded, its refusals under other options need nobody's attention."""
    Upload.objects.filter(
        checksum=upload.checksum, state=Upload.State.REFUSED, undone=False, parts=None
    ).delete()
