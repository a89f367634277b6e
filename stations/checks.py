"""Running the checks on a stored record, and keeping their flags beside the readings."""

from dataclasses import replace
from datetime import date
from math import isnan

import numpy as np
from django.db import connection, transaction

from stations.models import Station
from stations.neighbours import neighbour_ids
from stations.quality.checking import check_asking
from stations.quality.spikes import NEIGHBOUR_WINDOW
from stations.records import Floats, Record, Times
from stations.stored import TABLE, reviewed, speeds_between, sql_times, unreviewed_record
from stations.versions import lock_readings


def checked_record(station: Station, end: date | None = None, store: bool = True) -> Record:
    """The record, freshly checked, with reviews applied. Flags that changed are stored.

    With `end`, nothing after that UTC day is seen, here or at a neighbour, and nothing is stored.
    """

    def nearby(instants: Times) -> tuple[Times, Floats]:
        time, speed = speeds_between(
            neighbour_ids(station), instants - NEIGHBOUR_WINDOW, instants + NEIGHBOUR_WINDOW
        )
        seen = time < np.datetime64(end or date.max) + 1
        return time[seen], speed[seen]

    stored, reviews = unreviewed_record(station, end=end)
    checked = replace(stored, flags=check_asking(stored, nearby))
    if store and not end and len(changed := checked[checked.flags != stored.flags]):
        _store_flags(station, changed)
    return reviewed(checked, reviews)


def _store_flags(station: Station, readings: Record) -> None:
    """A reading edited since it was read is left alone: the edit has made the station stale."""
    same = "IS NOT DISTINCT FROM" if connection.vendor == "postgresql" else "IS"
    rows = [
        (flags, station.pk, time, _nullable(speed), _nullable(direction))
        for flags, time, speed, direction in zip(
            readings.flags.tolist(),
            sql_times(readings.time),
            readings.speed.tolist(),
            readings.direction.tolist(),
            strict=True,
        )
    ]
    with transaction.atomic(), connection.cursor() as cursor:
        lock_readings([station.pk])
        cursor.executemany(
            f"UPDATE {TABLE} SET flags = %s "
            f"WHERE station_id = %s AND time = %s AND speed {same} %s AND direction {same} %s",
            rows,
        )


def _nullable(value: float) -> float | None:
    return None if isnan(value) else value
