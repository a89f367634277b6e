"""Where each name goes on a map, so that none hides another or a marker."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import cos, pi, sin

import numpy as np

from stations.records import Floats

NAME_SIZE = 13
LETTER_WIDTH = 0.56  # of the font size, on average
GAP, TOP = 4, 14  # pixels from the marker, and those that the meridians' names take
REACHES = range(0, 200, 14)  # further from the marker, each tried in turn
# Right, left, above and below, and then the ways between.
TURNS = (0, 8, 12, 4, 14, 2, 10, 6, 15, 1, 9, 7, 13, 3, 11, 5)
Box = tuple[float, float, float, float]  # left, top, right, bottom


@dataclass(frozen=True)
class Label:
    box: Box
    is_far: bool  # so a line must tie it to its marker


def labelled(
    names: Sequence[str], pixels: Floats, radius: float, size: tuple[float, float]
) -> list[Label | None]:
    """Earlier names choose first. Only on a map that is full does a name get no place."""
    taken = np.hstack([pixels - radius, pixels + radius])
    found: list[Label | None] = [None] * len(names)
    for reach in REACHES:
        for place in (place for place, label in enumerate(found) if label is None):
            width = len(names[place]) * LETTER_WIDTH * NAME_SIZE
            for box in _boxes(pixels[place, 0], pixels[place, 1], width, radius + GAP + reach):
                left, top, right, bottom = box
                inside = left > 0 and top > TOP and right < size[0] and bottom < size[1]
                apart = (taken[:, :2] > (right, bottom)) | (taken[:, 2:] < (left, top))
                if inside and apart.any(axis=1).all():
                    taken, found[place] = np.vstack([taken, box]), Label(box, reach > 0)
                    break
    return found


def _boxes(x: float, y: float, width: float, gap: float) -> Iterator[Box]:
    height = NAME_SIZE + GAP  # with room for a finger
    for turn in TURNS:
        across, down = round(cos(turn * pi / 8), 6), round(sin(turn * pi / 8), 6)
        left = x + gap * across + width * (np.sign(across) - 1) / 2
        top = y + gap * down + height * (down - 1) / 2
        yield left, top, left + width, top + height
