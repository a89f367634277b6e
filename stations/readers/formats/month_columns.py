"""Monthly means as climate tables print them: a row for each year and a column for each month."""

import re
from collections.abc import Iterator

from stations.messages import Refusal
from stations.readers.cells import Chunk, Row, cell_at, in_groups
from stations.readers.columns import Header, header_at
from stations.readers.dates import month_number
from stations.readers.formats.plain import stated_unit
from stations.readers.headers import role_of
from stations.readers.layout import Layout
from stations.readers.readings import read_layout
from stations.readers.tables import Table
from stations.readers.text import clean, fold
from stations.readers.types import NoWind, ReadingOptions, WindFile

_COLUMNS = {"station": 0, "year": 1, "month": 2, "speed": 3}


def read(table: Table, options: ReadingOptions) -> WindFile | None:
    found = (i for i, row in enumerate(table.head[:50]) if len(_months(row.cells)) == 12)
    if (index := next(found, None)) is None:
        return None
    header = header_at(table, index)
    # The columns name no quantity, so a title or the person must say that this is the mean wind.
    roles = {role_of(title) for title in header.titles}
    if "gust" in roles or not (
        options.unit or re.search("wind|باد", fold(" ".join(header.titles)))
    ):
        raise NoWind(
            "The table has a column for each month, but does not say that it holds mean wind "
            "speeds. Put a title above it, such as “Mean wind speed (m/s)”."
        )
    unit = stated_unit(header, _months(header.names)[1], options)
    layout = Layout("table of months", lambda: _chunks(header), unit, notes=header.notes)
    layout.kind = "monthly_means"
    return read_layout(layout, options)


def _months(names: list[str]) -> dict[int, int]:
    """Each month's column."""
    return {month: column for column, name in enumerate(names) if (month := month_number(name))}


def _chunks(header: Header) -> Iterator[Chunk]:
    for rows in in_groups(_one_a_month(header)):
        yield Chunk.of(rows, _COLUMNS, 1.0)


def _one_a_month(header: Header) -> Iterator[Row]:
    months, year_column = _months(header.names), (header.with_role("year") or [0])[0]
    stations = header.with_role("station") + header.with_role("name")
    seen: set[tuple[str, str]] = set()
    for row in header.table.rows():
        year = clean(cell_at(row.cells, year_column))
        if row.line < header.first_data_line or not year[:1].isdigit():
            continue  # a title, or a row of means
        station = cell_at(row.cells, stations[0]) if stations else ""
        # Between spaces an empty month leaves no trace, and the later ones would move up.
        if (station, year) in seen or len(row.cells) <= max(months.values()):
            raise Refusal(
                "Line %(line)d repeats a year or lacks some months. Keep one table to a file, "
                "and write - for a missing month.",
                line=row.line,
            )
        seen.add((station, year))
        for month, column in months.items():
            yield Row(row.line, [station, year, str(month), row.cells[column]])
