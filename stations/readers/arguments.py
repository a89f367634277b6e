"""The reading options on the command line."""

from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Callable, Mapping
from dataclasses import fields
from typing import Any

from stations.readers.times.dates import ORDERS
from stations.readers.types import DIRECTION_UNITS, SERIES, ReadingOptions
from stations.readers.wind.units import SPEED_UNITS, speed_unit_in


def add_reading_arguments(parser: ArgumentParser, series: bool = False, mast: bool = False) -> None:
    add = parser.add_argument_group("reading", "what a file does not say about itself").add_argument
    add(
        "--station", metavar="CODE", help="the station of a file's rows, or the one of many to read"
    )
    add(
        "--unit",
        type=lambda text: speed_unit_in(text) or text,
        choices=list(SPEED_UNITS),
        help="of the speeds",
    )
    add("--timezone", metavar="ZONE", help="of the times: Asia/Tehran or +03:30 (default: UTC)")
    add("--date-order", choices=ORDERS, help="of day, month and year")
    add("--speed-column", metavar="NAME", help="the column of wind speeds, or its number")
    add("--direction-column", metavar="NAME", help="the column of wind directions")
    add("--time-column", metavar="NAME", help="the column of time stamps, or of times of day")
    add(
        "--direction-unit", choices=list(DIRECTION_UNITS), help="a range of sectors begins at north"
    )
    add(
        "--anemometer-height",
        type=between(1, 300),
        metavar="M",
        help="of the speeds; it also picks one of several anemometers",
    )
    add("--month", metavar="YYYY-MM", help="of SYNOP or METAR reports that give only the day")
    add("--years", type=float, metavar="N", help="how many years a frequency table covers")
    add("--interval", type=float, metavar="HOURS", help="between a frequency table's readings")
    if series or mast:
        add(
            "--column",
            action="append",
            metavar="NAME=MEANING",
            help="what a mast's column holds, as in 'Ch4=speed 80 m' or 'Ch5=none'; repeat it",
        )
    if series:
        add(
            "--holds", choices=SERIES, help="a mast's sensors, or the station's long-term reference"
        )


def reading_options(parsed: Mapping[str, Any]) -> ReadingOptions:
    given: dict[str, Any] = {one.name: parsed.get(one.name) for one in fields(ReadingOptions)}
    given["column"] = "\n".join(given["column"] or ()) or None
    return ReadingOptions(**given)


def between(low: float, high: float, kind: type = float) -> Callable[[str], float]:
    def number(text: str) -> float:
        if not low <= (value := kind(text)) <= high:
            raise ArgumentTypeError(f"give a number from {low} to {high}")
        return value

    return number
