"""Power curves from what people upload or type."""

import io
from pathlib import Path

from analysis.turbines.curve_table import read_table
from analysis.turbines.draft import Draft
from analysis.turbines.wtg import read_wtg
from analysis.wind.power_curves import MOST_POINTS
from stations.readers.files.limits import HEAD_LINES, MEGABYTE
from stations.readers.files.sources import Source, open_sources, whole_text
from stations.readers.files.tables import tables_of
from windsite.core.messages import Refusal

LARGEST_FILE = 2 * MEGABYTE


def read_curve(path: Path) -> Draft:
    """A .wtg file, or a table as text or in a workbook, told apart by content."""
    source, *others = open_sources(path)
    if others:
        raise Refusal("The archive holds several files. Give one turbine's curve at a time.")
    return _read(source)


def parse_curve(text: str) -> Draft:
    """From pasted text, as `read_curve` does from a file."""
    content = text.encode()
    return _read(Source("", len(content), lambda: io.BytesIO(content)))


def _read(source: Source) -> Draft:
    if source.size > LARGEST_FILE:
        raise Refusal(
            "A power curve may take at most %(limit)d MB. Keep only its speeds and powers.",
            limit=LARGEST_FILE // MEGABYTE,
        )
    if not source.is_workbook and (text := whole_text(source)).lstrip().startswith("<"):
        return read_wtg(text)
    sheets = [table.small_rows(HEAD_LINES + MOST_POINTS + 1) for table in tables_of(source)]
    return read_table(max(sheets, key=len, default=[]))
