"""The observed wind of `windsite downscale`, from any file that can hold it."""

from dataclasses import replace
from pathlib import Path

from analysis.downscaling.daily import Daily
from analysis.downscaling.inputs import check_speeds, dated, read_wind, sdsm
from analysis.downscaling.inputs.description import Description
from analysis.files import FileStation, read_stations
from stations.readers.files.netcdf import is_netcdf
from stations.readers.files.sources import open_sources
from stations.readers.files.text import excerpt
from stations.readers.types import ReadingOptions
from stations.readers.wind.units import SPEED_UNITS
from stations.records import Means
from windsite.core.messages import Refusal, naming


def read_observed(path: Path, options: ReadingOptions, described: Description) -> FileStation:
    """An SDSM predictand, a gridded reference, or whatever `windsite assess` reads."""
    with naming(path):
        if days := _climate_format(path, options, described):
            dates, rows = days.real_days()
            return FileStation("daily_means", Means("day", dates, days["speed"][rows]))
    stations = read_stations([path], options)
    if len(stations) > 1:
        with naming(path):
            raise Refusal(
                "The file holds several stations. Pick one with --station: %(stations)s.",
                stations=excerpt(", ".join(stations), 400),
            )
    return next(iter(stations.values()))


def _climate_format(path: Path, options: ReadingOptions, described: Description) -> Daily | None:
    source = open_sources(path)[0]
    described = replace(described, variable=options.speed_column, unit=options.unit)
    if is_netcdf(source) or dated.is_model_table(source):
        return read_wind(path, described)
    if not sdsm.is_series(source):
        return None
    series = sdsm.read_series(source, replace(described, calendar="real"))
    days = replace(series, columns={"speed": series["value"] * SPEED_UNITS[options.unit or "m/s"]})
    check_speeds(days)
    return days
