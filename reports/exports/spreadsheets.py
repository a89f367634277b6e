"""Tables as CSV files and workbooks. Numbers stay numbers, and text never becomes a formula."""

import csv
import io
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import xlsxwriter
from django.http import HttpResponse
from django.utils.translation import get_language_bidi, gettext

from reports.exports.files import Provenance, download
from reports.formatting import formats
from reports.studies import all_studies
from reports.tables.base import Cell, Column, Table, Value

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
FORMULA_SIGNS = ("=", "+", "-", "@")
# Where a semicolon or a tab is taken for the separator, a cell begins after each of them too.
INNER_FORMULA = re.compile(r"(?<=[;\t\r\n])(?=[\s\"]*[=+\-@])")
LONGEST_SHEET_NAME = 31
FIRST_ROW = 3  # of a sheet's headings, below its title, note and provenance


def csv_response(table: Table, name: str, of: Provenance | None = None) -> HttpResponse:
    """Return a table as CSV, with its provenance in further columns."""
    text, table = io.StringIO(), _with_remarks(table)
    about = (
        {gettext("Table"): table.title, **of.columns(), gettext("Note"): table.note} if of else {}
    )
    about = {heading: said for heading, said in about.items() if said}
    rows: list[list[Value]] = [[*(column.heading for column in table.columns), *about]]
    rows += [[*row, *about.values()] for row in table.values()]
    csv.writer(text).writerows([_for_csv(value) for value in row] for row in rows)
    # Excel takes a file for UTF-8 only when it starts with this mark.
    return download("\ufeff" + text.getvalue(), "text/csv; charset=utf-8", name, "csv")


def _with_remarks(table: Table) -> Table:
    """A page tags a name as provisional or out of date. A file needs a column for that."""
    remarks = [row[0].remark if isinstance(row[0], Cell) else "" for row in table.rows]
    if not any(remarks):
        return table
    rows = [[*row, remark] for row, remark in zip(table.rows, remarks, strict=True)]
    return replace(table, columns=[*table.columns, Column(gettext("Caveat"))], rows=rows)


def _for_csv(value: Value) -> Value:
    if isinstance(value, float):
        return f"{value:z.8g}"
    if not isinstance(value, str):
        return value
    text = INNER_FORMULA.sub("'", value.replace(formats.LEFT_TO_RIGHT, ""))
    risky = unicodedata.normalize("NFKC", text).lstrip().startswith(FORMULA_SIGNS)
    return f"'{text}" if risky or text.startswith(("\t", "\r")) else text


def workbook_response(
    tables: Mapping[str, Table], name: str, of: Provenance | None = None
) -> HttpResponse:
    """A sheet for each table, named by its key so that programs find it in any language."""
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        styles = {
            "title": book.add_format({"bold": True, "font_size": 13}),
            "heading": book.add_format({"bold": True, "text_wrap": True, "bottom": 1}),
            "fraction": book.add_format({"num_format": "0.00##"}),
        }
        for key, table in tables.items():
            sheet = book.add_worksheet(key[-LONGEST_SHEET_NAME:])
            _fill(sheet, _with_remarks(table), styles)
            # A study follows no chosen period or profile.
            if of and not any(key.startswith(f"{study.key}_") for study in all_studies()):
                sheet.write_string(2, 0, " | ".join(of.words()))
    return download(content.getvalue(), XLSX, name, "xlsx")


def _fill(sheet: Any, table: Table, styles: dict[str, Any]) -> None:
    if get_language_bidi():
        sheet.right_to_left()
    sheet.write_string(0, 0, table.title, styles["title"])
    sheet.write_string(1, 0, table.note)
    for place, column in enumerate(table.columns):
        sheet.write_string(FIRST_ROW, place, column.heading, styles["heading"])
        sheet.set_column(place, place, 14 if column.numeric else 28)
    for line, row in enumerate(table.values(), FIRST_ROW + 1):
        for place, value in enumerate(row):
            if isinstance(value, str):
                sheet.write_string(line, place, value)
            elif value is not None:
                sheet.write_number(line, place, value, styles["fraction"] if value % 1 else None)
    sheet.freeze_panes(FIRST_ROW + 1, 1)
