"""Tables with dates: a date on each row, or a year, month and day, and a column a variable."""

import datetime as dt
import re
from dataclasses import replace

import numpy as np

from analysis.downscaling.daily import Daily, Integers
from analysis.downscaling.inputs.description import ClimateFileOptions
from analysis.downscaling.inputs.files import is_text, numbers_of
from stations.readers.files.cells import Row, cell_at
from stations.readers.files.numbers import decimal_mark, parse_number
from stations.readers.files.sources import Source
from stations.readers.files.tables import Table, tables_of
from stations.readers.files.text import clean, excerpt, fold
from stations.readers.times import dates
from stations.readers.times.date_order import decide_order
from stations.readers.times.stamps import split_stamp
from stations.readers.units import (
    SPEED_UNITS,
    scale_in,
    settle_unit,
    speed_unit_in,
    without_speed_unit,
)
from windsite.core.messages import Refusal

SUFFIXES = (".csv", ".tsv", ".xlsx", ".xls", ".ods")
MOST_CELLS = 4_000_000
MOST_ROWS = 1_000_000

_ROLES = {
    "date": r"date ?(?:time)?|(?:valid )?time ?(?:stamp)?|تاریخ|زمان",
    "year": r"year|yr|yyyy|سال",
    "month": r"month|mon?|ماه",
    "day": r"day|dy|روز",
    "hour": r"hour|hr|ساعت",
    "other": r"lat(?:itude)?|lon(?:gitude)?|height|index|id|doy|station|model|scenario|",
}
_SPEED = re.compile(r"sfcwind|wind|speed|\bws|\bsi10|\bff\b|^value$|سرعت|باد")
_NOT_SPEED = re.compile(r"max|gust|dir|ward|جهت|سمت|بیشینه")
_SPREADSHEET_DAY_ZERO = dt.date(1899, 12, 30)


def read_table(source: Source, described: ClimateFileOptions) -> Daily:
    """Every column of values, by its header. Rows within a day are averaged."""
    table, header = _find_header(source)
    roles = [_role(cell) for cell in header.cells]
    rows = _rows(table, header)
    if len(rows) > 1 and not any(clean(cell)[:1].isdigit() for cell in rows[0].cells):
        units = rows.pop(0).cells
        names = [f"{name} ({clean(cell_at(units, i))})" for i, name in enumerate(header.cells)]
        header = Row(header.line, names)
    lines = [row.line for row in rows]

    def cells(column: int) -> list[str]:
        return [cell_at(row.cells, column) for row in rows]

    decimal = decimal_mark(cell for row in rows[:100] for cell in row.cells)
    wanted = [i for i, role in enumerate(roles) if role is None and not is_text(cells(i)[:200])]
    if not wanted:
        raise Refusal("No column beside the dates holds numbers. Check the separators.")
    columns = {
        header.cells[i]: numbers_of(cells(i), lines, header.cells[i], decimal) for i in wanted
    }
    if len(columns) < len(wanted):
        raise Refusal("Two columns have the same name. Give each variable a name of its own.")
    if "date" in roles:
        stamps = [split_stamp(cell) for cell in cells(roles.index("date"))]
    else:
        parts = zip(*(cells(roles.index(role)) for role in ("year", "month", "day")), strict=True)
        stamps = [("-".join(f"{parse_number(n):g}" for n in date), "") for date in parts]
    year, month, day = _dates([date for date, _ in stamps], lines, described.date_order)
    clocks = [cells(i) for i, role in enumerate(roles) if role in ("date", "hour")]
    times = list(zip(stamps, *clocks, strict=True))
    _refuse_conflicts(times, np.column_stack(list(columns.values())), lines)
    calendar = described.calendar or ("360" if ((month == 2) & (day == 30)).any() else "real")
    return Daily.of_dates(year, month, day, columns, calendar).refuse_if_sparse()


def read_wind(source: Source, described: ClimateFileOptions) -> Daily:
    """The column of speeds, in m/s unless its header says otherwise."""
    table = read_table(source, described)
    names = {without_speed_unit(name).strip(" _()[]"): name for name in table.columns}
    if described.variable:
        asked = fold(described.variable)
        matching = [name for key, name in names.items() if asked in (key, fold(name))]
    else:
        likely = [name for key, name in names.items() if _SPEED.search(key) or speed_unit_in(name)]
        matching = [name for name in likely if not _NOT_SPEED.search(fold(name))]
    if len(matching) != 1:
        raise Refusal(
            "Name the variable that holds the wind speed. The file has: %(names)s.",
            names=excerpt(", ".join(table.columns), 400),
        )
    unit = settle_unit(speed_unit_in(matching[0]), described.unit, usual="m/s")
    factor = SPEED_UNITS[unit] * scale_in(matching[0])
    return replace(table, columns={"speed": table[matching[0]] * factor})


