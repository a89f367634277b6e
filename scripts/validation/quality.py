"""The checks on real records, beside an independent spike check of the same files."""

from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from analysis.files import read_stations
from scripts.validation.markdown import table
from stations.quality.checking import check
from stations.quality.neighbours import nearest
from stations.readers.types import ReadingOptions
from stations.records import Record

# W/m² after the independent check, by WMO number.
POWER_DENSITY = {
    **{40829: 421, 40708: 184, 40706: 80, 40713: 77, 40856: 76, 40710: 75, 40704: 72},
    **{40754: 59, 40878: 53, 40766: 47, 40700: 42, 40745: 41, 40716: 39, 40879: 37},
    **{40898: 34, 40800: 30, 40821: 29},
}
ZABOL = 40829
CLEAN_ARCHIVES = {
    "isd_lite/725300-2018.gz": "NOAA ISD-Lite, hourly",
    "iem_asos/jfk.txt.gz": "Iowa Mesonet, hourly with special reports",
    "knmi/uurgeg_260_1991-2000.txt.gz": "KNMI, hourly",
    "dwd/produkt_ff_stunde_20191127_20210529_02667.txt.gz": "DWD, hourly",
}


@dataclass(frozen=True)
class Checked:
    name: str
    alone: Record
    with_neighbours: Record


def checked_alone(path: Path) -> Record:
    """A file's readings that have a speed, as `windsite assess` checks them."""
    (station,) = read_stations([path], ReadingOptions()).values()
    record = station.measurements
    assert isinstance(record, Record)
    return record[~np.isnan(record.speed)]


@cache
def iranian_stations(shared: Path) -> dict[int, Checked]:
    places = pd.read_csv(shared / "data/iran/stations.csv")
    folder = shared / "data/iran/observations"
    records = [checked_alone(next(folder.glob(f"{code}_*"))) for code in places.code]
    stations = {}
    for index, (code, name) in enumerate(zip(places.code, places["name"], strict=True)):
        near = nearest(index, places.latitude.to_numpy(), places.longitude.to_numpy())
        alone = records[index]
        flags = check(alone, [records[other] for other in near])
        stations[code] = Checked(name, alone, replace(alone, flags=flags))
    return stations


def power_density(record: Record, checked: bool = True) -> float:
    return float(1.225 / 2 * np.mean(record.speed[record.usable | (not checked)] ** 3))


def flagged_share(record: Record) -> float:
    """With any flag, on the speed or the direction."""
    return float(np.mean(record.flags != 0))


def summer_gales(record: Record) -> Record:
    """June to September, 18 to 25 m/s."""
    month = record.time.astype("datetime64[M]").astype(int) % 12 + 1
    return record[(month >= 6) & (month <= 9) & (np.abs(record.speed - 21.5) < 3.51)]


def section(shared: Path) -> str:
    stations = iranian_stations(shared)
    rows = []
    for code, reference in POWER_DENSITY.items():
        station = stations[code]
        checked = (power_density(station.alone), power_density(station.with_neighbours))
        rows.append(
            [
                station.name,
                f"{power_density(station.alone, checked=False):,.0f}",
                f"{reference}",
                *(f"{power:.1f} ({power / reference - 1:+.1%})" for power in checked),
                f"{flagged_share(station.alone):.2%}",
            ]
        )
    gales = summer_gales(stations[ZABOL].with_neighbours)
    archives = []
    for name, title in CLEAN_ARCHIVES.items():
        record = checked_alone(shared / "data/formats" / name)
        archives.append([title, f"{len(record):,}", f"{np.count_nonzero(record.flags)}"])
    headers = ["Station", "Unchecked", "Reference", "Checked alone", "With neighbours", "Flagged"]
    return "\n\n".join(
        [
            "## Quality checks",
            "This table shows how the [quality checks](checks.md) change the observed power "
            "density, in W/m², of the SYNOP reports\n"
            "from 2000 to 2024. The reference is the result of a simple spike check of the "
            "same files by another program. Windsite's\n"
            "result is given twice: with each station checked on its own, and with "
            "neighbouring stations allowed to confirm high\n"
            "speeds. The last column is the share of readings that were flagged.\n\n"
            "The thresholds of the checks were chosen while looking at these stations, so "
            "the table shows agreement but is not a\n"
            "blind test.",
            table(headers, rows).strip(),
            f"The checks should not remove real strong winds. Zabol has {len(gales)} readings "
            "of 18 to 25 m/s from June to September, which are\n"
            f"real, and {gales.usable.mean():.1%} of them are kept.\n\n"
            "The checks should also flag nothing in archives that their publishers have "
            "already checked:",
            table(["Archive", "Readings", "Flagged"], archives).strip(),
        ]
    )
