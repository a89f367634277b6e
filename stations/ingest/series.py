"""Loading and undoing a mast's file or a reference's, whose rows are kept in blocks."""

from collections import Counter
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from datetime import UTC, timedelta

import numpy as np
from django.db import transaction

from stations import versions
from stations.ingest.directory import Directory
from stations.ingest.recording import record_outcome
from stations.ingest.rejects import RejectLog
from stations.masts import describing
from stations.masts.blocks import blocks_of, logged_of
from stations.models import Block, ReferenceStation, Station, Upload, UploadPart
from stations.readers.files.text import excerpt
from stations.readers.masts.gathering import Gathered, gather, logger_offset
from stations.readers.types import WindFile
from stations.readers.wind.survey import UTC_ASSUMED
from stations.sensors import SPEED, Logged, unclaimed
from windsite.core.messages import Message, Refusal, message
from windsite.core.storage import scratch_file

A_DAY = timedelta(days=1)


def load_series(upload: Upload, file: WindFile) -> None:
    if upload.parts.exists():  # an earlier attempt got this far
        return
    upload.report_progress(0)
    found = gather(file, upload.report_progress)
    label, station = station_of(upload, found)
    with scratch_file() as log, closing(RejectLog(log)) as rejects, transaction.atomic():
        for reject in found.rejects:
            rejects.add(reject)
        warnings, waiting = [], Counter({label: len(found.logged)})
        if station:
            versions.lock_readings([station.pk])
            warnings, waiting = doubts(upload, station, file, found), Counter()
            found.counts += _store(upload, station, label, file, found)
        record_outcome(upload, file, found.counts, waiting, file.notes, warnings, rejects)


def station_of(upload: Upload, found: Gathered) -> tuple[str, Station | None]:
    """What the options or the file call it, and the station if there is one of that name."""
    if not (label := upload.options.get("station") or found.label):
        raise Refusal("The file does not name its station. Give the code with --station.")
    return label, Directory().station(label)


def doubts(upload: Upload, station: Station, file: WindFile, found: Gathered) -> list[Message]:
    """Refuses what would mix two records. A logger whose clock is known needs no note on it."""
    if file.mast is None:
        return list(_about_a_reference(station, file, found))
    if any(getattr(station, own).exists() for own in ("observations", "means", "frequency_tables")):
        raise Refusal(
            "%(station)s has data of one anemometer, which a mast's would hide. Add a station for "
            "the mast, or choose one column with --speed-column.",
            station=station.name,
        )
    known = describing.description_of(station, unused_too=True)
    columns = {setting.mean for one in known.sensors for setting in one.settings}
    if columns and not (columns & found.logged.columns.keys() or upload.options.get("holds")):
        raise Refusal(
            "The file has none of the columns of the sensors of %(station)s. Give --holds "
            "reference for its long-term reference, or --holds mast for a new logger's file.",
            station=station.name,
        )
    if found.zone_assumed and known.utc_offset is not None:
        file.notes.remove(UTC_ASSUMED)
        file.timezone = f"UTC{known.utc_offset:+g}"
    warnings = list(_about_changes(_counts(station, file.kind, found)))
    new = unclaimed(file.mast.sensors, known.sensors)
    if new:
        names = excerpt(", ".join(one.name for one in new), 200)
        file.notes.append(message("New sensors, by the columns' names: %(names)s.", names=names))
    if lost := [one.name for one in new if one.kind == SPEED and not one.height]:
        warnings.append(
            message(
                "The heights of %(names)s cannot be told. Enter them under Sensors, "
                "or they are not used.",
                names=excerpt(", ".join(lost), 200),
            )
        )
    return warnings


def _about_a_reference(station: Station, file: WindFile, found: Gathered) -> Iterator[Message]:
    own = _reference_fields(file)
    earlier = Block.objects.filter(station=station, kind="reference").values(*own).first() or {}
    if any(None not in (earlier.get(n), own[n]) and abs(earlier[n] - own[n]) > 0.01 for n in own):
        raise Refusal(
            "%(station)s has a reference of another height or place. Undo its uploads first.",
            station=station.name,
        )
    if ReferenceStation.objects.filter(station=station).exists():
        yield message("Another station is chosen as the reference, so this series is not used.")
    yield from _about_changes(_counts(station, file.kind, found))


def _about_changes(counts: Counter[str]) -> Iterator[Message]:
    if counts["replaced"]:
        yield message(
            "%(count)d rows replace other values of the same times. If the file is of another "
            "place, or has another clock, undo it.",
            count=counts["replaced"],
        )


def _reference_fields(file: WindFile) -> dict[str, float | None]:
    latitude, longitude = next(iter(file.positions.values()), (None, None))
    return {"height": file.height, "latitude": latitude, "longitude": longitude}


def _store(
    upload: Upload, station: Station, label: str, file: WindFile, found: Gathered
) -> Counter[str]:
    if file.mast:
        describing.propose(station, replace(file.mast, utc_offset=logger_offset(file, found)))
    counts = _counts(station, file.kind, found)
    whose = {"station": station, "upload": upload}
    about = _reference_fields(file) if file.kind == "reference" else {}
    blocks = blocks_of(
        found.logged, kind=file.kind, zone_assumed=found.zone_assumed, **whose, **about
    )
    Block.objects.bulk_create(blocks, batch_size=20)
    first, last = (at.replace(tzinfo=UTC) for at in found.logged.time[[0, -1]].tolist())
    UploadPart.objects.create(**whose, labels=[label], first=first, last=last, counts=dict(counts))
    if counts["stored"]:
        versions.touch([station.pk], neighbours=False, since=first.date() - A_DAY)
    return counts


def _counts(station: Station, kind: str, found: Gathered) -> Counter[str]:
    """What the rows add to those that are stored."""
    ahead = (describing.description_of(station).utc_offset or 0) if kind == "mast" else 0
    new = found.logged.moved(0 if found.zone_assumed else ahead)
    first, last = new.time[[0, -1]].tolist()
    old = logged_of(station.pk, kind, ahead, first, last + timedelta(seconds=1))
    before = Logged.merged([Logged(new.time, {}), old[np.isin(old.time, new.time)]]).columns
    given, differs, replaces = np.zeros((3, len(new)), bool)
    for name, values in new.columns.items():
        known, stored = ~np.isnan(values), before.get(name, np.nan)
        changed = known & ~np.isclose(values, stored, atol=1e-3)
        given, differs = given | known, differs | changed
        replaces |= changed & ~np.isnan(stored)
    rows = {"stored": differs, "replaced": replaces, "already_there": given & ~differs}
    return Counter({name: int(mask.sum()) for name, mask in (rows | {"missing": ~given}).items()})


@transaction.atomic
def take_out_series(upload: Upload) -> None:
    """The sensors stay, since people may have described them."""
    parts = list(upload.parts.all())
    versions.lock_readings(part.station_id for part in parts)
    for rows in (upload.blocks, upload.parts, upload.unknown_stations):
        rows.all().delete()
    for part in parts:
        versions.touch([part.station_id], False, part.first and part.first.date() - A_DAY)
