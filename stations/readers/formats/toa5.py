"""Campbell Scientific's TOA5: a line on the logger, then names, units and processing."""

import re
from dataclasses import replace

from stations.readers.files.cells import cell_at
from stations.readers.files.numbers import parse_number
from stations.readers.files.tables import Table
from stations.readers.formats.plain import describe
from stations.readers.masts.names import OF_SOMETHING_ELSE, Meaning, meaning_of, place_in
from stations.readers.types import ReadingOptions, WindFile
from stations.readers.wind.columns import Header, header_at, is_data
from stations.readers.wind.header_rows import join_row_below
from stations.readers.wind.readings import read_layout

_NOT_MEANS = {"max", "min", "std"}
_TIMES_OF_EXTREMES = {"tmx", "tmn"}
# The wind vector instruction gives one name to its one to four results.
_VECTOR_PART = re.compile(r"(?i)(.*)WVc(?:\(([1-4])\))?")
_MEAN_VECTOR = ("speed", "direction", "direction std")  # its options 0 and 1
_RESULTANT_VECTOR = ("speed", "resultant", "direction", "direction std")  # 2
_DIRECTION_ALONE = ("direction", "direction std")  # 3 and 4
_FASTEST = 75  # in any unit, a ten-minute mean is seldom more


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
    meanings: dict[int, Meaning | None] = {}
    for column, part in enumerate(vector_parts):
        process = cell_at(processing.cells, column).lower()
        if process in _TIMES_OF_EXTREMES:
            header.names[column] = ""
        elif process in _NOT_MEANS and process not in header.names[column].lower():
            header.names[column] += f" [{process}]"
        elif part:
            own = [c for c, other in enumerate(vector_parts) if other and other[1] == part[1]]
            said = cell_at(_results(header, own, units.cells), int(part[2] or 1) - 1)
            height, bearing = place_in(part[1])
            unit = f" [{cell_at(units.cells, column)}] {part[1]}" if said == "speed" else ""
            meaning = None if OF_SOMETHING_ELSE.search(part[1]) else meaning_of(said)
            meanings[column] = meaning and replace(
                meaning, height=height, bearing=bearing, labels=(part[1],), unit=unit
            )
            header.names[column] = f"{said.removeprefix('speed')} {header.names[column]}".strip()
    layout = describe(header, options, meanings=meanings)
    if layout.mast:
        layout.mast.stamps_at_end = True  # as Campbell's loggers write them
    return read_layout(replace(layout, format="TOA5", station=cell_at(logger.cells, 1)), options)


def _results(header: Header, columns: list[int], units: list[str]) -> tuple[str, ...]:
    """A direction may bear the speed's unit, so its values count too."""
    if len(columns) > 2:
        return _RESULTANT_VECTOR if len(columns) == 4 else _MEAN_VECTOR
    values = list(map(parse_number, header.sample(columns[0])))
    is_bearing = 2 * sum(value > _FASTEST for value in values) > len(values)
    in_degrees = cell_at(units, columns[0]).lower().startswith("deg")
    return _DIRECTION_ALONE if len(columns) == 1 or in_degrees or is_bearing else _MEAN_VECTOR
