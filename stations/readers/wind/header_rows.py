"""Finding the row that names a table's columns, and joining the rows around it to the names."""

import re
from itertools import zip_longest

from stations.readers.files.cells import Row, cell_at
from stations.readers.files.delimited import SPACE
from stations.readers.files.tables import Table
from stations.readers.files.text import name_key
from stations.readers.times.clocks import zone_in
from stations.readers.types import NoWind, ReadingOptions
from stations.readers.units import speed_unit_in
from stations.readers.wind.columns import Header, header_at, is_data
from stations.readers.wind.components import is_of_a_model
from stations.readers.wind.headers import is_bare_value, is_statistic, role_of, words
from stations.readers.wind.heights import heights_in_row


def find_header(table: Table, options: ReadingOptions) -> Header:
    """The row above the data that names the most known columns, with any row of units under it."""
    asked = {name_key(name) for name in (options.speed_column, options.time_column) if name}

    def known(index: int) -> tuple[bool, int, bool, int]:
        cells = table.head[index].cells
        roles = {role_of(cell) or is_bare_value(cell) or None for cell in cells} - {None}
        roles |= {"component"} if any(map(is_of_a_model, cells)) else set()
        count = len(roles - {"height"}) + len(asked & set(map(name_key, cells)))
        return sum(map(bool, cells)) > 1, count, not cells[0].startswith("# "), -index

    rows = [index for index, row in enumerate(table.head) if not is_data(row.cells)]
    if not table.head:
        raise NoWind("The file is empty. Export it again with its data.")
    if re.match(r"(?i)<(!doctype|\?xml|html|table|meta)", table.head[0].cells[0]):
        raise NoWind(
            "The file is a web page or XML. Open it in a spreadsheet and save it as .xlsx."
        )
    if not rows or not all(known(best := max(rows, key=known))[:2]):
        raise NoWind(
            "This is not a known format, and no row names its columns. Save it as CSV or .xlsx "
            "with a header such as: station, time, wind speed (m/s), wind direction."
        )
    speeds = [cell for cell in table.head[best].cells if role_of(cell) == "speed"]
    if best - 1 in rows and speeds and not any(map(words, speeds)) and known(best - 1)[1] > 1:
        best -= 1  # a row of units, such as "yr mo dy m/s", can outdo the names above it
    header = with_units(header_at(table, best))
    for above in table.head[max(best - 3, 0) : best]:
        _join_heights(header, above)
    if best and table.head[best - 1].line == header.line - 1:
        _join_groups(header, table.head[best - 1])
    return header


def _join_groups(header: Header, above: Row) -> None:
    """A cell such as "Maximum wind" over "speed" and "direction", or any that parts namesakes."""
    speeds = [header.names[column] for column in header.with_role("speed")]
    has_namesakes = len(set(speeds)) < len(speeds)
    for column, group in enumerate(_groups(header, above)):
        role = role_of(header.names[column])
        is_peak = role_of(group) == "gust" and role in ("speed", "direction")
        if is_peak or (has_namesakes and role in ("speed", "direction", "temperature")):
            header.names[column] = f"{group} {header.names[column]}".strip()


def _groups(header: Header, above: Row) -> list[str]:
    """What stands over each column. Where spaces part the columns, that goes by position."""
    if getattr(header.table, "separator", "") != SPACE:
        return _spread(["", *above.cells[1:]], len(header.names))
    upper, own = (
        list(re.finditer(r"\S+", header.table.head_lines[line - 1]))
        for line in (above.line, header.line)
    )
    if len(own) != len(header.names):
        return []
    return [
        " ".join(
            word[0] for word in upper if word.start() < name.end() and name.start() < word.end()
        )
        for name in own
    ]


def _join_heights(header: Header, row: Row) -> bool:
    heights = heights_in_row(row, len(header.names))
    for column, height in enumerate(heights):
        if height and header.names[column]:
            header.names[column] += f" [{height:g} m]"
    return any(heights)


def _spread(cells: list[str], width: int) -> list[str]:
    """Each empty cell takes the one before it, as under a merged cell."""
    spread = [cell_at(cells, column) for column in range(width)]
    for column in range(1, width):
        spread[column] = spread[column] or spread[column - 1]
    return spread


def with_units(header: Header) -> Header:
    """The header, with the next row joined to it where that holds units, heights or more names."""
    if header.rows and _join_heights(header, header.rows[0]):
        header.first_data_line = header.rows[0].line + 1
    below = header.rows[0].cells if header.rows else []
    if is_data(below) or below == header.written or (below and below[0].startswith("# ")):
        return header
    if sum(map(_is_subheading, below)) > 1:
        groups = _spread(header.names, max(len(below), len(header.names)))
        header.names = [
            f"{group} {cell}" if _is_subheading(cell := cell_at(below, column)) else own
            for column, (group, own) in enumerate(zip_longest(groups, header.names, fillvalue=""))
        ]
        header.first_data_line = header.rows[0].line + 1
        return with_units(header)
    if any(speed_unit_in(cell) or zone_in(cell) for cell in below):
        join_row_below(header)
        if header.rows and _join_heights(header, header.rows[0]):
            header.first_data_line = header.rows[0].line + 1
    return header


def _is_subheading(cell: str) -> bool:
    named = role_of(cell) in ("speed", "gust", "direction") and bool(words(cell))
    return named or is_statistic(cell)


def join_row_below(header: Header) -> None:
    """Add the next row's cells, which are units, to the names."""
    below, *rest = header.rows
    header.names = [
        f"{name} [{unit}]" if name and (unit := cell_at(below.cells, column)) else name
        for column, name in enumerate(header.names)
    ]
    header.first_data_line = rest[0].line if rest else below.line + 1
