"""A mast and its reference from files alone, for `windsite mast` and for notebooks."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from analysis.wind.inputs import Reference
from stations.quality.nearness import distance_km
from stations.readers import NO_OPTIONS, read
from stations.readers.masts.channels import UNIT_ASSUMED
from stations.readers.masts.gathering import as_record, gather, logger_offset
from stations.readers.types import ReadingOptions, Reject
from stations.readers.wind.survey import UTC_ASSUMED
from stations.sensors import Description, Logged, unclaimed
from windsite.core.messages import Message, naming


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
    found, parts = MastFiles(Logged.merged([]), mast, notes=list(mast.notes)), []
    # The survey speaks of the clock, and a description of any unit but m/s.
    answered = [UTC_ASSUMED, UNIT_ASSUMED] if mast.sensors else [UTC_ASSUMED]
    for path in map(Path, paths):
        with naming(path):
            file = read(path, replace(options, holds="mast"))
            own = gather(file)
        assert file.mast
        parts.append(own)
        mast.sensors = mast.sensors + unclaimed(file.mast.sensors, mast.sensors)
        mast.name = mast.name or options.station or own.label or path.name.split(".")[0]
        if mast.stamps_at_end is None:
            mast.stamps_at_end = file.mast.stamps_at_end
        if mast.utc_offset is None:
            mast.utc_offset = logger_offset(file, own)
        found.counts += own.counts
        found.rejects += [(path.name, reject) for reject in own.rejects]
        found.notes += [n for n in file.notes if n not in found.notes + answered]
    ahead = mast.utc_offset or 0
    found.logged = Logged.merged(p.logged.moved(0 if p.zone_assumed else ahead) for p in parts)
    return found


def read_reference(paths: Sequence[Path | str], near: tuple[float, float] | None) -> Reference:
    """A reanalysis or a station's readings, at its greatest height. Times with no zone are UTC."""
    parts, position = [], None
    for path in map(Path, paths):
        with naming(path):
            file = read(path, ReadingOptions(holds="reference"), near=near)
            parts.append(gather(file).logged)
        position = position or next(iter(file.positions.values()), None)
    distance = distance_km(near, position) if near and position else None
    return Reference(Path(paths[0]).name.split(".")[0], as_record(Logged.merged(parts)), distance)
