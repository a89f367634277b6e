"""An archive that comes as one file a day, with the rows of every station in each."""

from pathlib import Path
from statistics import median

import numpy as np
import pandas as pd

from benchmarks import measure, synthetic
from benchmarks.installation import scratch

STATIONS, HALF_A_YEAR, ROUNDS = range(79), 182, 5
WAYS = {"command": "the command", "page": "the upload page", "inbox": "the inbox"}


def daily_files(folder: Path) -> None:
    """CPU time from an empty database to stored results, on SQLite."""
    rows = _as_meteomanz_writes(10 * HALF_A_YEAR)
    days = []
    for number, (_, own) in enumerate(rows.groupby("Date", sort=False)):
        days.append(folder / f"{number:04}.csv")
        own.to_csv(days[-1], index=False)
    whole = folder / "whole.csv"
    rows[rows["Date"].isin(rows["Date"].unique()[:HALF_A_YEAR])].to_csv(whole, index=False)
    for way, words in WAYS.items():
        pairs = [(_load(way, days[:HALF_A_YEAR]), _load(way, [whole])) for _ in range(ROUNDS)]
        assert all(many[1] == one[1] for many, one in pairs), "the results differ"
        took, beside = (median(seconds for seconds, _ in side) for side in zip(*pairs, strict=True))
        work = f"Half a year of daily files of 79 stations by {words}, CPU"
        measure.as_long(work, took, beside, "the same rows in one file", 2)
    tenth, took = (_load("command", some)[0] for some in (days[:HALF_A_YEAR], days))
    measure.as_long("Five years of them by the command, CPU", took, tenth, "a tenth of them", 12)


def _load(way: str, files: list[Path]) -> tuple[float, object]:
    with scratch() as site:
        listed = synthetic.write_station_list(site.folder / "list.csv", STATIONS)
        site.command("load_stations", listed)
        if way == "command":
            site.command("ingest", *files)
        else:
            site.call(f"arrivals.by_{way}", files)
        return site.cpu_seconds, site.call("arrivals.results")


def _as_meteomanz_writes(days: int) -> pd.DataFrame:
    """Sixteen columns, with whole m/s given in km/h."""
    frames = []
    for index in STATIONS:
        record = synthetic.record(index, years=5)
        time, noise = (
            pd.DatetimeIndex(record.time),
            np.random.default_rng(index).random(len(record)),
        )
        degrees = pd.Series(np.nan_to_num(record.direction).round(-1).astype(int)).astype(str)
        columns = {
            "Station ∆": synthetic.code(index),
            "Date": time.strftime("%d/%m/%Y"),
            "UTC time": time.strftime("%HZ"),
            "Temp. (ºC)": (10 + 20 * noise).round(1),
            "Rel. Hum. (%)": [f"{100 * share:.0f}%" for share in noise],
            "Pressure/ Geopot.": [f"{1000 + 20 * share:.1f} Hpa" for share in noise],
            "Wind dir": np.where(record.speed < 0.5, "calm", degrees + "º"),
            "Wins speed (Km/h)": (3.6 * record.speed.round()).round(1),
            **dict.fromkeys(["Clouds", "Low clouds", "Medium clouds", "High clouds"], "-"),
            **dict.fromkeys(["Prec. (mm)", "Max temp. (ºC)", "Min temp. (ºC)"], "-"),
            "Conditions": "Clear, haze",
        }
        frames.append(pd.DataFrame(columns).set_index(time.normalize()))
    rows = pd.concat(frames).sort_index(kind="stable")
    return rows[rows.index < rows.index[0] + pd.Timedelta(days=days)]
