"""Readings as a person types them into a form, in either script."""

import math
from dataclasses import dataclass

from stations.entry.editing import Values
from stations.quality.rules import HIGHEST_SPEED
from stations.quantities import QUANTITIES
from stations.readers.files.numbers import is_missing, typed_number
from stations.readers.units import SPEED_UNITS
from stations.readers.wind.wind_cells import CALM, VARIABLE, parse_direction, parse_speed
from windsite.core.messages import Refusal

CELLS = tuple(QUANTITIES)
HIGHEST_GUST = 115.0
RANGES = {"temperature": (-90, 60), "pressure": (300, 1100)}


@dataclass(frozen=True)
class Notation:
    """The units in which a form takes the wind, such as knots and tens of degrees."""

    unit: str = "m/s"
    degrees_a_step: int = 1

    def texts(self, values: Values) -> dict[str, str]:
        scales = {"direction": self.degrees_a_step} | dict.fromkeys(
            ("speed", "gust"), SPEED_UNITS[self.unit]
        )
        places = {"speed": 1, "gust": 1} if self.unit == "kt" else {}
        texts = {
            name: ""
            if values[name] is None
            else f"{round(values[name] / scales.get(name, 1), places.get(name, 2)):g}"
            for name in CELLS
        }
        return texts | ({"direction": "VRB"} if values["variable"] else {})

    def read(self, typed: dict[str, str], stored: Values) -> tuple[Values, dict[str, Refusal]]:
        """The values that these changed cells give, and what is wrong with any of them."""
        values: Values = {}
        faults = {}
        for name, text in typed.items():
            try:
                values |= self._cell(name, text.strip())
            except Refusal as refusal:
                faults[name] = refusal
        if values.pop("calm", False):
            if values.get("speed"):
                faults["speed"] = Refusal("A calm has no speed.")
            values["speed"] = 0.0
        return values, faults or _contradictions(values, stored | values)

    def clashes(self, shown: dict[str, str], typed: Values, stored: Values) -> dict[str, Refusal]:
        """The cells in which saving would replace a value that its user has not seen."""
        now, wanted = self.texts(stored), self.texts(stored | typed)
        return {
            name: Refusal(
                "Someone has changed this to “%(value)s” since the page was opened. Save again to "
                "put yours in its place.",
                value=now[name],
            )
            for name in shown
            if shown[name] != now[name] != wanted[name]
        }

    def _cell(self, name: str, text: str) -> Values:
        if name == "direction":
            return {"direction": None, "variable": False} | self._direction(text)
        if is_missing(text):
            return {name: None}
        if name in RANGES:
            return {name: _within(typed_number(text, *RANGES[name]), *RANGES[name])}
        speed = parse_speed(text, self.unit)
        highest = HIGHEST_SPEED if name == "speed" else HIGHEST_GUST
        size = SPEED_UNITS[self.unit]
        _within(speed / size, 0, highest / size)
        return {name: speed}

    def _direction(self, text: str) -> Values:
        if is_missing(text):
            return {}
        degrees = parse_direction(text, self.degrees_a_step)
        if degrees == VARIABLE:
            return {"variable": True}
        if degrees == CALM:
            return {"calm": True}
        if not 0 <= degrees <= 360:
            raise Refusal(
                "Give a direction from 0 to %(highest)d, a compass point, V for variable or C for "
                "calm.",
                highest=360 // self.degrees_a_step,
            )
        return {"direction": degrees}


def _within(number: float, lowest: float, highest: float) -> float:
    if not lowest <= number <= highest:
        raise Refusal(
            "Give a number from %(lowest)d to %(highest)d, or leave it empty.",
            lowest=lowest,
            highest=math.floor(highest),
        )
    return number


def _contradictions(typed: Values, reading: Values) -> dict[str, Refusal]:
    """Only in what was typed: a stored oddity must not block the correction of another value."""
    speed, gust = reading["speed"], reading["gust"]
    if typed.get("direction") and speed is None:
        return {"speed": Refusal("A direction needs its speed.")}
    if typed.get("direction") and speed == 0:
        return {"direction": Refusal("A calm has no direction.")}
    if typed.get("gust") is not None and speed is not None and gust < speed:
        return {"gust": Refusal("A gust cannot be slower than the wind.")}
    return {}
