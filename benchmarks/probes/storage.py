"""Loading and reading rows."""

from pathlib import Path

import pandas as pd
from django.db import connection, transaction

from analysis.recompute import recompute_now
from benchmarks import synthetic
from benchmarks.measure import seconds, typical
from stations import ingest
from stations.models import Observation, Station, Upload
from stations.readers.types import ReadingOptions
from stations.stored import record_of
from stations.versions import touch

TABLE = Observation._meta.db_table
COLUMNS = "station_id, time, speed, direction, line, upload_id"


def load(path: Path) -> float:
    took = seconds(lambda: ingest.load_now(path, ReadingOptions()))
    assert not Upload.objects.exclude(state=Upload.State.DONE).exists()
    return took


def load_stations(folder: Path, indices: range) -> float:
    """A file a station. Making the files is not timed."""
    path = folder / "station.csv"
    return sum(load(synthetic.write_readings(path, {i: synthetic.record(i)})) for i in indices)


def load_bare(path: Path) -> float:
    """The same rows, made ready beforehand, so that only the database's work is timed."""
    rows = pd.read_csv(path)
    rows["station"] = rows["station"].map(dict(Station.objects.values_list("code", "pk")))
    rows = rows.assign(line=rows.index + 2, upload=1)
    if connection.vendor == "postgresql":
        text = rows.to_csv(header=False, index=False).encode()

        def insert() -> None:
            with connection.cursor().copy(f"COPY {TABLE} ({COLUMNS}) FROM STDIN CSV") as copy:
                copy.write(text)
    else:
        tuples = list(rows.itertuples(index=False, name=None))

        def insert() -> None:
            query = f"INSERT INTO {TABLE} ({COLUMNS}) VALUES (?, ?, ?, ?, ?, ?)"
            connection.connection.executemany(query, tuples)

    return seconds(transaction.atomic(insert))


def recompute(code: str) -> float:
    station = Station.objects.get(code=code)

    def work() -> None:
        touch([station.pk], neighbours=False)
        assert not recompute_now([station])

    return typical(work)


def read_rows(code: str) -> float:
    """The quicker of a plain SELECT through the driver and Windsite's own reader."""
    station = Station.objects.get(code=code)
    query = (
        "SELECT time, speed, direction, temperature, pressure, flags, review "
        f"FROM {TABLE} WHERE station_id = {station.pk:d} ORDER BY time"
    )
    plain = typical(lambda: connection.connection.execute(query).fetchall())
    return min(plain, typical(lambda: record_of(station)))


def settle() -> tuple[int, int, int]:
    """Do what autovacuum would, and give the readings, their bytes and the database's bytes."""
    with connection.cursor() as cursor:
        cursor.execute("VACUUM ANALYZE")
        cursor.execute(
            "SELECT pg_total_relation_size(%s), pg_database_size(current_database())", [TABLE]
        )
        return Observation.objects.count(), *cursor.fetchone()
