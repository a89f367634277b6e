"""Opening NetCDF, and seeing the time series of one place in it as a table."""

import math
import re
import shutil
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from tempfile import NamedTemporaryFile
from typing import Any, NamedTuple

import numpy as np

from stations.readers.files import limits
from stations.readers.files.sources import Source
from stations.readers.files.text import excerpt
from windsite.core.messages import Refusal

_SIGNATURES = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")
_REAL_CALENDARS = ("standard", "gregorian", "proleptic_gregorian")
# CF's standard names, as the plain reader knows such columns.
_MEANINGS = {
    "wind_speed": "speed",
    "wind_speed_of_gust": "gust",
    "wind_from_direction": "direction",
    "wind_to_direction": "direction",
    "air_temperature": "temperature",
    "surface_air_pressure": "station pressure",
}
_AXES = (("latitude", "lat"), ("longitude", "lon"))
_VERSIONS = "expver"  # ERA5's final and preliminary data; each hour is filled in one of them
SMALL_GRID = 1.0  # degrees across, within which any point will do
_LENGTHS = ("m", "meter", "meters", "metre", "metres", "ft", "feet")
_FACTOR = re.compile(r"(\d*\.?\d+(?:e[+-]?\d+)?)[ *]+(?=[a-z])", re.IGNORECASE)


class Place(NamedTuple):
    """Asks for one point of a grid: the nearest to a latitude and longitude, or else its middle."""

    near: tuple[float, float] | None


def is_netcdf(source: Source) -> bool:
    """Return whether a file is NetCDF, by its first bytes."""
    with source.open() as stream:
        return stream.read(4) in _SIGNATURES


@contextmanager
def opened(source: Source) -> Iterator[Any]:
    # Imported here: it is heavy, and its wheels warn about the NumPy that they were built with.
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
        import netCDF4

    try:
        with source.open() as stream, NamedTemporaryFile(suffix=".nc") as unpacked:
            on_disk = getattr(getattr(stream, "raw", None), "name", None)
            if on_disk is None:
                shutil.copyfileobj(stream, unpacked)
                unpacked.flush()
            with netCDF4.Dataset(on_disk or unpacked.name) as dataset:
                _refuse_cut_short(dataset, source.size)
                yield dataset
    except (Refusal, MemoryError):
        raise
    except Exception as error:  # the library, and unpacking, raise many kinds
        raise Refusal(
            "The NetCDF file is damaged or does not follow the CF conventions (%(cause)s). "
            "Download it again.",
            cause=excerpt(getattr(error, "strerror", None) or str(error)),
        ) from error


def _refuse_cut_short(dataset: Any, size: int) -> None:
    """In the classic formats the library reads zeros past the end of a file."""
    if dataset.data_model.startswith("NETCDF3"):
        needed = sum(one.size * one.dtype.itemsize for one in dataset.variables.values())
        if size < needed:
            raise EOFError(f"{size} < {needed} B")


def factor_and_unit(variable: Any) -> tuple[float, str]:
    """A unit may begin with a factor, as "0.1 m s-1" does."""
    unit = str(getattr(variable, "units", "")).strip()
    factor = _FACTOR.match(unit)
    return (float(factor[1]), unit[factor.end() :]) if factor else (1.0, unit)


def read_series(source: Source, place: Place | None = None) -> list[list[object]]:
    """A row of names, and then a row a time: a column for each variable and height."""
    with opened(source) as dataset:
        time = _time_axis(dataset)
        (axis,) = time.dimensions
        variables = [
            one
            for one in dataset.variables.values()
            if axis in one.dimensions and one is not time and np.dtype(one.dtype).kind in "fiu"
            if one.name != getattr(time, "bounds", None) and not one.name.endswith("_bnds")
        ]
        variables = [one for one in variables if " since " not in str(getattr(one, "units", ""))]
        point, position = _grid_point(dataset, place) if place else ({}, {})
        sizes = [
            math.prod(dataset.dimensions[name].size for name in one.dimensions if name not in point)
            for one in variables
        ]
        if sum(sizes) > limits.NETCDF_VALUES:
            raise _not_one_place() if max(sizes) > time.size else _too_long()
        if sum(sizes) > limits.COLUMNS * max(time.size, 1):
            raise _not_one_place()
        columns = dict(each for one in variables for each in _columns(dataset, one, axis, point))
        limits.check_columns(len(columns))
        if variables and not columns:
            raise _not_one_place()
        columns |= {name: [degrees] * time.size for name, degrees in position.items()}
        averaged = any("time: mean" in getattr(one, "cell_methods", "") for one in variables)
        rows = zip(_stamps(time, averaged), *columns.values(), strict=True)
        return [["time (UTC)", *columns], *map(list, rows)]


def _grid_point(dataset: Any, place: Place) -> tuple[dict[str, int], dict[str, float]]:
    """Its index along each dimension, and its latitude and longitude."""
    point: dict[str, int] = {}
    position = {}
    for side, names in enumerate(_AXES):
        axis = next((dataset.variables[n] for n in names if n in dataset.variables), None)
        if axis is None or axis.ndim > 1:
            continue
        if axis.size > limits.NETCDF_STEPS:
            raise _not_one_place()
        degrees = (np.ravel(axis[...]).astype(float) + 180) % 360 - 180
        if place.near is None and np.ptp(degrees) > SMALL_GRID:
            raise Refusal("The NetCDF file holds a wide grid. Give the site's position first.")
        wanted = place.near[side] if place.near else degrees.mean()
        index = int(np.abs((degrees - wanted + 180) % 360 - 180).argmin())
        point |= dict.fromkeys(axis.dimensions, index)
        position[names[0]] = round(float(degrees[index]), 4)
    return point, position


