"""Airport reports from the Iowa Environmental Mesonet: `sknt` in knots, or `sped` in mph."""

from dataclasses import replace

import pyarrow.compute as pc

from stations.readers.files.cells import Cells, with_cells
from stations.readers.files.tables import Table
from stations.readers.formats.base import known_layout
from stations.readers.types import ReadingOptions, WindFile
from stations.readers.units import to_celsius
from stations.readers.wind.columns import header_with
from stations.readers.wind.readings import read_layout
from stations.readers.wind.time_columns import stated_zone


def read(table: Table, options: ReadingOptions) -> WindFile | None:
    header = header_with(table, "station", "sknt|sped")
    times = [name for name in header.names if "valid" in name.lower()] if header else []
    if not header or not times:
        return None
    speed = header.named(options.speed_column) if options.speed_column else None
    speed = header.present(speed="sknt|sped")["speed"] if speed is None else speed
    in_mph = header.names[speed].lower() in ("sped", "gust_mph", "peak_wind_gust_mph")
    layout = known_layout(
        "Iowa Mesonet",
        header,
        options,
        "mph" if in_mph else "kt",
        station="station",
        date=times[0],
        speed="sknt|sped",
        direction="drct",
        gust="gust|gust_sknt|gust_mph",
        temperature="tmpc|tmpf",
        report="metar",
    )
    layout = replace(
        layout,
        chunks=with_cells(layout.chunks, _from_raw_reports),
        # The service converts to any zone asked for, and says so only in its #DEBUG lines.
        zone=stated_zone(header, {"date": header.named(times[0])}),
        kind="readings",
        gust_unit="kt" if header.present(gust="gust|gust_sknt") else "mph",
        to_celsius=to_celsius("C" if header.present(temperature="tmpc") else "F"),
    )
    return read_layout(layout, options)


def _from_raw_reports(cells: Cells) -> Cells:
    """Only the raw report tells a variable wind from a missing one, and marks a correction."""
    if not {"direction", "report"} <= cells.keys():
        return {}
    variable = pc.match_substring_regex(cells["report"], r"\d{6}Z (AUTO |COR )?VRB\d")
    corrected = pc.match_substring_regex(cells["report"], r"^\W*(\w+ )?COR |\d{6}Z (AUTO )?COR ")
    return {
        "direction": pc.if_else(variable, "VRB", cells["direction"]),
        "correction": pc.if_else(corrected, "1", ""),
    }
