"""Predictor sets and model wind in, daily series out. docs/outlook.md describes the formats."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from analysis.downscaling.daily import Daily
from analysis.downscaling.inputs import dated, netcdf, sdsm
from analysis.downscaling.inputs.description import MOST_PREDICTORS, ClimateFileOptions
from analysis.downscaling.inputs.files import Member, members_of
from stations.readers.files.netcdf import is_netcdf
from windsite.core.messages import Refusal

FASTEST_DAY = 75  # m/s, far above any daily mean
UNDESCRIBED = ClimateFileOptions()


def read_predictors(path: Path, described: ClimateFileOptions = UNDESCRIBED) -> Daily:
    """A folder or zip of SDSM .dat files, or a table with dates. Columns go by variable code.

    As with every reader, a `Refusal` does not name `path`.
    """
    members = members_of(path, described.name)
    if series := [member for member in members if member.suffix == ".dat"]:
        return sdsm.read_set(series, described)
    if any(is_netcdf(member.source) for member in members):
        raise Refusal(
            "NetCDF is read as a model's near-surface wind, not as predictors. "
            "Give predictors as SDSM .dat files, or as a table with dates."
        )
    table = dated.read_table(_only_table(members).source, described)
    columns = {sdsm.split_name(name)[1]: values for name, values in table.columns.items()}
    if len(columns) < len(table.columns) or len(columns) > MOST_PREDICTORS:
        raise Refusal(
            "A set holds each variable once, and %(most)d at most. Remove the other columns.",
            most=MOST_PREDICTORS,
        )
    return replace(table, columns=columns)


def read_wind(path: Path, described: ClimateFileOptions = UNDESCRIBED) -> Daily:
    """Daily `speed` in m/s, from a table with dates or from one or more NetCDF files."""
    members = members_of(path, described.name)
    if grids := [member.source for member in members if is_netcdf(member.source)]:
        wind = netcdf.read_wind(grids, described)
    else:
        wind = dated.read_wind(_only_table(members).source, described)
    check_speeds(wind)
    return wind


def check_speeds(wind: Daily) -> None:
    """Refuse a series with no speeds, or with one that no day's mean has (m/s)."""
    speed = wind["speed"]
    if np.isnan(speed).all():
        raise Refusal("Every wind speed is missing. Check the column, or the grid cell.")
    if (impossible := (speed < 0) | (speed > FASTEST_DAY)).any():
        raise Refusal(
            "%(value)s m/s cannot be a day's mean wind speed. Check the variable and its unit, "
            "and write missing values as -999.",
            value=format(speed[impossible][0], "g"),
        )


def _only_table(members: list[Member]) -> Member:
    tables = [member for member in members if member.suffix in dated.SUFFIXES] or members
    if len(tables) != 1:
        raise Refusal(
            "There are %(count)d files here, and they are not one set. Give a folder or zip of "
            ".dat or NetCDF files, or one table with dates.",
            count=len(members),
        )
    return tables[0]
