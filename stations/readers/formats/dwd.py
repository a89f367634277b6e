"""The Deutscher Wetterdienst's `produkt` files: hourly, ten-minute and daily, in m/s."""

from dataclasses import replace

from stations.readers.files.cells import Cells, rewritten, with_cells
from stations.readers.files.tables import Table
from stations.readers.formats.base import known_layout
from stations.readers.types import ReadingOptions, WindFile
from stations.readers.wind.columns import header_with
from stations.readers.wind.readings import read_layout
from windsite.core.messages import message


def read(table: Table, options: ReadingOptions) -> WindFile | None:
    header = header_with(table, "STATIONS_ID", "MESS_DATUM")
    if not header:
        return None
    layout = known_layout(
        "DWD",
        header,
        options,
        "m/s",
        station="STATIONS_ID",
        date="MESS_DATUM",
        speed="F|FF|FF_10|FM|WINDGESCHWINDIGKEIT",
        direction="D|DD|DD_10|WINDRICHTUNG",
    )
    if header.present(speed="FF_10"):
        layout = replace(layout, chunks=with_cells(layout.chunks, _with_offsets))
    elif header.present(speed="F|WINDGESCHWINDIGKEIT"):
        layout.zone = options.timezone or "UTC"
        layout.notes.append(
            message(
                "DWD's hours were read as %(zone)s. Where its metadata say MEZ, give "
                "--timezone +01:00.",
                zone=layout.zone,
            )
        )
    return read_layout(layout, options)


def _with_offsets(cells: Cells) -> Cells:
    """Ten-minute values are in Central European Time up to the end of 1999."""

    def with_offset(cell: str) -> str:
        return cell.strip() + "+01:00" if cell.strip().startswith("19") else cell

    return {"date": rewritten(cells["date"], with_offset)}
