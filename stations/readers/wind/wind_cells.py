"""What a speed cell or a direction cell says."""

import math
import re
from functools import lru_cache

from stations.readers.files.numbers import is_missing, parse_number
from stations.readers.files.text import fold
from stations.readers.units import SPEED_UNITS, speed_unit_in, without_speed_unit

# Outcomes that are not numbers, kept apart from any real value so that they fit in one array.
UNREADABLE, CALM, VARIABLE = -1e9, -2e9, -3e9

MISSING_CODES = {
    sign * code
    for code in (99.99, 999, 999.9, 999.99, 9999, 9999.9, 9999.99, 99999, 999999, 32767, 32768)
    for sign in (1, -1)
} | {-1, -9, -9.9, -9.99, -99, -99.9, 7999, -7999, 6999, -6999}
# In the other units, these are winds that do blow.
_MISSING_IN_UNIT = {"m/s": (99, 99.9), "kt": (99.9,), "mph": (99.9,)}
_VARIABLE_CODE = 990
_CALM = re.compile(
    r"(?:calm(?:, no wind)?|clm|c|calme|calma|still|штиль.*"
    r"|(?:باد |هوای )?ارام|کالم|ساکن|بدون باد)\.?"
)
_VARIABLE = re.compile(
    r"(?:vrb|vrbl|vble|var|variable(?: wind)?(?: direction)?|v|переменн.*|(?:باد )?متغیر)\.?"
)
_COMPASS = "n nne ne ene e ese se sse s ssw sw wsw w wnw nw nnw"
_POINTS = {point: 22.5 * place or 360.0 for place, point in enumerate(_COMPASS.split())}
_POINT_WORDS = {
    "n": "north(?:erly|ern)?|شمالی?|север[а-я]*",
    "s": "south(?:erly|ern)?|جنوبی?|юг[а-я]*",
    "e": "east(?:erly|ern)?|شرقی?|восто[кч][а-я]*",
    "w": "west(?:erly|ern)?|غربی?|запад[а-я]*",
}
_RUSSIAN_INITIALS = str.maketrans("сювз", "nsew")
_BLOWING_FROM = re.compile(
    r"^(?:(?:wind )?(?:blowing )?from (?:the )?|ветер.* с |(?:باد )?از |باد )"
)


@lru_cache(maxsize=1 << 16)
def parse_speed(text: str, unit: str, scale: float = 1.0, decimal: str | None = None) -> float:
    """Read a speed into m/s, by its cell's unit if any: NaN if missing, or else UNREADABLE."""
    number = parse_number(text, decimal)
    if abs(number) == 9.999 and not decimal:  # 9,999
        return math.nan
    if math.isnan(number):
        if is_missing(text):
            return math.nan
        if _CALM.fullmatch(fold(text)):
            return 0.0
        if not (own_unit := speed_unit_in(text)):
            return UNREADABLE
        figure, tenths = re.subn(r" 0[.,]1$", "", without_speed_unit(text))  # 55 0.1 m/s
        number, unit, scale = parse_number(figure), own_unit, 0.1 if tenths else 1.0
    if number in MISSING_CODES or (scale == 1 and number in _MISSING_IN_UNIT.get(unit, ())):
        return math.nan
    # Rounded, so that 21.6 km/h and 6 m/s are one value.
    return abs(round(number * scale * SPEED_UNITS[unit], 6)) if number >= 0 else UNREADABLE


@lru_cache(maxsize=1 << 14)
def parse_direction(text: str, scale: float = 1.0, north: float = 0) -> float:
    """Degrees, CALM, VARIABLE or NaN. A garbled direction does not spoil the speed beside it.

    A number counts steps of `scale` degrees from the number `north`.
    """
    text = fold(text)
    if _CALM.fullmatch(text):
        return CALM
    if _VARIABLE.fullmatch(text):
        return VARIABLE
    # Code pages disagree on the degree sign, so any one sign will do in its place.
    number = parse_number(re.sub(r" ?(?:[^ -~]|deg\w*|درجه)? ?(?:\([a-z ]*\))?$", "", text))
    if math.isnan(number):
        text = _BLOWING_FROM.sub("", text)
        text = text.translate(_RUSSIAN_INITIALS) if not text.strip("сювз") else text
        for letter, words in _POINT_WORDS.items():
            text = re.sub(words, letter, text)
        return _POINTS.get(re.sub(r"[ .-]", "", text), math.nan)
    if number * scale == _VARIABLE_CODE:
        return VARIABLE
    return math.nan if number in MISSING_CODES or number < north else (number - north) * scale


@lru_cache(maxsize=1 << 14)
def parse_quantity(text: str) -> float:
    """A temperature or a pressure, with or without its unit; NaN for a missing code."""
    number = parse_number(re.sub(r" ?(?:°? ?[cf]|hpa|mb)$", "", fold(text)))
    return math.nan if abs(number) >= 99 and number in MISSING_CODES - {999, 999.9} else number
