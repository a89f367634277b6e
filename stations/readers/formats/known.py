"""The layout of a table whose format fixes the names of its columns."""

from stations.readers.formats.plain import no_wind
from stations.readers.types import ReadingOptions
from stations.readers.wind.columns import Header
from stations.readers.wind.layout import Layout
from stations.readers.wind.units import settle_unit


def known_layout(
    format: str, header: Header, options: ReadingOptions, unit: str, **names: str
) -> Layout:
    """`names` gives each role's column, or several as "a|b". Times are UTC, and north is 360."""
    columns = header.present(**names) | header.chosen(options)
    if "speed" not in columns:
        raise no_wind(header)
    return Layout(
        format,
        header.chunks(columns),
        settle_unit(unit, options.unit),
        header=header.written,
        zone="UTC",
        zero_is_north=False,
        notes=header.notes,
    )
