"""Small files of readings, and what the database holds after them."""

import io
from datetime import UTC, datetime, timedelta

from stations import ingest
from stations.models import Observation, Station
from stations.readers.types import ReadingOptions
from windsite.core import jobs

START = datetime(2020, 1, 1, tzinfo=UTC)
HEADER = "station,time (UTC),speed (m/s),direction,temperature"


def at(step):
    """The time of the nth three-hourly reading."""
    return START + timedelta(hours=3 * step)


def station(code="A", **fields):
    return Station.objects.create(code=code, **{"name": f"Town {code}", **fields})


def row(step, speed, direction=90, temperature=None, code="A"):
    cells = (code, f"{at(step):%Y-%m-%d %H:%M}", speed, direction, temperature)
    return ",".join("" if cell is None else str(cell) for cell in cells)


def text(*rows, header=HEADER):
    return "\n".join([header, *rows, ""])


def received(content, name="wind.csv", origin="api", **options):
    file = io.BytesIO(content.encode())
    return ingest.receive(file, name, ReadingOptions(**options), origin=origin, start=False)


def loaded(content, name="wind.csv", origin="api", **options):
    upload = received(content, name, origin, **options)
    jobs.run_now(upload)
    return upload


def undone(upload):
    ingest.undo(upload)
    jobs.run_now(upload)
    assert upload.state == "done", upload.error_text


def stored(*names):
    """These columns of every reading, in order of station and time."""
    rows = Observation.objects.order_by("station__code", "time")
    return list(rows.values_list(*names, flat=len(names) == 1))


def counted(upload):
    return {name: rows for name, rows in ingest.summary_of(upload).counts.items() if rows}


def version(code="A"):
    return Station.objects.get(code=code).version
