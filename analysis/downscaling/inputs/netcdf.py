"""A model's near-surface wind in CF NetCDF, at the grid cell nearest to the station."""

from typing import Any, NamedTuple

import numpy as np

from analysis.downscaling.daily import Daily, Integers
from analysis.downscaling.inputs.description import ClimateFileOptions
from stations.readers.files.netcdf import factor_and_unit, opened
from stations.readers.files.sources import Source
from stations.readers.files.text import excerpt
from stations.readers.units import SPEED_UNITS, scale_in, speed_unit_in
from stations.records import Floats
from windsite.core.messages import Refusal

MOST_STEPS = 2_000_000
MOST_CELLS = 10_000_000
# A file of one cell says nothing of its grid, so it may be as far off as the coarsest models' are.
LONE_CELL_DEGREES = 3.0

_SPEED_NAMES = ("sfcwind", "sfcwindadjust", "si10", "wind_speed", "wspd", "wind", "ws")
_COMPONENTS = (("uas", "vas"), ("u10", "v10"), ("uwnd", "vwnd"))
_CALENDARS = {
    **dict.fromkeys(["standard", "gregorian", "proleptic_gregorian"], "real"),
    **dict.fromkeys(["noleap", "365_day"], "365"),
    "360_day": "360",
}


class Piece(NamedTuple):
    calendar: str
    times: Integers  # [step, (year, month, day, minute of the day)]
    speed: Floats


def read_wind(sources: list[Source], described: ClimateFileOptions) -> Daily:
    """The files are consecutive years of one run, as archives split it."""
    pieces = []
    for source in sources:
        with opened(source) as dataset:
            pieces.append(_read(dataset, described))
    times = np.concatenate([piece.times for piece in pieces])
    if len({piece.calendar for piece in pieces}) > 1 or len(np.unique(times, axis=0)) < len(times):
        raise Refusal(
            "The same time comes twice, or the calendars differ. Give one variable of one run."
        )
    speed = np.concatenate([piece.speed for piece in pieces])
    year, month, day, _ = times.T
    return Daily.of_dates(year, month, day, {"speed": speed}, pieces[0].calendar).refuse_if_sparse()


def _read(dataset: Any, described: ClimateFileOptions) -> Piece:
    import cftime

    parts = _wind_variables(dataset, described.variable)
    dimensions = parts[0].dimensions
    time = next((dataset[name] for name in dimensions if _is_time(dataset, name)), None)
    calendar = str(getattr(time, "calendar", "standard")).lower()
    if time is None or calendar not in _CALENDARS or not 0 < time.size <= MOST_STEPS:
        raise Refusal(
            "The wind needs a time axis of up to %(most)d steps in the real, 365-day or 360-day "
            "calendar. Download the daily values.",
            most=MOST_STEPS,
        )
    cell = _nearest_cell(dataset, dimensions, described)
    for name, size in zip(dimensions, parts[0].shape, strict=True):
        if size > 1 and name not in (time.name, *cell):
            raise Refusal(
                "The wind has %(size)d values along “%(name)s”. Cut the file to one of them.",
                size=size,
                name=name,
            )
    index = tuple(slice(None) if name == time.name else cell.get(name, 0) for name in dimensions)
    speed = [np.ma.filled(part[index].astype(float), np.nan) * _factor(part) for part in parts]
    dates = cftime.num2date(time[:], time.units, calendar)
    times = np.array([(d.year, d.month, d.day, 60 * d.hour + d.minute) for d in dates])
    return Piece(_CALENDARS[calendar], times, np.hypot(*speed) if len(speed) == 2 else speed[0])


