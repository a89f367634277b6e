"""A station's stored measurements, read into arrays with no Python object for a row."""

from dataclasses import replace
from datetime import date
from typing import Any, Literal

import numpy as np
from django.db import connection
from numpy.typing import NDArray

from stations.flags import IMPOSSIBLE, Flag
from stations.models import MeanSpeed, Observation, Station
from stations.quality.rules import impossible_speeds
from stations.quantities import ASSESSED
from stations.records import Floats, Frequencies, Means, Record, Times

TABLE = Observation._meta.db_table
WINDOWS_PER_QUERY = 100
SQLITE_SECONDS = "(julianday(time) - 2440587.5) * 86400"
POSTGRESQL_EPOCH = np.datetime64("2000-01-01", "s")

Reviews = NDArray[np.int16]


def summary_of(station: Station) -> Frequencies | Means | None:
    """Return the table or means that stand in for readings, preferring those of more months."""
    if table := station.frequency_tables.first():
        return Frequencies(**table.table)
    means = [_means(station, "month"), _means(station, "day")]
    fullest = max(means, key=lambda kind: len(np.unique(kind.start.astype("datetime64[M]"))))
    return fullest if len(fullest.start) else None


def record_of(station: Station, start: date | None = None, end: date | None = None) -> Record:
    """The readings of these UTC days, both included, with stored flags and reviews applied."""
    return reviewed(*unreviewed_record(station, start, end))


def reviewed(record: Record, reviews: Reviews) -> Record:
    """A person's word stands above the checks', except that it cannot make a value possible."""
    flags = record.flags.copy()
    flags[reviews == Observation.Review.CONFIRMED.value] |= Flag.BY_HAND.value
    flags[reviews == Observation.Review.CLEARED.value] &= IMPOSSIBLE.value
    flags[impossible_speeds(record.speed)] |= Flag.SPEED_RANGE.value
    return replace(record, flags=flags)


def unreviewed_record(
    station: Station, start: date | None = None, end: date | None = None
) -> tuple[Record, Reviews]:
    """The readings with the flags that the checks last wrote, and each one's review."""
    where = "station_id = %s"
    values: list[Any] = [station.pk]
    if start:
        where += " AND time >= %s"
        values += sql_times(np.array([start], "datetime64[D]"))
    if end and end < date.max:
        where += " AND time < %s"
        values += sql_times(np.array([end], "datetime64[D]") + 1)
    read = _read_postgresql if connection.vendor == "postgresql" else _read_sqlite
    time, *columns, flags, reviews = read(where, values)
    return Record(time, flags=flags, **dict(zip(ASSESSED, columns, strict=True))), reviews


def speeds_between(station_ids: list[int], starts: Times, ends: Times) -> tuple[Times, Floats]:
    """The stations' speeds in some short periods, ends included, less known errors."""
    seconds = "extract(epoch FROM time)" if connection.vendor == "postgresql" else SQLITE_SECONDS
    # A branch for each period: joined by OR, a planner may read the stations' whole records.
    branch = (
        f"SELECT {seconds}, speed FROM {TABLE} WHERE time BETWEEN %s AND %s "
        f"AND station_id IN ({', '.join(['%s'] * len(station_ids))}) "
        f"AND review <> {Observation.Review.CONFIRMED.value} "
        f"AND flags & {Flag.IN_ARCHIVE.value} = 0"
    )
    periods = list(zip(sql_times(starts), sql_times(ends), strict=True)) if station_ids else []
    rows = []
    with connection.cursor() as cursor:
        for first in range(0, len(periods), WINDOWS_PER_QUERY):
            some = periods[first : first + WINDOWS_PER_QUERY]
            values: list[Any] = [value for period in some for value in (*period, *station_ids)]
            cursor.execute(" UNION ALL ".join([branch] * len(some)), values)
            rows += cursor.fetchall()
    time, speed = np.array(rows, float).reshape(-1, 2).T
    return _from_seconds(time), speed


def sql_times(times: Times) -> list[str]:
    """Format times as Django does in SQLite. PostgreSQL reads them as UTC."""
    return [text.replace("T", " ") for text in np.datetime_as_string(times, "s").tolist()]


def _means(station: Station, span: Literal["day", "month"]) -> Means:
    means = MeanSpeed.objects.filter(station=station, span=span).order_by("start")
    rows = list(means.values_list("start", "speed"))
    days = np.array([row[0] for row in rows], "datetime64[D]")
    return Means(span, days, np.array([row[1] for row in rows], float))


def _from_seconds(seconds: Floats) -> Times:
    return seconds.round().astype(np.int64).astype("datetime64[s]")


def _read_sqlite(where: str, values: list[Any]) -> list[NDArray[Any]]:
    kinds = len(Observation.Review)  # each column costs, so the flags and the review share one
    with connection.cursor() as cursor:
        cursor.execute(
            f"SELECT {SQLITE_SECONDS}, {', '.join(ASSESSED)}, flags * {kinds} + review "
            f"FROM {TABLE} WHERE {where} ORDER BY time",
            values,
        )
        # The driver's own cursor: Django's wrapper would resume a generator for each row.
        with connection.wrap_database_errors:
            rows = np.fromiter(cursor.cursor, "f8," * (1 + len(ASSESSED)) + "i4")
    seconds, *others, marks = (rows[name].copy() for name in rows.dtype.names or ())
    flags, reviews = (part.astype(np.int16) for part in np.divmod(marks, kinds))
    return [_from_seconds(seconds), *others, flags, reviews]


def _read_postgresql(where: str, values: list[Any]) -> list[NDArray[Any]]:
    """Each column comes as one array in the server's binary form, which NumPy reads in place."""
    columns = {
        "time": "i8",
        **{f"coalesce({name}, 'NaN')": "f8" for name in ASSESSED},
        "flags": "i2",
        "review": "i2",
    }
    arrays = ", ".join(f"array_send(array_agg({column}))" for column in columns)
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {arrays} FROM {TABLE} WHERE {where}", values)
        sent = cursor.fetchone()
    # After a header of 20 bytes, each element is its length and its big-endian value.
    microseconds, *others = (
        np.frombuffer((data or b"")[20:], f">i4,>{kind}")["f1"].astype(kind)
        for data, kind in zip(sent, columns.values(), strict=True)
    )
    order = np.argsort(microseconds, kind="stable")
    time = POSTGRESQL_EPOCH + microseconds[order] // 1_000_000
    return [time, *(column[order] for column in others)]
