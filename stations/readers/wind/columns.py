"""Finding a table's header, and choosing its columns by name."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from itertools import pairwise

from stations.readers.files.cells import Chunks, Row, cell_at
from stations.readers.files.numbers import is_missing
from stations.readers.files.tables import Table
from stations.readers.files.text import excerpt, fold, name_key
from stations.readers.types import NoWind, ReadingOptions, SeveralSpeeds
from stations.readers.wind.headers import height_in, is_bare_value, role_of, says_mean, words
from stations.readers.wind.heights import at_height, stated_height
from stations.readers.wind.wind_cells import parse_direction
from windsite.core.messages import Message, Refusal, message

_DATUM = re.compile(r"[-+']?\d[\d\s.,/:TZ+-]*")


@dataclass
class Header:
    table: Table
    names: list[str]
    line: int
    first_data_line: int
    notes: list[Message] = field(default_factory=list)
    last_line: float = math.inf  # of the first run of data

    @property
    def written(self) -> list[str]:
        """The names as they stand in the file, before any other row was joined to them."""
        return next((row.cells for row in self.table.head if row.line == self.line), self.names)

    @property
    def titles(self) -> list[str]:
        """The lines above the header."""
        above = (row.cells for row in self.table.head if row.line < self.line)
        return [" ".join(filter(None, cells)) for cells in above]

    @property
    def rows(self) -> list[Row]:
        """The first rows of data."""
        return [
            row for row in self.table.head if self.first_data_line <= row.line <= self.last_line
        ]

    def sample(self, column: int) -> list[str]:
        """A column's first values."""
        cells = [cell_at(row.cells, column) for row in self.rows]
        absent = {self.names[column], *filter(is_missing, set(cells))}
        return [cell for cell in cells if cell not in absent]

    def with_role(self, role: str) -> list[int]:
        return [column for column, name in enumerate(self.names) if role_of(name) == role]

    def present(self, **choices: str) -> dict[str, int]:
        """The column of each role whose name, or first of several "a|b", the header has."""
        keys = [name_key(name) for name in self.names]
        by_role = {
            role: [keys.index(key) for key in map(name_key, names.split("|")) if key in keys]
            for role, names in choices.items()
        }
        return {role: columns[0] for role, columns in by_role.items() if columns}

    def named(self, name: str) -> int:
        """The column that an option names: with or without its unit, or by its number from 1."""
        if len(columns := self.fitting(name)) == 1:
            return columns[0]
        raise Refusal(
            "No single column is named “%(name)s”. Choose one of: %(columns)s.",
            name=name,
            columns=self.listed(columns or None),
        )

    def fitting(self, name: str) -> list[int]:
        if listed := re.fullmatch(r".*\(#(\d{1,4})\)", fold(name)):
            name = f"#{listed[1]}"
        forms: tuple[Callable[[str], str], ...] = (fold, name_key, _unitless_key, _bare_key)
        for form in forms:
            for names in (self.names, self.written):
                columns = [c for c, own in enumerate(names) if form(own) == form(name) != ""]
                if columns:
                    return columns
        if place := re.fullmatch(r"#?(\d{1,4})", fold(name)):
            return [int(place[1]) - 1] if 0 < int(place[1]) <= len(self.names) else []
        return [column for column, own in enumerate(self.names) if fold(name) in fold(own).split()]

    def height(self, column: int) -> float | None:
        return stated_height(self.names[column], self.statements)

    @cached_property
    def statements(self) -> list[str]:
        """The titles, the sheet's name, and each cell above the header with the one below it."""
        above = [row.cells for row in self.table.head if row.line < self.line]
        pairs = (
            f"{name}: {value}"
            for names, values in pairwise(above)
            if not is_data(names)
            for name, value in zip(names, values, strict=False)
        )
        sheet = [self.table.title] if self.table.title != self.table.file_name else []
        return [*self.titles, *sheet, *pairs]

    @property
    def position(self) -> tuple[float, float] | None:
        """The latitude and longitude, where the lines above the header give them."""
        text = "\n".join(map(fold, self.statements))
        north, east = (
            re.search(rf"\b{name}[ :=]+(-?\d+(?:\.\d+)?)(?![\d.,°]| ?[nsew]\b)", text)
            for name in ("latitude", "longitude")
        )
        is_given = north and east and abs(float(north[1])) <= 90 and abs(float(east[1])) <= 180
        return (float(north[1]), float(east[1])) if north and east and is_given else None

    def chosen(self, options: ReadingOptions) -> dict[str, int]:
        """The speed and direction columns that the options name."""
        names = {"speed": options.speed_column, "direction": options.direction_column}
        columns = {role: self.named(name) for role, name in names.items() if name}
        if "speed" in columns and role_of(name := self.names[columns["speed"]]) == "gust":
            self.notes.append(
                message(
                    "“%(column)s” seems to hold gusts or maxima, which overstate the wind.",
                    column=name,
                )
            )
        elif "speed" in columns and re.search(r"\b(?:min|minimum|sd|std)\b", words(name)):
            self.notes.append(
                message("“%(column)s” seems to hold minima or deviations, not means.", column=name)
            )
        return columns

    def listed(self, columns: list[int] | None = None) -> str:
        """List columns by name, with the number of each column that shares its name."""
        names = [
            f"{name} (#{column + 1})" if self.names.count(name) > 1 else name
            for column in (range(len(self.names)) if columns is None else columns)
            if (name := self.names[column])
        ]
        return excerpt(", ".join(names), 400)

    def chunks(self, columns: Mapping[str, int]) -> Chunks:
        return partial(self.table.chunks, self.first_data_line, len(self.names), columns)


