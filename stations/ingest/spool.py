"""A file's rows, sorted on disk into pieces of one station and one year.

Memory then depends on the size of a piece, whatever the size and order of the file.
"""

from array import array
from collections import defaultdict
from collections.abc import Iterator
from typing import IO

import numpy as np
from numpy.typing import NDArray

from stations.ingest.rows import SPOOLED_ROW, Rows

YEAR = 365 * 86400


class Spool:
    def __init__(self, file: IO[bytes]) -> None:
        self.size = 0
        self._file = file
        # For each station and year, where its runs of rows start and stop in the file.
        self._runs: dict[int, dict[int, array[int]]] = defaultdict(
            lambda: defaultdict(lambda: array("q"))
        )

    @property
    def station_ids(self) -> list[int]:
        return sorted(self._runs)

    def add(self, station_ids: NDArray[np.int64], rows: Rows) -> None:
        if not len(rows):
            return
        years = rows["time"].astype(np.int64) // YEAR
        order = np.lexsort((years, station_ids))
        station_ids, years = station_ids[order], years[order]
        edges = (np.flatnonzero((np.diff(station_ids) != 0) | (np.diff(years) != 0)) + 1).tolist()
        for start, stop in zip([0, *edges], [*edges, len(rows)], strict=True):
            runs = self._runs[int(station_ids[start])][int(years[start])]
            runs.extend((self.size + start, self.size + stop))
        self._file.write(rows.take(order).tobytes())
        self.size += len(rows)

    def pieces(self, station_id: int) -> Iterator[Rows]:
        """The station's years in order, each with its rows in the order of the file."""
        for _, runs in sorted(self._runs[station_id].items()):
            yield np.frombuffer(b"".join(map(self._read, runs[::2], runs[1::2])), SPOOLED_ROW)

    def whole(self) -> tuple[NDArray[np.int64], Rows]:
        """Each row's station, and all the rows. For a small file."""
        station_ids = np.empty(self.size, np.int64)
        for station_id, years in self._runs.items():
            for runs in years.values():
                for start, stop in zip(runs[::2], runs[1::2], strict=True):
                    station_ids[start:stop] = station_id
        return station_ids, np.frombuffer(self._read(0, self.size), SPOOLED_ROW)

    def size_of(self, station_id: int) -> int:
        return sum(sum(runs[1::2]) - sum(runs[::2]) for runs in self._runs[station_id].values())

    def _read(self, start: int, stop: int) -> bytes:
        self._file.seek(start * SPOOLED_ROW.itemsize)
        return self._file.read((stop - start) * SPOOLED_ROW.itemsize)
