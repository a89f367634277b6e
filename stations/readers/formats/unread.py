"""Formats that Windsite knows and does not read. Each is refused by its name, with a cure."""

import re

from stations.readers.files.tables import Table, TextTable
from stations.readers.types import NoWind, ReadingOptions
from windsite.core.messages import message

_RETYPE = message(
    "Keep only its rows of readings, parted by commas, under one row of names such as: time, "
    "speed 100 m (m/s), direction 100 m."
)
_EXPORT = message("Export it as text or CSV with its maker's program.")
_AS_TABLE = message("Download the data as CSV, with a row for each time.")
_AS_NETCDF = message("Download the data as NetCDF or CSV.")
# By the first bytes, or else by the file's name.
_FORMATS = [
    ("JSON", rb'(?:\xef\xbb\xbf)?\s*(?:\[\s*)?\{\s*"', "", _AS_TABLE),
    ("AQ500", rb"(?s).{0,3}\[BOF\].*AQ5\d\d", "", _RETYPE),
    ("Kintech", rb"(?s).*Kintech Engineering[^\n]*#", ".wnd", _RETYPE),
    ("Campbell TOB", rb'"TOB[123]"', "", _EXPORT),
    ("NRG RLD", b"", ".rld", _EXPORT),
    ("NRG RWD", b"", ".rwd", _EXPORT),
    ("ZephIR ZPH", b"", ".zph", _EXPORT),
    ("Windographer", b"", ".windog", _EXPORT),
    ("GRIB", rb"GRIB", "", _AS_NETCDF),
    ("Parquet", rb"PAR1", "", _AS_TABLE),
]


def read(table: Table, options: ReadingOptions) -> None:
    if not isinstance(table, TextTable):
        return
    start = table.source.first_bytes(1024)
    for format, mark, suffix, cure in _FORMATS:
        is_binary = suffix and table.file_name.lower().endswith(suffix) and b"\0" in start
        if is_binary or (mark and re.match(mark, start)):
            raise NoWind(
                "This is a file in the %(format)s format, which Windsite does not read. %(cure)s",
                format=format,
                cure=cure,
            )
