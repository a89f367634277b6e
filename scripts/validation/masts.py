"""The demo mast beside brightwind, and its long-term correction on months held out."""

import json
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from analysis.mast_files import MastFiles, read_mast, read_reference
from analysis.masts.survey import Surveyed, survey
from analysis.wind.history import Readings
from analysis.wind.inputs import Reference
from analysis.wind.long_term import compare
from analysis.wind.pipeline import assess
from analysis.wind.profiles import RECOMMENDED
from scripts.validation.markdown import table
from stations.readers.masts.cleaning_log import read_log

DEMO = "data/masts/demo_mast"
NODES = ("NE", "NW", "SE", "SW")
NINETY = 1.645  # deviations on either side of a 90% interval


@dataclass(frozen=True)
class HoldOut:
    windows: int
    mean_rms: float
    power_rms: float
    held: float  # share of the windows whose 90% interval holds the truth


@cache
def files(shared: Path) -> MastFiles:
    return read_mast([shared / DEMO / "demo_data.csv.gz"])


@cache
def cleaned(shared: Path) -> Surveyed:
    log = read_log(shared / DEMO / "demo_cleaning_file.csv.gz")
    return survey(files(shared).logged, files(shared).description, log)


@cache
def merra(shared: Path, node: str) -> Reference:
    return read_reference([shared / DEMO / f"MERRA-2_{node}_2000-01-01_2017-06-30.csv.gz"], None)


def beside_brightwind(shared: Path) -> list[tuple[str, float, float]]:
    """Each figure's name, brightwind's value and Windsite's."""
    theirs = json.loads((shared / "data/masts/reference.json").read_text())["demo_mast"]
    result = assess(cleaned(shared), reference=merra(shared, "NE"))
    mast, long_term, fits = result.mast, result.long_term, theirs["mcp"]["fits"]
    assert mast and long_term
    rows = []
    for one in mast.sensors:
        if "mean" in (column := theirs["columns"].get(one.name, {})):
            rows.append((f"Mean of {one.name}, m/s", column["mean"], one.mean))
        if column:
            rows.append((f"Coverage of {one.name}, %", column["coverage_pct"], 100 * one.coverage))
    at_15, line = theirs["turbulence_Spd80mN"]["by_bin"]["15"], fits["NE_hourly"]["ols"]
    rows += [
        ("Shear exponent", theirs["shadow_free_combined"]["shear"], mast.shear.exponent),
        ("Turbulence at 15 m/s", at_15["mean_plus_1.28sd"], mast.turbulence.representative_at_15),
        ("Slope", line["slope"], long_term.lines[0].slope),
        ("Hourly R²", fits["NE_hourly"]["r2"], long_term.r2_hourly),
        ("Daily R²", fits["NE_daily"]["r2"], long_term.r2_daily),
        ("Long-term mean, m/s", line["long_term_mean"], long_term.mean_speed),
    ]
    return [(name, expected, np.nan if ours is None else ours) for name, expected, ours in rows]


def hold_out(shared: Path, node: str, months: int) -> HoldOut:
    """Correct each window as if it were the whole mast, and compare with what the rest measured."""
    reference, record = merra(shared, node), cleaned(shared).record
    record = record[record.usable & (record.time <= reference.record.time[-1])]
    errors = []
    for start in np.arange(np.datetime64("2016-02"), np.datetime64("2017-08") - months):
        inside = (record.time >= start) & (record.time < start + months)
        if inside.sum() < 0.8 * months * 730 * 6:
            continue
        found = compare(Readings.of(record[inside], RECOMMENDED), reference, [])
        if found.record is None:
            continue  # declined, for under 85 whole days
        truth = record[~inside]
        made = found.record[np.isin(found.record.time, truth.time.astype("datetime64[h]"))]
        ratios = [np.mean(made.speed**n) / np.mean(truth.speed**n) - 1 for n in (1, 3)]
        errors.append([*ratios, found.figures.uncertainty])
    mean, power, spread = np.transpose(errors)
    rms = (float(np.sqrt(np.mean(values**2))) for values in (mean, power))
    return HoldOut(len(errors), next(rms), next(rms), float(np.mean(abs(mean) <= NINETY * spread)))


def section(shared: Path) -> str:
    figures = [
        [name, f"{theirs:.4f}", f"{ours:.4f}", f"{ours / theirs - 1:+.2%}"]
        for name, theirs, ours in beside_brightwind(shared)
    ]
    trials = {
        (months, node): hold_out(shared, node, months) for months in (3, 6, 12) for node in NODES
    }
    held_out = [
        [*trial, one.windows, f"{one.mean_rms:.1%}", f"{one.power_rms:.1%}", f"{one.held:.0%}"]
        for trial, one in trials.items()
    ]
    headers = ["Months", "Node", "Windows", "Mean, rms", "Power, rms", "Within the 90% interval"]
    return "\n\n".join(
        [
            "## Masts",
            "This comparison uses the demo mast of brightwind 2.7, with the cleaning log "
            "that comes with it. The long-term reference\n"
            "is the MERRA-2 grid node to the north-east of the mast.\n\n"
            "- The turbulence figure is the representative turbulence intensity.\n"
            "- brightwind's regression uses the north anemometer at 80 m, whereas Windsite's "
            "uses both anemometers at that height.\n"
            "- The shear exponent excludes readings in the shadow of the tower. Its "
            "reference value comes from a NumPy calculation,\n"
            "  not from brightwind. That calculation also drops the readings of the top "
            "anemometers when their booms are on the lee\n"
            "  side of the tower.",
            table(["Figure", "brightwind", "Windsite", "Difference"], figures),
            "The next table tests the long-term correction. A window of 3, 6 or 12 months is "
            "taken from the mast's data and corrected\n"
            "as if it were the whole campaign, using one of four MERRA-2 nodes. The wind "
            "that it predicts for the months outside the\n"
            "window is then compared with what the mast measured in those months. The table "
            "gives the rms errors in mean speed and in\n"
            "power, and the share of windows for which the measured mean lay within the 90% "
            "interval.\n\n"
            "The windows overlap, so they are not independent trials. This is also only one "
            "mast, in a mild and windy climate. No\n"
            "Iranian mast has been tested.",
            table(headers, held_out),
        ]
    )
