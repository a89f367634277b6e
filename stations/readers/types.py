"""What every reader takes and gives."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

from stations.quantities import QUANTITIES
from windsite.core.messages import Message, Refusal

if TYPE_CHECKING:
    import pandas as pd

    from stations.records import Frequencies
    from stations.sensors import Description

Kind = Literal["readings", "daily_means", "monthly_means", "frequencies", "mast", "reference"]
SERIES = ("mast", "reference")  # the kinds that are no station's own readings

COLUMNS = {
    "line": "int64",
    "station": "str",  # as the file names it, or "" when neither it nor the options do
    "time": "datetime64[s]",  # UTC; for means, the first day of the day or month
    **dict.fromkeys(QUANTITIES, "float64"),
    "variable": "bool",
    "erroneous": "bool",  # the archive marks the speed as an error
    "correction": "int8",  # 1 for a report marked as a correction, 2 for a second one; else 0
}
# The degrees in a step of 1, and the number that stands for north.
DIRECTION_UNITS = {
    "degrees": (1.0, 0),
    "tens": (10.0, 0),
    "radians": (180 / math.pi, 0),
    **{f"sectors-{n}-{n + count - 1}": (360 / count, n) for count in (8, 12, 16) for n in (0, 1)},
}


class NoWind(Refusal):
    """Holds no wind at all, so it may be passed over among other sheets or packed files."""


class NoSpeeds(NoWind):
    """A sound table, with no column for the mean wind speed."""


class SeveralSpeeds(Refusal):
    """Has several columns that could be the speed, none of which was chosen."""


class WholeMast(Refusal):
    """Has several anemometers, none of which was chosen, and can be read as a mast."""


class UnclearDirections(Refusal):
    """The directions are in a unit that must be named."""


class LocalTimes(Refusal):
    """The times are in a zone that must be named."""


class NoRows(NoWind):
    """Has the right columns, and nothing in them."""


@dataclass(frozen=True)
class ReadingOptions:
    """What a person may say about a file that does not say it itself."""

    station: str | None = None
    unit: str | None = None
    timezone: str | None = None
    date_order: str | None = None
    speed_column: str | None = None
    direction_column: str | None = None
    time_column: str | None = None
    month: str | None = None  # YYYY-MM, for bulletins that give only the day
    years: float | None = None  # these two describe a frequency table
    interval: float | None = None
    anemometer_height: float | None = None  # m; it also picks one of several anemometers
    direction_unit: str | None = None  # a key of DIRECTION_UNITS
    holds: str | None = None  # one of SERIES
    column: str | None = None  # of a mast: lines such as "Ch4 = speed 80 m"


@dataclass(frozen=True)
class Reject:
    line: int
    station: str
    reason: Message
    text: str


@dataclass(frozen=True)
class Batch:
    """Some consecutive rows of a file. Each data row is in `rows` or in `rejects`."""

    rows: "pd.DataFrame"  # the columns of COLUMNS, and a mast's own after a “#”
    rejects: list[Reject]
    progress: float  # share of the file read so far


@dataclass
class WindFile:
    """A file as it was understood. Its notes, names and positions grow as `batches` is read."""

    format: str
    kind: Kind
    unit: str
    timezone: str
    batches: Iterator[Batch]
    frequencies: "Frequencies | None" = None
    height: float | None = None  # of the anemometer in metres, where the file states it
    dated: bool = True  # False for bulletins with no year or month, whose times are stand-ins
    notes: list[Message] = field(default_factory=list)
    names: dict[str, str] = field(default_factory=dict)  # a station's name, where it has a code too
    positions: dict[str, tuple[float, float]] = field(default_factory=dict)  # latitude, longitude
    mast: "Description | None" = None  # with the sensors of the columns that are known
    columns: dict[str, bool] = field(default_factory=dict)  # a mast's, and if their units are known
