"""Reading and assessing stations from files alone, with no database."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Literal

import numpy as np
import pandas as pd

from analysis.turbines.catalogue import built_in
from analysis.wind.inputs import Site
from analysis.wind.pipeline import assess
from analysis.wind.profiles import Profile
from analysis.wind.results import Assessment
from stations.flags import Flag
from stations.quality.checking import check
from stations.quantities import ASSESSED
from stations.readers import NO_OPTIONS, read
from stations.readers.files.text import distinct_names
from stations.readers.repeats import Repeats
from stations.readers.types import ReadingOptions, Reject, WindFile
from stations.records import Means, Measurements, Record
from windsite.core.messages import Message, Refusal, message, naming, refusals_for_python

SPANS: dict[str, Literal["day", "month"]] = {"daily_means": "day", "monthly_means": "month"}
REJECTS_KEPT = 10
Paths = PathLike[str] | str | Sequence[PathLike[str] | str]
HEIGHT_ASSUMED = message(
    "The file does not state the anemometer's height, so 10 m was assumed. The class depends on "
    "it: if it is another, give --anemometer-height."
)


@dataclass
class Rows:
    """read = valid + missing + rejected + duplicate"""

    read: int = 0
    valid: int = 0
    missing: int = 0
    rejected: int = 0
    duplicate: int = 0


@dataclass
class FileStation:
    kind: str
    measurements: Measurements | None = None
    height: float | None = None  # of the anemometer, where a file states it
    dated: bool = True  # False for bulletins that give no year or month
    rows: Rows = field(default_factory=Rows)
    rejects: list[tuple[str, Reject]] = field(default_factory=list)  # the first few, by file name
    notes: list[Message] = field(default_factory=list)


def read_stations(
    paths: Paths,
    options: ReadingOptions = NO_OPTIONS,
    checked: bool = True,
    allow_undated: bool = False,
) -> dict[str, FileStation]:
    """Read and check one file or several, and return their stations by name.

    Rows that name no station are one station, called after the first such file.
    """
    gathering = _Gathering()
    for path in as_paths(paths):
        with naming(path):
            gathering.add(path, read(path, options, allow_undated=allow_undated), options.station)
    return _joined(gathering, checked)


def _joined(gathering: "_Gathering", checked: bool) -> dict[str, FileStation]:
    for label, frames in gathering.frames.items():
        _join(gathering.stations[label], frames, checked)
    names = distinct_names([(name, label) for label, name in gathering.names.items()])
    return {name: gathering.stations[key] for name, key in zip(names, gathering.names, strict=True)}


def read_table(
    table: pd.DataFrame, options: ReadingOptions = NO_OPTIONS, checked: bool = True
) -> dict[str, FileStation]:
    """Read and check a pandas table, whose columns are understood as a CSV file's would be."""
    gathering = _Gathering()
    with TemporaryDirectory() as folder, refusals_for_python():
        path = Path(folder, "table")
        timed = isinstance(table.index, pd.DatetimeIndex)
        table.to_csv(path, index=timed, index_label=(table.index.name or "time") if timed else None)
        gathering.add(path, read(path, replace(options, encoding="utf-8")), options.station)
    return _joined(gathering, checked)


def as_paths(paths: Paths) -> list[Path]:
    if not (listed := [paths] if isinstance(paths, str | PathLike) else list(paths)):
        raise Refusal("No file was given.")
    return [Path(path) for path in listed]


def assess_station(
    name: str, stations: dict[str, FileStation], site: Site, profile: Profile
) -> Assessment:
    """Assess one of the stations that were read. The others may stand in for its missing nights."""
    station = stations[name]
    height = station.height or Site.anemometer_height
    site = replace(site, anemometer_height=height, height_assumed=not station.height)
    others = {
        other: one.measurements
        for other, one in stations.items()
        if other != name and isinstance(one.measurements, Record)
    }
    result = assess(station.measurements, site, profile, built_in(), neighbours=lambda: others)
    result.notes += [] if station.height else [HEIGHT_ASSUMED]
    return result


class _Gathering:
    def __init__(self) -> None:
        self.stations: dict[str, FileStation] = {}
        self.names: dict[str, str] = {}
        self.frames: dict[str, list[pd.DataFrame]] = defaultdict(list)

    def add(self, path: Path, source: WindFile, asked: str | None) -> None:
        rejects: dict[str, list[Reject]] = defaultdict(list)
        labels: dict[str, None] = {}
        for batch in source.batches:
            for label, rows in batch.rows.groupby("station", sort=False):
                labels[label] = None
                self.frames[label].append(rows[["time", *ASSESSED, "erroneous", "correction"]])
            for reject in batch.rejects:
                rejects[reject.station].append(reject)
        labels = labels or {asked or next(iter(rejects), ""): None}
        for label in labels:
            self._describe(label, path, source)
        # A row too broken to show its station is counted with the file's first.
        for label, refused in rejects.items():
            station = self.stations[label if label in self.stations else next(iter(labels))]
            station.rows.rejected += len(refused)
            room = REJECTS_KEPT - len(station.rejects)
            station.rejects += [(path.name, reject) for reject in refused[:room]]

    def _describe(self, label: str, path: Path, source: WindFile) -> None:
        name = self.names.setdefault(
            label, source.names.get(label) or label or path.name.split(".")[0]
        )
        known = label in self.stations
        station = self.stations.setdefault(label, FileStation(source.kind, height=source.height))
        heights = {station.height, source.height} - {None}
        if known and (source.frequencies or source.kind != station.kind or len(heights) > 1):
            raise Refusal(
                "Its data cannot be joined to the earlier file of %(station)s: they are of "
                "another kind or height, or a frequency table. Assess the files one at a time.",
                station=name,
            )
        station.height = station.height or source.height
        station.dated &= source.dated
        station.notes += [note for note in source.notes if note not in station.notes]
        if table := source.frequencies:
            station.measurements = table
            station.rows.read = station.rows.valid = len(table.speeds)


def _join(station: FileStation, frames: list[pd.DataFrame], checked: bool) -> None:
    """One row an instant."""
    rows = pd.concat(frames)
    time, speed = rows["time"].to_numpy("datetime64[s]"), rows["speed"].to_numpy()
    repeats = Repeats()
    order, stands = repeats.standing(rows)
    first = order[order == stands]
    station.notes += repeats.notes + repeats.warnings

    tally = station.rows
    tally.read = len(rows) + tally.rejected
    tally.missing = int(np.isnan(speed).sum())
    tally.valid = int(np.count_nonzero(~np.isnan(speed[first])))
    tally.duplicate = len(rows) - tally.missing - tally.valid
    if station.kind in SPANS:
        days = time[first].astype("datetime64[D]")
        station.measurements = Means(SPANS[station.kind], days, speed[first])
        return
    columns = {name: rows[name].to_numpy()[first] for name in ASSESSED}
    record = Record(time[first], flags=np.zeros(len(first), np.int16), **columns)
    if checked:
        record.flags[rows["erroneous"].to_numpy()[first]] = Flag.IN_ARCHIVE
        record = replace(record, flags=check(record))
    station.measurements = record
