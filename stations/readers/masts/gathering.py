"""The batches of a mast's file, or of a reference's, gathered into arrays."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from typing import Any

import numpy as np
import pandas as pd

from stations.quality.checking import check
from stations.readers.files.text import excerpt
from stations.readers.masts.matching import aligned
from stations.readers.masts.references import POINT, Position, nearest_point
from stations.readers.repeats import Repeats
from stations.readers.times.clocks import parse_zone
from stations.readers.types import Reject, WindFile
from stations.readers.wind.components import as_polar
from stations.readers.wind.conventions import UTC_ASSUMED
from stations.records import Record
from stations.sensors import SPEED, Logged, MastDescription
from windsite.core.messages import Message, Refusal, message

MOST_VALUES = 60_000_000
REFERENCE_COLUMNS = ("speed", "direction", "temperature")
COMPONENTS = ("eastward", "northward")
_KEYS = ["line", "station", "time"]


@dataclass
class Gathered:
    logged: Logged  # in UTC, or as written where `zone_assumed`
    label: str  # what the file calls the station
    zone_assumed: bool
    counts: Counter[str] = field(default_factory=Counter)
    rejects: list[Reject] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)
    position: Position | None = None  # of a reference

    def on_clock(self, mast: MastDescription) -> Logged:
        """Return the rows on the logger's clock, under the names that the sensors use."""
        return aligned(
            self.logged if self.zone_assumed else mast.on_its_clock(self.logged), mast.sensors
        )


def gather(
    file: WindFile,
    progress: Callable[[float], None] = lambda share: None,
    near: Position | None = None,
) -> Gathered:
    """Collect a file's rows.

    Of rows with one time, the first with a speed stands. Of a grid, the point `near` is kept.
    """
    frames, rejects, size = [], [], 0
    for batch in file.batches:
        frames.append(_wanted(batch.rows, file.kind))
        rejects += batch.rejects
        if (size := size + len(batch.rows) * (frames[-1].shape[1] - len(_KEYS))) > MOST_VALUES:
            raise Refusal(
                "The file holds more than %(limit)d million values. Split it by year.",
                limit=MOST_VALUES // 10**6,
            )
        progress(batch.progress)
    rows = pd.concat(frames, ignore_index=True)
    frames.clear()
    if points := {name: at for name, at in file.positions.items() if name.startswith(POINT)}:
        chosen = nearest_point(points, near)
        rows = rows[rows.station == chosen].assign(station="")
        rejects = [replace(one, station="") for one in rejects if one.station == chosen]
        file.positions = {"": points[chosen]}
    if len(labels := set(rows.station.unique()) - {""}) > 1:
        raise Refusal(
            "The file holds several stations: %(stations)s. Keep one to a file.",
            stations=excerpt(", ".join(sorted(labels)), 200),
        )
    if all(f"#{name}" in rows for name in COMPONENTS):  # each from a packed file of its own
        rows = rows.groupby("time", as_index=False).first()
    label, repeats = max(labels, default=""), Repeats()
    order, stands = repeats.standing(_winds(rows, file.mast))
    lost, line = order != stands, rows.line.to_numpy()
    counts = Counter(
        read=len(rows) + len(rejects), rejected=len(rejects), duplicate=int(lost.sum())
    )
    for own, kept in zip(line[order[lost]].tolist(), line[stands[lost]].tolist(), strict=True):
        reason = message("Line %(line)d has the same station and time.", line=kept)
        rejects.append(Reject(own, label, reason, ""))
    first = order[~lost]
    logged = Logged(
        rows.time.to_numpy("datetime64[s]")[first],
        {name[1:]: rows[name].to_numpy(np.float32)[first] for name in rows if name[0] == "#"},
        frozenset(name for name, has_unit in file.columns.items() if not has_unit),
    )
    position = next(iter(file.positions.values()), None)
    zone_assumed = UTC_ASSUMED in file.notes
    return Gathered(logged, label, zone_assumed, counts, rejects, repeats.warnings, position)


def logger_offset(file: WindFile, gathered: Gathered) -> float | None:
    """Hours by which the file's clock is ahead of UTC, out of summer time. None if not stated."""
    if gathered.zone_assumed:
        return None
    zone, year = parse_zone(file.timezone.split(", ")[0]), gathered.logged.time[0].item().year
    offsets = (zone.utcoffset(datetime(year, month, 1)) or timedelta() for month in (1, 7))
    return min(offsets).total_seconds() / 3600


def as_record(reference: Logged) -> Record:
    """Return a reference as a record, with the checks that any station's readings get.

    Components may have come in two files.
    """
    absent = np.full(len(reference), np.nan)
    speed, direction, temperature, east, north = (
        reference.columns.get(name, absent).astype(float)
        for name in (*REFERENCE_COLUMNS, *COMPONENTS)
    )
    if not np.isnan(east).all():
        speed, direction = np.where(np.isnan(speed), as_polar(east, north), (speed, direction))
    record = replace(Record.of(reference.time, speed, direction), temperature=temperature)
    return replace(record, flags=check(record))


def lacks_a_component(names: Iterable[str]) -> bool:
    return len(set(COMPONENTS) & set(names)) == 1


def _wanted(rows: pd.DataFrame, kind: str) -> pd.DataFrame:
    values = rows.filter(regex="^#")
    if kind == "reference":
        sound = rows.assign(speed=rows.speed.where(~rows.erroneous))
        values = values.join(sound[list(REFERENCE_COLUMNS)].add_prefix("#"))
    return rows[_KEYS].join(values.astype(np.float32))


def _winds(rows: pd.DataFrame, mast: MastDescription | None) -> dict[str, Any]:
    """By which repeated rows are compared: of a mast, those of any cup that has a value."""
    cups = (
        [one.settings[0].mean for one in mast.sensors if one.kind == SPEED] if mast else ["speed"]
    )
    speed = np.full(len(rows), np.nan)
    for name in rows.columns.intersection([f"#{name}" for name in (*cups, *COMPONENTS)]):
        speed = np.where(np.isnan(speed), rows[name], speed)
    none = np.zeros(len(rows), np.int8)
    return {"time": rows.time, "speed": speed, "direction": none * 0.0, "correction": none}
