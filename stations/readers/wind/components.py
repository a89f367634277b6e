"""A wind given as its eastward and northward components, as reanalyses give it."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from stations.readers.files.cells import Cells, each_distinct
from stations.readers.files.numbers import is_missing, parse_number
from stations.readers.wind.columns import Header
from stations.readers.wind.headers import height_in, is_peak, words
from stations.readers.wind.wind_cells import MISSING_CODES
from windsite.core.messages import Refusal

_EASTWARD = re.compile(r"\b(?:u(?=(?:wi?nd|as|grd)?\b)|eastward\b|zonal\b)")
_NORTHWARD = {"u": "v", "eastward": "northward", "zonal": "meridional"}
_NOT_THE_WIND = re.compile(r"\b(?:std\w*|sd|sigma|var\w*|current|ocean|water|stress|flux|min)\b")
# The names that reanalyses give them, which are in m/s and may hold the height.
_OF_A_MODEL = re.compile(r"(?:(\d+) )?[uv](?:as|grd|wnd| (\d+)(?: m)?|(?<=\d [uv]))\b")
_PRESSURE_LEVELS = ("250", "300")  # hPa, as in MERRA-2's U250. Higher numbers are no heights anyway


def pairs(header: Header) -> dict[int, int]:
    """The column of each eastward component, with that of its northward one."""
    names = [words(name) for name in header.names]
    by_height = {}
    for column, name in enumerate(names):
        partner = _EASTWARD.sub(lambda word: _NORTHWARD[word[0]], name)
        is_wind = not (_NOT_THE_WIND.search(name) or is_peak(name))
        if partner != name and partner in names and is_wind:
            by_height[column] = names.index(partner)
    return by_height


def lone(header: Header) -> dict[int, str]:
    """A model's components, each as "eastward" or "northward", where no column has its pair."""
    own = {c: words(name) for c, name in enumerate(header.names) if is_of_a_model(name)}
    own |= {c: name for c, name in enumerate(map(words, header.names)) if "ward wind" in name}
    components = {
        c: "eastward" if _EASTWARD.search(name) else "northward" for c, name in own.items()
    }
    return {} if pairs(header) else components


def height_of(name: str) -> float | None:
    """Return a column's height in metres, from a name such as u100 too."""
    model = _OF_A_MODEL.match(words(name))
    number = model and (model[1] or model[2])
    return height_in(name) or (None if number in _PRESSURE_LEVELS else height_in(f"{number} m"))


def is_of_a_model(name: str) -> bool:
    return _OF_A_MODEL.match(words(name)) is not None


def refuse_one_alone(header: Header, column: int) -> None:
    if any(column in pair for pair in pairs(header).items()):
        raise Refusal(
            "“%(column)s” is one component of the wind, not its speed. Leave --speed-column out, "
            "and the speed is worked out from both.",
            column=header.names[column],
        )
    if sum(-75 < parse_number(c) < 0 for c in set(header.sample(column)) - {"-1", "-9"}) > 3:
        raise Refusal(
            "“%(column)s” has many negative values, so it is no wind speed. If it is a component, "
            "export the other one too.",
            column=header.names[column],
        )


def as_polar(east: np.ndarray, north: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """√(u² + v²) in the components' unit, and the bearing that the wind comes from."""
    return np.hypot(east, north), np.degrees(np.arctan2(-east, -north)) % 360


def as_speed_and_direction(cells: Cells) -> Cells:
    east, north = (each_distinct(cells[role], _component) for role in ("speed", "northward"))
    speed, direction = as_polar(east, north)
    garbled = np.isinf(speed)
    both = pc.binary_join_element_wise(cells["speed"], cells["northward"], " | ")
    return {
        "speed": pc.if_else(garbled, both, _texts(speed, 4)),
        "direction": _texts(np.where(garbled, np.nan, direction), 1),
    }


def _component(cell: str) -> float:
    """NaN when missing, and infinite when it is no number."""
    number = parse_number(cell)
    if np.isnan(number):
        return np.nan if is_missing(cell) else np.inf
    return (
        np.nan if abs(number) >= 99 and (number in MISSING_CODES or abs(number) > 1e6) else number
    )


def _texts(values: np.ndarray, places: int) -> pa.Array:
    distinct, places_of = np.unique(values.round(places), return_inverse=True)
    return pa.array([f"{value:.{places}f}" for value in distinct], pa.string()).take(places_of)
