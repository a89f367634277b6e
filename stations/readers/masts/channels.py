"""Every column of a logger's table, and the sensors that their names suggest."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

import pyarrow as pa

from stations.readers.files.cells import with_cells
from stations.readers.files.numbers import is_number
from stations.readers.files.text import fold
from stations.readers.times.stamps import TIME_ROLES, split_stamp
from stations.readers.types import ReadingOptions
from stations.readers.wind.columns import Header
from stations.readers.wind.headers import height_in, in_metres, role_of, words
from stations.readers.wind.layout import Layout
from stations.readers.wind.time_columns import stated_order, stated_zone, time_columns, zone_column
from stations.readers.wind.units import (
    SPEED_UNITS,
    scale_in,
    settle_unit,
    speed_unit_in,
    to_celsius,
    to_hectopascals,
)
from stations.sensors import DIRECTION, PRESSURE, SPEED, TEMPERATURE, Description, Sensor, Setting
from windsite.core.messages import Refusal, message

MOST_CHANNELS, LONGEST_NAME = 500, 120
UNIT_ASSUMED = message("The file states no unit of speed, so m/s was assumed. If not, give --unit.")
_STATISTICS = {
    "std": r"st(?:an)?d[ _]?dev\w*|standard deviation|deviation|stdev|std|sd|sigma|انحراف معیار",
    "other": r"gustdir|minimum|min|count|حداقل|کمینه",
    "max": r"maximum|max|gust|حداکثر|بیشینه",
    "mean": r"average|avg|mean|میانگین",
}
# A word of its own, or one after a capital, a height or a boom: Spd_std, SpdStd, spd80mnstd.
_AFTER_HEIGHT = "|".join(
    rf"(?<=\d[mM]{gap}{'[nsewNSEW]' * letters})" for gap in ("", "[ _]") for letters in range(3)
)
_ALONE = rf"(?:(?<![^\W\d_])|(?=[A-Z][a-z])|{_AFTER_HEIGHT})(?<!\d )(?i:{{}})(?![a-z])"
_POINTS = "n nne ne ene e ese se sse s ssw sw wsw w wnw nw nnw".split()  # noqa: SIM905
_BOOM_WORDS = {"north": "n", "east": "e", "south": "s", "west": "w"}
_CUP = r"\b(?:anem\w*|cup)\b|^v \d"
_BAROMETER = r"\b(?:press\w*|baro\w*|bp|hpa|mbar|mb|millibars?|kpa|فشار)\b|^p(?: \d+(?: m)?)?$"
_THERMOMETER = r"\b(?:tmp|air ?tc?|deg ?[cf]|cel[cs]ius)\b|\banalog\b.* [cf]$"
_NOT_THE_AIR = r"\b(?:p ?temp|panel|logger|int\w*|batt\w*|dew|soil|vert\w*)\b"


@dataclass(frozen=True)
class _Channel:
    column: int
    key: str  # as the header writes it, which is how other exports and Task 43 files name it
    name: str  # with whatever other rows say of it
    statistic: str

    @property
    def sensor(self) -> str:
        return _without_statistic(self.key)


def looks_like_a_mast(header: Header) -> bool:
    """Mean speeds at several heights, with deviations or with rows under an hour apart."""
    channels = _channels(header, ())
    cups = [c for c in channels if c.statistic == "mean" and _kind(c.name) == SPEED]
    clocks = (split_stamp(cell)[1] for row in header.rows[:12] for cell in row.cells[:3])
    cells = (cell for row in header.rows[:12] for cell in row.cells[:3] if ":" in cell)
    minutes = {found[1] for t in (*clocks, *cells) if (found := re.match(r"\d\d?:(\d\d)", t))}
    has_deviations = any(channel.statistic == "std" for channel in channels)
    heights = {_height(cup) for cup in cups}
    is_tall = len(heights - {None}) > 1 or has_deviations
    return len(cups) > 1 and is_tall and (has_deviations or len(minutes) > 2)


def describe(header: Header, options: ReadingOptions, usual_unit: str | None) -> Layout:
    """Speeds become m/s, temperatures °C and pressures hPa. Other columns stay as they are."""
    times = time_columns(header, options.time_column)
    named = dict(zip(["station"], header.with_role("station"), strict=False))
    roles = times | zone_column(header, times) | named
    channels = _channels(header, roles.values())
    if len(channels) > MOST_CHANNELS:
        raise Refusal(
            "A mast's file may have at most %(limit)d columns. Remove those not needed.",
            limit=MOST_CHANNELS,
        )
    means = {c.sensor: c for c in reversed(channels) if c.statistic == "mean"}
    scales = {
        f"#{c.key}": _scale(c, means.get(c.sensor, c).name, options.unit, usual_unit)
        for c in channels
    }
    cups = [c for c in reversed(means.values()) if _kind(c.name) == SPEED]
    stated = (speed_unit_in(cup.name) for cup in cups)
    if not (unit := next(filter(None, (*stated, options.unit, usual_unit)), None)):
        header.notes.append(UNIT_ASSUMED)
    sensors = [
        _sensor(mean, channels, options.anemometer_height if cups == [mean] else None)
        for mean in sorted(means.values(), key=lambda channel: channel.column)
        if _kind(mean.name)
    ]
    chunks = header.chunks(roles | {f"#{channel.key}": channel.column for channel in channels})
    time_roles = {role: column for role, column in roles.items() if role in TIME_ROLES}
    return Layout(
        "table",
        with_cells(chunks, lambda cells: _no_wind(len(next(iter(cells.values()))))),
        unit or "m/s",
        header=header.written,
        titles=header.titles,
        zone=stated_zone(header, time_roles),
        usual_order=stated_order(header.names[roles["date"]] if "date" in roles else ""),
        notes=header.notes,
        channels=scales,
        mast=Description(sensors),
    )


def _no_wind(rows: int) -> dict[str, pa.Array]:
    """No one column is the wind, so a garbled cell costs only its own value."""
    return dict.fromkeys(("speed", "direction"), pa.repeat("", rows))


def _channels(header: Header, taken: Iterable[int]) -> list[_Channel]:
    found: list[_Channel] = []
    others, written = set(taken), header.written
    for column, name in enumerate(header.names):
        sample = header.sample(column)[:20]
        is_text = sample and not any(map(is_number, sample)) and not _kind(_without_statistic(name))
        if column in others or not name or is_text:
            continue
        own = written[column] if column < len(written) else ""
        key = (own if own and written.count(own) == 1 else name)[:LONGEST_NAME]
        if any(key == other.key for other in found):
            key = f"{key[: LONGEST_NAME - 8]} (#{column + 1})"
        kinds = (kind for kind, word in _STATISTICS.items() if re.search(_ALONE.format(word), name))
        found.append(_Channel(column, key, name, next(kinds, "mean")))
    return found


def _without_statistic(name: str) -> str:
    """And without its unit, which a deviation's name may lack."""
    bare = re.sub(r"\s*[(\[][^)\]\d#]*[)\]]", "", name)
    bare = re.sub(r"[ _]*" + _ALONE.format("|".join(_STATISTICS.values())), "", bare)
    return re.sub(r"(?i)_(?:m/s|deg|c|hpa|mph)$", "", bare).strip(" _.") or name


