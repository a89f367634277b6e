"""What a person may say about a climate file that does not say it itself."""

from dataclasses import dataclass
from pathlib import Path

MOST_PREDICTORS = 100


@dataclass(frozen=True)
class ClimateFileOptions:
    name: str | None = None  # the file's original name, where it is stored under another
    start: int | None = None  # the year of the first line of a .dat file
    usual_start: int | None = None  # serves if neither `start` nor the folder's name gives one
    calendar: str | None = None  # one of `daily.CALENDARS`; None: the only one that fits
    part: str = ""  # which of several sets: the name of its folder, or its files' prefix
    leave_out: Path | None = None  # the observed series, which may lie among the predictors
    date_order: str | None = None
    variable: str | None = None  # the column or NetCDF variable of the wind speed
    unit: str | None = None  # of a column that states none; by default m/s
    position: tuple[float, float] | None = None  # latitude and longitude, to pick a grid cell
    any_cell: bool = False  # only to check a file before its station is known
