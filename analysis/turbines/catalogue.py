"""The turbines that every installation starts with."""

import tomllib
from functools import cache
from pathlib import Path

from analysis.wind.power_curves import PowerCurve

SOURCE = "turbine-models 0.2.2, © Alliance for Sustainable Energy, LLC (NREL), BSD 3-Clause licence"


@cache
def built_in() -> list[PowerCurve]:
    """Smallest first."""
    text = Path(__file__).with_name("catalogue.toml").read_text(encoding="utf-8")
    return [
        PowerCurve(**entry | {"speeds": tuple(entry["speeds"]), "power": tuple(entry["power"])})
        for entry in tomllib.loads(text)["turbine"]
    ]
