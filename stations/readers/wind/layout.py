"""All that must be known about a table of readings before its rows are parsed."""

from dataclasses import dataclass, field

from stations.readers.files.cells import Chunks
from stations.readers.types import Kind
from stations.sensors import MastDescription
from windsite.core.messages import Message


@dataclass
class Layout:
    """A format fills this in, and `readings.read_layout` does the rest.

    The roles of the chunks' columns are station, name; date, or year with month and day or with
    ordinal; clock, minute, half (AM or PM), zone; speed, direction, gust, temperature, pressure;
    latitude and longitude; erroneous, which is not empty where the archive marks the speed as an
    error; and correction, a number. Only a date and the speed are required.
    """

    format: str
    chunks: Chunks
    unit: str
    header: list[str] = field(default_factory=list)
    titles: list[str] = field(default_factory=list)  # the lines above the header
    station: str = ""  # for a table with no such column
    zone: str | None = None  # where the file or its format states one
    usual_order: str | None = None  # of day and month, unless the dates show another
    kind: Kind | None = None  # None leaves it to the time stamps
    says_mean: bool = False
    height: float | None = None
    speed_scale: float = 1.0
    gust_unit: str | None = None  # where it differs from the speed's
    direction_scale: float | None = 1.0  # None leaves it to the values
    zero_is_north: bool = True  # False where north is 360, and 0 means that there is no direction
    to_celsius: tuple[float, float] = (1.0, 0.0)  # factor and offset
    to_hectopascals: float = 1.0
    notes: list[Message] = field(default_factory=list)
    # Of a mast: the roles "#name" of its columns, each with the factor and offset to our units.
    channels: dict[str, tuple[float, float]] = field(default_factory=dict)
    mast: MastDescription | None = None
    columns: dict[str, bool] = field(default_factory=dict)  # each, and whether its unit is known
    position: tuple[float, float] | None = None  # where the titles give it
