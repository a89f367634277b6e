"""Opening a set of climate files, and reading a column of text as numbers."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from itertools import islice
from pathlib import Path, PurePosixPath
from typing import IO, NamedTuple

import numpy as np

from stations.readers.files import limits
from stations.readers.files.numbers import is_missing, is_number, parse_number
from stations.readers.files.sources import Source, open_sources
from stations.readers.files.text import excerpt
from stations.records import Floats
from windsite.core.messages import Refusal

MISSING_CODES = (-999, -999.9, -999.99, -9999, -9999.9, -99999)
FILL_VALUES_FROM = 1e19  # climate models write 1e20 or 9.97e36 for none


class Member(NamedTuple):
    folder: str
    source: Source
    path: Path | None = None  # of a file that is not packed

    @property
    def suffix(self) -> str:
        return PurePosixPath(self.source.name).suffix.lower()


def members_of(path: Path, name: str | None = None) -> list[Member]:
    """The files of a folder or an archive, each with the folder that it came from."""
    if path.is_dir():
        return _in_folder(path)
    stem = PurePosixPath(name or path.name).stem
    return [Member(source.folder or stem, source) for source in open_sources(path, name)]


def _in_folder(folder: Path) -> list[Member]:
    paths = list(islice(folder.rglob("*"), limits.PACKED_FILES + 1))
    if len(paths) > limits.PACKED_FILES:
        raise Refusal(
            "The folder holds more than %(limit)d files. Give the folder of one set.",
            limit=limits.PACKED_FILES,
        )
    return [
        Member(
            "/".join([folder.resolve().name, *file.relative_to(folder).parent.parts]),
            Source(file.name, file.stat().st_size, partial(_open, file)),
            file,
        )
        for file in sorted(paths)
        if file.is_file() and not file.name.startswith(".")
    ]


def _open(file: Path) -> IO[bytes]:
    return file.open("rb")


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
    """Return whether a column holds remarks or names rather than values."""
    filled = [cell for cell in cells if not is_missing(cell)]
    return 2 * sum(map(is_number, filled)) < len(filled)
