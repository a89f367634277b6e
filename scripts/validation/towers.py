"""From 10 m to the hub, against three masts that measured both."""

import json
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from analysis.turbines.catalogue import built_in
from analysis.wind.inputs import Site
from analysis.wind.pipeline import assess
from analysis.wind.profiles import RECOMMENDED
from analysis.wind.results import Verdict
from scripts.validation.markdown import table
from stations.records import Record


@dataclass(frozen=True)
class Tower:
    name: str
    verdict: Verdict  # at the upper level, from the lower one alone
    gross_energy: float
    measured: dict[str, Any]

    @property
    def errors(self) -> list[float]:
        """In mean speed, power density and gross yield."""
        ours = self.verdict.mean_speed, self.verdict.power_density, self.gross_energy
        theirs = (self.measured[name] for name in ("mean", "power_density", "gross_mwh"))
        return [one / other - 1 for one, other in zip(ours, theirs, strict=True)]

    @property
    def holds(self) -> bool:
        top = self.verdict.power_density_high or np.inf
        return bool(self.verdict.power_density_low <= self.measured["power_density"] <= top)


@cache
def towers(shared: Path) -> dict[str, Tower]:
    folder = shared / "data/towers"
    sites = json.loads((folder / "sites.json").read_text(encoding="utf-8"))
    return {key: _tower(folder, site) for key, site in sites.items() if key != "note"}


def _tower(folder: Path, site: dict[str, Any]) -> Tower:
    """The low level is reported as a station would: every three hours, in whole m/s."""
    low, upper = f"speed_{site['low']}m", f"speed_{site['upper']}m"
    rows = pd.read_csv(folder / site["file"], parse_dates=["time"]).dropna(subset=[low, upper])
    rows = rows[rows.time.dt.hour % 3 == 0]
    time = rows.time.dt.tz_localize(None).to_numpy("datetime64[s]")
    record = Record.of(time, np.floor(rows[low].to_numpy() + 0.5), rows.direction.to_numpy())
    record = replace(record, temperature=rows.temperature.to_numpy())
    (v112,) = (replace(one, hub_height=site["upper"]) for one in built_in() if "V112" in one.name)
    place = Site(anemometer_height=site["low"], elevation=site["elevation"])
    result = assess(record, place, RECOMMENDED.at_height(site["upper"]), [v112])
    assert result.verdict
    name = f"{site['name']}, {site['low']} to {site['upper']} m"
    return Tower(name, result.verdict, result.yields[0].gross_energy, site["measured"])


def section(shared: Path) -> str:
    rows = []
    for one in towers(shared).values():
        low, top = one.verdict.power_density_low, one.verdict.power_density_high
        stated = f"{low:.0f} or more" if top is None else f"{low:.0f} to {top:.0f}"
        measured = f"{one.measured['power_density']:.0f}"
        errors = (f"{error:+.0%}" for error in one.errors)
        rows.append((one.name, *errors, stated, measured, "yes" if one.holds else "no"))
    heads = [
        "Mast",
        "Mean speed",
        "Power density",
        "Gross yield",
        "Stated W/m²",
        "Measured",
        "Within",
    ]
    return f"""## From 10 m to the hub

This test uses three masts that measured the wind both at 10 m and at hub height. Each mast's 10 \
m data are first
reduced to what a weather station would report: one reading every three hours, in whole m/s. \
Windsite's verdict for the
upper height is then compared with what the mast measured there.

The first three columns of figures are Windsite's errors, with the yield calculated for a Vestas \
V112. The last three
give Windsite's 90% range for the power density, the measured power density, and whether it lies \
within the range. NREL
measured the first mast, and the other two are from the US EPA's model evaluation database. None \
is in Iran.

{table(heads, rows)}

Windsite's estimate is far too low at two of the three masts. Kincaid is on farmland with much \
more shear than the 1/7
power law assumes, and its record covers only March to August. Lovett lies in a sheltered \
valley, where the wind at 10 m
says nothing about the wind at 100 m. Its measured value is within Windsite's range only because \
the range above
[a sheltered anemometer](methods.md#a-sheltered-anemometer) has no upper end. That rule was \
derived from this one mast."""
