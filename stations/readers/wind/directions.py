"""What a column of directions is written in. A wrong rose is worse than none."""

import math
from collections import Counter
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from stations.readers.files.cells import Cells, each_distinct
from stations.readers.files.numbers import is_missing, parse_number
from stations.readers.files.text import excerpt
from stations.readers.options import DIRECTION_UNITS
from stations.readers.types import UnclearDirections
from stations.readers.wind.layout import Layout
from stations.readers.wind.wind_cells import MISSING_CODES, parse_direction
from windsite.core.messages import Message, message

MANY_UNREAD = 0.1  # of the directions: the rest would then make a lopsided rose
FEWEST_TO_TELL = 6  # windy rows whose directions all stay below 37
FEWEST_FRACTIONS_TO_TELL = 200  # since a logger's steady northerly looks the same


class Scale(NamedTuple):
    """Degrees = (number − north) × step. With a step of NaN, no direction is read."""

    step: float = 1.0
    north: float = 0.0


def direction_scale(cells: Cells, layout: Layout, asked: str | None) -> Scale:
    """Return the directions' unit, from the option, the format or the first rows' values."""
    if "direction" not in cells:
        return Scale()
    windy = cells["direction"].filter(each_distinct(cells["speed"], parse_number) > 0)
    written = _counted(windy)
    unread = unread_directions(windy)
    if unread.total() > max(MANY_UNREAD * written.total(), 2):
        layout.notes.append(
            message(
                "Many directions, such as “%(text)s”, cannot be read, so all were left out. Write "
                "them as degrees from 0 to 360, or name another column with --direction-column.",
                text=excerpt(unread.most_common(1)[0][0], 40),
            )
        )
        return Scale(math.nan)
    if asked:
        return Scale(*DIRECTION_UNITS[asked])
    if layout.direction_scale:
        return Scale(layout.direction_scale)
    if is_in_tens(codes := direction_codes(cells)):
        note = message("Directions run up to 36, so they were read as tens of degrees.")
        layout.notes.append(note)
        return Scale(10)
    if codes and max(codes) <= 36 and any(code % 10 for code in codes):
        _doubt_degrees(codes, written.total(), layout.notes)
    return Scale()


def _doubt_degrees(codes: set[float], rows: int, notes: list[Message]) -> None:
    has_a_unit = all(code.is_integer() for code in codes) or max(codes) <= round(math.tau, 1)
    if len(codes) > 2 and rows >= (FEWEST_TO_TELL if has_a_unit else FEWEST_FRACTIONS_TO_TELL):
        raise UnclearDirections(
            "No direction is above %(highest)g, so they may be sector numbers, tens of degrees or "
            "radians. Say which with --direction-unit, or name another column with "
            "--direction-column.",
            highest=max(codes),
        )
    notes.append(
        message(
            "No direction is above %(highest)g, yet they were read as degrees. If they are not, "
            "give --direction-unit.",
            highest=max(codes),
        )
    )


def direction_codes(cells: Cells) -> set[float]:
    codes = {parse_number(cell) for cell in cells["direction"].unique().to_pylist()}
    return {code for code in codes if 0 < code <= 360 and code != 99}


def is_in_tens(codes: set[float]) -> bool:
    return len(codes) >= 10 and 30 < max(codes) <= 36 and all(code.is_integer() for code in codes)


def unread_directions(cells: pa.Array) -> Counter[str]:
    """The cells that say something, but no direction."""
    written = _counted(cells)
    return Counter({c: count for c, count in written.items() if np.isnan(parse_direction(c))})


def _counted(cells: pa.Array) -> Counter[str]:
    counts = ((each["values"], each["counts"]) for each in cells.value_counts().to_pylist())
    return Counter(
        {c: n for c, n in counts if not is_missing(c) and parse_number(c) not in MISSING_CODES}
    )
