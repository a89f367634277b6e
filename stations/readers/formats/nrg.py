"""NRG's text exports (SymphoniePRO, LOGR and SDR): a block for each channel, then a table."""

import re
from dataclasses import replace

from stations.readers.files.tables import Table
from stations.readers.files.text import name_key
from stations.readers.formats.plain import describe
from stations.readers.masts.names import OF_SOMETHING_ELSE, Meaning, meaning_of
from stations.readers.times.clocks import zone_in_cell
from stations.readers.types import ReadingOptions, WindFile
from stations.readers.units import speed_unit_in
from stations.readers.wind.columns import header_at
from stations.readers.wind.headers import height_in
from stations.readers.wind.heights import height_cell
from stations.readers.wind.readings import read_layout
from stations.sensors import DIRECTION, SPEED

_CHANNEL = re.compile(r"(?i)ch(\d+)(?!\d)")
_SETTING = re.compile(r"([a-z][a-z ()]*?) ?(?:[:#]|\t)+\s*(.*?)\s*")
_DEGREES = re.compile(r"deg(?:rees?)?|°")
Block = dict[str, str]


def read(table: Table, options: ReadingOptions) -> WindFile | None:
    index = next((i for i, row in enumerate(table.head) if _is_header(row.cells)), 0)
    site, channels = _settings(["\t".join(filter(None, row.cells)) for row in table.head[:index]])
    if not channels:
        return None
    header = header_at(table, index)
    meanings: dict[int, Meaning | None] = {}
    for column, name in enumerate(header.names):
        if (channel := _channel_of(name, channels)) is not None:
            header.names[column] = _described(name, channel, site)
            meanings[column] = _meaning(header.names[column], channel)
    layout = describe(header, options, meanings=meanings)
    if layout.mast:
        layout.mast.stamps_at_end = False
    zone = site.get("time zone") or site.get("time offset (hrs)") or ""
    return read_layout(replace(layout, format="NRG", zone=zone_in_cell(zone)), options)


def _is_header(cells: list[str]) -> bool:
    is_plain = len(cells) > 1 and "timestamp" in map(name_key, cells)
    return is_plain or _CHANNEL.match("".join(cells[1:2])) is not None


def _channel_of(name: str, channels: dict[int, Block]) -> Block | None:
    """By its number or, where the names have none, the first whose unit fits."""
    if number := _CHANNEL.match(name):
        return channels.get(int(number[1]), {})
    kind = (meaning_of(name) or Meaning(None)).kind
    for channel in channels.values():
        unit = channel.get("units", "")
        if (kind == SPEED and speed_unit_in(unit)) or (
            kind == DIRECTION and _DEGREES.fullmatch(unit)
        ):
            return channel
    return None


def _settings(lines: list[str]) -> tuple[Block, dict[int, Block]]:
    """The site's, and each channel's. Of a channel's blocks, the latest stands."""
    site: Block = {}
    channels: dict[int, Block] = {}
    block = site
    titled = (re.sub(r"^\[channel ?(\d+)\]$", r"channel: \1", line.lower()) for line in lines)
    for setting in filter(None, map(_SETTING.fullmatch, titled)):
        key, value = setting.groups()
        if key == "channel" and value.isdigit():
            block = channels[int(value)] = {}
        block.setdefault(key, value)
    return site, channels


def _described(name: str, channel: Block, site: Block) -> str:
    """The name, with whatever it lacks of what its channel's block says."""
    unit = channel.get("units", "")
    about = f"{channel.get('type', '')} {channel.get('description', '')}".strip()
    is_vane = _DEGREES.fullmatch(unit) and re.search(r"^[^a-z]*$|vane|dir|200[mp]", about)
    if is_vane and not re.search("(?i)vane|dir", name):
        name = f"direction {name}"
    in_feet = "ft" if site.get("units") in ("english", "imperial") else ""
    if not height_in(name) and (height := height_cell(channel.get("height", ""), in_feet)):
        name += f" [{height:g} m]"
    return f"{name} [{unit}]" if speed_unit_in(unit) and not speed_unit_in(name) else name


def _meaning(name: str, channel: Block) -> Meaning | None:
    if "calc" in channel.get("type", "") or OF_SOMETHING_ELSE.search(
        channel.get("description", "")
    ):
        return None
    boom = f" [boom {channel['bearing']}]" if channel.get("bearing") else ""
    return meaning_of(f"{name} [{channel.get('units', '')}]{boom}")
