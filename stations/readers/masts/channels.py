"""Every column of a logger's table, and the sensors of those that are known."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import pyarrow as pa

from stations.readers.files.cells import with_cells
from stations.readers.files.numbers import is_number, parse_number
from stations.readers.files.text import excerpt, fold
from stations.readers.masts.matching import unclaimed
from stations.readers.masts.names import (
    Meaning,
    meaning_of,
    states_unit,
    without_statistic,
    without_unit,
)
from stations.readers.times.stamps import TIME_ROLES, split_stamp
from stations.readers.types import ReadingOptions
from stations.readers.units import (
    SPEED_UNITS,
    scale_in,
    settle_unit,
    speed_unit_in,
    to_celsius,
    to_hectopascals,
)
from stations.readers.wind import components
from stations.readers.wind.columns import Header
from stations.readers.wind.layout import Layout
from stations.readers.wind.time_columns import stated_order, stated_zone, time_columns, zone_column
from stations.sensors import (
    DIRECTION,
    PRESSURE,
    SPEED,
    TEMPERATURE,
    MastDescription,
    Sensor,
    Setting,
)
from windsite.core.messages import Refusal, message

MOST_CHANNELS, LONGEST_NAME = 500, 120
UNIT_ASSUMED = message("The file states no unit of speed, so m/s was assumed. If not, give --unit.")
Meanings = Mapping[int, Meaning | None]  # by column, where a format knows better than the name
_STAMP_MARKS = re.compile(
    r"stamps? (?:indicates?|marks?) the (beginning|start|end)"
    r"|\((beginning|start|end) of (?:the )?(?:interval|period)"
)


@dataclass(frozen=True)
class _Channel:
    column: int
    key: str  # as the header writes it, which is how other exports and Task 43 files name it
    meaning: Meaning | None


@dataclass(frozen=True)
class _Known(_Channel):
    meaning: Meaning


def looks_like_a_mast(header: Header, meanings: Meanings | None = None) -> bool:
    """Mean speeds at several heights, with deviations or with rows under an hour apart."""
    known = [c.meaning for c in _channels(header, (), meanings or {}) if c.meaning]
    cups = [one for one in known if (one.kind, one.statistic) == (SPEED, "mean")]
    clocks = (split_stamp(cell)[1] for row in header.rows[:12] for cell in row.cells[:3])
    cells = (cell for row in header.rows[:12] for cell in row.cells[:3] if ":" in cell)
    minutes = {match[1] for t in (*clocks, *cells) if (match := re.match(r"\d\d?:(\d\d)", t))}
    has_deviations = any(one.statistic == "std" for one in known)
    is_tall = len({cup.height for cup in cups} - {None}) > 1 or has_deviations
    return len(cups) > 1 and is_tall and (has_deviations or len(minutes) > 2)


def describe(
    header: Header, options: ReadingOptions, usual_unit: str | None, meanings: Meanings
) -> Layout:
    """Speeds become m/s, temperatures °C and pressures hPa. Other columns stay as they are."""
    times = time_columns(header, options.time_column)
    named = dict(zip(["station"], header.with_role("station"), strict=False))
    roles = times | zone_column(header, times) | named
    given = _given(header, options.column or "")
    every = _channels(header, roles.values(), {**meanings, **given})
    channels = [one for one in every if one.meaning or not _holds_text(header, one.column)]
    if len(channels) > MOST_CHANNELS:
        raise Refusal(
            "A mast's file may have at most %(limit)d columns. Remove those not needed.",
            limit=MOST_CHANNELS,
        )
    groups = _by_sensor(channels)
    cups = [own["mean"].meaning for own in groups if own["mean"].meaning.kind == SPEED]
    stated = (speed_unit_in(cup.unit) for cup in cups)
    if not (unit := next(filter(None, (*stated, options.unit, usual_unit)), None)):
        header.notes.append(UNIT_ASSUMED)
    scales, unitless = {one.key: (1.0, 0.0) for one in channels}, {one.key for one in channels}
    for own in groups:
        for statistic, one in own.items():
            scale = _scale(header, one, own["mean"].meaning, statistic, options.unit, usual_unit)
            if scale:
                scales[one.key] = scale
                unitless.discard(one.key)
    sensors = [
        _sensor(own, options.anemometer_height if len(cups) == 1 else None) for own in groups
    ]
    chunks = header.chunks(roles | {f"#{channel.key}": channel.column for channel in channels})
    time_roles = {role: column for role, column in roles.items() if role in TIME_ROLES}
    marked = _STAMP_MARKS.search(fold(" ".join([*header.titles, *header.names[:3]])))
    return Layout(
        "table",
        with_cells(chunks, lambda cells: no_wind(len(next(iter(cells.values()))))),
        unit or "m/s",
        header=header.written,
        titles=header.titles,
        zone=stated_zone(header, time_roles),
        usual_order=stated_order(header.names[roles["date"]] if "date" in roles else ""),
        notes=header.notes,
        channels={f"#{key}": scale for key, scale in scales.items()},
        mast=MastDescription(
            unclaimed(sensors, MastDescription()),
            stamps_at_end="end" in marked.groups() if marked else None,
        ),
        columns={one.key: one.key not in unitless for one in every},
    )


def no_wind(rows: int) -> dict[str, pa.Array]:
    """Return empty wind columns, so that a mast's garbled cell costs only its own value."""
    return dict.fromkeys(("speed", "direction"), pa.repeat("", rows))


