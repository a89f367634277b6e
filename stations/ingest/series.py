"""Loading and undoing a mast's file or a reference's, whose rows are kept in blocks."""

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import replace
from datetime import UTC, timedelta

import numpy as np
from django.db import transaction

from stations import versions
from stations.ingest.directory import Directory
from stations.ingest.file_warnings import about_labels, about_twins
from stations.ingest.recording import RejectLog, record_outcome
from stations.masts import describing
from stations.masts.blocks import blocks_of, logged_of, unpacked
from stations.models import Block, ReferenceStation, Station, Upload, UploadPart
from stations.readers.files.text import excerpt
from stations.readers.masts import joining
from stations.readers.masts.gathering import Gathered, gather, lacks_a_component, logger_offset
from stations.readers.masts.matching import column_key, left_out, mean_keys, unclaimed
from stations.readers.times.clocks import offset_name
from stations.readers.types import WindFile
from stations.readers.wind.conventions import UTC_ASSUMED
from stations.sensors import SPEED, Logged, MastDescription, within
from windsite.core.messages import Message, Refusal, message
from windsite.core.storage import scratch_file

A_DAY, A_YEAR = timedelta(days=1), timedelta(days=366)


def load_series(upload: Upload, file: WindFile) -> None:
    if upload.parts.exists():  # an earlier attempt got this far
        return
    upload.report_progress(0)
    collected, label, station = gathered(upload, file, upload.report_progress)
    with scratch_file() as log, closing(RejectLog(log)) as rejects, transaction.atomic():
        for reject in collected.rejects:
            rejects.add(reject)
        versions.lock_readings([station.pk] if station else [])
        warnings, waiting = doubts(upload, station, label, file, collected), Counter[str]()
        if station:
            collected.counts += _store(upload, station, label, file, collected)
        else:
            waiting[label] = len(collected.logged)
        record_outcome(upload, file, collected.counts, waiting, file.notes, warnings, rejects)


def gathered(
    upload: Upload, file: WindFile, progress: Callable[[float], None] = lambda share: None
) -> tuple[Gathered, str, Station | None]:
    """Return a file's rows, its station's label, and that station if it exists."""
    directory, given = Directory(), upload.options.get("station")
    station = directory.station(given) if given else None
    collected = gather(file, progress, station.position if station else None)
    if not (label := given or collected.label):
        raise Refusal("The file does not name its station. Give the code with --station.")
    return collected, label, directory.station(label)


def doubts(
    upload: Upload, station: Station | None, label: str, file: WindFile, collected: Gathered
) -> list[Message]:
    """Refuses what would mix two records, and adds to the file's notes."""
    warnings = [*collected.warnings, *about_twins(upload)]
    if station is None:
        file.notes += left_out(file.columns, file.mast.sensors) if file.mast else []
        return warnings + about_labels([label], Directory())
    about = _about_a_mast if file.mast else _about_a_reference
    return warnings + list(about(upload, station, file, collected))


def _about_a_mast(
    upload: Upload, station: Station, file: WindFile, collected: Gathered
) -> Iterator[Message]:
    assert file.mast
    is_ordinary = any(
        getattr(station, own).exists() for own in ("observations", "means", "frequency_tables")
    )
    if is_ordinary and not describing.is_mast(station.pk):
        raise Refusal(
            "%(station)s has data of one anemometer, which a mast's would hide. Add a station for "
            "the mast, or choose one column with --speed-column.",
            station=station.name,
        )
    mast = describing.description_of(station)
    is_known = mean_keys(mast.sensors) & set(map(column_key, collected.logged.columns))
    if mast.sensors and not (is_known or upload.options.get("holds")):
        raise Refusal(
            "The file has none of the columns of the sensors of %(station)s. Give --holds "
            "reference for its long-term reference, or --holds mast for a new logger's file.",
            station=station.name,
        )
    if collected.zone_assumed and mast.utc_offset is None:
        file.timezone = ""
    elif collected.zone_assumed and mast.utc_offset is not None:
        file.notes.remove(UTC_ASSUMED)
        file.timezone = offset_name(mast.utc_offset)
    new = unclaimed(file.mast.sensors, mast)
    mast.sensors += new
    yield from _about_the_unit(station, mast, file, collected.on_clock(mast))
    yield from _about_changes(_counts(station, file.kind, collected))
    if new:
        names = excerpt(", ".join(one.name for one in new), 200)
        file.notes.append(message("New sensors, by the columns' names: %(names)s.", names=names))
    file.notes += left_out(file.columns, mast.sensors)
    if lost := [one.name for one in new if one.kind == SPEED and not one.height]:
        yield message(
            "The heights of %(names)s cannot be told. Enter them under Sensors, "
            "or they are not used.",
            names=excerpt(", ".join(lost), 200),
        )
    cups = [one for one in mast.sensors if one.kind == SPEED and one.in_use]
    if not mean_keys(cups) & set(map(column_key, collected.logged.columns)):
        yield message("No column is an anemometer's that is in use, so the file adds no wind.")


