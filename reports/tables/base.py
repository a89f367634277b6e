"""A table as data, so that the page, the report, the CSV file and the workbook cannot disagree."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from math import ceil
from typing import Any

from reports.formatting import formats, labels

Value = str | float | None


@dataclass(frozen=True)
class Cell:
    """A value with what only a page can show of it."""

    value: Value
    url: str = ""
    style: str = ""  # CSS classes
    remark: str = ""  # a small tag after the value
    fills_row: bool = False  # the cells after it are left out


@dataclass(frozen=True)
class Column:
    title: str
    unit: str = ""
    show: Callable[[Any], str] = str
    term: str = ""  # the key of its explanation in the glossary
    numeric: bool = False
    scale: float = 1
    paper_title: str = ""  # for a Greek letter, which the report's font lacks
    on_paper: bool = True  # False where only the site and its files have room for it
    on_screen: bool = True  # False where only files have room for it
    in_files: Callable[[Any], Value] | None = None  # where the bare value would mislead
    group: str = ""  # a heading above its own, shared with its neighbours
    style: str = ""  # CSS classes

    @property
    def heading(self) -> str:
        return f"{self.title} ({self.unit})" if self.unit else str(self.title)

    def exported(self, cell: Cell | Value) -> Value:
        """Return what a spreadsheet gets."""
        value = self.value(cell)
        return self.in_files(value) if self.in_files and value is not None else value

    def value(self, cell: Cell | Value) -> Value:
        value = cell.value if isinstance(cell, Cell) else cell
        if value is None or not self.numeric or isinstance(value, str):
            return None if value is None else str(value)
        return value * self.scale

    def text(self, cell: Cell | Value) -> str:
        """Return what a page shows."""
        value = self.value(cell)
        if self.numeric and isinstance(value, str):  # a word in place of a figure
            return value
        return formats.ABSENT if value is None else str(self.show(value))


@dataclass(frozen=True)
class Table:
    """The first column names the rows."""

    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell | Value]]
    note: str = ""
    marked: int | None = None  # the row to stand out
    csv_url: str = ""

    def values(self) -> list[list[Value]]:
        return [
            [column.exported(cell) for column, cell in zip(self.columns, row, strict=True)]
            for row in self.rows
        ]


@dataclass(frozen=True)
class LateRows(Sequence[Sequence[Cell | Value]]):
    """A row for each item, made when it is read. A page only links to its longest tables."""

    items: Sequence[Any]
    row_of: Callable[[Any], Sequence[Cell | Value]]

    def __len__(self) -> int:
        return len(self.items)

    def __getitem__(self, index: Any) -> Any:
        items = self.items[index]
        return replace(self, items=items) if isinstance(index, slice) else self.row_of(items)


def figure(title: str, unit: str = "", places: int = 0, term: str = "") -> Column:
    return Column(title, unit, partial(formats.number, places=places), term, numeric=True)


def change(title: str, unit: str = "", places: int = 0, term: str = "") -> Column:
    return Column(title, unit, partial(formats.signed, places=places), term, numeric=True)


def exact(title: str, unit: str = "", term: str = "") -> Column:
    """Years, heights and directions."""
    return Column(title, unit, formats.plain, term, numeric=True)


def share(title: str, places: int = 0, term: str = "", signed: bool = False) -> Column:
    """Takes 0 to 1, and gives per cent."""
    show = partial(formats.signed if signed else formats.number, places=places)
    return Column(title, formats.digits("0%")[1:], show, term, numeric=True, scale=100)


def probability(title: str, term: str = "") -> Column:
    return Column(title, "", formats.p_value, term, numeric=True)


def off_paper(column: Column) -> Column:
    return replace(column, on_paper=False)


def badge(resource_class: str | None) -> Cell | None:
    if not resource_class:
        return None
    return Cell(str(labels.CLASSES[resource_class]), style=f"badge {resource_class}")


def attributes(source: object, names: str) -> list[Any]:
    """The attributes named in a space-separated list, all None if there is no source."""
    return [None if source is None else getattr(source, name) for name in names.split()]


def in_parts(items: Sequence[Any], most: int) -> list[Sequence[Any]]:
    """Split items into even parts of at most so many."""
    size = ceil(len(items) / ceil(len(items) / most)) if items else 1
    return [items[start : start + size] for start in range(0, len(items), size)]


def in_pages(table: Table, most: int) -> list[Table]:
    """Split a long table into several of at most so many rows, which each fit a page."""
    return [replace(table, rows=rows) for rows in in_parts(table.rows, most)]
