"""Windographer's text export: a plain table below lines on the site and the flags."""

import re
from dataclasses import replace

from stations.readers.files.tables import Table
from stations.readers.formats.plain import describe
from stations.readers.types import ReadingOptions, WindFile
from stations.readers.units import speed_unit_in
from stations.readers.wind.header_rows import find_header
from stations.readers.wind.readings import read_layout
from windsite.core.messages import message


def read(table: Table, options: ReadingOptions) -> WindFile | None:
    preamble = "\n".join(table.head_lines[:30]).lower()
    if not re.search(r"by windographer|calm threshold", preamble) or "date/time" not in preamble:
        return None
    # The threshold is in the unit of the speeds, which their names need not repeat.
    threshold = re.search(r"calm threshold.*", preamble)
    unit = speed_unit_in(threshold[0]) if threshold else None
    layout = describe(find_header(table, options), options, usual_unit=unit)
    marked = re.search(r"time stamps indicate the (\w+)", preamble)
    if marked and marked[1] in ("end", "middle") and not layout.mast:
        layout.notes.append(
            message("The time stamps mark the end or middle of each step. They were not moved.")
        )
    return read_layout(replace(layout, format="Windographer"), options)
