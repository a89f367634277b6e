"""A text file or a sheet, seen as a table of cells."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.csv

from stations.readers.files import limits
from stations.readers.files.cells import Chunk, Row, in_groups
from stations.readers.files.delimited import (
    SPACE,
    WIDE_SPACE,
    find_separator,
    packed_separator,
    split_line,
    split_rows,
)
from stations.readers.files.netcdf import Place, is_netcdf, read_series
from stations.readers.files.sources import Block, Source, open_sources
from stations.readers.files.text import clean
from stations.readers.files.workbooks import cell_text, read_sheets
from windsite.core.messages import Refusal, message

_HEAD_CHARACTERS = 200_000
ROW_CELLS = 8  # a row takes the memory of so many cells
_QUOTED_LINE = re.compile(r'^"((?:[^"\n]|"")*)"$', re.MULTILINE)
_TOO_MANY_CELLS = message("The row has more cells than the header.")
_TOO_FEW_CELLS = message("The row is cut short.")


class Line(NamedTuple):
    number: int
    text: str
    progress: float


class Table(ABC):
    file_name: str
    title: str  # the sheet's name, or else the file's
    cells_held = 0
    encoding: str | None = None  # of a text file

    @property
    @abstractmethod
    def head_lines(self) -> list[str]:
        """The first lines, as they stand."""

    @property
    @abstractmethod
    def head(self) -> list[Row]:
        """The first rows that are not blank, with cleaned cells."""

    @abstractmethod
    def lines(self) -> Iterator[Line]:
        """Every line, for formats that are not made of cells."""

    @abstractmethod
    def rows(self) -> Iterator[Row]: ...

    @abstractmethod
    def chunks(self, first_line: int, width: int, columns: Mapping[str, int]) -> Iterator[Chunk]:
        """The rows from `first_line` on, under a header of `width` cells."""

    def small_rows(self, limit: int) -> list[Row]:
        """Return up to `limit` rows that are not blank, with cleaned cells."""
        rows: list[Row] = []
        for row in self.rows():
            if any(cells := [clean(cell) for cell in row.cells]):
                limits.check_columns(len(cells))
                rows.append(Row(row.line, cells))
                if len(rows) == limit:
                    break
        return rows


class TextTable(Table):
    def __init__(self, source: Source) -> None:
        self.source = source
        self.file_name = self.title = source.name
        self.encoding = source.encoding

    @cached_property
    def head_lines(self) -> list[str]:
        lines = self._written_head
        return [_unquoted(line) for line in lines] if self._is_one_column else lines

    @cached_property
    def _is_one_column(self) -> bool:
        """Whether a spreadsheet took each line for one cell, and saved it in quotes."""
        lines = [line for line in self._written_head if line.strip()]
        quoted = [_unquoted(line) for line in lines if _QUOTED_LINE.fullmatch(line)]
        return 2 * len(quoted) > len(lines) and packed_separator(quoted) is not None

    def _blocks(self) -> Iterator[Block]:
        for block in self.source.blocks():
            yield block._replace(text=_unquoted(block.text)) if self._is_one_column else block

    @cached_property
    def _written_head(self) -> list[str]:
        lines: list[str] = []
        for block in self.source.blocks(_HEAD_CHARACTERS):
            lines += _lines(block)
            figures = next((n for n, line in enumerate(lines) if line[:1].isdigit()), None)
            if len(lines) >= (limits.LONGEST_PREAMBLE if figures is None else _head_size(figures)):
                break
        return lines[: _head_size(figures or 0)] if lines else []

    @cached_property
    def separator(self) -> str:
        return find_separator(self.head_lines)

    @cached_property
    def head(self) -> list[Row]:
        rows = list(split_rows(self.head_lines, 1, self.separator))
        limits.check_columns(max((len(row.cells) for row in rows), default=0))
        cleaned = (Row(row.line, [*map(clean, row.cells)]) for row in rows)
        return [row for row in cleaned if any(row.cells)]

    def lines(self) -> Iterator[Line]:
        for block in self._blocks():
            for number, text in enumerate(_lines(block), block.first_line):
                yield Line(number, text, block.progress)

    def rows(self) -> Iterator[Row]:
        for block in self._blocks():
            yield from split_rows(_lines(block), block.first_line, self.separator)

    def chunks(self, first_line: int, width: int, columns: Mapping[str, int]) -> Iterator[Chunk]:
        for block in self._blocks():
            if (skip := first_line - block.first_line) > 0:
                *skipped, rest = block.text.split("\n", skip)
                text = rest if len(skipped) == skip else ""
                block = block._replace(first_line=first_line, text=text)
            if not block.text:
                continue
            if chunk := self._regular_chunk(block, width, columns):
                yield chunk
                continue
            split = split_rows(_lines(block), block.first_line, self.separator)
            for rows in in_groups(row for row in split if any(row.cells)):
                fitted = [self._fitted(row, width, row.line == block.last_line) for row in rows]
                yield Chunk.of(fitted, columns, block.progress)

    def _regular_chunk(self, block: Block, width: int, columns: Mapping[str, int]) -> Chunk | None:
        """The fast way, for a block in which every line is a row as wide as the header."""
        if self.separator not in "\t;|," or f'{self.separator} "' in block.text:
            return None
        count = block.last_line - block.first_line + (not block.text.endswith("\n"))
        names = [str(column) for column in range(width)]
        wanted = {names[column]: pa.string() for column in columns.values()}
        try:
            table = pyarrow.csv.read_csv(
                pa.BufferReader(block.text.encode()),
                pyarrow.csv.ReadOptions(column_names=names, use_threads=False, block_size=1 << 23),
                pyarrow.csv.ParseOptions(delimiter=self.separator, ignore_empty_lines=False),
                pyarrow.csv.ConvertOptions(column_types=wanted, include_columns=list(wanted)),
            )
        except pa.ArrowInvalid:
            return None
        if len(table) != count:
            return None
        lines: list[str] = []

        def whole_row(index: int) -> list[str]:
            if not lines:
                lines.extend(_lines(block))
            return split_line(lines[index], self.separator)

        cells = {role: table[names[column]].combine_chunks() for role, column in columns.items()}
        return Chunk(block.first_line + np.arange(count), cells, whole_row, {}, block.progress)

    def _fitted(self, row: Row, width: int, ends_file: bool) -> Row:
        cells = row.cells
        spaced = self.separator in (SPACE, WIDE_SPACE)
        if spaced and len(cells) > width:
            cells = re.sub(r"\t(?=\d\d?:\d\d|[AP]M\b)", " ", "\t".join(cells)).split("\t")
        if len(cells) > width and any(map(clean, cells[width:])):
            return Row(row.line, cells, _TOO_MANY_CELLS)
        # Spreadsheets drop empty cells at the end of a row. Between spaces, any may be lost.
        if len(cells) < width and (spaced or ends_file):
            return Row(row.line, cells, _TOO_FEW_CELLS)
        return Row(row.line, cells)


class SheetTable(Table):
    def __init__(self, file_name: str, title: str, values: list[list[object]]) -> None:
        self.file_name, self.title, self._length = file_name, title, len(values)
        self._rows = {line: cells for line, cells in enumerate(values, 1) if cells}
        self.cells_held = sum(map(len, values)) + ROW_CELLS * len(self._rows)
        if values and len(values[0]) == 1:
            lines = {line: cell_text(cells[0]) for line, cells in self._rows.items()}
            if separator := packed_separator([*lines.values()][: limits.HEAD_LINES]):
                self._rows = {n: list(split_line(text, separator)) for n, text in lines.items()}

    @cached_property
    def head_lines(self) -> list[str]:
        return ["\t".join(row.cells) for row in self.head]

    @cached_property
    def head(self) -> list[Row]:
        return self.small_rows(limits.HEAD_LINES)

    def lines(self) -> Iterator[Line]:
        for row in self.rows():
            yield Line(row.line, "\t".join(row.cells), row.line / self._length)

    def rows(self) -> Iterator[Row]:
        for line, values in self._rows.items():
            yield Row(line, [cell_text(value) for value in values])

    def chunks(self, first_line: int, width: int, columns: Mapping[str, int]) -> Iterator[Chunk]:
        for rows in in_groups(row for row in self.rows() if row.line >= first_line):
            yield Chunk.of(rows, columns, rows[-1].line / self._length)


def tables_of(source: Source, place: Place | None = None) -> list[Table]:
    if source.is_workbook:
        return [SheetTable(source.name, *sheet) for sheet in read_sheets(source).items()]
    if is_netcdf(source):
        return [SheetTable(source.name, source.name, read_series(source, place))]
    source.check_extent()
    return [TextTable(source)]


def open_tables(
    path: Path, name: str | None = None, place: Place | None = None, encoding: str | None = None
) -> list[Table]:
    """Every sheet and packed file of a file."""
    tables: list[Table] = []
    cells = 0
    for source in open_sources(path, name, encoding):
        own = tables_of(source, place)
        tables += own
        # Sheets and series are held in memory, so their limit is for all of an archive's together.
        cells += sum(table.cells_held for table in own)
        if cells and len(tables) > len(own) and cells > (limit := _most_cells(source)):
            raise Refusal(
                "The archive's sheets or series have over %(limit)d cells in all. Split it.",
                limit=limit,
            )
    return tables


def _most_cells(source: Source) -> int:
    return limits.NETCDF_VALUES if is_netcdf(source) else limits.SHEET_CELLS


def _head_size(first_figures: int) -> int:
    """How many lines it takes to see the header and some rows, below however many settings."""
    return max(limits.HEAD_LINES, min(first_figures, limits.LONGEST_PREAMBLE) + 100)


def _unquoted(text: str) -> str:
    return _QUOTED_LINE.sub(lambda line: line[1].replace('""', '"'), text)


def _lines(block: Block) -> list[str]:
    return block.text.removesuffix("\n").split("\n")
