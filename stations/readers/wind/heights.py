"""The anemometer's height, wherever a table states it, and choosing among several by it."""

import re
from collections.abc import Mapping, Sequence
from typing import TypeVar

from stations.readers.files.cells import Row, cell_at
from stations.readers.files.text import excerpt, fold, name_key
from stations.readers.units import without_speed_unit
from stations.readers.wind.headers import FEET, LENGTH, height_in, in_metres, words
from windsite.core.messages import Refusal

T = TypeVar("T")

SAME_HEIGHT = 0.25  # m: 33 ft is the standard 10 m

_NUMBER = r"(?<![\d.,])(?P<number>\d{1,3}(?:[.,]\d{1,2})?)(?![\d/:]|[.,]\d)"
_MEASURE = rf"{_NUMBER}[ -]?(?P<unit>{LENGTH})(?![^\W_])"
_OF_THE_WIND = (
    r"(?<!temperature )(?<!pressure )(?<!humidity )(?<!direction )"
    r"\b(?:anemometer|anem\.?|sensor|measur\w+|instrument|wind|speed)s?[ _](?:height|level|ht)"
    r"|height (?:of (?:the )?(?:anemometer|wind|measurement)|above (?:the )?ground|\(?agl)"
    r"|ارتفاع (?:باد ?سنج|سنسور|حسگر|اندازه ?گیری)"
)
_VALUE = rf"(?P<between>[^\d,;]{{0,24}}){_NUMBER} ?(?P<unit>{LENGTH})?(?![^\W_])"
_STATEMENTS = (
    rf"(?:{_OF_THE_WIND}){_VALUE}",
    rf"(?:wind|anemometer|باد)(?:(?!direction|temp|elev)[^\d;]){{0,36}}"
    rf"(?:\bat|@|در ارتفاع) (?:a height of )?{_MEASURE}(?! ?(?:above (?:mean )?sea|a\.?m?s\.?l))",
    rf'"height":{_VALUE}',
    rf"{_MEASURE}(?: total| mean)? wind speed",
    rf"^(?:(?:wind )?speed )?{_MEASURE}$",
)
_NUMBERED = r"(?:ws|wspd|spd|(?:wind ?)?speed) ([2-9]\d|[12]\d\d)(?: (?:avg|mean|[nsewab]{1,2}))*"
_HEIGHT_LABEL = re.compile(r"(?:\w+ )?(?:height|ارتفاع)\D*")


def stated_height(name: str, titles: Sequence[str]) -> float | None:
    """Return the height in metres from the name, a title that explains it, or the titles."""
    if height := height_in(name):
        return height
    own = [t for t in titles if name_key(t.partition(" ")[0]) == name_key(name.partition("[")[0])]
    texts = [without_speed_unit(title[:400]) for title in own or titles]
    forms = list(_STATEMENTS)
    # "Height" alone is often the station's above the sea, unless that is given beside it.
    if any(re.search(r"elevation|altitude", text) for text in texts):
        forms.append(rf"(?<![a-z] )\bheight{_VALUE}")
    for form in forms:
        if heights := {_metres(match) for text in texts for match in re.finditer(form, text)}:
            return heights.pop() if len(heights) == 1 else None
    # As masts name their sensors: WS_80. A small number is the sensor's own.
    numbered = re.fullmatch(_NUMBERED, words(name))
    return in_metres(numbered[1], "") if numbered else None


def _metres(match: re.Match[str]) -> float | None:
    unit = match["unit"] or match.groupdict().get("between") or ""
    return in_metres(match["number"], unit)


def height_cell(cell: str, label: str = "") -> float | None:
    """The height in a cell that holds nothing else. `label` may give its unit."""
    match = re.fullmatch(rf"{_NUMBER}0* ?(?P<unit>{LENGTH})?(?: agl)?", fold(cell))
    in_feet = re.search(rf"(?<![a-z])(?:{FEET})(?![a-z])", fold(label))
    return match and in_metres(match["number"], match["unit"] or ("ft" if in_feet else ""))


def heights_in_row(row: Row, width: int) -> list[float | None]:
    """Each column's height, where the row gives heights and nothing else. Otherwise empty."""
    label = next((cell for cell in row.cells if _HEIGHT_LABEL.fullmatch(fold(cell))), "")
    cells = [cell_at(row.cells, column) for column in range(width)]
    filled = [cell for cell in cells if re.search(r"\d", cell)]
    form = rf"[\d.,]+ ?(?:{LENGTH})?" if label else _MEASURE
    if not filled or not all(re.fullmatch(form, fold(cell)) for cell in filled):
        return []
    if not label:  # a merged cell stands over several columns
        for column in range(1, width):
            cells[column] = cells[column] or cells[column - 1]
    return [height_cell(cell, label) for cell in cells]


def at_height(heights: Mapping[T, float | None], wanted: float | None) -> list[T]:
    """Return the columns that could be the speed at the wanted height."""
    if wanted is None or len(heights) < 2:
        return list(heights)
    fitting = [key for key, own in heights.items() if own and abs(own - wanted) <= SAME_HEIGHT]
    if candidates := fitting or [key for key, own in heights.items() if own is None]:
        return candidates
    raise Refusal(
        "There is no wind speed at %(wanted)g m. Give --anemometer-height as one of: %(heights)s.",
        wanted=wanted,
        heights=excerpt(", ".join(f"{h:g}" for h in sorted(filter(None, set(heights.values()))))),
    )
