"""Seeded records with a known law."""

import numpy as np

from stations.models import Observation, Station
from stations.records import Record
from stations.versions import touch
from windsite.core import bulk


def times(start="2001-01-01", end="2003-01-01", hours=3):
    return np.arange(start, end, np.timedelta64(hours, "h"), dtype="datetime64[s]")


def drawn(time, k=2.0, c=7.0, calm=0.2, seed=0, step=0.1):
    random = np.random.default_rng(seed)
    speed = np.maximum(np.round(c * random.weibull(k, len(time)) / step), 1) * step
    speed[random.random(len(time)) < calm] = 0
    direction = np.where(speed > 0, random.integers(1, 37, len(time)) * 10.0, np.nan)
    return Record.of(time, speed, direction)


def with_step(ratio=1.3, first_month_after="2007-01"):
    """Twelve years, daily cycle and seasons absent, whose speeds rise by `ratio`."""
    record = drawn(times("2001-01-01", "2013-01-01", hours=6), c=5)
    after = record.time >= np.datetime64(first_month_after)
    return Record.of(record.time, np.where(after, ratio, 1) * record.speed, record.direction)


def add_readings(station, record):
    columns = {"time": record.time, "speed": record.speed, "direction": record.direction}
    bulk.insert(Observation, columns, station_id=station.pk)
    touch([station.pk])
    station.refresh_from_db()


def stored_station(record, code="A", **settings):
    station = Station.objects.create(code=code, name=f"Station {code}", **settings)
    add_readings(station, record)
    return station


TIME = times("2001-01-01", "2013-01-01", hours=6)


SUMMER = np.isin(TIME.astype("datetime64[M]").astype(int) % 12, (5, 6, 7))


def westerly(*turns, seed=0):
    """Winds from about 270°, and in summer from 200°, whose vane turns at each (month, degrees)."""
    random = np.random.default_rng(seed)
    direction = random.normal(np.where(SUMMER, 200, 270), 25)
    for month, degrees in turns:
        direction += degrees * (TIME >= np.datetime64(month))  # noqa: SIM300
    return Record.of(TIME, drawn(TIME, seed=seed).speed, np.round(direction, -1) % 360)
