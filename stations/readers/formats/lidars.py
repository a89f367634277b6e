"""Ten-minute files of lidars: WindCube's .sta, old and new, and ZephIR's or ZX's CSV."""

import re
from dataclasses import replace

from stations.readers.files.tables import Table
from stations.readers.formats.plain import describe
from stations.readers.types import ReadingOptions, WindFile
from stations.readers.wind.columns import Header, header_with
from stations.readers.wind.readings import read_layout

# The first WindCube's names, each with the number of its height.
_NUMBERED = {
    "vhm": "wind speed (m/s)",
    "dvh": "wind speed std (m/s)",
    "vhmax": "wind speed max (m/s)",
    "azim": "wind direction",
    "avail.": "availability (%)",
}


def read(table: Table, options: ReadingOptions) -> WindFile | None:
    is_windcube = any(re.match(r'(?i)"?header(size|length)=', t) for t in table.head_lines[:5])
    if is_windcube and (header := header_with(table, "Timestamp (end of interval)|Date")):
        format = "WindCube"
        _name_numbered(header)
    elif (header := header_with(table, "Time and Date")) and any(
        name.lower().startswith("horizontal wind speed") for name in header.names
    ):
        format = "ZephIR"
    else:
        return None
    return read_layout(
        replace(describe(header, options), format=format, usual_order="dmy"), options
    )


def _name_numbered(header: Header) -> None:
    listed = (t.partition("=")[2] for t in header.titles if t.lower().startswith("altitudes"))
    heights = dict(enumerate(re.findall(r"\d+(?:\.\d+)?", next(listed, "")), 1))
    for column, name in enumerate(header.names):
        match = re.fullmatch(r"(\D+)(\d\d?)", name.lower())
        if match and match[1] in _NUMBERED and int(match[2]) in heights:
            header.names[column] = f"{heights[int(match[2])]} m {_NUMBERED[match[1]]}"
