"""What rules ground out, and the kinds of layer that the rules apply to."""

import re
from dataclasses import dataclass, field

from windsite.core.messages import Refusal, message

# Metres to keep clear of each kind. They follow published screenings, and no country's law.
SETBACKS = {
    "settlements": 1000.0,
    "airports": 5000.0,
    "protected": 1000.0,
    "water": 400.0,
    "roads": 200.0,
    "grid": 200.0,
    "farms": 2000.0,
}
LONGEST_SETBACK = 30_000  # m
MOST_EXCLUSIONS = 24  # each has a bit in the screening's raster
NEAR_KM = 50  # a layer that ends further from a region says nothing of it
WIND_HEIGHTS = (10, 300)  # m
QUANTITIES = {
    "speed": message("mean speed (m/s)"),
    "scale": message("Weibull's A (m/s)"),
    "shape": message("Weibull's k"),
    "power": message("power density (W/m²)"),
    "density": message("air density (kg/m³)"),
    "wind_map": message("one of Windsite's wind maps"),
}
# What a screening needs to be whole. A province may well have no wind farm yet.
EXPECTED = (
    "slope",
    "air_density",
    "settlements",
    "airports",
    "protected",
    "water",
    "roads",
    "grid",
)
LIMITS = {
    "steepest": (1, 100),
    "least_speed": (0, 12),
    "density": (0.5, 30),
    "least_zone": (1, 200),
}
_NAMES = {
    "settlements": r"towns?|villages?|cit(y|ies)|settlements?|urban|places"
    r"|شهر(ها)?|روستا(ها)?|آبادی",
    "airports": r"airports?|airfields?|aerodromes?|فرودگاه(ها)?",
    "protected": r"protected|reserves?|wdpa|natura|حفاظت",
    "water": r"water(ways?)?|lakes?|playas?|rivers?|wetlands?|دریاچه|تالاب|رود(خانه)?",
    "roads": r"roads?|highways?|جاده|راه(ها)?",
    "grid": r"grid|transmission|substations?|power ?lines?|برق",
    "farms": r"wind ?farms?|turbines|نیروگاه بادی",
}


@dataclass(frozen=True)
class Rules:
    steepest: float = 20  # slope, in per cent
    least_speed: float = 6  # m/s, of the mean at 100 m
    density: float = 3  # MW on a km² of eligible land
    least_zone: float = 20  # MW
    setbacks: dict[str, float] = field(default_factory=SETBACKS.copy)


def kind_named(name: str) -> str:
    """Return the one key of SETBACKS that a file's or layer's name says, or an empty text."""
    words = " ".join(re.findall(r"[^\W\d_]+", name.lower()))
    kinds = [kind for kind, names in _NAMES.items() if re.search(rf"\b(?:{names})\b", words)]
    return kinds[0] if len(kinds) == 1 else ""


def parse_classes(text: str) -> tuple[tuple[int, int], ...]:
    """Return the first and last code of each part of a list such as “1-2, 12”."""
    parts = filter(None, re.split(r"[\s,;،]+", re.sub(r"\s*[-–]\s*", "-", text)))
    found = [re.fullmatch(r"(\d{1,6})(?:-(\d{1,6}))?", part) for part in parts]
    ranges = tuple((int(one[1]), int(one[2] or one[1])) for one in found if one)
    if len(ranges) < len(found) or any(first > last for first, last in ranges):
        raise Refusal(
            "“%(text)s” is not a list of classes. Write their codes like 1-2, 12.", text=text[:40]
        )
    return ranges
