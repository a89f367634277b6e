"""IEA Wind Task 43's description of a mast (the WRA data model), read and written."""

import json
from collections.abc import Iterator
from datetime import date, datetime, timedelta
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from stations.readers.files.limits import MEGABYTE
from stations.readers.files.sources import open_sources, whole_text
from stations.readers.files.text import excerpt
from stations.sensors import KINDS, SPEED, Description, Sensor, Setting
from windsite.core.messages import Message, Refusal, message

VERSION = "1.3.0-2024.03"
LARGEST_FILE, MOST_POINTS = 5 * MEGABYTE, 200
TYPES = dict(
    zip(KINDS, ("wind_speed", "wind_direction", "air_temperature", "air_pressure"), strict=True)
)
UNITS = dict(zip(KINDS, ("m/s", "deg", "deg_C", "hPa"), strict=True))
STATISTIC_IDS = {"mean": "avg", "std": "sd", "max": "max"}

Moment = Annotated[datetime, AfterValidator(lambda at: at.replace(tzinfo=None))]
Name = Annotated[str, Field(min_length=1, max_length=120, pattern=r"^[^\x00]*$")]
Listed = BeforeValidator(lambda value: value or [])


class _Part(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False)
    date_from: Moment | None = None
    date_to: Moment | None = None


class _Line(_Part):
    slope: float | None = None
    offset: float | None = None
    measurement_type_id: str | None = None


class _Column(_Part):
    column_name: Name
    statistic_type_id: str
    is_ignored: bool | None = None


class _Config(_Line):
    measurement_units_id: str | None = None
    column_name: Annotated[list[_Column], Listed] = []


class _Instrument(_Part):
    calibration: Annotated[list[_Line], Listed] = []


class _Mounting(_Part):
    boom_orientation_deg: float | None = Field(None, ge=0, le=360)
    orientation_reference_id: str | None = None


class _Point(_Part):
    name: Name
    measurement_type_id: str
    height_m: float | None = Field(None, ge=0, le=300)
    logger_measurement_config: Annotated[list[_Config], Listed, Field(max_length=100)] = []
    sensor: Annotated[list[_Instrument], Listed, Field(max_length=100)] = []
    mounting_arrangement: Annotated[list[_Mounting], Listed] = []


class _Logger(_Part):
    offset_from_utc_hrs: float | None = Field(default=None, ge=-48, le=48)
    timestamp_is_end_of_period: bool | None = None


class _Location(_Part):
    name: str = ""
    latitude_ddeg: float | None = Field(None, ge=-90, le=90)
    longitude_ddeg: float | None = Field(None, ge=-180, le=180)
    logger_main_config: Annotated[list[_Logger], Listed] = []
    measurement_point: list[_Point] = Field(max_length=MOST_POINTS)


class _File(_Part):
    measurement_location: list[_Location] = Field(min_length=1)


def read_task43(path: Path) -> Description:
    """Heights and bearings are the points' own: what was typed into the logger may be wrong."""
    source = open_sources(path)[0]
    if source.size > LARGEST_FILE:
        raise Refusal(
            "A Task 43 file may take at most %(limit)d MB.", limit=LARGEST_FILE // MEGABYTE
        )
    try:
        place, *others = _File.model_validate_json(whole_text(source)).measurement_location
    except ValidationError as error:
        fault = error.errors()[0]
        raise Refusal(
            "This is not an IEA Task 43 file that can be read (%(cause)s). Correct it there.",
            cause=excerpt(f"{'.'.join(map(str, fault['loc']))}: {fault['msg']}".lstrip(": "), 200),
        ) from error
    if others:
        raise Refusal("The file describes several places. Keep one mast to a file.")
    kinds = {name: kind for kind, name in TYPES.items()}
    points = [point for point in place.measurement_point if point.measurement_type_id in kinds]
    sensors = [_sensor(point, kinds[point.measurement_type_id]) for point in points]
    sensors = [sensor for sensor in sensors if sensor.settings]
    if not any(sensor.kind == SPEED for sensor in sensors):
        raise Refusal("The file describes no anemometer with a column of mean speeds.")
    if len({sensor.name for sensor in sensors}) < len(sensors):
        raise Refusal("Two of the file's measurement points have one name. Rename one.")
    logger = place.logger_main_config[-1] if place.logger_main_config else _Logger()
    return Description(
        sensors,
        logger.offset_from_utc_hrs,
        logger.timestamp_is_end_of_period,
        place.name,
        place.latitude_ddeg,
        place.longitude_ddeg,
        list(_notes(place, points)),
    )


def _sensor(point: _Point, kind: str) -> Sensor:
    mountings = sorted(point.mounting_arrangement, key=lambda each: each.date_from or datetime.min)
    bearing = mountings[-1].boom_orientation_deg if mountings else None
    settings = [
        one for config in point.logger_measurement_config for one in _settings(point, config)
    ]
    settings.sort(key=lambda one: one.start or datetime.min)
    return Sensor(point.name, kind, point.height_m, bearing and bearing % 360, tuple(settings))


