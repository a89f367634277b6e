"""NOAA's Global Summary of the Day, as `.op` text or CSV. WDSP is the day's mean, in knots."""

import re
from dataclasses import replace

from stations.readers.files.cells import Cells, rewritten, with_cells
from stations.readers.files.tables import Table
from stations.readers.files.text import clean
from stations.readers.formats.base import Report, Reports, known_layout, report_chunks
from stations.readers.types import ReadingOptions, WindFile
from stations.readers.units import settle_unit
from stations.readers.wind.columns import header_with
from stations.readers.wind.layout import Layout
from stations.readers.wind.readings import read_layout
from windsite.core.messages import message

_HEADER = re.compile(r"STN-+ WBAN YEARMODA .*WDSP")
# Five means come before the wind's, each with its count of observations.
_RECORD = re.compile(r"(\w{6}) (\d{1,5}) (\d{8})(?: \S+ \d\d?){5} (\S+) \d\d? ")
_NOT_A_RECORD = message("The line is not a whole GSOD record.")


def read(table: Table, options: ReadingOptions) -> WindFile | None:
    if any(_HEADER.match(clean(line)) for line in table.head_lines[:20]):
        chunks = report_chunks(lambda: _reports(table))
        layout = Layout("GSOD", chunks, settle_unit("kt", options.unit))
    elif header := header_with(table, "STATION", "DATE", "WDSP", "WDSP_ATTRIBUTES|MXSPD"):
        names = {"station": "STATION", "name": "NAME", "date": "DATE", "speed": "WDSP"}
        layout = known_layout("GSOD", header, options, "kt", **names)
        layout.chunks = with_cells(layout.chunks, _with_leading_zeros)
    else:
        return None
    return read_layout(replace(layout, kind="daily_means"), options)


def _reports(table: Table) -> Reports:
    for line in table.lines():
        text = clean(line.text)
        if record := _RECORD.match(text):
            yield line, Report(f"{record[1]}-{record[2]:0>5}", record[3], "00:00", record[4])
        elif text[:1].isdigit():
            yield line, Report(fault=_NOT_A_RECORD)


def _with_leading_zeros(cells: Cells) -> Cells:
    return {"station": rewritten(cells["station"], lambda cell: cell and clean(cell).zfill(11))}
