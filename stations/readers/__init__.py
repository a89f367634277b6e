"""Wind files in, readings out. docs/formats.md describes the formats, options and limits."""

from dataclasses import replace
from pathlib import Path

from stations.readers.types import ReadingOptions, WindFile
from windsite.core.messages import Refusal, message

NO_OPTIONS = ReadingOptions()


def read(
    path: Path,
    options: ReadingOptions = NO_OPTIONS,
    name: str | None = None,
    *,
    allow_undated: bool = False,
    near: tuple[float, float] | None = None,
) -> WindFile:
    """Understand a file, whose original name is `name`. Its rows are read as they are asked for.

    A `Refusal` may come now or while the batches are read. It does not name the file.
    `allow_undated` is for callers that store nothing, and that heed `WindFile.dated`.
    Of a reference's grid, the point `near` that latitude and longitude is read.
    """
    # Here, because every command imports this package and few need pandas.
    from stations.readers.files.netcdf import Place
    from stations.readers.files.tables import open_tables
    from stations.readers.parts import for_station, read_parts

    options.check()
    if options.column and not options.holds:
        options = replace(options, holds="mast")
    place = Place(near) if options.holds == "reference" else None
    tables = open_tables(path, name, place, options.encoding)
    wind_file = read_parts(tables, options)
    if options.holds:
        return _as_series(wind_file, options)
    if not wind_file.dated and not allow_undated:
        raise Refusal("The reports give the day but no year or month. Give --month YYYY-MM.")
    if options.anemometer_height is not None:
        wind_file = _at_given_height(wind_file, options.anemometer_height)
    if options.station:
        return for_station(wind_file, read_parts(tables, options), options.station)
    return wind_file


def _as_series(wind_file: WindFile, options: ReadingOptions) -> WindFile:
    """Its rows keep the file's own label: --station says only which station they are for."""
    if (options.holds, wind_file.kind) == ("reference", "readings") and wind_file.dated:
        wind_file.kind = "reference"
    if wind_file.kind != options.holds:
        raise Refusal(
            "A mast's or a reference's file must be a table with a date and a time in each row. "
            "Export it so, or leave --holds out."
        )
    return wind_file


def _at_given_height(wind_file: WindFile, given: float) -> WindFile:
    from stations.readers.wind.heights import SAME_HEIGHT

    if wind_file.height and abs(wind_file.height - given) > SAME_HEIGHT:
        wind_file.notes.append(
            message(
                "The file puts the anemometer at %(stated)g m, but %(given)g m was given and used.",
                stated=wind_file.height,
                given=given,
            )
        )
    table = wind_file.frequencies and replace(wind_file.frequencies, height=given)
    return replace(wind_file, height=given, frequencies=table)
