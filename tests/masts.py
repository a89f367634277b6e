"""A made-up mast and its reference, as tables and as what the readers make of them."""

from datetime import date
from functools import cache

import numpy as np

from stations.records import Record
from stations.sensors import Logged, MastDescription, Sensor, Setting
from windsite import synthetic

START = np.datetime64("2020-01-01T00:00", "s")


@cache
def reference_table():
    return synthetic.draw_reference(2015, date(2020, 12, 31), seed=1)


@cache
def mast_table(days=120):
    return synthetic.draw_mast(reference_table(), days, seed=2)


def as_csv(table):
    return table.to_csv(index=False)


def record_of(table, speed):
    time, direction = table.iloc[:, 0].to_numpy("datetime64[s]"), table.filter(regex="^[Dd]ir")
    return Record.of(time, table[speed].to_numpy(float), direction.iloc[:, 0].to_numpy(float))


def sensor(name, kind="speed", height=None, bearing=None, **setting):
    return Sensor(name, kind, height, bearing, (Setting(name, f"{name}_sd", **setting),))


def logged(**columns):
    rows = len(next(iter(columns.values())))
    arrays = {name: np.asarray(values, np.float32) for name, values in columns.items()}
    return Logged(START + 600 * np.arange(rows), arrays)


def mast_of(*sensors, **about):
    return MastDescription(list(sensors), **{"utc_offset": 0, "stamps_at_end": False, **about})
