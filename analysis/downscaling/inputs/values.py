"""A column of text as numbers."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from stations.readers.files.numbers import is_missing, is_number, parse_number
from stations.readers.files.text import excerpt
from stations.records import Floats
from windsite.core.messages import Refusal

MISSING_CODES = (-999, -999.9, -999.99, -9999, -9999.9, -99999)
FILL_VALUES_FROM = 1e19  # climate models write 1e20 or 9.97e36 for none


def numbers_of(
    cells: Sequence[str], lines: Sequence[int], name: str, decimal: str | None = None
) -> Floats:
    """NaN is missing. Anything else that is no number is refused: no day may go astray."""
    values = None
    if decimal != ",":  # or else 5.600 is in the thousands
        with suppress(ValueError):
            values = np.array(cells, float)
    if values is None:
        values = np.array([parse_number(cell, decimal) for cell in cells])
        for row in np.flatnonzero(np.isnan(values)).tolist():
            if not is_missing(cells[row]):
                raise Refusal(
                    "Line %(line)d of “%(name)s” holds “%(text)s”, which is not a number. "
                    "Correct it, or write -999 for a missing value.",
                    line=lines[row],
                    name=name,
                    text=excerpt(cells[row], 40),
                )
    missing = np.isin(values, MISSING_CODES) | (np.abs(values) >= FILL_VALUES_FROM)
    return np.where(missing, np.nan, values)


def is_text(cells: Sequence[str]) -> bool:
    """Whether a column holds remarks or names rather than values."""
    filled = [cell for cell in cells if not is_missing(cell)]
    return 2 * sum(map(is_number, filled)) < len(filled)