def _wind_variables(dataset: Any, asked: str | None) -> list[Any]:
    """The speed, or else its two components."""
    variables = {name.lower(): variable for name, variable in dataset.variables.items()}
    standard = [n for n, v in variables.items() if getattr(v, "standard_name", "") == "wind_speed"]
    speeds = [(name,) for name in (*_SPEED_NAMES, *standard) if "max" not in name]
    for names in [(asked.lower(),)] if asked else [*speeds, *_COMPONENTS]:
        if all(name in variables for name in names):
            return [variables[name] for name in names]
    raise Refusal(
        "Name the variable that holds the wind speed. The file has: %(names)s.",
        names=excerpt(", ".join(dataset.variables), 400),
    )


def _is_time(dataset: Any, name: str) -> bool:
    return " since " in str(getattr(dataset.variables.get(name), "units", ""))


def _factor(variable: Any) -> float:
    factor, stated = factor_and_unit(variable)
    if unit := speed_unit_in(stated or "m/s"):
        return factor * scale_in(stated) * SPEED_UNITS[unit]
    raise Refusal(
        "“%(name)s” is in “%(unit)s”, which is no unit of speed. Name the wind's variable.",
        name=variable.name,
        unit=excerpt(stated, 40),
    )


def _nearest_cell(
    dataset: Any, dimensions: tuple[str, ...], described: ClimateFileOptions
) -> dict[str, int]:
    """An index along each dimension of space. The grid may be regular, rotated or a list."""
    latitude = _coordinate(dataset, dimensions, ("lat", "latitude", "nav_lat"))
    longitude = _coordinate(dataset, dimensions, ("lon", "longitude", "nav_lon"))
    if latitude is None or longitude is None:
        return {}
    space = tuple(dict.fromkeys((*latitude.dimensions, *longitude.dimensions)))
    shape = tuple(len(dataset.dimensions[name]) for name in space)
    cells = np.prod(shape, dtype=float)
    if cells > MOST_CELLS:
        raise Refusal("The grid has more than %(most)d cells. Cut a region.", most=MOST_CELLS)
    if described.position is None:
        if cells > 1 and not described.any_cell:
            raise Refusal(
                "The file holds a grid. Give the station's latitude and longitude to pick a cell."
            )
        return dict.fromkeys(space, 0)
    north, east = np.broadcast_arrays(*(_spread(one, space) for one in (latitude, longitude)))
    away = _degrees_apart(north, east, *described.position)
    nearest = np.unravel_index(np.nanargmin(away), shape)
    around = _degrees_apart(north, east, north[nearest], east[nearest])
    # The third nearest is along the longer side of a cell, however narrow the cells are.
    steps = np.sort(around[around > 0])[:3]
    if away[nearest] > (steps.max() if steps.size else LONE_CELL_DEGREES):
        raise Refusal(
            "The nearest grid cell is %(distance)d km from the station. "
            "Check the station's position, and the region of the file.",
            distance=round(111.2 * away[nearest]),
        )
    return dict(zip(space, map(int, nearest), strict=True))


def _coordinate(dataset: Any, dimensions: tuple[str, ...], names: tuple[str, ...]) -> Any:
    for name, variable in dataset.variables.items():
        named = name.lower() in names or getattr(variable, "standard_name", "") in names
        if named and set(variable.dimensions) <= set(dimensions):
            return variable
    return None


def _spread(variable: Any, space: tuple[str, ...]) -> Floats:
    sizes = dict(zip(variable.dimensions, variable.shape, strict=True))
    values: Floats = np.ma.filled(np.ma.asarray(variable[...], float), np.nan)
    return values.reshape([sizes.get(name, 1) for name in space])


def _degrees_apart(north: Floats, east: Floats, latitude: Any, longitude: Any) -> Floats:
    """Along the great circle, so that longitudes of 0 to 360 and of ±180 are alike."""
    across = np.cos(np.radians(north)) * np.cos(np.radians(latitude))
    haversine = np.sin(np.radians(north - latitude) / 2) ** 2
    haversine = haversine + across * np.sin(np.radians(east - longitude) / 2) ** 2
    return np.degrees(2 * np.arcsin(np.sqrt(haversine.clip(0, 1))))
