"""The Iran Meteorological Organization's exports: m/s and UTC, month first in a column `data`."""

from dataclasses import replace

from stations.readers.files.tables import Table
from stations.readers.formats.base import known_layout
from stations.readers.formats.plain import stated_unit
from stations.readers.types import Kind, ReadingOptions, WindFile
from stations.readers.wind.columns import header_with
from stations.readers.wind.readings import read_layout
from stations.readers.wind.time_columns import stated_zone, time_columns, zone_column

_KINDS: dict[str, Kind] = {"ff": "readings", "ffm": "daily_means", "ffm_m": "monthly_means"}


def read(table: Table, options: ReadingOptions) -> WindFile | None:
    header = header_with(
        table, "data", "station_id|station_i|station_name|dd|ff_max", "|".join(_KINDS)
    ) or header_with(table, "date", "station_id|station_i", "region_id|hight", "|".join(_KINDS))
    if not header:
        return None
    name = next(name for name in _KINDS if header.present(speed=name))
    speed = header.named(options.speed_column or name)
    kind = _KINDS.get(header.names[speed].lower(), _KINDS[name])
    times = time_columns(header, options.time_column)
    layout = known_layout(
        "IRIMO",
        header,
        options,
        stated_unit(header, speed, options, usual="m/s"),
        station="station_id|station_i|station_name",
        name="station_name",
        speed=name,
        direction="dd",
        gust="ff_gust",
        temperature="t",
        pressure="p0",
        **{
            role: header.names[column]
            for role, column in (times | zone_column(header, times)).items()
        },
    )
    zone = stated_zone(header, times) or options.timezone or "UTC"
    layout = replace(layout, kind=kind, zone=zone, usual_order="mdy", direction_scale=None)
    return read_layout(layout, options)
