"""Tables that stack several quantities or heights in one column of values."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from stations.readers.files.cells import Cells, Chunk, Chunks, rewritten
from stations.readers.files.numbers import is_number
from stations.readers.files.text import clean, excerpt, name_key
from stations.readers.times.stamps import TIME_ROLES
from stations.readers.types import NoSpeeds, ReadingOptions
from stations.readers.wind.columns import Header, several_speeds
from stations.readers.wind.headers import is_statistic, role_of, words
from stations.readers.wind.heights import at_height, height_cell, stated_height
from windsite.core.messages import Refusal, message

MOST_SERIES = 500
TIMES_COMPARED = 200  # of each height, to see whether the heights share their times
_UNMARKED = message("The row does not say which quantity or height it holds.")


class StackedQuantity(NamedTuple):
    """The quantity that some rows hold, as their cells name it."""

    label: str = ""
    height: float | None = None
    unit: str = ""

    def __str__(self) -> str:
        return f"{self.label} {f'{self.height:g} m' if self.height else ''}".strip()


@dataclass(frozen=True)
class Unstacked:
    chunks: Chunks
    speed: StackedQuantity


def choose_speed(
    quantities: Sequence[StackedQuantity], titles: Sequence[str], options: ReadingOptions
) -> StackedQuantity:
    """The series of mean speeds that the options, or the lack of a rival, single out."""
    if asked := options.speed_column:
        speeds = [
            one for one in quantities if name_key(asked) in map(name_key, (one.label, str(one)))
        ]
    else:
        speeds = [one for one in quantities if not one.label or _is_mean_speed(one.label)]
        if len({one.label for one in quantities}) == 1 and role_of(quantities[0].label) is None:
            speeds = [one for one in quantities if not is_statistic(one.label)]
    if not speeds:
        labels = dict.fromkeys(one.label for one in quantities)
        if unknown := [label for label in labels if not (role_of(label) or is_statistic(label))]:
            raise NoSpeeds(
                "No row is marked as the mean wind speed. If one of these is, name it with "
                "--speed-column: %(labels)s.",
                labels=excerpt(", ".join(unknown), 300),
            )
        raise NoSpeeds(
            "No row is marked as the mean wind speed, and gusts or maxima cannot stand for it. "
            "The table has: %(labels)s.",
            labels=excerpt(", ".join(labels), 300),
        )
    heights = {one: one.height or stated_height(one.label, titles) for one in speeds}
    speeds = at_height(heights, options.anemometer_height)
    if len(names := {str(one): heights[one] for one in speeds}) > 1:
        raise several_speeds(excerpt(", ".join(names), 400), list(names.values()))
    return speeds[0]._replace(height=heights[speeds[0]])


def _is_mean_speed(label: str) -> bool:
    return role_of(label) == "speed" and "range" not in words(label).split()


def unstack(header: Header, columns: dict[str, int], options: ReadingOptions) -> Unstacked:
    """Keep the rows of one speed, each with the direction that another row gives for its time."""
    if "height" in columns and not _tells_heights(header, columns):
        columns = {role: column for role, column in columns.items() if role != "height"}
    chunks = header.chunks(columns)
    if not columns.keys() & {"quantity", "height"}:
        return Unstacked(chunks, StackedQuantity())
    height_name = header.names[columns["height"]] if "height" in columns else ""
    keys: dict[StackedQuantity, set[str]] = defaultdict(set)
    for chunk in chunks():
        for key, series in _series_in(chunk.cells, height_name):
            keys[series].add(key)
        if len(keys) > MOST_SERIES:
            raise Refusal("The table stacks too many quantities. Export the wind alone.")
    if not keys:
        return Unstacked(chunks, StackedQuantity())
    by_label = options if "quantity" in columns else replace(options, speed_column=None)
    speed = choose_speed(list(keys), header.titles, by_label)

    def keys_of(one: StackedQuantity) -> pa.Array:
        same = (s for s in keys if s.label == one.label and s.height in (one.height, None))
        return pa.array(sorted(key for series in same for key in keys[series]), pa.string())

    def apart(vane: StackedQuantity) -> float:
        return abs((vane.height or stated_height(vane.label, ()) or 0) - (speed.height or 0))

    vanes = sorted((one for one in keys if role_of(one.label) == "direction"), key=apart)
    wanted = keys_of(speed)
    others = pa.array(sorted(set().union(*keys.values()) - {*wanted.to_pylist()}), pa.string())
    if len(others):
        header.notes.append(
            message("Of the stacked rows, those of “%(name)s” gave the speeds.", name=str(speed))
        )
    directions = (
        _by_time(chunks, keys_of(vanes[0])) if vanes and "direction" not in columns else None
    )

    def own_rows() -> Iterator[Chunk]:
        for chunk in chunks():
            own = chunk.only(~_among(chunk.cells, others))
            if len(own) and len(others):
                unmarked = np.flatnonzero(~_among(own.cells, wanted)).tolist()
                own = replace(own, faults=dict.fromkeys(unmarked, _UNMARKED) | own.faults)
            if len(own) and directions is not None:
                cells = directions.reindex(_times(own.cells)).fillna("")
                own.cells["direction"] = pa.array(cells.tolist(), pa.string())
            yield from [own] if len(own) else []

    return Unstacked(own_rows, speed)


def _tells_heights(header: Header, columns: dict[str, int]) -> bool:
    """A column headed just "height" may be the stations' elevation, or the clouds'."""
    name = header.names[columns["height"]]
    times: dict[float | None, set[str]] = defaultdict(set)
    of_station: dict[str, set[float | None]] = defaultdict(set)
    for chunk in header.chunks(columns)():
        cells = chunk.cells
        rows = pd.DataFrame({"height": cells["height"].to_pandas(), "time": _times(cells)})
        rows["station"] = cells["station"].to_pandas() if "station" in cells else ""
        for (station, cell), own in rows.groupby(["station", "height"]):
            if any(map(str.isdigit, str(cell))):
                height = height_cell(str(cell), name)
                times[height].update(own.time.head(TIMES_COMPARED))
                of_station[str(station)].add(height)
        if len(times) > MOST_SERIES or None in times:
            return False
    is_plain = words(name).split()[0] in ("height", "level") and "agl" not in words(name)
    if all(len(heights) == 1 for heights in of_station.values()):
        return len(times) == 1 and not (is_plain and "station" in columns)
    return not is_plain or sum(map(len, times.values())) > len(set().union(*times.values()))


def _keys(cells: Cells) -> pa.Array:
    blank = pa.repeat("", len(cells["speed"]))
    parts = (cells.get(role, blank) for role in ("quantity", "height", "unit"))
    return pc.binary_join_element_wise(*(rewritten(part, clean) for part in parts), "\n")


def _series_in(cells: Cells, height_name: str) -> Iterator[tuple[str, StackedQuantity]]:
    """Those with a value. Titles and repeated headers have none."""
    keys = _keys(cells)
    valued = rewritten(cells["speed"], lambda cell: "y" * (is_number(cell) or len(cell) < 4))
    for key in keys.filter(pc.equal(valued, "y")).unique().to_pylist():
        label, height, unit = key.split("\n")
        metres = height_cell(height, height_name)
        if label or (metres and "quantity" not in cells):
            yield key, StackedQuantity(label, metres, unit)


def _among(cells: Cells, keys: pa.Array) -> np.ndarray:
    return np.asarray(pc.is_in(_keys(cells), keys))


def _times(cells: Cells) -> np.ndarray:
    parts = [cells[role] for role in ("station", *TIME_ROLES, "half") if role in cells]
    return pc.binary_join_element_wise(*parts, "\n").to_numpy(zero_copy_only=False)


def _by_time(chunks: Chunks, keys: pa.Array) -> pd.Series:
    parts = [chunk.only(_among(chunk.cells, keys)).cells for chunk in chunks()]
    values = pd.concat(pd.Series(cells["speed"].to_pylist(), _times(cells)) for cells in parts)
    return values[~values.index.duplicated()]
