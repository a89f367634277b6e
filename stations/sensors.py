"""A mast in memory: what its logger wrote, and what people say of it. No Django.

Times are on the logger's clock. A span includes its start and not its end, and None is open.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from itertools import pairwise
from typing import Self

import numpy as np
from numpy.typing import NDArray

from stations.records import Mask, Times
from windsite.core.messages import Message

SPEED, DIRECTION, TEMPERATURE, PRESSURE = KINDS = ("speed", "direction", "temperature", "pressure")
STATISTICS = ("mean", "std", "max", "quality")
# Task 43's names of units, each with the factor and offset to ours, which is the first.
UNITS: dict[str, dict[str, tuple[float, float]]] = {
    SPEED: {
        **{"m/s": (1, 0), "cm/s": (0.01, 0), "mm/s": (0.001, 0)},
        **{"mph": (0.44704, 0), "knots": (1852 / 3600, 0)},
    },
    DIRECTION: {"deg": (1, 0)},
    TEMPERATURE: {"deg_C": (1, 0), "deg_F": (5 / 9, -160 / 9), "K": (1, -273.15)},
    PRESSURE: {
        **{"hPa": (1, 0), "mbar": (1, 0), "dbar": (100, 0), "atm": (1013.25, 0)},
        **{"mmHg": (1.33322, 0), "inHg": (33.8639, 0)},
    },
}
LEAST_QUALITY = 80.0  # %, of a lidar's or sodar's row, unless staff set another
OPEN_END = datetime(2200, 1, 1)  # of a span that goes on
Values = NDArray[np.float32]


@dataclass(frozen=True)
class Setting:
    """A sensor's columns and calibration during a span of time."""

    mean: str
    std: str = ""
    max: str = ""
    start: datetime | None = None
    end: datetime | None = None
    logger_slope: float | None = None
    logger_offset: float | None = None
    slope: float | None = None  # these two are the certificate's
    offset: float | None = None  # of a vane, the bearing of its dead band
    quality: str = ""  # a lidar's or sodar's column of quality or availability, in %
    unit: str = ""  # of UNITS, where it is not ours: of the offsets, and of columns that state none

    @property
    def columns(self) -> list[str]:
        return [name for statistic in STATISTICS if (name := getattr(self, statistic))]

    @property
    def is_calibrated(self) -> bool:
        return self.slope is not None or self.offset is not None


@dataclass(frozen=True)
class Sensor:
    name: str
    kind: str  # of KINDS; its values are m/s, degrees, °C or hPa
    height: float | None
    bearing: float | None  # that its boom points to
    settings: tuple[Setting, ...]  # where they overlap, the later stands
    in_use: bool = True


@dataclass(frozen=True)
class Span:
    """Readings that should not count, or that should after all. Of people's, the later stands."""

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
    unitless: frozenset[str] = frozenset()  # of one file: the columns whose unit it did not state

    def __len__(self) -> int:
        return len(self.time)

    def __getitem__(self, rows: Mask | NDArray[np.intp] | slice) -> Self:
        columns = {name: values[rows] for name, values in self.columns.items()}
        return replace(self, time=self.time[rows], columns=columns)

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


@dataclass(frozen=True)
class Clock:
    """The logger's clock, until it was set otherwise."""

    until: datetime
    utc_offset: float | None
    stamps_at_end: bool | None


@dataclass
class MastDescription:
    """A mast's position, clock and sensors. A field that is None is not known."""

    sensors: list[Sensor] = field(default_factory=list)
    utc_offset: float | None = None  # hours, of the logger's clock
    stamps_at_end: bool | None = None  # of the period that a row is the mean of
    name: str = ""
    latitude: float | None = None
    longitude: float | None = None
    notes: list[Message] = field(default_factory=list)
    earlier_clocks: list[Clock] = field(default_factory=list)  # in time order
    least_quality: float = LEAST_QUALITY
    ignored: list[str] = field(default_factory=list)  # columns, whatever their names suggest

    @property
    def position(self) -> tuple[float, float] | None:
        if self.latitude is None or self.longitude is None:
            return None
        return self.latitude, self.longitude

    @property
    def clocks(self) -> list[Clock]:
        return [*self.earlier_clocks, Clock(OPEN_END, self.utc_offset, self.stamps_at_end)]

    def ahead(self, time: Times, step: int = 0) -> NDArray[np.int64]:
        """Seconds by which each stamp is ahead of UTC, with the `step` where it ends its period."""
        clocks = self.clocks
        seconds = [round(3600 * (c.utc_offset or 0)) + step * bool(c.stamps_at_end) for c in clocks]
        changes = np.array([clock.until for clock in self.earlier_clocks], "datetime64[s]")
        return np.array(seconds)[np.searchsorted(changes, time, "right")]

    def on_its_clock(self, in_utc: Logged) -> Logged:
        """Return rows on the logger's clock. Of two with one stamp, the first stands."""
        time = in_utc.time + self.ahead(in_utc.time + self.ahead(in_utc.time))
        moved = replace(in_utc, time=time)
        return moved[np.unique(time, return_index=True)[1]] if self.earlier_clocks else moved


def named(text: str, sensors: Sequence[Sensor]) -> list[Sensor]:
    """The sensor with this name or column of means, or else all whose own begin so."""
    if same := [one for one in sensors if one.name == text]:
        return same
    start = text.casefold()
    names = [[n.casefold() for n in (one.name, *(s.mean for s in one.settings))] for one in sensors]
    pairs = list(zip(sensors, names, strict=True))
    exact = [one for one, own in pairs if start and start in own]
    return exact or [one for one, own in pairs if any(name.startswith(start) for name in own)]


def stretches(
    moments: Iterable[datetime | None],
) -> Iterator[tuple[datetime | None, datetime | None]]:
    """All of time, cut at these moments."""
    return pairwise([None, *sorted(set(filter(None, moments))), None])


def in_force(settings: Sequence[Setting], since: datetime | None) -> Setting | None:
    """Return the setting that is in force from this moment."""
    at = since or datetime.min
    covering = (s for s in reversed(settings) if (s.start or at) <= at < (s.end or datetime.max))
    return next(covering, None)


def apart(settings: Sequence[Setting]) -> list[Setting]:
    """The same, in time order and with no overlap."""
    return [
        replace(setting, start=since, end=until)
        for since, until in stretches(dates_of(settings))
        if (setting := in_force(settings, since))
    ]


def dates_of(settings: Iterable[Setting]) -> list[datetime | None]:
    return [at for setting in settings for at in (setting.start, setting.end)]


def within(time: Times, start: datetime | None, end: datetime | None) -> slice:
    ends = (None if at is None else np.datetime64(at, "s") for at in (start, end))
    return slice(*(None if at is None else int(np.searchsorted(time, at)) for at in ends))
