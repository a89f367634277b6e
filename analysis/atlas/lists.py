"""Obstacles and roughness zones from tables whose columns are named as their fields are."""

from collections.abc import Callable
from typing import Any, TypeVar

from analysis.atlas.ground import Zone
from analysis.atlas.shelter import Obstacle
from stations.readers.files.delimited import find_separator, split_line
from stations.readers.files.numbers import is_number, parse_number
from stations.readers.files.text import name_key
from windsite.core.messages import Refusal

T = TypeVar("T")
MOST_ROWS = 200
CORNERS = ("bearing_1", "distance_1", "bearing_2", "distance_2")


def parse_obstacles(text: str) -> list[Obstacle]:
    """One a line: bearings in degrees, lengths in m, and porosity from 0 to 1."""
    return _parse(text, Obstacle, (*CORNERS, "height"), ("depth", "porosity"))


def parse_zones(text: str) -> list[Zone]:
    """One a line: a roughness length in m, with the direction and distances that it covers."""
    return _parse(text, Zone, ("roughness",), ("direction", "start", "end"))


def _parse(
    text: str, make: Callable[..., T], needed: tuple[str, ...], optional: tuple[str, ...]
) -> list[T]:
    lines = text.split("\n")
    separator = find_separator(lines)
    rows = [
        (number, cells)
        for number, line in enumerate(lines, 1)
        if not line.startswith("#") and "".join(cells := split_line(line, separator)).strip()
    ]
    known = {name_key(name): name for name in (*needed, *optional, "name")}
    header: list[str | None] = []
    while rows and not set(needed) <= set(header):
        titles = rows.pop(0)[1]
        header = [known.get(name_key(title.partition("(")[0]), title.strip()) for title in titles]
    # A misspelt optional column must not pass for an absent one.
    doubtful = set(header) - {"", *known.values()} and set(optional) - set(header)
    if doubtful or not 0 < len(rows) <= MOST_ROWS:
        raise Refusal(
            "Give a table of 1 to %(most)d rows with the columns %(needed)s, and at most "
            "%(optional)s beside them.",
            most=MOST_ROWS,
            needed=", ".join(needed),
            optional=", ".join((*optional, "name")),
        )
    items = []
    for line, cells in rows:
        given: dict[Any, str] = {
            name: cell
            for name, cell in zip(header, cells, strict=False)
            if cell.strip() and name in (*needed, *optional)
        }
        too_long = "".join(cells[len(header) :]).strip()
        if too_long or not (given.keys() >= set(needed) and all(map(is_number, given.values()))):
            raise Refusal("Line %(line)d must have one number in each of its columns.", line=line)
        try:
            items.append(make(**{name: parse_number(cell) for name, cell in given.items()}))
        except Refusal as refusal:
            raise Refusal("Line %(line)d: %(cause)s", line=line, cause=refusal.message) from refusal
    return items
