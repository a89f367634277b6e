"""NRG's text exports (SymphoniePRO, LOGR and SDR): a block for each channel, then a table."""

import re
from dataclasses import replace

from stations.readers.files.tables import Table
from stations.readers.formats.plain import describe
from stations.readers.times.clocks import zone_in_cell
from stations.readers.types import ReadingOptions, WindFile
from stations.readers.wind.columns import header_at
from stations.readers.wind.headers import height_in, role_of
from stations.readers.wind.heights import height_cell
from stations.readers.wind.readings import read_layout
from stations.readers.wind.units import speed_unit_in

_CHANNEL = re.compile(r"(?i)ch(\d+)(?!\d)")
_SETTING = re.compile(r"([a-z][a-z ()]*?) ?(?:[:#]|\t)+\s*(.*?)\s*")


def read(table: Table, options: ReadingOptions) -> WindFile | None:
    rows = (i for i, row in enumerate(table.head) if _CHANNEL.match("".join(row.cells[1:2])))
    index = next(rows, 0)
    site, channels = _settings(["\t".join(row.cells) for row in table.head[:index]])
    if not channels:
        return None
    header = header_at(table, index)
    for column, name in enumerate(header.names):
        if number := _CHANNEL.match(name):
            header.names[column] = _described(name, channels.get(int(number[1]), {}), site)
    for column, name in enumerate(header.names if options.holds == "mast" else ()):
        if (number := _CHANNEL.match(name)) and (
            boom := channels.get(int(number[1]), {}).get("bearing")
        ):
            header.names[column] += f" [boom {boom}]"
    layout = describe(header, options)
    if layout.mast:
        layout.mast.stamps_at_end = False
    zone = site.get("time zone") or site.get("time offset (hrs)") or ""
    return read_layout(replace(layout, format="NRG", zone=zone_in_cell(zone)), options)


def _settings(lines: list[str]) -> tuple[dict[str, str], dict[int, dict[str, str]]]:
    """The site's, and each channel's. Of a channel's blocks, the latest stands."""
    site: dict[str, str] = {}
    channels: dict[int, dict[str, str]] = {}
    block = site
    for setting in filter(None, (_SETTING.fullmatch(line.lower()) for line in lines)):
        key, value = setting.groups()
        if key == "channel" and value.isdigit():
            block = channels[int(value)] = {}
        block.setdefault(key, value)
    return site, channels


def _described(name: str, channel: dict[str, str], site: dict[str, str]) -> str:
    """The name, with whatever it lacks of what its channel's block says."""
    unit = channel.get("units", "")
    is_vane = re.fullmatch(r"deg\w*|°", unit) and not re.search("temp", channel.get("type", ""))
    if is_vane and role_of(name) is None and re.search("(?i)avg", name):
        name = f"direction {name}"
    in_feet = "ft" if site.get("units") in ("english", "imperial") else ""
    if not height_in(name) and (height := height_cell(channel.get("height", ""), in_feet)):
        name += f" [{height:g} m]"
    return f"{name} [{unit}]" if speed_unit_in(unit) and not speed_unit_in(name) else name
