"""A `Description` as a Task 43 file, which reads back the same."""

import json
from datetime import date, datetime
from typing import Any

from stations.readers.masts.task43.model import EVER_SINCE, MOST_ENTRIES, STATISTIC_IDS, TYPES
from stations.sensors import DIRECTION, UNITS, MastDescription, Sensor, apart
from windsite.core.messages import Refusal

VERSION = "1.3.0-2024.03"


def write_task43(mast: MastDescription, today: date) -> str:
    if mast.position is None:
        raise Refusal("A Task 43 file needs the mast's latitude and longitude. Give them first.")
    changes = [clock.until for clock in mast.earlier_clocks]
    loggers = [
        {
            "logger_oem_id": "Other",
            "logger_serial_number": "unknown",
            "offset_from_utc_hrs": clock.utc_offset,
            "timestamp_is_end_of_period": clock.stamps_at_end,
            **_dates(start, end),
        }
        for clock, start, end in zip(mast.clocks, [None, *changes], [*changes, None], strict=True)
    ]
    place = {
        "name": mast.name,
        "latitude_ddeg": mast.latitude,
        "longitude_ddeg": mast.longitude,
        "measurement_station_type_id": "mast",
        "logger_main_config": loggers,
        "measurement_point": [*map(_point, mast.sensors), *_ignored(mast.ignored)],
    }
    about = {"author": "Windsite", "organisation": "", "date": str(today), "version": VERSION}
    return json.dumps(about | {"measurement_location": [place]}, indent=2, ensure_ascii=False)


def _point(sensor: Sensor) -> dict[str, Any]:
    configs, instruments, is_vane = [], [], sensor.kind == DIRECTION
    boom: dict[str, Any] = {"boom_orientation_deg": sensor.bearing}
    mountings = [] if is_vane and sensor.settings else [boom | _dates(None, None)]
    for setting in apart(sensor.settings):
        dates = _dates(setting.start, setting.end)
        columns = [
            _column(name, code, not sensor.in_use)
            for statistic, code in STATISTIC_IDS.items()
            if (name := getattr(setting, statistic))
        ]
        unit = {"measurement_units_id": setting.unit or next(iter(UNITS[sensor.kind]))}
        logged = {"slope": setting.logger_slope, "offset": setting.logger_offset}
        configs.append(logged | unit | dates | {"column_name": columns})
        line = {"slope": setting.slope, "offset": None if is_vane else setting.offset}
        certificate = {"measurement_type_id": TYPES[sensor.kind], **line}
        instruments.append(dates | ({"calibration": [certificate]} if setting.slope else {}))
        if is_vane:
            dead_band = setting.offset and setting.offset % 360
            mountings.append(boom | {"vane_dead_band_orientation_deg": dead_band} | dates)
    return {
        "name": sensor.name,
        "measurement_type_id": TYPES[sensor.kind],
        "height_m": sensor.height,
        "height_reference_id": "ground_level",
        "mounting_arrangement": mountings,
        "logger_measurement_config": configs,
        "sensor": instruments,
    }


def _ignored(names: list[str]) -> list[dict[str, Any]]:
    columns = [_column(name, "avg", True) for name in names]
    configs = [
        _dates(None, None) | {"column_name": columns[start : start + MOST_ENTRIES]}
        for start in range(0, len(columns), MOST_ENTRIES)
    ]
    point = {"name": "Other columns", "measurement_type_id": "other", "height_m": None}
    return [point | {"logger_measurement_config": configs}] if names else []


def _column(name: str, statistic: str, is_ignored: bool) -> dict[str, Any]:
    return {"column_name": name, "statistic_type_id": statistic, "is_ignored": is_ignored}


def _dates(start: datetime | None, end: datetime | None) -> dict[str, Any]:
    return {"date_from": (start or EVER_SINCE).isoformat(), "date_to": end and end.isoformat()}
