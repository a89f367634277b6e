"""A mast and its reference from files alone, for `windsite mast` and for notebooks."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from analysis.wind.inputs import Reference
from stations.quality.nearness import distance_km
from stations.readers import NO_OPTIONS, read
from stations.readers.masts.channels import UNIT_ASSUMED
from stations.readers.masts.gathering import as_record, gather, lacks_a_component, logger_offset
from stations.readers.masts.joining import doubts_of_unit, settle_assumed_unit, speeds_of
from stations.readers.masts.matching import left_out, unclaimed
from stations.readers.types import LocalTimes, ReadingOptions, Reject, WindFile
from stations.readers.wind.readings import MANY_REJECTS
from stations.readers.wind.survey import UTC_ASSUMED
from stations.sensors import Description, Logged
from windsite.core.messages import Message, Refusal, naming

MOST_COMPARED = 40  # of the other files, as the record that one is checked against


@dataclass
class MastFiles:
    logged: Logged  # on the logger's clock
    description: Description
    counts: Counter[str] = field(default_factory=Counter)
    rejects: list[tuple[str, Reject]] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)


def read_mast(
    paths: Sequence[Path | str],
    options: ReadingOptions = NO_OPTIONS,
    described: Description | None = None,
) -> MastFiles:
    """A later file's values stand. Sensors that are not `described` go by their columns' names."""
    mast = replace(described or Description())
    found, files, parts = MastFiles(Logged.merged([]), mast, notes=list(mast.notes)), [], []
    # The survey speaks of the clock, and a description of any unit but m/s.
    answered = [UTC_ASSUMED, UNIT_ASSUMED] if mast.sensors else [UTC_ASSUMED]
    for path in map(Path, paths):
        with naming(path):
            file = read(path, replace(options, holds="mast"))
            own = gather(file)
        assert file.mast
        files.append((path, file))
        parts.append(own)
        mast.sensors = mast.sensors + unclaimed(file.mast.sensors, mast)
        mast.name = mast.name or options.station or own.label or path.name.split(".")[0]
        if mast.stamps_at_end is None:
            mast.stamps_at_end = file.mast.stamps_at_end
        if mast.utc_offset is None:
            mast.utc_offset = logger_offset(file, own)
        found.counts += own.counts
        found.rejects += [(path.name, reject) for reject in own.rejects]
        found.notes += own.warnings
    pieces = [part.on_clock(mast) for part in parts]
    found.logged = Logged.merged(pieces)
    found.notes += _doubts_of_units(files, pieces, mast)
    for _, file in files:
        found.notes += [note for note in file.notes if note not in found.notes + answered]
    found.notes += left_out((name for _, file in files for name in file.columns), mast.sensors)
    return found


def _doubts_of_units(
    files: list[tuple[Path, WindFile]], pieces: list[Logged], mast: Description
) -> list[Message]:
    speeds, found = [speeds_of(piece, mast.sensors) for piece in pieces], []
    units = {file.unit for _, file in files}
    for place, (path, file) in enumerate(files):
        others = speeds[max(place - MOST_COMPARED, 0) : place] + speeds[place + 1 :][:MOST_COMPARED]
        time, speed = map(np.concatenate, zip(*others or [speeds[place]], strict=True))
        with naming(path):
            settle_assumed_unit(file, mast.sensors, units)
            found += doubts_of_unit(file, speeds[place], (time, speed), path.name)
    return found


def read_reference(
    paths: Sequence[Path | str], near: tuple[float, float] | None, timezone: str | None = None
) -> Reference:
    """A reanalysis or a station's readings, at its greatest height.

    Times with no zone are UTC. `timezone` is that of times which are said to be local.
    """
    parts, heights, positions = [], set(), set()
    for path in map(Path, paths):
        with naming(path):
            try:
                file = read(path, ReadingOptions(holds="reference"), near=near)
            except LocalTimes:
                file = read(path, ReadingOptions(holds="reference", timezone=timezone), near=near)
            own = gather(file, near=near)
            if own.counts["rejected"] > MANY_REJECTS * own.counts["read"]:
                raise Refusal(
                    "Many of the reference's rows cannot be read. Line %(line)d: %(reason)s",
                    line=own.rejects[0].line,
                    reason=own.rejects[0].reason,
                )
        parts.append(own.logged)
        heights |= {file.height} - {None}
        positions |= {own.position} if own.position else set()
    position, logged = min(positions, default=None), Logged.merged(parts)
    if len(heights) > 1 or any(position and distance_km(position, p) > 2 for p in positions):
        raise Refusal("The reference's files are of different heights or places. Keep to one.")
    if lacks_a_component(logged.columns):
        raise Refusal(
            "The reference has only one component of the wind. Give the other's file too."
        )
    distance = distance_km(near, position) if near and position else None
    name, height = Path(paths[0]).name.split(".")[0], next(iter(heights), None)
    return Reference(name, as_record(logged), distance, height, position)
