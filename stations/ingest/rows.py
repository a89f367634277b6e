"""Readings as structured arrays, the form in which ingest handles them."""

from datetime import UTC, datetime, timedelta
from typing import Any

import numpy as np
from numpy.typing import NDArray

from stations.quantities import QUANTITIES
from stations.records import Mask

Rows = NDArray[np.void]

WIND = (*(name for name, quantity in QUANTITIES.items() if quantity.is_wind), "variable")
EXTRAS = tuple(name for name in QUANTITIES if name not in WIND)
VALUES = WIND + EXTRAS
CLAIMED = (*VALUES, "flags")  # all that a file says of an instant

_IN_FILE = [
    ("time", "datetime64[s]"),
    *((name, "bool" if name == "variable" else "float64") for name in VALUES),
    ("line", "int64"),
    ("flags", "int16"),  # `Flag.IN_ARCHIVE` alone
]
FILE_ROW = np.dtype(_IN_FILE)
SPOOLED_ROW = np.dtype([*_IN_FILE, ("correction", "int8")])
# An `upload_id` of 0 is a reading entered by hand.
STORED_ROW = np.dtype([*_IN_FILE, ("upload_id", "int64"), ("review", "int64"), ("id", "int64")])


def columns(rows: Rows, *names: str) -> dict[str, NDArray[Any]]:
    return {name: rows[name] for name in names}


def alike(one: Rows, other: Rows, names: tuple[str, ...], tolerance: float = 0) -> Mask:
    """Row by row, whether these columns agree. Two missing values do."""
    agree = [np.isclose(one[n], other[n], rtol=0, atol=tolerance, equal_nan=True) for n in names]
    return np.logical_and.reduce(agree)


def instant(time: np.datetime64) -> datetime:
    return datetime(1970, 1, 1, tzinfo=UTC) + timedelta(seconds=int(time.astype(np.int64)))