def _given(header: Header, option: str) -> Meanings:
    """Lines such as “Ch4 = speed 80 m”."""
    meanings = {}
    for line in filter(str.strip, option.splitlines()):
        name, _, said = map(str.strip, line.rpartition("="))
        if not name or not (meaning_of(said) or fold(said) in ("none", "هیچ")):
            raise Refusal(
                "“%(text)s” does not say what a column holds. Write --column as “NAME = speed "
                "80 m”, with speed, direction, temperature, pressure, quality or none.",
                text=excerpt(line, 100),
            )
        column, meaning = header.named(name), meaning_of(said)
        is_whole = meaning is None or states_unit(meaning)
        meanings[column] = (
            meaning if is_whole else meaning and replace(meaning, unit=header.names[column])
        )
    return meanings


def _channels(header: Header, taken: Iterable[int], meanings: Meanings) -> list[_Channel]:
    channels: dict[str, _Channel] = {}
    others, written = set(taken), header.written
    parts = {column for pair in components.pairs(header).items() for column in pair}
    for column, name in enumerate(header.names):
        if column in others or not name:
            continue
        own = written[column] if column < len(written) else ""
        key = (own if own and written.count(own) == 1 else name)[:LONGEST_NAME]
        if key in channels:
            key = f"{key[: LONGEST_NAME - 8]} (#{column + 1})"
        meaning = meanings.get(column, None if column in parts else meaning_of(name))
        if meaning and meaning.statistic == "quality" and not _whole_share(header, column, meaning):
            meaning = None
        channels[key] = _Channel(column, key, meaning)
    return list(channels.values())


def _holds_text(header: Header, column: int) -> bool:
    sample = header.sample(column)[:20]
    return bool(sample) and not any(map(is_number, sample))


def _whole_share(header: Header, column: int, meaning: Meaning) -> float | None:
    """What stands for all in a column of quality: 100 or 1. None where it may hold codes."""
    most = max(filter(lambda n: n >= 0, map(parse_number, header.sample(column))), default=0)
    if states_unit(meaning) or 10 < most <= 100:
        return 100
    return 1 if 0 < most <= 1 and "avail" in fold(meaning.unit) else None


def _by_sensor(channels: list[_Channel]) -> list[dict[str, _Known]]:
    """Each mean, with the other statistics that can only be its own."""
    known = [_Known(one.column, one.key, one.meaning) for one in channels if one.meaning]
    groups = [{"mean": one} for one in known if one.meaning.statistic == "mean"]
    for one in (one for one in known if one.meaning.statistic != "mean"):
        said = one.meaning
        free = [own for own in groups if said.statistic not in own]
        level = [own for own in free if own["mean"].meaning.height == said.height]
        if said.statistic == "quality":
            fitting = [own for own in level if own["mean"].meaning.kind in (SPEED, DIRECTION)]
        elif said.kind:
            alike = [own for own in level if own["mean"].meaning.kind == said.kind]
            fitting = [own for own in alike if own["mean"].meaning.labels == said.labels][:1]
            fitting = fitting or (alike if len(alike) == 1 and not said.labels else [])
        else:
            beside = level if said.height else free
            fitting = [own for own in beside if own["mean"].column == one.column - 1]
        for own in fitting:
            own[said.statistic] = one
    return groups


def _scale(
    header: Header,
    channel: _Known,
    mean: Meaning,
    statistic: str,
    given: str | None,
    usual: str | None,
) -> tuple[float, float] | None:
    """A factor and an offset, or None where nothing says what the unit is."""
    if statistic == "quality":
        return 100 / (_whole_share(header, channel.column, channel.meaning) or 100), 0
    if mean.kind == SPEED:
        stated = speed_unit_in(channel.meaning.unit) or speed_unit_in(mean.unit)
        if not (stated or given or usual):
            return None
        return SPEED_UNITS[settle_unit(stated, given, usual)] * scale_in(channel.meaning.unit), 0
    if not states_unit(mean):
        return None
    if mean.kind == TEMPERATURE:
        factor, offset = to_celsius(mean.unit)
        return factor, 0 if statistic == "std" else offset
    return to_hectopascals(mean.unit) if mean.kind == PRESSURE else 1, 0


def _sensor(own: dict[str, _Known], given_height: float | None) -> Sensor:
    mean = own["mean"].meaning
    columns: dict[str, Any] = {statistic: one.key for statistic, one in own.items()}
    height = (mean.kind == SPEED and given_height) or mean.height
    name = without_statistic(without_unit(own["mean"].key))
    return Sensor(name, mean.kind or "", height, mean.bearing, (Setting(**columns),))
