"""A station's readings as CSV, and as a WAsP .tab file."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.fitting.counts import Columns
from analysis.wind.directions import FEWEST_DIRECTED, SECTORS, Bearings
from analysis.wind.slices import Slicer
from analysis.wind.timing import Timing
from stations.flags import Flag
from stations.masts.describing import is_mast, measuring_height
from stations.models import Station
from stations.records import Floats, Record
from windsite.core.messages import Refusal

ROWS_AT_ONCE = 50_000


def readings_csv(record: Record) -> Iterator[str]:
    """Yield the readings as pieces of CSV, with English headers for programs to read."""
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


def tab_file(station: Station, record: Record) -> str:
    edges, shares = binned(record)
    by_sector = shares.sum(axis=1)
    per_mille = 1000 * shares / np.where(by_sector > 0, by_sector, 1)[:, None]
    first, last = record.time[record.usable][[0, -1]].astype("datetime64[D]")
    # The format is ASCII, and its description is one line.
    name = " ".join(f"{station.code} {station.name}".encode("ascii", "replace").decode().split())
    height = measuring_height(station)
    assumed = ", height assumed" * (station.height_assumed and not is_mast(station.pk))
    lines = [
        f"{name}, {first} to {last}, calms included{assumed}",
        f"{station.latitude or 0:.4f} {station.longitude or 0:.4f} {height:g}",
        f"{SECTORS} 1.0 0.0",
        " " * 5 + _numbers(100 * by_sector),
        *(f"{edge:5.1f}{_numbers(row)}" for edge, row in zip(edges, per_mille.T, strict=True)),
    ]
    return "\r\n".join(lines) + "\r\n"


def binned(record: Record) -> tuple[Floats, Floats]:
    """The classes' upper edges, and each [sector, class]'s share of all hours.

    Months and times of day are balanced as in the recommended profile. The format has no place for
    calms or for speeds with no direction, so they join the sectors in proportion.
    """
    record = record[record.usable & (record.speed >= 0)]
    windy = record.speed > 0
    directed = windy & record.has_direction
    if not directed.any() or directed.sum() < FEWEST_DIRECTED * windy.sum():
        raise Refusal("A .tab file needs readings with directions, and this period has too few.")
    columns = Columns.of(record.speed)
    weights = Slicer(Timing(record.time), True, record.speed).weights
    bearings = Bearings.of(np.where(directed, record.direction, np.nan))
    by_sector = bearings.count(columns, np.zeros(len(record), np.int64), 1, weights)[0]
    proportion = by_sector.sum(axis=1, keepdims=True) / by_sector.sum()
    whole = columns.counts(columns.count(weights=weights))[0]
    undirected = np.maximum(whole.weights - by_sector.sum(axis=0), 0)
    counts = replace(whole, weights=by_sector + proportion * undirected)
    edges = whole.class_edges(first=0)
    shares = np.diff(np.nan_to_num(counts.cumulative(edges)), prepend=0)
    return edges, shares * (counts.total / whole.total)[:, None]


def _numbers(values: Floats) -> str:
    return "".join(f" {value:z8.3f}" for value in values)
