"""The parts of the data model that Windsite uses. Their lists are in no order."""

from collections.abc import Iterable
from datetime import datetime
from typing import Annotated, TypeVar

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field

from stations.sensors import KINDS

MOST_POINTS, MOST_ENTRIES = 500, 100
TYPES = dict(
    zip(KINDS, ("wind_speed", "wind_direction", "air_temperature", "air_pressure"), strict=True)
)
STATISTIC_IDS = {"mean": "avg", "std": "sd", "max": "max", "quality": "quality"}
EVER_SINCE = datetime(1900, 1, 1)  # stands for a start that is not known, since the model needs one


def _as_logged(at: datetime) -> datetime | None:
    return None if at.year <= EVER_SINCE.year else at.replace(tzinfo=None)


Moment = Annotated[datetime, AfterValidator(_as_logged)]
Name = Annotated[str, Field(min_length=1, max_length=120, pattern=r"^[^\x00]*$")]
Term = Annotated[str, AfterValidator(lambda text: text.strip().lower())]
T = TypeVar("T")
Entries = Annotated[
    list[T], Field(max_length=MOST_ENTRIES, fail_fast=True), BeforeValidator(lambda own: own or [])
]


class Dated(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False)
    date_from: Moment | None = None
    date_to: Moment | None = None


class Line(Dated):
    slope: float | None = None
    offset: float | None = None
    measurement_units_id: str | None = None


class Certificate(Line):
    measurement_type_id: Term | None = None
    date_of_calibration: Moment | None = None


class Column(Dated):
    column_name: Name
    statistic_type_id: Term
    is_ignored: bool | None = None


class Config(Line):
    column_name: Entries[Column] = []


class Instrument(Dated):
    calibration: Entries[Certificate] = []


class Mounting(Dated):
    boom_orientation_deg: float | None = Field(default=None, ge=0, le=360)
    vane_dead_band_orientation_deg: float | None = Field(default=None, ge=0, le=360)
    orientation_reference_id: str | None = None


class Point(Dated):
    name: Name
    measurement_type_id: Term
    height_m: float | None = None
    height_reference_id: Term | None = None
    logger_measurement_config: Entries[Config] = []
    sensor: Entries[Instrument] = []
    mounting_arrangement: Entries[Mounting] = []


class Logger(Dated):
    offset_from_utc_hrs: float | None = Field(default=None, ge=-48, le=48)
    timestamp_is_end_of_period: bool | None = None


class Location(Dated):
    name: str = ""
    measurement_station_type_id: str | None = None
    latitude_ddeg: float | None = Field(None, ge=-90, le=90)
    longitude_ddeg: float | None = Field(None, ge=-180, le=180)
    logger_main_config: Entries[Logger] = []
    measurement_point: list[Point] = Field(max_length=MOST_POINTS, fail_fast=True)


D = TypeVar("D", bound=Dated)


def by_date(entries: Iterable[D]) -> list[D]:
    return sorted(entries, key=lambda entry: entry.date_from or datetime.min)


def latest(entries: Iterable[D], at: datetime | None) -> D | None:
    """The last to have begun by then."""
    begun = [one for one in entries if (one.date_from or datetime.min) <= (at or datetime.min)]
    return by_date(begun)[-1] if begun else None
