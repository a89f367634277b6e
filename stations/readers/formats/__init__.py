"""One module a format. Its `read(table, options)` gives None for a table that is not its own."""

from collections.abc import Callable

from stations.readers.files.tables import Table
from stations.readers.formats import (
    ammonit,
    dwd,
    frequencies,
    ghcnh,
    gsod,
    irimo,
    isd,
    knmi,
    lidars,
    mesonet,
    metar,
    meteomanz,
    meteostat,
    month_columns,
    nrg,
    plain,
    rp5,
    synop,
    tab,
    toa5,
    typical_years,
    unread,
    windographer,
)
from stations.readers.types import ReadingOptions, WindFile

# Archives quote the raw reports that they were made from, so those are tried after them.
RECOGNISED: list[Callable[[Table, ReadingOptions], WindFile | None]] = [
    unread.read,
    meteomanz.read,
    irimo.read,
    isd.read,
    ghcnh.read,
    gsod.read,
    rp5.read,
    typical_years.read,
    mesonet.read,
    meteostat.read,
    knmi.read,
    dwd.read,
    toa5.read,
    nrg.read,
    ammonit.read,
    lidars.read,
    windographer.read,
    tab.read,
    synop.read,
    metar.read,
    frequencies.read,
    month_columns.read,
]


def read_table(table: Table, options: ReadingOptions) -> WindFile:
    for read in RECOGNISED:
        if wind_file := read(table, options):
            return wind_file
    return plain.read(table, options)
