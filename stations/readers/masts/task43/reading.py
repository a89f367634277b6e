"""A Task 43 file as a `Description`. Heights and bearings are the points' own, not the logger's."""

import json
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, timedelta
from itertools import islice, pairwise
from math import log
from pathlib import Path

from pydantic import ValidationError

from stations.readers.files.limits import MEGABYTE
from stations.readers.files.sources import open_sources, whole_text
from stations.readers.files.text import excerpt
from stations.readers.masts.task43.model import (
    STATISTIC_IDS,
    TYPES,
    Certificate,
    Config,
    Location,
    Logger,
    Point,
    by_date,
    latest,
)
from stations.sensors import (
    DIRECTION,
    SPEED,
    UNITS,
    Clock,
    MastDescription,
    Sensor,
    Setting,
)
from windsite.core.messages import Message, Refusal, message

LARGEST_FILE, MOST_SETTINGS, HIGHEST = 5 * MEGABYTE, 2000, 300
_KINDS = {name: kind for kind, name in TYPES.items()}
_KINDS |= {f"motion_corrected_{TYPES[kind]}": kind for kind in (SPEED, DIRECTION)}
_ABOVE_THE_SURFACE = (None, "ground_level", "sea_level")
_ABOVE_THE_SEA = ("mean_sea_level", "lowest_astronomical_tide")


def read_task43(path: Path, elevation: float | None = None) -> MastDescription:
    """The ground's `elevation` is needed where heights are given above the sea."""
    place = _location(path)
    if place.measurement_station_type_id == "floating_lidar":
        elevation = elevation or 0
    points = [point for point in place.measurement_point if point.measurement_type_id in _KINDS]
    spans = (s for p in points for own in p.logger_measurement_config for s in _stretches(p, own))
    if next(islice(spans, MOST_SETTINGS, None), None):
        raise Refusal(
            "A Task 43 file may have at most %(limit)d dated settings.", limit=MOST_SETTINGS
        )
    sensors = [one for point in points if (one := _sensor(point, place, elevation)).settings]
    if not any(sensor.kind == SPEED for sensor in sensors):
        raise Refusal("The file describes no anemometer with a column of mean speeds.")
    if len({sensor.name for sensor in sensors}) < len(sensors):
        raise Refusal("Two of the file's measurement points have one name. Rename one.")
    used = {column for one in sensors for setting in one.settings for column in setting.columns}
    configs = (own for point in place.measurement_point for own in point.logger_measurement_config)
    columns = {column.column_name for config in configs for column in config.column_name}
    loggers = by_date(place.logger_main_config) or [Logger()]
    return MastDescription(
        sensors,
        *_clock(loggers[-1]),
        place.name,
        place.latitude_ddeg,
        place.longitude_ddeg,
        list(_notes(points, sensors)),
        earlier_clocks=[
            Clock(later.date_from, *_clock(earlier))
            for earlier, later in pairwise(loggers)
            if later.date_from and _clock(earlier) != _clock(later)
        ],
        ignored=sorted(columns - used),
    )


def _location(path: Path) -> Location:
    source = open_sources(path)[0]
    if source.size > LARGEST_FILE:
        raise Refusal(
            "A Task 43 file may take at most %(limit)d MB.", limit=LARGEST_FILE // MEGABYTE
        )
    text = whole_text(source)
    try:
        place, *others = json.loads(text)["measurement_location"]
        location = None if others else Location.model_validate(place)
    except (ValueError, KeyError, TypeError, RecursionError) as error:
        cause = str(error) if isinstance(error, json.JSONDecodeError) else "measurement_location"
        if isinstance(error, ValidationError):
            fault = error.errors()[0]
            cause = f"{'.'.join(map(str, fault['loc']))}: {fault['msg']}".lstrip(": ")
        raise Refusal(
            "This is not an IEA Task 43 file that can be read (%(cause)s). Correct it there.",
            cause=excerpt(cause, 200),
        ) from error
    if location is None:
        raise Refusal("The file describes several places. Keep one mast to a file.")
    return location


def _clock(logger: Logger) -> tuple[float | None, bool | None]:
    return logger.offset_from_utc_hrs, logger.timestamp_is_end_of_period


def _sensor(point: Point, place: Location, elevation: float | None) -> Sensor:
    """One whose means are all to be ignored is not in use."""
    kind, configs = _KINDS[point.measurement_type_id], by_date(point.logger_measurement_config)
    in_use = any("mean" in _columns(config, True) for config in configs)
    settings = [one for config in configs for one in _settings(point, config, in_use)]
    if kind in (SPEED, DIRECTION) and (quality := _quality_at(point, place)):
        settings = [replace(one, quality=one.quality or quality) for one in settings]
    mountings = by_date(point.mounting_arrangement)
    bearing = mountings[-1].boom_orientation_deg if mountings else None
    height = _height(point, elevation)
    return Sensor(point.name, kind, height, bearing and bearing % 360, tuple(settings), in_use)


def _height(point: Point, elevation: float | None) -> float | None:
    """Above the ground or the water. None for one below it, or from another datum."""
    height = point.height_m
    if height is not None and point.height_reference_id in _ABOVE_THE_SEA:
        if elevation is None:
            raise Refusal(
                "The height of %(name)s is given above the sea. Give the site's elevation first, "
                "which is 0 offshore.",
                name=point.name,
            )
        height = round(height - elevation, 2)
    elif point.height_reference_id not in _ABOVE_THE_SURFACE:
        return None
    return height if height is not None and 0 <= height <= HIGHEST else None


