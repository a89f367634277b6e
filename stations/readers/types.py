"""What every reader takes and gives."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

from stations.quantities import QUANTITIES
from stations.readers.options import ReadingOptions as ReadingOptions  # the manual shows it here
from windsite.core.messages import Message, Refusal

if TYPE_CHECKING:
    import pandas as pd

    from stations.records import Frequencies
    from stations.sensors import MastDescription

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
    encoding: str = ""  # of text files
    notes: list[Message] = field(default_factory=list)
    names: dict[str, str] = field(default_factory=dict)  # a station's name, where it has a code too
    positions: dict[str, tuple[float, float]] = field(default_factory=dict)  # latitude, longitude
    mast: "MastDescription | None" = None  # with the sensors of the columns that are known
    columns: dict[str, bool] = field(default_factory=dict)  # a mast's, and if their units are known
