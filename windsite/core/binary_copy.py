"""Columns in PostgreSQL's binary COPY format, which spares both ends the numbers as text."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

HEADER = b"PGCOPY\n\xff\r\n\0" + bytes(8)
TRAILER = b"\xff\xff"
EPOCH = np.datetime64("2000-01-01", "us")
NULL = -1  # in place of a field's length
NUMBER_TYPES = {
    "boolean": "?",
    "smallint": ">i2",
    "integer": ">i4",
    "bigint": ">i8",
    "double precision": ">f8",
}


def encode(columns: Sequence[tuple[NDArray[Any], str]]) -> bytes:
    """`columns` are values and their SQL types: numbers with NaN for NULL, times, or text.

    Rows are laid out at full width, and then the bytes that nulls and short texts lack are dropped.
    """
    fields = [_field(values, sql_type) for values, sql_type in columns]
    layout = [("count", ">i2")]
    for n, (values, _) in enumerate(fields):
        layout += [(f"length{n}", ">i4"), (f"value{n}", values.dtype.str)]
    rows = np.empty(len(fields[0][0]), layout)
    rows["count"] = len(fields)
    wanted = np.ones((len(rows), rows.itemsize), bool)
    end = 2
    for n, (values, lengths) in enumerate(fields):
        rows[f"length{n}"], rows[f"value{n}"] = lengths, values
        start, end = end + 4, end + 4 + values.itemsize
        short = np.flatnonzero(lengths < values.itemsize)
        wanted[short, start:end] = np.arange(values.itemsize) < lengths[short, None]
    return b"".join([HEADER, rows.view(np.uint8)[wanted.ravel()].data, TRAILER])


def _field(values: NDArray[Any], sql_type: str) -> tuple[NDArray[Any], NDArray[Any]]:
    """The values as the server stores them, and each one's length in bytes."""
    if sql_type.startswith("timestamp"):
        return (values - EPOCH).astype(">i8"), np.full(len(values), 8)
    if sql_type in NUMBER_TYPES:
        absent = np.isnan(values)
        numbers = np.where(absent, 0, values).astype(NUMBER_TYPES[sql_type])
        return numbers, np.where(absent, NULL, numbers.itemsize)
    texts = np.strings.encode(values.astype(str))
    return texts, np.strings.str_len(texts)