def _not_one_place() -> Refusal:
    return Refusal(
        "The NetCDF file holds a grid or several stations. Cut out the time series of one place."
    )


def _too_long() -> Refusal:
    return Refusal(
        "A NetCDF file may have at most %(steps)d time steps and %(values)d values of one place. "
        "Split it by year.",
        steps=limits.NETCDF_STEPS,
        values=limits.NETCDF_VALUES,
    )


def _time_axis(dataset: Any) -> Any:
    axes = [
        one
        for one in dataset.variables.values()
        if one.ndim == 1 and " since " in str(getattr(one, "units", ""))
    ]
    time = max(axes, key=lambda one: (one.size, one.name in one.dimensions), default=None)
    if time is None or str(getattr(time, "calendar", "standard")).lower() not in _REAL_CALENDARS:
        raise Refusal(
            "The NetCDF file has no time axis in the real calendar, so it holds no readings. "
            "Export a time series."
        )
    if time.size > limits.NETCDF_STEPS:
        raise _too_long()
    return time


def _stamps(time: Any, averaged: bool) -> list[str]:
    """To the second. Means over a day or more get no time of day."""
    import cftime

    calendar = str(getattr(time, "calendar", "standard")).lower()
    numbers = np.ma.filled(time[:].astype(float), np.nan)
    known = np.isfinite(numbers)
    dates = cftime.num2date(numbers[known], time.units, calendar)
    seconds = np.full(len(numbers), np.datetime64("NaT"), "datetime64[s]")
    seconds[known] = np.rint(cftime.date2num(dates, "seconds since 1970-01-01", calendar)).astype(
        int
    )
    if averaged and (np.diff(seconds[known]) >= np.timedelta64(1, "D")).all():
        return [*map(str, np.datetime_as_string(seconds, "D"))]
    return [*map(str, np.datetime_as_string(seconds, "s", "UTC"))]


def _columns(
    dataset: Any, variable: Any, axis: str, point: dict[str, int]
) -> Iterator[tuple[str, list[float]]]:
    """None for a variable aloft, or one that varies along anything but time and height."""
    if re.search(r"\d[ _]?hPa", str(getattr(variable, "long_name", ""))):
        return
    others = [name for name in variable.dimensions if name not in (axis, _VERSIONS, *point)]
    levels = [name for name in others if dataset.dimensions[name].size > 1]
    heights = _heights(dataset, variable)
    if len(levels) > 1 or (levels and not _is_height(dataset.variables.get(levels[0]))):
        return
    factor, unit = factor_and_unit(variable)
    cut = (
        slice(point[n], point[n] + 1) if n in point else slice(None) for n in variable.dimensions
    )
    values = np.ma.filled(variable[tuple(cut)].astype(float), np.nan) * factor
    if _VERSIONS in variable.dimensions:
        values = np.fmax.reduce(values, variable.dimensions.index(_VERSIONS), keepdims=True)
    standard = str(getattr(variable, "standard_name", ""))
    if standard == "wind_to_direction":
        values = (values + 180) % 360
    name = f"{_MEANINGS.get(standard, '')} {variable.name}"
    if standard in ("eastward_wind", "northward_wind"):
        name = standard
    if method := re.search(
        r"time: (max|min|standard_deviation)", getattr(variable, "cell_methods", "")
    ):
        name += f" {method[1]}"
    series = np.moveaxis(values, variable.dimensions.index(axis), -1)
    for place, column in enumerate(series.reshape(-1, series.shape[-1])):
        remarks = [f"[{text}]" for text in (*heights[place : place + 1], unit) if text]
        # Seven digits are all that a 32-bit number holds.
        yield " ".join([name, *remarks]).strip(), [float(f"{value:.7g}") for value in column]


def _is_height(variable: Any) -> bool:
    named = re.match(r"(?i)height|heightAboveGround|z$|lev", getattr(variable, "name", ""))
    standard = getattr(variable, "standard_name", "")
    is_length = str(getattr(variable, "units", "m")).lower() in _LENGTHS
    return is_length and (standard == "height" or (bool(named) and not standard))


def _heights(dataset: Any, variable: Any) -> list[str]:
    """Above the ground: along its dimension, as its coordinate, or in its attributes."""
    for name in (*variable.dimensions, *str(getattr(variable, "coordinates", "")).split()):
        if _is_height(axis := dataset.variables.get(name)) and axis.ndim < 2:
            limits.check_columns(axis.size)
            return [f"{height:g} {getattr(axis, 'units', 'm')}" for height in np.ravel(axis[...])]
    if own := getattr(variable, "height", None) or getattr(variable, "sensor_height", None):
        return [f"{own} m" if re.fullmatch(r"[\d.]+", str(own)) else str(own)]
    stated = re.search(r"\d+ ?(?:m|met(?:er|re)s?|ft)\b", str(getattr(variable, "long_name", "")))
    return [stated[0]] if stated else []
