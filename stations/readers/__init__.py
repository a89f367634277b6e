"""Wind files in, readings out. docs/formats.md describes the formats, options and limits."""

from pathlib import Path

from stations.readers.one_station import for_station
from stations.readers.parts import read_parts
from stations.readers.tables import open_tables
from stations.readers.types import ReadingOptions, WindFile

NO_OPTIONS = ReadingOptions()


def read(path: Path, options: ReadingOptions = NO_OPTIONS, name: str | None = None) -> WindFile:
    """Understand a file, whose original name is `name`. Its rows are read as they are asked for.

    A `Refusal` may come now or while the batches are read. It does not name the file.
    """
    tables = open_tables(path, name)
    wind_file = read_parts(tables, options)
    if options.station:
        return for_station(wind_file, read_parts(tables, options), options.station)
    return wind_file
