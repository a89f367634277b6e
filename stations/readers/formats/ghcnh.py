"""NOAA's Global Historical Climatology Network hourly, in its first and its 1.1 layout."""

from dataclasses import replace

import pyarrow.compute as pc

from stations.readers.files.cells import Cells, rewritten, with_cells
from stations.readers.files.tables import Table
from stations.readers.files.text import station_label
from stations.readers.formats.base import known_layout
from stations.readers.formats.isd import ERRONEOUS
from stations.readers.types import ReadingOptions, WindFile
from stations.readers.wind.columns import header_with
from stations.readers.wind.readings import read_layout
from stations.readers.wind.time_columns import time_columns


def read(table: Table, options: ReadingOptions) -> WindFile | None:
    codes = "wind_speed_Measurement_Code|wind_speed_Source_Station_ID|wind_speed_Report_Type"
    codes += "|wind_speed_Quality_Code|wind_speed_Source_Code"
    header = header_with(table, "Station_ID|STATION", "wind_speed", codes)
    if not header:
        return None
    times = header.present(date="DATE") or time_columns(header)
    layout = known_layout(
        "GHCNh",
        header,
        options,
        "m/s",
        station="Station_ID|STATION",
        name="Station_name",
        latitude="Latitude",
        longitude="Longitude",
        speed="wind_speed",
        erroneous="wind_speed_Quality_Code",
        direction="wind_direction",
        wind_type="wind_direction_Measurement_Code|wind_speed_Measurement_Code",
        gust="wind_gust",
        temperature="temperature",
        pressure="station_level_pressure",
        **{role: header.names[column] for role, column in times.items()},
    )
    chunks = with_cells(with_cells(layout.chunks, _variable_winds), _errors)
    return read_layout(replace(layout, chunks=chunks, kind="readings"), options)


def _errors(cells: Cells) -> Cells:
    if "erroneous" not in cells:
        return {}
    codes = rewritten(cells["erroneous"], lambda code: "y" * (station_label(code) in ERRONEOUS))
    return {"erroneous": codes}


def _variable_winds(cells: Cells) -> Cells:
    if not {"direction", "wind_type"} <= cells.keys():
        return {}
    undirected = pc.match_substring_regex(cells["direction"], r"^\s*(999(\.0)?)?\s*$")
    variable = pc.and_(undirected, pc.starts_with(cells["wind_type"], "V"))
    return {"direction": pc.if_else(variable, "VRB", cells["direction"])}
