"""The reading options. The command line, the forms and the API are all made from this one list."""

import io
import math
from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from datetime import datetime
from functools import partial
from typing import Any

from stations.readers.files.text import clean
from stations.readers.units import SPEED_UNITS, settle_unit, speed_unit_in
from windsite.core.messages import FLAG_LABELS, Message, Refusal, message

# The degrees in a step of 1, and the number that stands for north.
DIRECTION_UNITS = {
    "degrees": (1.0, 0),
    "tens": (10.0, 0),
    "radians": (180 / math.pi, 0),
    **{f"sectors-{n}-{n + count - 1}": (360 / count, n) for count in (8, 12, 16) for n in (0, 1)},
}
_DIRECTION_NAMES = {
    "degrees": message("degrees"),
    "tens": message("tens of degrees"),
    "radians": message("radians"),
}


@dataclass(frozen=True)
class Option:
    """One reading option's label, help and allowed values."""

    label: Message
    help: str
    metavar: str = "NAME"
    example: str = ""
    choices: Mapping[str, Message | str] = field(default_factory=dict)  # with their labels
    limits: tuple[float, float] | None = None  # of a number
    has_lines: bool = False  # on the command line, the flag is repeated for each
    check_text: Callable[[str], object] | None = None  # raises a `Refusal`

    @property
    def max_length(self) -> int:
        return 20_000 if self.has_lines else 200

    def check(self, value: Any) -> None:
        """Refuse a value that the option cannot hold."""
        if self.check_text:
            self.check_text(value)
        elif self.choices and value not in self.choices:
            known = ", ".join(self.choices)
            raise Refusal("%(option)s must be one of %(known)s.", option=self.label, known=known)
        if self.limits and not self.limits[0] <= value <= self.limits[1]:
            low, high = self.limits
            raise Refusal(
                "%(option)s must be from %(low)g to %(high)g.",
                option=self.label,
                low=low,
                high=high,
            )


def _option(label: Message, help: str, metavar: str = "NAME", **more: Any) -> Any:
    return field(default=None, metadata={"option": Option(label, help, metavar, **more)})


def _direction_name(key: str) -> Message:
    if key in _DIRECTION_NAMES:
        return _DIRECTION_NAMES[key]
    _, first, last = key.split("-")
    return message("sectors %(first)s (north) to %(last)s", first=first, last=last)


def _check_zone(name: str) -> None:
    from stations.readers.times.clocks import parse_zone  # which needs pandas

    parse_zone(name)


def _check_month(month: str) -> None:
    try:
        datetime.strptime(clean(month), "%Y-%m")
    except ValueError:
        raise Refusal("“%(month)s” is not a month. Write it as YYYY-MM.", month=month) from None


def _check_encoding(name: str) -> None:
    try:
        io.TextIOWrapper(io.BytesIO(), name)
    except (LookupError, ValueError):
        raise Refusal(
            "“%(name)s” is not a text encoding. Write it like utf-8 or windows-1256.", name=name
        ) from None


@dataclass(frozen=True)
class ReadingOptions:
    """The facts about a file that a person gives, because the file does not state them."""

    station: str | None = _option(
        message("Station code"), "the station of a file's rows, or the one of many to read", "CODE"
    )
    unit: str | None = _option(
        message("Unit of speed"),
        "the unit of the speeds",
        choices={unit: unit for unit in SPEED_UNITS},
        check_text=partial(settle_unit, None),  # which also takes spellings such as "knots"
    )
    timezone: str | None = _option(
        message("Time zone"),
        "the zone of the times, such as Asia/Tehran or +03:30 (default: UTC)",
        "ZONE",
        example="Asia/Tehran, +03:30",
        check_text=_check_zone,
    )
    date_order: str | None = _option(
        message("Order of the date"),
        "the order of day, month and year",
        choices={
            "dmy": message("day, month, year"),
            "mdy": message("month, day, year"),
            "ymd": message("year, month, day"),
        },
    )
    speed_column: str | None = _option(
        message("Speed column"), "the column of wind speeds, or its number"
    )
    direction_column: str | None = _option(
        message("Direction column"), "the column of wind directions"
    )
    time_column: str | None = _option(
        message("Time column"), "the column of time stamps, or of times of day"
    )
    month: str | None = _option(
        message("Month of SYNOP or METAR reports"),
        "the month of SYNOP or METAR reports that give only the day",
        "YYYY-MM",
        example="YYYY-MM",
        check_text=_check_month,
    )
    years: float | None = _option(
        message("Years in a frequency table"),
        "how many years a frequency table covers",
        "N",
        limits=(0.001, 500),
    )
    interval: float | None = _option(
        message("Hours between its readings"),
        "the hours between a frequency table's readings",
        "HOURS",
        limits=(0.001, 744),
    )
    anemometer_height: float | None = _option(
        message("Anemometer height (m)"),
        "the height of the speeds in metres; it also picks one of several anemometers",
        "M",
        limits=(1, 300),
    )
    direction_unit: str | None = _option(
        message("Directions in"),
        "the unit of the directions; a range of sectors begins at north",
        choices={key: _direction_name(key) for key in DIRECTION_UNITS},
    )
    holds: str | None = _option(
        message("The file holds"),
        "whether the file is a mast's, or the station's long-term reference",
        choices={"mast": message("a mast"), "reference": message("a long-term reference")},
    )
    column: str | None = _option(
        message("What a mast's columns hold"),
        "what a mast's column holds, as in 'Ch4=speed 80 m' or 'Ch5=none'; one for each column",
        "NAME=MEANING",
        example="Ch4 = speed 80 m",
        has_lines=True,
    )
    encoding: str | None = _option(
        message("Text encoding"),
        "the encoding of a text file, such as windows-1256 (default: detected)",
        example="windows-1256",
        check_text=_check_encoding,
    )

    def check(self) -> None:
        """Refuse any value that its option cannot hold."""
        for name, option in OPTIONS.items():
            if (value := getattr(self, name)) not in (None, ""):
                option.check(value)


def flag_of(name: str) -> str:
    return "--" + name.replace("_", "-")


OPTIONS: dict[str, Option] = {one.name: one.metadata["option"] for one in fields(ReadingOptions)}
FLAG_LABELS.update({name: option.label for name, option in OPTIONS.items()})


def add_reading_arguments(parser: ArgumentParser, series: bool = False, mast: bool = False) -> None:
    """Add a flag for each option. A command that reads no `series` or `mast` lacks theirs."""
    group = parser.add_argument_group("reading", "what a file does not say about itself")
    left_out = [] if series else ["holds"] if mast else ["holds", "column"]
    for name, option in OPTIONS.items():
        if name not in left_out:
            group.add_argument(
                flag_of(name),
                action="append" if option.has_lines else "store",
                type=between(*option.limits) if option.limits else _unit if name == "unit" else str,
                choices=list(option.choices) or None,
                metavar=None if option.choices else option.metavar,
                help=option.help,
            )


def _unit(text: str) -> str:
    return speed_unit_in(text) or text


def reading_options(parsed: Mapping[str, Any]) -> ReadingOptions:
    given: dict[str, Any] = {name: parsed.get(name) for name in OPTIONS}
    given["column"] = "\n".join(given["column"] or ()) or None
    return ReadingOptions(**given)


def between(low: float, high: float, kind: type = float) -> Callable[[str], float]:
    def number(text: str) -> float:
        if not low <= (value := kind(text)) <= high:
            raise ArgumentTypeError(f"give a number from {low} to {high}")
        return value

    return number