def _kind(name: str) -> str | None:
    name = re.sub(r" \[boom .*", "", name)
    said = re.sub(r"\b([hk]) pa\b", r"\1pa", words(name))
    if re.search(_NOT_THE_AIR, said) or "resultant" in said:
        return None
    if (role := role_of(name)) in (SPEED, DIRECTION, TEMPERATURE, PRESSURE):
        return role
    patterns = {SPEED: _CUP, PRESSURE: _BAROMETER, TEMPERATURE: _THERMOMETER}
    return next((kind for kind, pattern in patterns.items() if re.search(pattern, said)), None)


def _scale(
    channel: _Channel, of_mean: str, given: str | None, usual: str | None
) -> tuple[float, float]:
    """A factor and an offset."""
    kind = _kind(of_mean)
    if kind == SPEED:
        unit = settle_unit(
            speed_unit_in(channel.name) or speed_unit_in(of_mean), given, usual or "m/s"
        )
        return SPEED_UNITS[unit] * scale_in(channel.name), 0
    if kind == TEMPERATURE:
        factor, offset = to_celsius(of_mean)
        return factor, 0 if channel.statistic == "std" else offset
    return to_hectopascals(of_mean) if kind == PRESSURE else 1, 0


def _sensor(mean: _Channel, channels: list[_Channel], given: float | None) -> Sensor:
    own = {c.statistic: c.key for c in reversed(channels) if c.sensor == mean.sensor}
    setting = Setting(mean.key, own.get("std", ""), own.get("max", ""))
    height = given or _height(mean)
    return Sensor(mean.sensor, _kind(mean.name) or "", height, _bearing(mean.name), (setting,))


def _height(channel: _Channel) -> float | None:
    """A title's one height is no answer where there are several sensors."""
    if height := height_in(channel.name):
        return height
    bare = re.sub(r"(?i)^ch\d+|\[.*|wvc.*", "", _without_statistic(channel.name))
    numbers = [n for n in re.findall(r"\d+(?:\.\d+)?", bare) if 10 <= float(n) <= 300]
    return in_metres(numbers[0], "") if numbers else None


def _bearing(name: str) -> float | None:
    """That a logger's settings give, or the compass point or the number after the height."""
    if stated := re.search(r"\[boom ([\d.]+)\]", name):
        return float(stated[1]) % 360
    text = re.sub(r"(?<=\dm)(?=[A-Z])", " ", _without_statistic(name))
    text = re.sub("|".join(_BOOM_WORDS), lambda word: _BOOM_WORDS[word[0]], fold(text))
    if point := re.search(r"\d ?(?:m|ft)?[ _-]*([nsew]{1,3})(?![a-z/])", text):
        return 22.5 * _POINTS.index(point[1]) if point[1] in _POINTS else None
    degrees = re.search(r"[ _]\d{2,3}(?:\.\d+)?m?[ _](\d{3})$", text)
    return float(degrees[1]) % 360 if degrees and int(degrees[1]) <= 360 else None
