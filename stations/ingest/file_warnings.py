"""Warnings about a file that can be read, but may not mean what it seems to."""

import heapq
from collections.abc import Iterable, Iterator
from typing import Any

from stations.ingest import units
from stations.ingest.directory import Directory
from stations.ingest.staging import Staged
from stations.models import Block, Station, Upload
from stations.quality.neighbours import distance_km
from stations.readers.wind.heights import SAME_HEIGHT
from windsite.core.messages import Message, Refusal, message

SAME_PLACE_KM = 50  # old lists give positions coarsely


def doubts_about(
    upload: Upload, stage: Staged, station_ids: set[int], directory: Directory
) -> list[Message]:
    """Return the warnings about a file. Call it before these stations' rows are stored."""
    _refuse_reused_numbers(stage, station_ids, directory)
    masts = Block.objects.filter(station__in=station_ids, kind="mast")
    if name := masts.values_list("station__name", flat=True).first():
        raise Refusal(
            "%(station)s is a mast. Load the file with --holds mast, or with --holds reference if "
            "it is the long-term reference.",
            station=name,
        )
    messages = []
    if stage.file.kind == "readings":
        largest = heapq.nlargest(units.MOST_STATIONS, sorted(station_ids), stage.spool.size_of)
        samples = (units.Sample.of(pk, stage.spool.pieces(pk)) for pk in largest)
        messages += units.warnings(samples, stage.file.unit)
    messages += _other_heights(stage.file.height, station_ids)
    return messages + about_labels(stage.unknown, directory) + about_twins(upload)


def about_labels(unknown: Iterable[str], directory: Directory) -> list[Message]:
    return [
        message(
            "%(name)s fits more than one station. Make it an alias of the right one.", name=label
        )
        for label in unknown
        if directory.candidates(label)
    ]


def about_twins(upload: Upload) -> list[Message]:
    messages = []
    others = Upload.objects.filter(checksum=upload.checksum, undone=False).exclude(pk=upload.pk)
    is_new_twin = others.exists() and not upload.parts.exists()
    twins = list(others.filter(parts__isnull=False).distinct()) if is_new_twin else []
    if same := next((twin for twin in twins if twin.options == upload.options), None):
        messages.append(
            message(
                "This file was loaded before, as “%(name)s”. Its rows stay until both uploads are "
                "undone.",
                name=same.name,
            )
        )
    elif twins:
        messages.append(
            message(
                "This file was loaded before with other options. "
                "If those were wrong, undo the earlier upload."
            )
        )
    return messages


def _refuse_reused_numbers(stage: Staged, station_ids: set[int], directory: Directory) -> None:
    """An archive's identifier may hold a WMO number that has since gone to another station."""
    placed = Station.objects.filter(latitude__isnull=False, longitude__isnull=False)
    for station in placed.filter(pk__in=station_ids) if stage.file.positions else ():
        for label in stage.labels[station.pk] & stage.file.positions.keys():
            own: Any = station.latitude, station.longitude
            distance = distance_km(stage.file.positions[label], own)
            if distance > SAME_PLACE_KM and not directory.knows(label):
                raise Refusal(
                    "%(label)s has the number of %(station)s, but lies %(distance)d km from it. "
                    "Make it an alias of the right station, or name that with --station.",
                    label=label,
                    station=station.name,
                    distance=round(distance),
                )


def _other_heights(height: float | None, station_ids: set[int]) -> Iterator[Message]:
    if height:
        near = height - SAME_HEIGHT, height + SAME_HEIGHT
        for station in Station.objects.filter(pk__in=station_ids).exclude(
            anemometer_height__range=near
        ):
            yield message(
                "The file was measured at %(height)g m, but the anemometer of %(station)s is "
                "taken to be at %(recorded)g m. Correct the station, or its figures will be wrong.",
                height=height,
                station=station.name,
                recorded=station.anemometer_height,
            )
