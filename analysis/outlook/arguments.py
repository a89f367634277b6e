"""The options of `windsite downscale`."""

from argparse import ArgumentParser
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from analysis.downscaling.daily import CALENDARS, FIRST_YEAR, LAST_YEAR, Years
from analysis.downscaling.settings import (
    GROUPING_NAMES,
    TRANSFORM_POWERS,
    Settings,
    parse_names,
    parse_periods,
)
from analysis.wind.profiles import PROFILES, RECOMMENDED
from stations.readers.arguments import add_reading_arguments, between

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
