"""The arguments of `windsite downscale`, and the observed wind that they name."""

from argparse import ArgumentParser
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from analysis.downscaling.daily import CALENDARS, FIRST_YEAR, LAST_YEAR, Daily, Years
from analysis.downscaling.inputs import check_speeds, dated, read_wind, sdsm
from analysis.downscaling.inputs.description import ClimateFileOptions
from analysis.downscaling.settings import (
    GROUPING_NAMES,
    TRANSFORM_POWERS,
    Settings,
    parse_names,
    parse_periods,
)
from analysis.files import FileStation, read_stations
from analysis.wind.profiles import PROFILES, RECOMMENDED
from stations.readers.files.netcdf import is_netcdf
from stations.readers.files.sources import open_sources
from stations.readers.files.text import excerpt
from stations.readers.options import add_reading_arguments, between
from stations.readers.types import ReadingOptions
from stations.readers.units import SPEED_UNITS
from stations.records import Means
from windsite.core.messages import Refusal, naming

OTHER_CALENDAR_NAMES = {"366": "real", "standard": "real", "noleap": "365", "360_day": "360"}


def add_arguments(parser: ArgumentParser) -> None:
    year: dict[str, Any] = {"type": between(FIRST_YEAR, LAST_YEAR, int), "metavar": "YEAR"}
    calendar: dict[str, Any] = {
        "type": lambda name: OTHER_CALENDAR_NAMES.get(name, name),
        "choices": CALENDARS,
    }
    add = parser.add_argument
    add(
        "--observed", type=Path, required=True, metavar="FILE", help="readings, daily means or .dat"
    )
    add("--predictors", type=Path, metavar="DIR", help="the reanalysis: a folder, zip or table")
    add("--start", **year, help="of the first line of the .dat files")
    add("--calendar", **calendar, default="real", help="of the predictors (default: real)")
    add("--observed-start", **year, help="of an observed .dat file, if it differs")
    add("--calibrate", required=True, metavar="Y1-Y2", help="the years to fit on")
    add("--validate", required=True, metavar="Y1-Y2", help="other years, to test on")
    add("--json", action="store_true", help="print every figure as JSON")

    about = "predictor sets; or, without --predictors, the model's own wind as NetCDF or a table"
    add = parser.add_argument_group("climate model", about).add_argument
    add("--historical", type=Path, metavar="PATH", help="its run of the past")
    add("--scenario", action="append", default=[], metavar="[NAME=]PATH", help="may be repeated")
    add("--historical-start", **year, help="(default: from the folder's name, else --start)")
    add("--scenario-start", **year, help="(default: from the folder's name)")
    add("--model-calendar", **calendar, help="(default: the one that the length fits)")
    add("--variable", metavar="NAME", help="the wind speed's variable or column")
    add("--baseline", metavar="Y1-Y2", help="(default: the historical run within 1961-2014)")
    add("--periods", default="", metavar="Y1-Y2,...", help="(default: each scenario's decades)")

    add = parser.add_argument_group("regression").add_argument
    add("--use", default="", metavar="CODE,...", help="these predictors (default: stepwise choice)")
    add("--grouping", choices=GROUPING_NAMES, default=Settings.grouping, help="of the sub-models")
    add("--transform", choices=list(TRANSFORM_POWERS), default=Settings.transform, help="of speed")
    add("--no-lag", action="store_true", help="leave out the speed of the day before")
    add("--shift", type=int, default=0, metavar="DAYS", help="use predictors so many days earlier")
    add("--calm-threshold", type=float, metavar="M/S", help="model days up to this speed as calm")
    add("--members", type=int, default=Settings.members, metavar="N", help="of the ensemble")
    add("--seed", type=int, default=Settings.seed, metavar="N", help="of its random numbers")

    add = parser.add_argument_group("station").add_argument
    add("--profile", choices=list(PROFILES), default=RECOMMENDED.key, help="of the energy figures")
    add("--latitude", type=between(-90, 90), metavar="DEG", help="to pick a NetCDF grid cell")
    add("--longitude", type=between(-180, 360), metavar="DEG")
    add("--elevation", type=between(-450, 9000), metavar="M")
    add_reading_arguments(parser)


def settings_of(options: Mapping[str, Any]) -> Settings:
    return Settings(
        calibration=Years.parse(options["calibrate"]),
        validation=Years.parse(options["validate"]),
        baseline=Years.parse(options["baseline"]) if options["baseline"] else None,
        periods=parse_periods(options["periods"]),
        predictors=parse_names(options["use"]),
        lag=not options["no_lag"],
        **{
            name: options[name]
            for name in ("members", "seed", "grouping", "transform", "shift", "calm_threshold")
        },
    )


def read_observed(
    path: Path, options: ReadingOptions, described: ClimateFileOptions
) -> FileStation:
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


def _climate_format(
    path: Path, options: ReadingOptions, described: ClimateFileOptions
) -> Daily | None:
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
