"""Warnings about a file that can be read, but may not mean what it seems to."""

from collections.abc import Iterator

from stations.ingest import units
from stations.ingest.directory import Directory
from stations.ingest.staging import Staged
from stations.models import Station, Upload
from windsite.core.messages import Message, message


def doubts_about(
    upload: Upload, stage: Staged, station_ids: set[int], directory: Directory
) -> list[Message]:
    """To be asked before these stations' rows are stored."""
    found = []
    if stage.file.kind == "readings":
        samples = (units.Sample.of(pk, stage.spool.pieces(pk)) for pk in sorted(station_ids))
        found += units.warnings(samples, stage.file.unit)
    found += _other_heights(stage.file.height, station_ids)
    found += [
        message(
            "%(name)s fits more than one station. Make it an alias of the right one.", name=label
        )
        for label in stage.unknown
        if directory.candidates(label)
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


def _other_heights(height: float | None, station_ids: set[int]) -> Iterator[Message]:
    if height:
        for station in Station.objects.filter(pk__in=station_ids).exclude(anemometer_height=height):
            yield message(
                "The file was measured at %(height)g m, but the anemometer of %(station)s is on "
                "record at %(recorded)g m. Correct the station, or its figures will be wrong.",
                height=height,
                station=station.name,
                recorded=station.anemometer_height,
            )
