"""Monthly means as climate tables print them: a row for each year and a column for each month."""

import re
from collections.abc import Iterator
from functools import partial

from stations.readers.files.cells import Chunk, Row, cell_at, in_groups
from stations.readers.files.tables import Table
from stations.readers.files.text import clean, fold, station_label
from stations.readers.formats.plain import stated_unit
from stations.readers.times.dates import month_number
from stations.readers.types import NoWind, ReadingOptions, WindFile
from stations.readers.units import scale_in, settle_unit, speed_unit_in
from stations.readers.wind.columns import Header, header_at, is_data
from stations.readers.wind.headers import role_of
from stations.readers.wind.layout import Layout
from stations.readers.wind.readings import read_layout
from stations.readers.wind.stacked import StackedQuantity, choose_speed
from windsite.core.messages import Refusal

_COLUMNS = {"station": 0, "year": 1, "month": 2, "speed": 3}
_NOT_SPEED = re.compile(
    r"direction|\b(?:days|number of|percent\w*|frequency|temp\w*|precip\w*|rain\w*|humidity"
    r"|pressure|power|energy)\b|سمت|جهت|تعداد|درصد|فراوانی|دما|بارش|بارندگی|رطوبت|فشار|توان"
)
_YEAR = re.compile(r"(\d{4})(?: ?[-/] ?(\d\d|\d{4}))?")


def read(table: Table, options: ReadingOptions) -> WindFile | None:
    header_rows = (i for i, row in enumerate(table.head[:50]) if len(_months(row.cells)) == 12)
    if (index := next(header_rows, None)) is None:
        return None
    header = header_at(table, index)
    corner = header.with_role("speed")
    series = _stacked_speed(header, options)
    if not series.label:
        _refuse_other_quantities(header, options)
    if own_unit := speed_unit_in(series.label):
        unit = settle_unit(own_unit, options.unit)
    else:
        unit = stated_unit(header, corner[0] if corner else _months(header.names)[1], options)
    chunks = partial(_chunks, header, series.label)
    layout = Layout("table of months", chunks, unit, kind="monthly_means", notes=header.notes)
    layout.speed_scale = scale_in(header.names[corner[0]]) if corner else 1.0
    layout.height = series.height or header.height(corner[0] if corner else 0)
    return read_layout(layout, options)


def _stacked_speed(header: Header, options: ReadingOptions) -> StackedQuantity:
    """NASA POWER gives a block of years for each parameter."""
    if not (columns := header.with_role("quantity")):
        return StackedQuantity()
    below = (row for row in header.table.rows() if row.line >= header.first_data_line)
    rows = (list(map(clean, row.cells)) for row in below)
    labels = dict.fromkeys(cell_at(cells, columns[0]) for cells in rows if is_data(cells))
    return choose_speed(
        [StackedQuantity(label) for label in labels if label], header.titles, options
    )


def _refuse_other_quantities(header: Header, options: ReadingOptions) -> None:
    """The columns name no quantity, so a title or the person must say that it is the mean wind."""
    table, corner = header.table, header.with_role("speed")
    titles = header.titles + [header.names[column] for column in corner]
    sheet = [table.title] if table.title != table.file_name else []
    labels = [
        cell
        for row in header.rows
        if any(map(_YEAR.fullmatch, row.cells[:3]))
        for cell in row.cells[:3]
    ]
    of_wind = [title for title in titles + sheet if re.search("wind|باد", fold(title))]
    other = (_NOT_SPEED.search(fold(title)) for title in of_wind[-1:] or titles + sheet)
    peaks = (role_of(text) == "gust" for text in titles + sheet + labels)
    if any(other) or any(peaks) or not (options.unit or of_wind or corner):
        raise NoWind(
            "The table has a column for each month, but does not say that it holds mean wind "
            "speeds. Put a title above it, such as “Mean wind speed (m/s)”."
        )


def _months(names: list[str]) -> dict[int, int]:
    """Each month's column, in the order of the table."""
    if "year" in map(role_of, names[:3]) and set(map(str, range(1, 13))) == {
        name.lstrip("0") for name in names if name.isdigit()
    }:
        return {int(name): column for column, name in enumerate(names) if name.isdigit()}
    return {month: column for column, name in enumerate(names) if (month := month_number(name))}


def _years(label: str, months: list[int], line: int) -> dict[int, str]:
    """Each month's year. A water year, such as 1384-85, runs on into the next."""
    span = _YEAR.fullmatch(station_label(label))
    first = months[0] if months[1] == months[0] % 12 + 1 else months[-1]  # or right to left
    if first == 1:
        # A span of years heads a row of their means.
        return {} if span and span[2] else dict.fromkeys(months, label)
    if not (span and span[2] and str(int(span[1]) + 1).endswith(span[2])):
        raise Refusal(
            "The months run over two years, but line %(line)d does not name both. "
            "Write them as 2005-06.",
            line=line,
        )
    return {month: str(int(span[1]) + (month < first)) for month in months}


def _chunks(header: Header, label: str) -> Iterator[Chunk]:
    for rows in in_groups(_one_a_month(header, label)):
        yield Chunk.of(rows, _COLUMNS, 1.0)


def _one_a_month(header: Header, label: str) -> Iterator[Row]:
    months, year_column = _months(header.names), (header.with_role("year") or [0])[0]
    stations = header.with_role("station") + header.with_role("name")
    seen: set[tuple[str, str]] = set()
    for row in header.table.rows():
        year = clean(cell_at(row.cells, year_column))
        if row.line < header.first_data_line or not year[:1].isdigit():
            continue  # a title, or a row of means
        if label and label not in map(clean, row.cells):
            continue
        station = cell_at(row.cells, stations[0]) if stations else ""
        # Between spaces an empty month leaves no trace, and the later ones would move up.
        if (station, year) in seen or len(row.cells) <= max(months.values()):
            raise Refusal(
                "Line %(line)d repeats a year or lacks some months. Keep one table to a file, "
                "and write - for a missing month.",
                line=row.line,
            )
        seen.add((station, year))
        for month, own_year in _years(year, list(months), row.line).items():
            yield Row(row.line, [station, own_year, str(month), row.cells[months[month]]])
