"""The sheets of a workbook as rows of text."""

import datetime as dt
import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import pairwise
from typing import Any

from python_calamine import CalamineWorkbook

from stations.readers.files import limits
from stations.readers.files.sources import Source
from windsite.core.messages import Refusal

_EXCEL_DAY_ZERO = dt.datetime(1899, 12, 31)
_CELL_ADDRESS = re.compile(rb' r="([A-Z]{1,3})(\d{1,9})"')
_SHEET_EXTENT = re.compile(rb'(dimension ref=")[^"]*')
_ROW_EXTENT = re.compile(rb"(<(?:\w+:)?row)\b[^>/]*")
WIDEST_GAP = 1000  # empty rows, and a tenth as many columns, that are loaded as they stand


def read_sheets(source: Source) -> dict[str, list[list[object]]]:
    """Each sheet's cells by its name, the first row being row 1."""
    content = source.read_bytes(limits.WORKBOOK_BYTES)
    with _damage_refused():
        lines: dict[int, int] = {}
        if content.startswith(b"PK"):
            content, lines = _closed_up(content)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = (workbook.get_sheet_by_name(name) for name in workbook.sheet_names)
        return {
            sheet.name: _on_their_lines(sheet.to_python(skip_empty_area=False), lines)
            for sheet in sheets
        }


def cell_text(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.15g}"
    if isinstance(value, dt.datetime) and value.year <= 1900:  # a time of 24:00 or later
        value -= _EXCEL_DAY_ZERO
    if isinstance(value, dt.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return str(value)


def _closed_up(content: bytes) -> tuple[bytes, dict[int, int]]:
    """The workbook without wide empty gaps, and the line that each row then came from.

    A sheet is loaded as a full rectangle, so one far cell could exhaust the memory.
    """
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        sheets = {n: _extent(archive, n) for n in archive.namelist() if "worksheets/" in n}
        rows = _without_gaps(set().union(*(used for used, _ in sheets.values())), WIDEST_GAP)
        columns = _without_gaps(
            set().union(*(used for _, used in sheets.values())), WIDEST_GAP // 10
        )
        limits.check_columns(max(columns.values(), default=0))
        spans = (rows[max(down)] * columns[max(across)] for down, across in sheets.values() if down)
        if sum(spans) > limits.SHEET_CELLS:
            raise Refusal(
                "The workbook spans more cells than the limit of %(limit)d. Save it as CSV.",
                limit=limits.SHEET_CELLS,
            )
        if all(old == new for places in (rows, columns) for old, new in places.items()):
            return content, {}

        def moved(address: re.Match[bytes]) -> bytes:
            letters = _column_letters(columns[_column_number(address[1])])
            return b' r="%s%d"' % (letters, rows[int(address[2])])

        closed = io.BytesIO()
        with zipfile.ZipFile(closed, "w") as copy:
            for name in archive.namelist():
                part = archive.read(name)
                if name in sheets:  # the cells' own addresses are enough
                    part = _SHEET_EXTENT.sub(rb"\g<1>A1", part)
                    part = _CELL_ADDRESS.sub(moved, _ROW_EXTENT.sub(rb"\1", part))
                copy.writestr(name, part)
    return closed.getvalue(), {new: old for old, new in rows.items()}


def _extent(archive: zipfile.ZipFile, name: str) -> tuple[set[int], set[int]]:
    """The rows and the columns of a sheet that have cells."""
    numbers: set[bytes] = set()
    letters: set[bytes] = set()
    with archive.open(name) as sheet:
        tail = b""
        while piece := sheet.read(limits.MEGABYTE):
            if addresses := _CELL_ADDRESS.findall(tail + piece):
                across, down = zip(*addresses, strict=True)
                letters.update(across)
                numbers.update(down)
            tail = piece[-20:]
            limits.check_lines(len(numbers))
    return set(map(int, numbers)), set(map(_column_number, letters))


def _without_gaps(used: set[int], widest: int) -> dict[int, int]:
    places = {0: 0}
    for before, number in pairwise(sorted(used | {0})):
        places[number] = places[before] + (number - before if number - before <= widest else 2)
    return places


def _on_their_lines(rows: list[Any], lines: dict[int, int]) -> list[list[object]]:
    if not (lines and rows):
        return rows
    placed: list[list[object]] = [[]] * min(lines[len(rows)], limits.LINES)
    for number, cells in enumerate(rows, 1):
        if number in lines:
            placed[min(lines[number], len(placed)) - 1] = cells
    return placed


def _column_letters(number: int) -> bytes:
    before, last = divmod(number - 1, 26)
    return (_column_letters(before) if before else b"") + bytes([65 + last])


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


@contextmanager
def _damage_refused() -> Iterator[None]:
    try:
        yield
    except (Refusal, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in the library's Rust is not an Exception
        raise Refusal(
            "The workbook is damaged or has a password (%(cause)s). "
            "Open it and save it again, as .xlsx or CSV.",
            cause=str(error),
        ) from error
