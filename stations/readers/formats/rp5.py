"""Exports of rp5, in any language: local time, m/s, mm of mercury, and directions in words."""

import re
from dataclasses import replace

from stations.readers.files.tables import Table
from stations.readers.formats.base import known_layout
from stations.readers.times.clocks import LOCAL
from stations.readers.types import ReadingOptions, WindFile
from stations.readers.units import settle_unit, to_hectopascals
from stations.readers.wind.columns import header_with
from stations.readers.wind.readings import read_layout
from stations.readers.wind.time_columns import time_columns


def read(table: Table, options: ReadingOptions) -> WindFile | None:
    if not (header := header_with(table, "DD", "Ff", "ff10")):
        return None
    layout = known_layout(
        "rp5",
        header,
        options,
        settle_unit(None, options.unit, "m/s"),
        date=header.names[time_columns(header, options.time_column)["date"]],
        speed="Ff",
        direction="DD",
        gust="ff10",
        temperature="T",
        pressure="Po|P0",
    )
    named = re.search(r"\b(?:WMO_ID|METAR)=(\w+)", " ".join(header.titles))
    layout = replace(
        layout,
        station=named[1] if named else "",
        zone=LOCAL,
        kind="readings",
        usual_order="dmy",
        to_hectopascals=to_hectopascals("mm Hg"),
    )
    return read_layout(layout, options)
