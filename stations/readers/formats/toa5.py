"""Campbell Scientific's TOA5: a line on the logger, then names, units and processing."""

import re
from dataclasses import replace

from stations.readers.files.cells import cell_at
from stations.readers.files.tables import Table
from stations.readers.formats.plain import describe, join_row_below
from stations.readers.types import ReadingOptions, WindFile
from stations.readers.wind.columns import header_at, is_data
from stations.readers.wind.readings import read_layout

_NOT_MEANS = {"max", "min", "std"}
_TIMES_OF_EXTREMES = {"tmx", "tmn"}
# The wind vector instruction gives one name to its three results.
_VECTOR_PARTS = {"1": "", "2": "direction", "3": "direction std"}


def read(table: Table, options: ReadingOptions) -> WindFile | None:
    start = next(
        (i for i, row in enumerate(table.head[:-3]) if row.cells[0].upper() == "TOA5"), None
    )
    if start is None:
        return None
    logger, _, units, processing = table.head[start : start + 4]
    header = header_at(table, start + 1)
    vector_parts = [re.search(r"WVc\(([123])\)$", name) for name in header.names]
    if not is_data(units.cells):
        join_row_below(header)
    if not is_data(processing.cells):
        header.first_data_line = processing.line + 1
    for column, part in enumerate(vector_parts):
        process = cell_at(processing.cells, column).lower()
        if process in _TIMES_OF_EXTREMES:
            header.names[column] = ""
        elif process in _NOT_MEANS and process not in header.names[column].lower():
            header.names[column] += f" [{process}]"
        elif part:
            header.names[column] = f"{_VECTOR_PARTS[part[1]]} {header.names[column]}".strip()
    layout = describe(header, options)
    return read_layout(replace(layout, format="TOA5", station=cell_at(logger.cells, 1)), options)
