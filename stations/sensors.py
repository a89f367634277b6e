"""A mast in memory: what its logger wrote, and what people say of it. No Django.

Times are on the logger's clock. A span includes its start and not its end, and None is open.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime
from typing import Self

import numpy as np
from numpy.typing import NDArray

from stations.records import Mask, Times
from windsite.core.messages import Message

SPEED, DIRECTION, TEMPERATURE, PRESSURE = KINDS = ("speed", "direction", "temperature", "pressure")
STATISTICS = ("mean", "std", "max")
Values = NDArray[np.float32]


@dataclass(frozen=True)
class Setting:
    """For a span: which of the logger's columns are a sensor's, and its calibration."""

    mean: str
    std: str = ""
    max: str = ""
    start: datetime | None = None
    end: datetime | None = None
    logger_slope: float | None = None
    logger_offset: float | None = None
    slope: float | None = None  # these two are the certificate's
    offset: float | None = None


@dataclass(frozen=True)
class Sensor:
    name: str
    kind: str  # of KINDS; its values are m/s, degrees, °C or hPa
    height: float | None
    bearing: float | None  # that its boom points to
    settings: tuple[Setting, ...]  # where they overlap, the later stands


@dataclass(frozen=True)
class Span:
    """Readings that should not count, or that should after all."""

    sensor: str  # the start of a sensor's or a column's name; "" is all
    start: datetime
    end: datetime
    reason: str
    # People's are "accepted" or "dismissed". A rule's are "automatic" or only "proposed".
    state: str = "accepted"


@dataclass(frozen=True)
class Logged:
    """Rows in time order, one an instant. NaN is missing."""

    time: Times
    columns: dict[str, Values]

    def __len__(self) -> int:
        return len(self.time)

    def __getitem__(self, rows: Mask | slice) -> Self:
        return type(self)(self.time[rows], {n: values[rows] for n, values in self.columns.items()})

    def moved(self, hours: float) -> Self:
        return type(self)(self.time + np.timedelta64(round(3600 * hours), "s"), self.columns)

    @classmethod
    def merged(cls, parts: Iterable[Self]) -> Self:
        """A later part's value replaces an earlier one's, unless it is missing."""
        parts = list(parts)
        if len(parts) == 1:
            return parts[0]
        time = np.unique(np.concatenate([np.array([], "M8[s]"), *(part.time for part in parts)]))
        columns: dict[str, Values] = {}
        for part in parts:
            rows = np.searchsorted(time, part.time)
            for name, values in part.columns.items():
                if name not in columns:
                    columns[name] = np.full(len(time), np.nan, np.float32)
                known = ~np.isnan(values)
                columns[name][rows[known]] = values[known]
        return cls(time, columns)


@dataclass
class Description:
    """What a file says of a mast. None is not known."""

    sensors: list[Sensor] = field(default_factory=list)
    utc_offset: float | None = None  # hours, of the logger's clock
    stamps_at_end: bool | None = None  # of the period that a row is the mean of
    name: str = ""
    latitude: float | None = None
    longitude: float | None = None
    notes: list[Message] = field(default_factory=list)

    @property
    def position(self) -> tuple[float, float] | None:
        if self.latitude is None or self.longitude is None:
            return None
        return self.latitude, self.longitude


def unclaimed(proposed: Iterable[Sensor], known: Iterable[Sensor]) -> list[Sensor]:
    """The proposed sensors whose names and columns no known one has."""
    taken = {text for one in known for text in (one.name, *(s.mean for s in one.settings))}
    found = []
    for sensor in proposed:
        own = {sensor.name, *(setting.mean for setting in sensor.settings)}
        if not own & taken:
            found.append(sensor)
            taken |= own
    return found


def within(time: Times, start: datetime | None, end: datetime | None) -> slice:
    ends = (None if at is None else np.datetime64(at, "s") for at in (start, end))
    return slice(*(None if at is None else int(np.searchsorted(time, at)) for at in ends))
