"""The ways in which a frequency table names its classes: 3, 2-4, <1, 20+ or calm."""

import math
import re
from typing import NamedTuple

import numpy as np

from stations.readers.files.numbers import parse_number
from stations.readers.wind.units import without_speed_unit
from stations.readers.wind.wind_cells import CALM, parse_direction
from stations.records import Floats

_NUMBER = r"(\d{1,4}(?:[.,/]\d+)?)"
_RANGE = re.compile(rf"{_NUMBER} ?(?:- ?<?|to|تا|الی|\.\.|[<≤]=? ?\w ?[<≤]=?|; ?|, ) ?{_NUMBER}")
_BELOW = re.compile(rf"(?:[<≤]=?|below|under|less than|کمتر از|-(?= )) ?{_NUMBER}")
_ABOVE = re.compile(
    rf"(?:[>≥]=?|above|over|more than|(?:بیش|بیشتر) از) ?{_NUMBER}"
    rf"|{_NUMBER} ?(?:\+|-|<|and (?:over|above)|or more|و بیشتر|به بالا)"
)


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
