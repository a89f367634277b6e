"""A frequency table's speed classes: their labels, and classes of equal width."""

import math
import re
from typing import NamedTuple

import numpy as np

from stations.readers.files.numbers import parse_number
from stations.readers.units import without_speed_unit
from stations.readers.wind.wind_cells import CALM, parse_direction
from stations.records import Floats
from windsite.core.messages import Message, Refusal, message

FASTEST = 150.0  # m/s
WIDEST = 3.1  # m/s, or 6 knots: in a wider class the power depends on where the speeds lie
NARROWEST = 0.01  # m/s
_NUMBER = r"(\d{1,4}(?:[.,/]\d+)?)"
_RANGE = re.compile(rf"{_NUMBER} ?(?:- ?<?|to|تا|الی|\.\.|[<≤]=? ?\w ?[<≤]=?|; ?|, ) ?{_NUMBER}")
_BELOW = re.compile(rf"(?:[<≤]=?|below|under|less than|کمتر از|-(?= )) ?{_NUMBER}")
_ABOVE = re.compile(
    rf"(?:[>≥]=?|above|over|more than|(?:بیش|بیشتر) از) ?{_NUMBER}"
    rf"|{_NUMBER} ?(?:\+|-|<|and (?:over|above)|or more|و بیشتر|به بالا)"
)


def even_classes(
    lows: Floats, highs: Floats, counts: Floats, notes: list[Message]
) -> tuple[Floats, float, Floats]:
    """Centres, their common width, and counts[..., class], from rising edges in m/s."""
    widths = highs - lows
    if (widths < NARROWEST).any() or (lows[1:] < highs[:-1] - 1e-6).any() or highs[-1] > FASTEST:
        raise Refusal(
            "The speed classes overlap, repeat or pass %(fastest)d m/s. Give each class once, "
            "for one station and period.",
            fastest=FASTEST,
        )
    if widths[np.atleast_2d(counts).any(axis=0)].max(initial=0) > WIDEST:
        raise Refusal(
            "Some classes are too wide to give the wind's power. Use classes of 3 m/s or less."
        )
    width = float(widths[-1])
    is_even = np.isclose(widths, width, rtol=0.02) | ((lows == 0) & (widths < width))
    if is_even.all():
        return np.round((lows + highs) / 2, 6), round(width, 6), counts
    width = float(widths.min())
    edges = lows[0] + width * np.arange(np.ceil((highs[-1] - lows[0]) / width - 1e-6) + 1)
    below = np.clip((edges - lows[:, None]) / widths[:, None], 0, 1)
    notes.append(
        message("The classes differ in width, so each one's count was spread evenly over it.")
    )
    return np.round(edges[1:] - width / 2, 6), round(width, 6), counts @ np.diff(below)


class SpeedClass(NamedTuple):
    """The limits as written. A class named by one speed has it for both."""

    low: float
    high: float

    @property
    def is_calm(self) -> bool:
        return self.high == 0


def parse_class(label: str) -> SpeedClass | None:
    text = without_speed_unit(label).strip("'[]() ")
    if parse_direction(re.sub(r"s?\b[ (-].*|s$", "", text)) == CALM:
        return SpeedClass(0, 0)
    if limits := _RANGE.fullmatch(text):
        # Right-to-left text often has its ranges backwards.
        return SpeedClass(*sorted(map(parse_number, limits.groups())))
    if limit := _BELOW.fullmatch(text):
        return SpeedClass(0, parse_number(limit[1]))
    if limit := _ABOVE.fullmatch(text):
        return SpeedClass(parse_number(limit[1] or limit[2]), math.inf)
    speed = parse_number(text)
    return SpeedClass(speed, speed) if speed >= 0 else None


def class_edges(classes: list[SpeedClass], side: float) -> Floats:
    """[lower or upper, class], for classes in rising order that are not the calms.

    A single speed lies at `side` of its class: 0 is the lower edge and 1 the upper.
    """
    lows, highs = np.array(classes, float).T
    single = lows == highs
    if 2 * single.sum() > len(classes):
        # A class with no readings is often left out, so the smallest step is the width.
        width = np.diff(lows[single]).min() if single.sum() > 1 else 1.0
        lows, highs = lows - side * width, highs + (1 - side) * width
    else:
        # Between 1-3 and 4-6 the edge is 3.5. A wider gap is a class left out.
        gap = float(np.median(lows[1:] - highs[:-1])) if len(classes) > 1 else 0
        gap = gap if 0 < gap <= 1 else 0
        lows, highs = lows - gap / 2, highs + gap / 2
    if len(classes) > 1 and classes[0].low == 0 and classes[0].high == classes[1].low:
        highs[0] = lows[1]  # "<1" ends where the next begins
    if math.isinf(highs[-1]):
        lows[-1] = max(lows[-1], highs[-2]) if len(classes) > 1 else lows[-1]
        highs[-1] = lows[-1] + (highs[-2] - lows[-2] if len(classes) > 1 else math.inf)
    return np.array([np.maximum(lows, 0), highs])
