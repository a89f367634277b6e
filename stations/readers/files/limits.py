"""How large an input may be. docs/formats.md states the same figures."""

from windsite.core.messages import Refusal

MEGABYTE = 1_000_000
FILE_BYTES = 1000 * MEGABYTE
UNPACKED_BYTES = 2000 * MEGABYTE
WHOLE_TEXT_BYTES = 100 * MEGABYTE  # of a file that is held in memory, such as a station list
WORKBOOK_BYTES = 500 * MEGABYTE  # unpacked
SHEET_CELLS = 20_000_000
NETCDF_STEPS, NETCDF_VALUES = 1_000_000, 8_000_000  # a few bytes can declare any number of either
PACKED_FILES = 1000
LINES = 20_000_000
COLUMNS = 2000
LINE_LENGTH = 100_000
HEAD_LINES = 300  # the header must stand within these, or above the first line of figures
LONGEST_PREAMBLE = 2000  # lines of a logger's settings


def check_size(size: int, limit: int) -> None:
    if size > limit:
        raise Refusal(
            "The file, or what it unpacks to, is larger than the limit of %(limit)d MB. "
            "Split it by station or by year.",
            limit=limit // MEGABYTE,
        )


def check_lines(count: int) -> None:
    if count > LINES:
        raise Refusal(
            "The file has more rows than the limit of %(limit)d. Split it by station or by year.",
            limit=LINES,
        )


def check_columns(count: int) -> None:
    if count > COLUMNS:
        raise Refusal(
            "The table has more columns than the limit of %(limit)d. Remove those not needed.",
            limit=COLUMNS,
        )
