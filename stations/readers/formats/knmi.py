"""KNMI's hourly and daily files, in tenths. Hours run from 1 to 24 UT, and mark their end."""

from dataclasses import replace

from stations.readers.files.tables import Table
from stations.readers.formats.base import known_layout
from stations.readers.types import Kind, ReadingOptions, WindFile
from stations.readers.wind.columns import header_with
from stations.readers.wind.readings import read_layout


def read(table: Table, options: ReadingOptions) -> WindFile | None:
    header = header_with(table, "STN", "YYYYMMDD")
    if not header:
        return None
    hourly = bool(header.present(clock="HH|H"))
    layout = known_layout(
        "KNMI",
        header,
        options,
        "m/s",
        station="STN",
        date="YYYYMMDD",
        clock="HH|H",
        speed="FH|FF" if hourly else "FG",
        direction="DD",
        gust="FX",
        temperature="T",
    )
    kind: Kind = "readings" if hourly else "daily_means"
    return read_layout(replace(layout, kind=kind, speed_scale=0.1, to_celsius=(0.1, 0.0)), options)
