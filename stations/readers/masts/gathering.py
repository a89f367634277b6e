"""The batches of a mast's file, or of a reference's, gathered into arrays."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta

import numpy as np
import pandas as pd

from stations.quality.checking import check
from stations.readers.files.text import excerpt
from stations.readers.times.clocks import parse_zone
from stations.readers.types import Reject, WindFile
from stations.readers.wind.survey import UTC_ASSUMED
from stations.records import Record
from stations.sensors import Logged
from windsite.core.messages import Refusal, message

MOST_VALUES = 60_000_000
REFERENCE_COLUMNS = ("speed", "direction", "temperature")


@dataclass
class Gathered:
    logged: Logged  # in UTC, or as written where `zone_assumed`
    label: str  # what the file calls the station
    zone_assumed: bool
    counts: Counter[str] = field(default_factory=Counter)
    rejects: list[Reject] = field(default_factory=list)


def gather(file: WindFile, progress: Callable[[float], None] = lambda share: None) -> Gathered:
    """Of rows with one time the first stands, and the others are rejected."""
    times, lines, labels, rejects, size = [], [], set(), [], 0
    parts: list[dict[str, np.ndarray]] = []
    for batch in file.batches:
        rows = batch.rows
        labels.update(rows.station.unique())
        times.append(rows.time.to_numpy("datetime64[s]"))
        lines.append(rows.line.to_numpy())
        parts.append(_columns(rows, file.kind))
        rejects += batch.rejects
        if (size := size + len(rows) * len(parts[-1])) > MOST_VALUES:
            raise Refusal(
                "The file holds more than %(limit)d million values. Split it by year.",
                limit=MOST_VALUES // 10**6,
            )
        progress(batch.progress)
    if len(labels - {""}) > 1:
        raise Refusal(
            "The file holds several stations: %(stations)s. Keep one to a file.",
            stations=excerpt(", ".join(sorted(labels)), 200),
        )
    every, line = np.concatenate(times), np.concatenate(lines)
    time, first, place = np.unique(every, return_index=True, return_inverse=True)
    columns = {
        name: np.concatenate(
            [p.pop(name) if name in p else _absent(t) for p, t in zip(parts, times, strict=True)]
        )[first]
        for name in dict.fromkeys(name for part in parts for name in part)
    }
    counts = Counter(read=len(every) + len(rejects), rejected=len(rejects))
    counts["duplicate"] = len(every) - len(time)
    label = max(labels, default="")
    for row in np.flatnonzero(first[place] != np.arange(len(every))):
        kept = int(line[first[place[row]]])
        reason = message("Line %(line)d has the same station and time.", line=kept)
        rejects.append(Reject(int(line[row]), label, reason, ""))
    return Gathered(Logged(time, columns), label, UTC_ASSUMED in file.notes, counts, rejects)


def logger_offset(file: WindFile, gathered: Gathered) -> float | None:
    """Hours by which the file's clock is ahead of UTC, out of summer time. None if not stated."""
    if gathered.zone_assumed:
        return None
    zone, year = parse_zone(file.timezone.split(", ")[0]), gathered.logged.time[0].item().year
    offsets = (zone.utcoffset(datetime(year, month, 1)) or timedelta() for month in (1, 7))
    return min(offsets).total_seconds() / 3600


def as_record(reference: Logged) -> Record:
    """With the checks that any station's readings get."""
    speed, direction, temperature = (reference.columns[n].astype(float) for n in REFERENCE_COLUMNS)
    record = replace(Record.of(reference.time, speed, direction), temperature=temperature)
    return replace(record, flags=check(record))


def _columns(rows: pd.DataFrame, kind: str) -> dict[str, np.ndarray]:
    if kind == "mast":
        return {name[1:]: rows[name].to_numpy(np.float32) for name in rows if name[0] == "#"}
    sound = rows.assign(speed=rows.speed.where(~rows.erroneous))
    return {name: sound[name].to_numpy(np.float32) for name in REFERENCE_COLUMNS}


def _absent(times: np.ndarray) -> np.ndarray:
    return np.full(len(times), np.nan, np.float32)
