"""Rows of text cells, as every format hands them on to be parsed."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from windsite.core.messages import Message

CHUNK_ROWS = 20_000

Cells = Mapping[str, pa.Array]  # columns by their role


class Row(NamedTuple):
    line: int
    cells: list[str]
    fault: Message | None = None  # why its cells cannot be trusted to be in their columns


@dataclass(frozen=True)
class Chunk:
    """Some consecutive rows: the wanted columns by their role, and each whole row on demand."""

    lines: NDArray[np.int64]
    cells: dict[str, pa.Array]
    whole_row: Callable[[int], list[str]]
    faults: dict[int, Message]
    progress: float

    def __len__(self) -> int:
        return len(self.lines)

    def only(self, kept: NDArray[np.bool_]) -> "Chunk":
        places = np.flatnonzero(kept).tolist()
        return Chunk(
            self.lines[kept],
            {role: cells.filter(kept) for role, cells in self.cells.items()},
            lambda index: self.whole_row(places[index]),
            {new: self.faults[old] for new, old in enumerate(places) if old in self.faults},
            self.progress,
        )

    @classmethod
    def of(cls, rows: Sequence[Row], columns: Mapping[str, int], progress: float) -> "Chunk":
        return cls(
            np.array([row.line for row in rows], np.int64),
            {
                role: pa.array([cell_at(row.cells, column) for row in rows], pa.string())
                for role, column in columns.items()
            },
            lambda index: rows[index].cells,
            {index: row.fault for index, row in enumerate(rows) if row.fault},
            progress,
        )


Chunks = Callable[[], Iterator[Chunk]]  # each call reads the file from its start


def cell_at(cells: Sequence[str], column: int) -> str:
    return cells[column] if column < len(cells) else ""


def in_groups(rows: Iterable[Row]) -> Iterator[list[Row]]:
    remaining = iter(rows)
    while group := list(islice(remaining, CHUNK_ROWS)):
        yield group


def each_distinct(cells: pa.Array, parse: Callable[[str], Any], dtype: Any = float) -> NDArray[Any]:
    """`parse` of every cell, called once for each distinct text."""
    coded = cells.dictionary_encode()
    parsed = np.array([parse(text) for text in coded.dictionary.to_pylist()], dtype)
    return parsed[coded.indices.to_numpy()]


def rewritten(cells: pa.Array, rewrite: Callable[[str], str]) -> pa.Array:
    """Rewrite each distinct cell once, from text to text."""
    coded = cells.dictionary_encode()
    texts = [rewrite(text) for text in coded.dictionary.to_pylist()]
    return pa.array(texts, pa.string()).take(coded.indices)


def with_cells(chunks: Chunks, derive: Callable[[Cells], Cells]) -> Chunks:
    """The same rows, with columns added or replaced by those that `derive` gives."""
    return lambda: (replace(c, cells={**c.cells, **derive(c.cells)}) for c in chunks())
