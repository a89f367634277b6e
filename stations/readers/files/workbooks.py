"""The sheets of a workbook as rows of text."""

import datetime as dt
import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager

from python_calamine import CalamineWorkbook

from stations.readers.files import limits
from stations.readers.files.sources import Source
from windsite.core.messages import Refusal

_EXCEL_DAY_ZERO = dt.datetime(1899, 12, 31)
_CELL_ADDRESS = re.compile(rb' r="([A-Z]{1,3})(\d{1,9})"')


def read_sheets(source: Source) -> dict[str, list[list[object]]]:
    """Each sheet's cells by its name, the first row being row 1."""
    content = source.read_bytes(limits.WORKBOOK_BYTES)
    with _damage_refused():
        if content.startswith(b"PK"):
            _check_extent(content)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        return {
            name: list(workbook.get_sheet_by_name(name).to_python(skip_empty_area=False))  # type: ignore[arg-type]
            for name in workbook.sheet_names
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


def _check_extent(content: bytes) -> None:
    """A sheet is loaded as a full rectangle, so one far cell could exhaust the memory."""
    cells = 0
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        for name in archive.namelist():
            if "worksheets/" not in name:
                continue
            rows = columns = 0
            with archive.open(name) as sheet:
                tail = b""
                while piece := sheet.read(limits.MEGABYTE):
                    if addresses := _CELL_ADDRESS.findall(tail + piece):
                        letters, numbers = map(set, zip(*addresses, strict=True))
                        columns = max(columns, *map(_column_number, letters))
                        rows = max(rows, *map(int, numbers))
                    tail = piece[-20:]
            limits.check_columns(columns)
            cells += rows * columns
            if cells > limits.SHEET_CELLS:
                raise Refusal(
                    "The workbook spans more cells than the limit of %(limit)d. Save it as CSV.",
                    limit=limits.SHEET_CELLS,
                )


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