def is_model_table(source: Source) -> bool:
    """Return whether it names its speeds as climate models do, which means they are in m/s."""
    first = None if source.is_workbook else next(source.blocks(2000), None)
    return first is not None and "sfcwind" in first.text.lower()


def _role(header: str) -> str | None:
    """None for a column of values."""
    name = re.sub(r"[(\[].*|\butc\b", "", fold(header).replace("_", " ")).strip(" #:")
    return next((role for role, names in _ROLES.items() if re.fullmatch(names, name)), None)


def _find_header(source: Source) -> tuple[Table, Row]:
    for table in tables_of(source):
        for row in table.head:
            roles = set(map(_role, row.cells))
            dated = "date" in roles or {"year", "month", "day"} <= roles
            if dated and None in roles and not any(cell[:1].isdigit() for cell in row.cells[:2]):
                return table, row
    raise Refusal(
        "No header names a column “date”, or columns “year”, “month” and “day”, beside the "
        "values. Add one as the first line."
    )


def _rows(table: Table, header: Row) -> list[Row]:
    width, rows = len(header.cells), []
    most = min(MOST_ROWS, MOST_CELLS // width)
    for row in table.rows():
        first = clean(cell_at(row.cells, 0))
        blank = not first and not any(map(clean, row.cells))
        repeated = first == header.cells[0] and list(map(clean, row.cells)) == header.cells
        if row.line <= header.line or blank or repeated or first.startswith(("#", "```")):
            continue
        if any(map(clean, row.cells[width:])):
            raise Refusal(
                "Line %(line)d has more cells than the header. Check its separators.", line=row.line
            )
        rows.append(row)
        if len(rows) > most:
            raise Refusal(
                "The table has more rows than the limit of %(limit)d for its width. "
                "Give daily values of one grid cell.",
                limit=most,
            )
    if not rows:
        raise Refusal("The table has a header and no rows. Export it again.")
    return rows


def _dates(texts: list[str], lines: list[int], order: str | None) -> Integers:
    """Rows of year, month and day. They may be dates that only a model has, such as 30 February."""
    distinct = set(texts)
    if all(len(text) > 4 and text[:4].isdigit() and text[4] in "-/." for text in distinct):
        order = "ymd"
    order = order or decide_order(distinct).order
    known = {text: _date(text, order) for text in distinct}
    for text, line in zip(texts, lines, strict=True):
        if known[text] is None:
            raise Refusal(
                "Line %(line)d has “%(text)s” for a date. Write it like 2031-12-25, "
                "with the year in full.",
                line=line,
                text=excerpt(text, 40),
            )
    return np.array([known[text] for text in texts]).T


def _date(text: str, order: str) -> tuple[int, int, int] | None:
    date: dt.date | None
    if re.fullmatch(r"[0-9]{5}(?:[.,][0-9]+)?", text):
        date = _SPREADSHEET_DAY_ZERO + dt.timedelta(int(text[:5]))
    else:
        # In a scenario, the year 45 may as well be 2045 as 1945.
        written = None if dates.has_short_year(text) else dates.written_date(text, order)
        if not written or max(written[1:]) > 31:
            return None
        if written[0] not in dates.JALALI_YEARS:
            return written
        date = dates.calendar_date(*written)
    return (date.year, date.month, date.day) if date else None


def _refuse_conflicts(
    times: list[tuple[object, ...]], values: np.ndarray, lines: list[int]
) -> None:
    """Several cells or runs in one table would otherwise be averaged without a word."""
    first: dict[tuple[object, ...], int] = {}
    for row, time in enumerate(times):
        earlier = first.setdefault(time, row)
        if earlier != row and not np.array_equal(values[row], values[earlier], equal_nan=True):
            raise Refusal(
                "Lines %(first)d and %(second)d have the same time and different values. "
                "Keep one grid cell and one run in a table.",
                first=lines[earlier],
                second=lines[row],
            )
