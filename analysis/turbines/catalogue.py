"""The turbines that every installation starts with."""

import tomllib
from functools import cache
from pathlib import Path

from analysis.wind.power_curves import PowerCurve


def built_in() -> list[PowerCurve]:
    """Smallest first."""
    return list(with_sources())


@cache
def with_sources() -> dict[PowerCurve, str]:
    """Each curve, and the credit for it."""
    text = Path(__file__).with_name("catalogue.toml").read_text(encoding="utf-8")
    catalogue, curves = tomllib.loads(text), {}
    for entry in catalogue["turbine"]:
        source = catalogue["sources"][entry.pop("source")]
        points = {name: tuple(entry[name]) for name in ("speeds", "power")}
        curves[PowerCurve(**entry | points)] = source
    return curves