def _settings(point: _Point, config: _Config) -> Iterator[Setting]:
    """One for each instrument that was on the boom while the logger was set so."""
    named = {c.statistic_type_id: c.column_name for c in config.column_name if not c.is_ignored}
    if "avg" not in named:
        return
    start, end = config.date_from, config.date_to
    if end and end.minute % 10 == 9:  # files end one span at 17:59 and start the next at 18:00
        end = end.replace(second=0) + timedelta(minutes=1)
    swaps = {one.date_from for one in point.sensor if one.date_from and start}
    inside = sorted(at for at in swaps if start and start < at < (end or datetime.max))
    for since, until in pairwise([start, *inside, end]):
        fitted = [
            s for s in point.sensor if (s.date_from or datetime.min) <= (since or datetime.max)
        ]
        instrument = max(fitted, key=lambda s: s.date_from or datetime.min, default=_Instrument())
        own = (None, point.measurement_type_id)
        lines = [line for line in instrument.calibration if line.measurement_type_id in own]
        certificate = lines[-1] if lines else _Line()
        mean, std, highest = (named.get(name, "") for name in STATISTIC_IDS.values())
        logged = config.slope, config.offset
        yield Setting(
            mean, std, highest, since, until, *logged, certificate.slope, certificate.offset
        )


def _notes(place: _Location, points: list[_Point]) -> Iterator[Message]:
    mountings = [mounting for point in points for mounting in point.mounting_arrangement]
    if any(one.orientation_reference_id == "magnetic_north" for one in mountings):
        yield message("The bearings are magnetic, and were not turned to true north.")
    if len({logger.offset_from_utc_hrs for logger in place.logger_main_config}) > 1:
        yield message(
            "The logger's clock was changed. Its last offset from UTC is used throughout."
        )
    for point in points:
        if len({one.boom_orientation_deg for one in point.mounting_arrangement}) > 1:
            yield message(
                "The boom of %(name)s was turned. Its last bearing is used.", name=point.name
            )
        units = {config.measurement_units_id for config in point.logger_measurement_config}
        for unit in sorted(filter(None, units - {*UNITS.values(), "mbar"})):
            yield message(
                "%(name)s is logged in %(unit)s. The file of readings must state that, or --unit.",
                name=point.name,
                unit=excerpt(unit, 20),
            )


def write_task43(mast: Description, since: datetime, today: date) -> str:
    """`since` stands in for a start that is not known, since the model needs one."""
    if mast.position is None:
        raise Refusal("A Task 43 file needs the mast's latitude and longitude. Give them first.")
    logger = {
        "logger_oem_id": "Other",
        "logger_serial_number": "unknown",
        "offset_from_utc_hrs": mast.utc_offset,
        "timestamp_is_end_of_period": mast.stamps_at_end,
    }
    place = {
        "name": mast.name,
        "latitude_ddeg": mast.latitude,
        "longitude_ddeg": mast.longitude,
        "measurement_station_type_id": "mast",
        "logger_main_config": [logger | _dates(since, None)],
        "measurement_point": [_point(sensor, since) for sensor in mast.sensors],
    }
    about = {"author": "Windsite", "organisation": "", "date": str(today), "version": VERSION}
    return json.dumps(about | {"measurement_location": [place]}, indent=2, ensure_ascii=False)


def _point(sensor: Sensor, since: datetime) -> dict[str, Any]:
    configs, instruments = [], []
    for setting in sensor.settings:
        dates = _dates(setting.start or since, setting.end)
        columns = [
            {"column_name": name, "statistic_type_id": code}
            for statistic, code in STATISTIC_IDS.items()
            if (name := getattr(setting, statistic))
        ]
        logged = {"slope": setting.logger_slope, "offset": setting.logger_offset}
        unit = {"measurement_units_id": UNITS[sensor.kind]}
        configs.append(logged | unit | dates | {"column_name": columns})
        certified = {"measurement_type_id": TYPES[sensor.kind]}
        line = certified | {"slope": setting.slope, "offset": setting.offset}
        instruments.append(dates | ({} if setting.slope is None else {"calibration": [line]}))
    return {
        "name": sensor.name,
        "measurement_type_id": TYPES[sensor.kind],
        "height_m": sensor.height,
        "mounting_arrangement": [{"boom_orientation_deg": sensor.bearing} | _dates(since, None)],
        "logger_measurement_config": configs,
        "sensor": instruments,
    }


def _dates(start: datetime, end: datetime | None) -> dict[str, Any]:
    return {"date_from": start.isoformat(), "date_to": end and end.isoformat()}