def _columns(config: Config, heed_ignored: bool) -> dict[str, str]:
    wanted = {code: name for name, code in STATISTIC_IDS.items()} | {"availability": "quality"}
    return {
        wanted[column.statistic_type_id]: column.column_name
        for column in reversed(config.column_name)
        if column.statistic_type_id in wanted and not (heed_ignored and column.is_ignored)
    }


def _quality_at(point: Point, place: Location) -> str:
    """A lidar's may be a point of its own."""
    for other in place.measurement_point:
        is_quality = other.measurement_type_id in ("quality", "availability")
        if is_quality and other.height_m == point.height_m:
            for config in other.logger_measurement_config:
                own = _columns(config, True)
                if config.measurement_units_id == "%" and (own.get("quality") or own.get("mean")):
                    return own.get("quality") or own["mean"]
    return ""


def _settings(point: Point, config: Config, heed_ignored: bool) -> Iterator[Setting]:
    """One for each instrument, certificate and mounting while the logger was set so."""
    if "mean" not in (columns := _columns(config, heed_ignored)):
        return
    kind, unit = _KINDS[point.measurement_type_id], config.measurement_units_id or "-"
    if unit not in (*UNITS[kind], "-"):
        raise Refusal(
            "%(name)s is logged in %(unit)s, which cannot be converted. Correct its unit.",
            name=point.name,
            unit=excerpt(unit, 20),
        )
    plain = Setting(
        columns["mean"],
        columns.get("std", ""),
        columns.get("max", ""),
        logger_slope=config.slope,
        logger_offset=config.offset,
        quality=columns.get("quality", ""),
        unit="" if UNITS[kind].get(unit, (1, 0)) == (1, 0) else unit,
    )
    settings: list[Setting] = []
    for since, until in _stretches(point, config):
        slope, offset = _certified(point, plain, since)
        if settings and (settings[-1].slope, settings[-1].offset) == (slope, offset):
            settings[-1] = replace(settings[-1], end=until)
        else:
            settings.append(replace(plain, start=since, end=until, slope=slope, offset=offset))
    yield from settings


def _stretches(point: Point, config: Config) -> list[tuple[datetime | None, datetime | None]]:
    start, end = config.date_from, config.date_to
    if end and end.minute % 10 == 9:  # files end one span at 17:59 and start the next at 18:00
        end = end.replace(second=0) + timedelta(minutes=1)
    moments = [one.date_from for one in (*point.sensor, *point.mounting_arrangement)]
    moments += [line.date_of_calibration for one in point.sensor for line in one.calibration]
    inside = {at for at in moments if at and (start or datetime.min) < at < (end or datetime.max)}
    return list(pairwise([start, *sorted(inside), end]))


def _certified(
    point: Point, logged: Setting, at: datetime | None
) -> tuple[float | None, float | None]:
    """The slope and offset of the latest certificate by then, in the logger's unit."""
    kind, instrument = _KINDS[point.measurement_type_id], latest(point.sensor, at)
    lines = [
        line.model_copy(update={"date_from": line.date_of_calibration})
        for line in (instrument.calibration if instrument else [])
        if line.measurement_type_id in (None, TYPES[kind], point.measurement_type_id)
    ]
    line = latest(lines, at) or Certificate()
    if kind == DIRECTION:  # its offset is where it points, which no certificate knows
        mounting = latest(point.mounting_arrangement, at)
        return line.slope, mounting.vane_dead_band_orientation_deg if mounting else None
    size, zero = UNITS[kind].get(logged.unit, (1, 0))
    own_size, own_zero = UNITS[kind].get(line.measurement_units_id or "", (size, zero))
    if not line.measurement_units_id and line.slope and logged.logger_slope:
        # A logger in mph may have a certificate in m/s. Their slopes then show it.
        apart = abs(line.slope / logged.logger_slope)
        own_size, own_zero = min((size, zero), (1, 0), key=lambda u: abs(log(apart * u[0] / size)))
    if (own_size, own_zero) == (size, zero):
        return line.slope, line.offset
    offset = None if line.offset is None else (line.offset * own_size + own_zero - zero) / size
    return line.slope and line.slope * own_size / size, offset


def _notes(points: list[Point], sensors: list[Sensor]) -> Iterator[Message]:
    mountings = [mounting for point in points for mounting in point.mounting_arrangement]
    if any(one.orientation_reference_id == "magnetic_north" for one in mountings):
        yield message("The bearings are magnetic, and were not turned to true north.")
    for point in points:
        if len({one.boom_orientation_deg for one in point.mounting_arrangement}) > 1:
            yield message(
                "The boom of %(name)s was turned. Its last bearing is used.", name=point.name
            )
    for vane in (one for one in sensors if one.kind == DIRECTION):
        if any(setting.offset and setting.logger_offset is None for setting in vane.settings):
            yield message(
                "The file does not give the logger's offset of %(name)s, so the logger is taken "
                "to have allowed for its dead band.",
                name=vane.name,
            )
