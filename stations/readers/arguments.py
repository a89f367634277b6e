"""The reading options on the command line."""

from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Callable, Mapping
from typing import Any

from stations.readers.options import OPTIONS, ReadingOptions, flag_of
from stations.readers.wind.units import speed_unit_in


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
