"""Units of speed, temperature and pressure, and how files name them."""

import re

from stations.readers.files.text import fold
from windsite.core.messages import Refusal

SPEED_UNITS = {"m/s": 1.0, "kt": 1852 / 3600, "km/h": 1 / 3.6, "mph": 0.44704}  # in m/s

_PER = r" ?(?:/|per|p|بر|در|_) ?"
_SPELLINGS = {
    "km/h": rf"(?:km|kilomet(?:er|re)s?|کیلو ?متر)(?:{_PER}|[ .·*]?)(?:h|hrs?|hour|ساعت)|kph",
    "mph": rf"(?<!nautical )(?<!ناتیکال )(?:mi|miles?|مایل){_PER}(?:h|hr|hour|ساعت)|mph",
    "m/s": rf"(?:m|mtrs?|met(?:er|re)s?|متر){_PER}(?:s|sec|second|ثانیه)|م/ث"
    r"|dm/s|(?:m|met(?:er|re)s?)[ .·*]?(?:s|sec|seconds?)(?:\^|\*\*)?-1|(?<!\d)ms",
    "kt": rf"kts?|kn|knts?|knots?|نات|گره"
    rf"|(?:nautical miles?|nmi?|ناتیکال مایل|مایل دریایی){_PER}(?:h|hr|hour|ساعت)",
}
_UNIT_PATTERNS = {
    unit: re.compile(rf"(?<![^\W\d_])(?:{spelling})(?![^\W\d_])")
    for unit, spelling in _SPELLINGS.items()
}
_GLUED = re.compile(r"(speed|spd|wind|gust|\bff|\bws)(?=(?:ms|mps|kts?|knots|kmp?h|kph|mph)\b)")
_SOUTH_BOOM = re.compile(r"(?<![\d.])(?!0[.,]1m)(\d[\d.]*m)_(?=s(?![a-z]))")  # 80.00m_S
_TENTHS = re.compile(r"(?<![\d.])0[.,]1(?!\d)|1/10(?!\d)|10\^?-1|tenths?|دهم|\bdm/s")
_OTHER_SCALE = re.compile(
    r"beaufort|\bbft\b|بوفورت|\b[cm]m(?:/| ?s ?-1| per )|\b(?:ft|feet)(?:/| per )s|\bfps\b|km/d"
    r"|[x×*] ?10|10 ?[x×*]|/100|[sht] ?/ ?10|hundredths?|[(\[] ?0[.,](?!1\b)\d+ ?[mk]|سانتی ?متر"
)

_HECTOPASCALS = {r"kpa": 10.0, r"\bpa\b": 0.01, r"in(ches)? ?hg": 33.8639, r"mm ?hg": 1.33322}


def _unglued(text: str) -> str:
    return _SOUTH_BOOM.sub(r"\1 , ", _GLUED.sub(r"\1 ", fold(text)))


def speed_unit_in(text: str) -> str | None:
    """The one unit of speed that the text names, as a key of SPEED_UNITS."""
    text = _unglued(text)
    units = [unit for unit, pattern in _UNIT_PATTERNS.items() if pattern.search(text)]
    return units[0] if len(units) == 1 else None


def without_speed_unit(text: str) -> str:
    text = _unglued(text)
    for pattern in _UNIT_PATTERNS.values():
        text = pattern.sub(" ", text)
    return text.strip()


def scale_in(header: str) -> float:
    """0.1 for a column that says it is in tenths."""
    text = fold(header)
    if _OTHER_SCALE.search(text):
        raise Refusal(
            "The column “%(column)s” is on a scale that cannot be read. "
            "Convert it to m/s, kt, km/h or mph.",
            column=header,
        )
    return 0.1 if _TENTHS.search(text) else 1.0


def settle_unit(stated: str | None, option: str | None, usual: str | None = None) -> str:
    """The unit from the file or the option, which must agree, or else the format's usual one."""
    given = speed_unit_in(option) if option else None
    if option and not given:
        raise Refusal("“%(unit)s” is not a known unit. Use m/s, kt, km/h or mph.", unit=option)
    if stated and given and stated != given:
        raise Refusal(
            "The file gives its speeds in %(stated)s, but --unit says %(given)s. "
            "Leave the option out, or correct the file.",
            stated=stated,
            given=given,
        )
    if unit := stated or given or usual:
        return unit
    raise Refusal(
        "The file does not state the unit of its wind speeds. "
        "Give it with --unit m/s, kt, km/h or mph."
    )


def to_celsius(header: str) -> tuple[float, float]:
    """The factor and offset that turn a temperature column into °C."""
    text = fold(header).replace("_", " ")
    if re.search(r"fahrenheit|فارنهایت|\b(deg ?)?f\b", text):
        return 5 / 9, -160 / 9
    if re.search(r"kelvin|کلوین|\bk\b", text):
        return 1.0, -273.15
    return 0.1 if _TENTHS.search(text) else 1.0, 0.0


def to_hectopascals(header: str) -> float:
    text = fold(header).replace("_", " ")
    return next((size for name, size in _HECTOPASCALS.items() if re.search(name, text)), 1.0)
