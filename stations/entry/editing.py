"""What people do to readings. Each change is logged, and a typed value outranks every file."""

import math
from collections.abc import Iterable, Mapping
from datetime import UTC, datetime
from typing import Any

from django.db import transaction
from django.db.models import QuerySet

from stations import versions
from stations.flags import Flag
from stations.ingest import claims
from stations.ingest.merge import rows_between
from stations.ingest.rows import CLAIMED, VALUES, WIND
from stations.models import Change, Claim, Observation, Station

Values = dict[str, Any]  # by the names in VALUES, in m/s, degrees, °C and hPa
Review = Observation.Review
ACTIONS = {
    Review.CONFIRMED.value: Change.Action.CONFIRMED,
    Review.CLEARED.value: Change.Action.CLEARED,
    Review.NONE.value: Change.Action.REOPENED,
}


def enter(station: Station, entries: Mapping[datetime, Values], user: Any, reason: str = "") -> int:
    """Enter or correct readings, and say how many changed. Values not named stay as they are."""
    with transaction.atomic():
        versions.lock_readings([station.pk])
        stored = {row.time: row for row in station.observations.filter(time__in=list(entries))}
        changes = [
            _set(stored.get(time) or Observation(station=station, time=time), values)
            for time, values in sorted(entries.items())
        ]
        return _log(filter(None, changes), user, reason)


def revert(reading: Observation, user: Any, reason: str = "") -> int:
    """Take back what people typed for an instant, so that the files' word stands, or nothing."""
    with transaction.atomic():
        versions.lock_readings([reading.station_id])
        by_hand = Observation.objects.filter(pk=reading.pk, upload=None)
        return _log([_revert(row) for row in by_hand], user, reason)


def review(readings: Iterable[Observation], decision: int, user: Any, reason: str = "") -> int:
    """Decide on readings as the person saw them. One whose wind has changed since is left.

    So is an impossible speed that was to be cleared.
    """
    seen = {reading.pk: reading for reading in readings}
    changes = []
    with transaction.atomic():
        versions.lock_readings(reading.station_id for reading in seen.values())
        for row in Observation.objects.filter(pk__in=seen).exclude(review=decision):
            is_allowed = not (decision == Review.CLEARED and row.is_impossible)
            if is_allowed and _wind(values_of(row)) == _wind(values_of(seen[row.pk])):
                Observation.objects.filter(pk=row.pk).update(review=decision)
                _claims_on(row).filter(speed=row.speed).update(review=decision)
                changes.append(_change(row, ACTIONS[decision], values_of(row), None))
        return _log(changes, user, reason)


def values_of(reading: Observation) -> Values:
    return {name: getattr(reading, name) for name in VALUES}


def _set(row: Observation, given: Values) -> Change | None:
    before = values_of(row)
    after = before | given
    if after["speed"] == 0:
        after |= {"direction": None, "variable": False}
    if after == before:
        return None
    if row.upload_id and not _claims_on(row).exists():
        kept = {"upload_id": row.upload_id, "line": row.line, "review": row.review, **before}
        marked = row.flags & Flag.IN_ARCHIVE
        Claim.objects.create(station_id=row.station_id, time=row.time, flags=marked, **kept)
    if after == values_of(Observation()) and not _claims_on(row).exists():
        return _revert(row)
    is_new = row.pk is None
    _write(row, after | {"upload_id": None, "line": None})
    if is_new:
        return _change(row, Change.Action.ENTERED, None, after)
    return _change(row, Change.Action.CORRECTED, before, after)


def _revert(row: Observation) -> Change:
    before = values_of(row)
    rivals = rows_between(Claim, row.station_id, row.time, row.time)
    if not len(rivals):
        row.delete()
        return _change(row, Change.Action.REVERTED, before, None)
    standing = claims.settle(claims.tidy(rivals))[0]
    cells = {name: standing[name].item() for name in (*CLAIMED, "upload_id", "line", "review")}
    if cells["speed"] == row.speed:
        cells["review"] = row.review
    _write(row, {name: None if math.isnan(cell) else cell for name, cell in cells.items()})
    return _change(row, Change.Action.REVERTED, before, values_of(row))


def _write(row: Observation, values: Values) -> None:
    # A review, like the archive's mark, belongs to the speed. The checks' flags will be renewed.
    if values["speed"] != row.speed:
        row.flags, row.review = 0, Review.NONE
    for name, value in values.items():
        setattr(row, name, value)
    row.save()


def _wind(values: Values) -> Values:
    return {name: values[name] for name in WIND}


def _claims_on(row: Observation) -> QuerySet[Claim]:
    return Claim.objects.filter(station_id=row.station_id, time=row.time)


def _change(row: Observation, action: str, before: Values | None, after: Values | None) -> Change:
    return Change(
        station_id=row.station_id, time=row.time, action=action, before=before, after=after
    )


def _log(changes: Iterable[Change], user: Any, reason: str) -> int:
    made = list(changes)
    for change in made:
        change.user, change.reason = user, reason
    Change.objects.bulk_create(made)
    since = min((change.time.astimezone(UTC).date() for change in made), default=None)
    versions.touch((change.station_id for change in made), since=since)
    return len(made)
