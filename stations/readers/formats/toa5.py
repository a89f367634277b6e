"""Campbell Scientific's TOA5: a line on the logger, then names, units and processing."""

import re
from dataclasses import replace

from stations.readers.files.cells import cell_at
from stations.readers.files.tables import Table
from stations.readers.formats.plain import describe
from stations.readers.types import ReadingOptions, WindFile
from stations.readers.wind.columns import header_at, is_data
from stations.readers.wind.header_rows import join_row_below
from stations.readers.wind.readings import read_layout

_NOT_MEANS = {"max", "min", "std"}
_TIMES_OF_EXTREMES = {"tmx", "tmn"}
# The wind vector instruction gives one name to its two, three or four results.
_VECTOR_PART = re.compile(r"(.*WVc)\(([1-4])\)")
_MEAN_VECTOR = ("", "direction", "direction std")
_RESULTANT_VECTOR = ("", "resultant", "direction", "direction std")


def read(table: Table, options: ReadingOptions) -> WindFile | None:
    start = next(
        (i for i, row in enumerate(table.head[:-3]) if row.cells[0].upper() == "TOA5"), None
    )
    if start is None:
        return None
    logger, _, units, processing = table.head[start : start + 4]
    header = header_at(table, start + 1)
    vector_parts = [_VECTOR_PART.fullmatch(name) for name in header.names]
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
            meanings = _RESULTANT_VECTOR if f"{part[1]}(4)" in header.written else _MEAN_VECTOR
            header.names[column] = f"{meanings[int(part[2]) - 1]} {header.names[column]}".strip()
    layout = describe(header, options)
    if layout.mast:
        layout.mast.stamps_at_end = True  # as Campbell's loggers write them
    return read_layout(replace(layout, format="TOA5", station=cell_at(logger.cells, 1)), options)
