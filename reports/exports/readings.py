"""The checked readings as CSV: every row as it was reported, with what the checks say of it."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from stations.flags import Flag
from stations.records import Record

ROWS_AT_ONCE = 50_000


def readings_csv(record: Record) -> Iterator[str]:
    """In pieces, with English headers in every language, for programs to read."""
    for start in range(0, max(len(record), 1), ROWS_AT_ONCE):
        part = record[start : start + ROWS_AT_ONCE]
        names = {bits: _flag_names(bits) for bits in np.unique(part.flags).tolist()}
        columns = {
            "time_utc": np.datetime_as_string(part.time, timezone="UTC"),
            "speed_m_s": part.speed.round(4),
            "direction_deg": part.direction,
            "temperature_c": part.temperature.round(2),
            "station_pressure_hpa": part.pressure.round(2),
            "flags": pd.Series(part.flags).map(names),
            "used": part.usable.astype(int),
        }
        yield pd.DataFrame(columns).to_csv(index=False, header=not start, lineterminator="\r\n")


def _flag_names(bits: int) -> str:
    return " ".join(str(flag.name).lower() for flag in Flag(bits))
