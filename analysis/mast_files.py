"""Reading and assessing a mast and its reference from files alone, with no database."""

from collections import Counter
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from analysis.files import REJECTS_KEPT, FileStation, Paths, Rows, as_paths
from analysis.masts.survey import survey
from analysis.turbines.catalogue import built_in
from analysis.wind.inputs import Reference, Site
from analysis.wind.pipeline import assess
from analysis.wind.profiles import RECOMMENDED
from analysis.wind.results import Assessment
from stations.quality.neighbours import distance_km
from stations.readers import NO_OPTIONS, read
from stations.readers.masts.channels import UNIT_ASSUMED
from stations.readers.masts.cleaning_log import read_log
from stations.readers.masts.gathering import as_record, gather, lacks_a_component, logger_offset
from stations.readers.masts.joining import doubts_of_unit, settle_assumed_unit, speeds_of
from stations.readers.masts.matching import left_out, unclaimed
from stations.readers.masts.task43 import read_task43
from stations.readers.types import LocalTimes, ReadingOptions, Reject, WindFile
from stations.readers.wind.conventions import UTC_ASSUMED
from stations.readers.wind.readings import MANY_REJECTS
from stations.sensors import Logged, MastDescription
from windsite.core.messages import Message, Refusal, naming

MOST_COMPARED = 40  # of the other files, as the record that one is checked against


@dataclass
class MastFiles:
    logged: Logged  # on the logger's clock
    description: MastDescription
    counts: Counter[str] = field(default_factory=Counter)
    rejects: list[tuple[str, Reject]] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)
    paths: list[Path] = field(default_factory=list)
    options: ReadingOptions = NO_OPTIONS


def read_mast(
    paths: Paths,
    options: ReadingOptions = NO_OPTIONS,
    described: MastDescription | None = None,
) -> MastFiles:
    """A later file's values stand. Sensors that are not `described` go by their columns' names."""
    mast = replace(described or MastDescription())
    mast_files, files, parts = MastFiles(Logged.merged([]), mast, notes=list(mast.notes)), [], []
    mast_files.paths, mast_files.options = as_paths(paths), options
    # The survey speaks of the clock, and a description of any unit but m/s.
    answered = [UTC_ASSUMED, UNIT_ASSUMED] if mast.sensors else [UTC_ASSUMED]
    for path in as_paths(paths):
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
        mast_files.counts += own.counts
        mast_files.rejects += [(path.name, reject) for reject in own.rejects]
        mast_files.notes += own.warnings
    pieces = [part.on_clock(mast) for part in parts]
    mast_files.logged = Logged.merged(pieces)
    mast_files.notes += _doubts_of_units(files, pieces, mast)
    for _, file in files:
        mast_files.notes += [note for note in file.notes if note not in mast_files.notes + answered]
    mast_files.notes += left_out((name for _, file in files for name in file.columns), mast.sensors)
    return mast_files


def _doubts_of_units(
    files: list[tuple[Path, WindFile]], pieces: list[Logged], mast: MastDescription
) -> list[Message]:
    speeds, doubts = [speeds_of(piece, mast.sensors) for piece in pieces], []
    units = {file.unit for _, file in files}
    for place, (path, file) in enumerate(files):
        others = speeds[max(place - MOST_COMPARED, 0) : place] + speeds[place + 1 :][:MOST_COMPARED]
        time, speed = map(np.concatenate, zip(*others or [speeds[place]], strict=True))
        with naming(path):
            settle_assumed_unit(file, mast.sensors, units)
            doubts += doubts_of_unit(file, speeds[place], (time, speed), path.name)
    return doubts


def read_reference(
    paths: Paths, near: tuple[float, float] | None, timezone: str | None = None
) -> Reference:
    """A reanalysis or a station's readings, at its greatest height.

    Times with no zone are UTC. `timezone` is that of times which are said to be local.
    """
    parts, heights, positions = [], set(), set()
    for path in as_paths(paths):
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
    name, height = as_paths(paths)[0].name.split(".")[0], next(iter(heights), None)
    return Reference(name, as_record(logged), distance, height, position)


def describe_mast(
    metadata: Path | str | None, elevation: float | None, stamps: str | None, **given: Any
) -> MastDescription:
    """Describe a mast by its Task 43 file, and then by those fields that are `given`."""
    mast = MastDescription()
    if metadata:
        with naming(metadata):
            mast = read_task43(Path(metadata), elevation)
    given |= {"stamps_at_end": stamps == "end"} if stamps else {}
    return replace(mast, **{name: value for name, value in given.items() if value is not None})


def assess_mast(
    files: MastFiles,
    cleaning: Path | str | None,
    reference: Paths | None,
    elevation: float | None,
    height: float | None,
) -> tuple[FileStation, Assessment]:
    """Clean and assess a mast. Return the counts of its rows too, as a station's."""
    mast, spans = files.description, []
    if cleaning:
        with naming(cleaning):
            spans = read_log(Path(cleaning), files.options.date_order)
    surveyed = survey(files.logged, mast, spans)
    if surveyed.no_wind:
        raise Refusal("%(file)s: %(cause)s", file=str(files.paths[0]), cause=surveyed.no_wind)
    longer = read_reference(reference, mast.position, files.options.timezone) if reference else None
    site = Site(elevation=elevation, latitude=mast.latitude, utc_offset=mast.utc_offset or 0)
    result = assess(surveyed, site, RECOMMENDED.at_height(height), built_in(), reference=longer)

    rows, rejected, valid = files.counts["read"], files.counts["rejected"], result.quality.valid
    duplicate = rows - rejected - len(files.logged)
    counts = Rows(rows, valid, len(files.logged) - valid, rejected, duplicate)
    rejects = files.rejects[:REJECTS_KEPT]
    return FileStation("readings", rows=counts, rejects=rejects, notes=files.notes), result