def _about_the_unit(
    station: Station, mast: MastDescription, file: WindFile, new: Logged
) -> list[Message]:
    blocks = Block.objects.filter(station=station, kind="mast").order_by("-upload")
    joining.settle_assumed_unit(
        file, mast.sensors, blocks.values_list("upload__unit", flat=True)[:1]
    )
    cups = {setting.mean for one in mast.sensors if one.kind == SPEED for setting in one.settings}
    first, last = new.time[[0, -1]].tolist()
    record = logged_of(station.pk, "mast", mast, first - A_YEAR, last + A_YEAR, cups)
    speeds = joining.speeds_of(new, mast.sensors), joining.speeds_of(record, mast.sensors)
    return joining.doubts_of_unit(file, *speeds, station.name)


def _about_a_reference(
    upload: Upload, station: Station, file: WindFile, collected: Gathered
) -> Iterator[Message]:
    own = _reference_fields(file)
    blocks = Block.objects.filter(station=station, kind="reference")
    earlier = blocks.values(*own).first() or {}
    if any(None not in (earlier.get(n), own[n]) and abs(earlier[n] - own[n]) > 0.01 for n in own):
        raise Refusal(
            "%(station)s has a reference of another height or place. Undo its uploads first.",
            station=station.name,
        )
    if file.height:
        file.notes.append(message("The wind at %(height)g m was taken.", height=file.height))
    if collected.position:
        latitude, longitude = collected.position
        text = message(
            "It is that of the point %(north)g, %(east)g.", north=latitude, east=longitude
        )
        file.notes.append(text)
    stored = (name for names in blocks.values_list("names", flat=True) for name in names)
    if lacks_a_component([*stored, *collected.logged.columns]):
        yield message("This is one component of the wind. It counts once the other is loaded too.")
    if ReferenceStation.objects.filter(station=station).exists():
        yield message("Another station is chosen as the reference, so this series is not used.")
    yield from _about_changes(_counts(station, file.kind, collected))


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
    upload: Upload, station: Station, label: str, file: WindFile, collected: Gathered
) -> Counter[str]:
    if file.mast:
        describing.propose(station, replace(file.mast, utc_offset=logger_offset(file, collected)))
    counts = _counts(station, file.kind, collected)
    whose = {"station": station, "upload": upload}
    about = _reference_fields(file) if file.kind == "reference" else {}
    blocks = blocks_of(
        collected.logged, kind=file.kind, zone_assumed=collected.zone_assumed, **whose, **about
    )
    Block.objects.bulk_create(blocks, batch_size=20)
    first, last = (at.replace(tzinfo=UTC) for at in collected.logged.time[[0, -1]].tolist())
    UploadPart.objects.create(**whose, labels=[label], first=first, last=last, counts=dict(counts))
    if counts["stored"]:
        versions.touch([station.pk], neighbours=False, since=first.date() - A_DAY)
    return counts


def _counts(station: Station, kind: str, collected: Gathered) -> Counter[str]:
    """What the rows add to those that are stored."""
    mast = describing.description_of(station) if kind == "mast" else MastDescription()
    new = collected.on_clock(mast)
    first, last = new.time[[0, -1]].tolist()
    old = logged_of(station.pk, kind, mast, first, last + timedelta(seconds=1))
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
def take_out_series(upload: Upload) -> Counter[str]:
    """Gives the rows of its period that remain, by the name of the file that holds them."""
    parts = list(upload.parts.all())
    versions.lock_readings(part.station_id for part in parts)
    for rows in (upload.blocks, upload.parts, upload.unknown_stations):
        rows.all().delete()
    remaining: Counter[str] = Counter()
    for part in parts:
        assert part.first and part.last
        if upload.kind == "mast":
            describing.withdraw(part.station)
        versions.touch([part.station_id], False, part.first.date() - A_DAY)
        others = part.station.blocks.filter(kind=upload.kind).select_related("upload")
        span = describing.naive(part.first), describing.naive(part.last) + timedelta(seconds=1)
        for block in others.filter(last__gte=part.first, first__lte=part.last).iterator(4):
            time = unpacked(block).time
            remaining[block.upload.name] += len(time[within(time, *span)])
    return +remaining