def _unitless_key(name: str) -> str:
    return name_key(name.partition("[")[0])


def _bare_key(name: str) -> str:
    return name_key(re.sub(r"[(\[].*", "", name))


def header_at(table: Table, index: int) -> Header:
    """The header in the head's row `index`."""
    row, following = table.head[index], table.head[index + 1 :]
    names = [row.cells[0].lstrip("# "), *row.cells[1:]]
    return Header(table, names, row.line, following[0].line if following else row.line + 1)


def header_with(table: Table, *names: str) -> Header | None:
    """The first row that has all these names, each of which may be one of several "a|b"."""
    wanted = [{name_key(choice) for choice in name.split("|")} for name in names]
    for index, row in enumerate(table.head[:100]):
        keys = _keys(row)
        if all(choices & keys for choices in wanted):
            return header_at(table, index)
    return None


def _keys(row: Row) -> set[str]:
    return set() if is_data(row.cells) else {name_key(cell) for cell in row.cells}


def is_data(cells: list[str]) -> bool:
    """Return whether a row has a cell that is a number, a date or a time, as a header has not."""
    return any(map(_DATUM.fullmatch, cells))


def speed_column(header: Header, height: float | None = None) -> int | None:
    """The only column of mean speeds, or the only one at that height."""
    columns = header.with_role("speed") or [
        column for column, name in enumerate(header.names) if is_bare_value(name)
    ]
    if len(columns) > 1:  # a column headed "wind" may hold compass points
        columns = [c for c in columns if not _holds_words(header, c)] or columns
    if any(says_mean(header.names[column]) for column in columns):  # then WS_10_min is a minimum
        columns = [c for c in columns if not _bare_key(header.names[c]).endswith("min")] or columns
    return one_speed(header, {column: header.height(column) for column in columns}, height)


def one_speed(header: Header, heights: dict[int, float | None], wanted: float | None) -> int | None:
    if len(columns := at_height(heights, wanted)) > 1:
        raise several_speeds(header.listed(columns), [heights[column] for column in columns])
    return columns[0] if columns else None


def several_speeds(names: str, heights: Sequence[float | None] = ()) -> Refusal:
    if heights and None not in heights and len(set(heights)) == len(heights):
        return SeveralSpeeds(
            "There are wind speeds at several heights: %(columns)s. Choose one with "
            "--anemometer-height or --speed-column.",
            columns=names,
        )
    if "(#" in names:
        return SeveralSpeeds(
            "Several columns could be the wind speed: %(columns)s. Give the number of one with "
            "--speed-column.",
            columns=names,
        )
    return SeveralSpeeds(
        "Several columns could be the wind speed: %(columns)s. Choose one with --speed-column.",
        columns=names,
    )


def _holds_words(header: Header, column: int) -> bool:
    return any(parse_direction(cell) > 0 for cell in header.sample(column) if cell.isalpha())


def refuse_hidden_gusts(header: Header, speed: int) -> None:
    """A plain "speed" may be the maximum after all, by the title or by another cell of its row."""
    sheet = [header.table.title] if header.table.title != header.table.file_name else []
    titles = [title for title in header.titles + sheet if not says_mean(title)]
    if header.with_role("gust") or says_mean(header.names[speed]):
        titles = []
    rows = header.rows if is_bare_value(header.names[speed]) else []
    labels = [cell for row in rows for cell in row.cells if not is_data([cell])]
    if text := next((text for text in titles + labels if role_of(text) == "gust"), None):
        raise NoWind(
            "“%(text)s” speaks of gusts or maxima, which would overstate the wind. Export the mean "
            "speed alone, or if this is it, name its column with --speed-column.",
            text=excerpt(text, 100),
        )


def direction_column(header: Header, speed: int) -> int | None:
    """The only direction column, or on a mast the vane nearest the anemometer."""
    columns = [column for column in header.with_role("direction") if header.sample(column)]
    columns = columns or header.with_role("direction")[:1]
    if len(columns) < 2:
        return columns[0] if columns else None
    height = header.height(speed)
    vanes = {column: own for column in columns if (own := height_in(header.names[column]))}
    numeric = [c for c in columns if any(cell[0].isdigit() for cell in header.sample(c))]
    if height and len(vanes) == len(columns):
        column = min(vanes, key=lambda column: abs(vanes[column] - height))
    elif len(numeric) == 1:  # degrees beside compass points
        column = numeric[0]
    elif header.names.count(header.names[speed]) == len(columns):  # a pair for each sensor
        column = columns[header.names[:speed].count(header.names[speed])]
    else:
        raise Refusal(
            "Several columns could be the wind direction: %(columns)s. "
            "Choose one with --direction-column.",
            columns=header.listed(columns),
        )
    header.notes.append(
        message("Directions were taken from the column “%(column)s”.", column=header.names[column])
    )
    return column


def gust_column(header: Header, speed: int) -> int | None:
    """The only gust column, or on a mast the one named after the anemometer."""
    columns = [column for column in header.with_role("gust") if column != speed]
    if len(columns) > 1:
        sensor = re.sub("(avg|mean)$", "", _bare_key(header.names[speed]))
        columns = [c for c in columns if _bare_key(header.names[c]).startswith(sensor)]
    return columns[0] if len(columns) == 1 else None
