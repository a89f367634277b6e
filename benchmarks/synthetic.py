"""A made-up country the size of Iran: 31 provinces, and stations with 30 years of readings."""

from dataclasses import replace
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv

from stations.records import Record
from windsite.synthetic import SISTAN, Climate, draw_record

PROVINCES = 31
IN_A_PROVINCE = 13
FIRST_YEAR, LAST_DAY = 1995, date(2024, 12, 31)


def code(index: int) -> str:
    return f"S{index:04}"


def climate(index: int) -> Climate:
    """Provinces lie on a grid, and fill up one after another."""
    random = np.random.default_rng(index)
    row, column = divmod(index // IN_A_PROVINCE % PROVINCES, 6)
    model, strength = SISTAN[index % len(SISTAN)], random.uniform(0.85, 1.15)
    return replace(
        model,
        latitude=26 + 2.2 * (row + random.random()),
        longitude=45 + 2.6 * (column + random.random()),
        c=model.c * strength,
        mean_speed=model.mean_speed * strength,
    )


def record(index: int, years: int = LAST_DAY.year - FIRST_YEAR + 1) -> Record:
    return draw_record(climate(index), LAST_DAY.year + 1 - years, LAST_DAY, seed=index)


def every_ten_minutes(source: Record) -> Record:
    """The same weather as a logger would see it."""
    time = np.arange(source.time[0], source.time[-1], np.timedelta64(10, "m"))
    speed = np.interp(time.astype(float), source.time.astype(float), np.minimum(source.speed, 30))
    speed *= np.random.default_rng(0).lognormal(0, 0.1, len(time))
    direction = source.direction[np.searchsorted(source.time, time, "right") - 1]
    return Record.of(time, speed.round(2), direction)


def write_station_list(path: Path, indices: range, in_a_province: int = IN_A_PROVINCE) -> Path:
    rows = [
        {
            "code": code(index),
            "name": f"Station {index}",
            "province": f"Province {index // in_a_province % PROVINCES + 1}",
            **{
                name: getattr(climate(index), name)
                for name in ("latitude", "longitude", "elevation")
            },
        }
        for index in indices
    ]
    pd.DataFrame(rows).to_csv(path, index=False)
    return path


def write_readings(path: Path, records: dict[int, Record]) -> Path:
    tables = [
        pa.table(
            {
                "station": [code(index)] * len(one),
                "time": one.time,
                "speed (m/s)": one.speed,
                "direction": pa.array(one.direction, from_pandas=True),
            }
        )
        for index, one in records.items()
    ]
    csv.write_csv(pa.concat_tables(tables), path, csv.WriteOptions(quoting_style="none"))
    return path


def write_day(path: Path, stations: int, day: np.datetime64) -> Path:
    time = day + np.arange(0, 24, 3).astype("timedelta64[h]")
    speeds = np.random.default_rng(day.astype(int)).uniform(1, 8, (stations, len(time))).round(1)
    records = {i: Record.of(time, speed, np.full(8, 270.0)) for i, speed in enumerate(speeds)}
    return write_readings(path, records)
