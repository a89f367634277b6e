"""SYNOP reports as meteomanz.com decodes them: km/h under a misspelt header, day first, UTC."""

from dataclasses import replace

from stations.readers.files.tables import Table
from stations.readers.formats.plain import describe
from stations.readers.types import ReadingOptions, WindFile
from stations.readers.wind.columns import header_with
from stations.readers.wind.readings import read_layout


def read(table: Table, options: ReadingOptions) -> WindFile | None:
    header = header_with(table, "Date", "UTC time", "Wind dir", "Pressure/ Geopot.")
    if not header:
        return None
    layout = replace(
        describe(header, options), format="Meteomanz", usual_order="dmy", direction_scale=1.0
    )
    return read_layout(layout, options)
