"""One module a format. Its `read(table, options)` gives None for a table that is not its own."""

from collections.abc import Callable

from stations.readers.formats import meteomanz, plain
from stations.readers.tables import Table
from stations.readers.types import ReadingOptions, WindFile

RECOGNISED: list[Callable[[Table, ReadingOptions], WindFile | None]] = [
    meteomanz.read,
]


def read_table(table: Table, options: ReadingOptions) -> WindFile:
    for read in RECOGNISED:
        if wind_file := read(table, options):
            return wind_file
    return plain.read(table, options)
