"""What a logger's column holds, where its name leaves no doubt.

Every word of a name must be one of those below. So “sun direction”, “inner temperature” and
“vertical speed” are not known, and need no rule of their own.
"""

import re
from dataclasses import dataclass, replace
from functools import lru_cache

from stations.readers.files.text import clean, fold
from stations.readers.units import speed_unit_in, without_speed_unit
from stations.readers.wind.headers import LENGTH, in_metres
from stations.sensors import DIRECTION, PRESSURE, SPEED, TEMPERATURE

POINTS = "n nne ne ene e ese se sse s ssw sw wsw w wnw nw nnw".split()  # noqa: SIM905
_BOOM_WORDS = {"north": "n", "east": "e", "south": "s", "west": "w"}
_BOOM_WORDS |= {"شمالی": "n", "شرقی": "e", "جنوبی": "s", "غربی": "w"}

_QUANTITIES = {
    SPEED: "speeds?|spd|wspeed|wspd|wsp|wdsp|ws|hws|ff|velocity|vel|سرعت|تندی",
    DIRECTION: "directions?|dir|wdir|wdr|wd|drct|dd|جهت|سمت",
    TEMPERATURE: "temperature|temp|tmp|tair|airtc?|tamb|ta|tt|tc|دمای?|حرارت",
    PRESSURE: "pressure|press?|prs|pbaro?|pair|patm|barometric|baro?|bp|qfe|فشار",
}
_INSTRUMENTS = {
    SPEED: r"anem(?:o|ometer)?|cup|بادسنج",
    DIRECTION: "vane|بادنما",
    TEMPERATURE: "thermometer|دماسنج",
    PRESSURE: "barometer|فشارسنج",
}
_INITIALS = {"v": SPEED, "t": TEMPERATURE, "p": PRESSURE}  # as in T2m
STATISTIC_WORDS = {
    "std": r"st(?:an)?d?\.?[ _]?dev(?:iation)?|standard[ _]deviation|deviation|stdv|std|sdev|sd"
    "|sigma|sig|dispersion|انحراف(?: معیار| استاندارد)?",
    "max": "maximum|max|gusts?|peak|حداکثر|بیشینه",
    "mean": "average|avg|ave|mean|میانگین|متوسط",
    "quality": "quality|availability|avail|کیفیت",
}
# Words that change nothing.
_IDLE = "at|of|height|agl|above|sensor|channel|ch|data|mast|analog|در|ارتفاع"
_IDLE_IN_WIND = "wind|wnd|horizontal|horiz|hor|scalar|from|true|corrected|boom|باد|افقی"
_IDLE_IN_AIR = (
    "air|ambient|amb|external|ext|outside|outdoor|met|dry|bulb|station|atmospheric|absolute|abs"
    "|هوای?|محیط|ایستگاه"
)
# Words that tell one sensor from another.
_LABELS = "|".join([*POINTS, "[a-f]", "nrg|vaisala"])
_LABELS_IN_WIND = (
    "top|upper|middle|mid|lower|low|bottom|main|primary|secondary|backup|control|redundant|ref"
    "|reference|heated|unheated|left|right|lidar|sodar|(?:ultra)?sonic|thies|first|class|advanced"
    "|tfca?|riso|windsensor|young|gill|[tp]"
)
_UNITS = {
    TEMPERATURE: r"(?:deg(?:rees?)?[ _]?|° ?)[cfk]|cel[cs]ius|fahrenheit|kelvin"
    r"|(?:درجه )?(?:سانتی ?گراد|سلسیوس)|(?<=[(\[])[cfk](?=[)\]])",
    PRESSURE: "[hk]?pa|mbar|mb|millibars?|(?:in|mm) ?hg|هکتو ?پاسکال|میلی ?بار",
    DIRECTION: "deg(?:rees?|s)?|°|درجه",
    "share": "%|percent|درصد",
}
_UNIT = r"(?i)(?<![^\W\d_])(?:{})(?![^\W\d_])"
_STATISTIC = "|".join(STATISTIC_WORDS.values())
_HEIGHT = re.compile(
    rf"(?<![\d.])(\d{{1,3}}(?:[.,]\d+)?)[ _-]?({LENGTH})({'|'.join(POINTS)}|[abct]|)"
    rf"({_STATISTIC}|)(?![^\W\d_])"
)
_AVERAGING_TIME = re.compile(
    r"(?<![\d.])(?:1|5|10|15|30|60)[ -]?(?:min(?:utes?)?|دقیقه ای)(?![a-z])"
)
# A logger's settings may give the quantity, while their free text says that it is not the air's.
OF_SOMETHING_ELSE = re.compile(
    r"(?i)(?<![a-z])(?:vert|int(?:ern|\b|_)|inner|inside|indoor|logger|panel|pv|module|bom|cell"
    r"|cabinet|box|enclosure|batt|heater|soil|ground|water|dew|wet|sea|qnh|sun|solar|pyrano|27106)"
)
# Campbell's names for the results of its WindVector instruction. U_WVT is no mean speed.
_VECTOR_PARTS = {"_s_wvt": "", "_d[1u]_wvt": " direction", "_sd[1u]_wvt": " direction std"}


@dataclass(frozen=True)
class Meaning:
    kind: str | None  # None for a bare statistic, which belongs to a sensor beside it
    statistic: str = "mean"  # a key of STATISTIC_WORDS
    height: float | None = None
    bearing: float | None = None
    labels: tuple[str, ...] = ()  # the same in every column of one sensor
    unit: str = ""  # some text that names it


@lru_cache(maxsize=4096)
def meaning_of(name: str) -> Meaning | None:
    """Return what a column holds, or None if its name has an unknown word or two quantities."""
    text, boom = clean(name)[:200], re.search(r"\[boom ([\d.]+)\]", name)
    for suffix, said in _VECTOR_PARTS.items():
        text = re.sub(f"(?i){suffix}", said, text)
    units = {SPEED} if speed_unit_in(text) else set()
    for kind, spelling in _UNITS.items():
        text, count = re.subn(_UNIT.format(spelling), " ", text)
        units |= {kind} if count else set()
    words, height, bearing = _words(re.sub(r"\[boom .*", "", text))
    if not units and words[-1:] in (["c"], ["f"], ["k"]) and "analog" in words:
        units = {TEMPERATURE}
    meaning = _understood(words, units)
    # With no height, a V may be volts, and a boom's direction its own.
    if meaning is None or (height is None and {"v", "mast", "boom"} & {*words}):
        return None
    bearing = float(boom[1]) % 360 if boom else bearing
    return replace(meaning, height=height, bearing=bearing, unit=name)


def place_in(name: str) -> tuple[float | None, float | None]:
    """The height and the boom's bearing in a name, whatever else it says."""
    return _words(clean(name)[:200])[1:]


def states_unit(meaning: Meaning) -> bool:
    if meaning.kind == SPEED:
        return speed_unit_in(meaning.unit) is not None
    spelling = _UNITS.get(meaning.kind or "", "%") + "|[cfk]$" * (meaning.kind == TEMPERATURE)
    return re.search(_UNIT.format(spelling), meaning.unit) is not None


def without_unit(name: str) -> str:
    """Return a name without a unit in brackets, or after its last space or underscore."""

    def unless_unit(part: re.Match[str]) -> str:
        rest = without_speed_unit(re.sub(_UNIT.format("|".join(_UNITS.values())), "", part[0]))
        return part[0] if any(map(str.isalnum, rest)) else ""

    bare = re.sub(r"\s*[(\[][^()\[\]]*[)\]]", unless_unit, name)
    return (
        re.sub(r"(?i)[ _](?:deg_)?[^ _]+$", unless_unit, re.sub("(?<=_Avg)_[CF]$", "", bare))
        or name
    )


def without_statistic(name: str, words: str = _STATISTIC) -> str:
    """A statistic is a word of its own, or follows a small letter, a height or a boom."""
    glued = rf"(?i)(\d(?:m|ft)?[ _]?[nsew]{{0,2}}?)(?:{words})(?![a-z])"
    alone = rf"[ _;-]*(?:(?<![^\W\d_])|(?=[A-Z][a-z]))(?i:{words})(?![a-z]|\d_WVT)\.?"
    return re.sub(glued, r"\1", re.sub(alone, "", name)).strip(" _.;") or name


def _words(name: str) -> tuple[list[str], float | None, float | None]:
    """Its words and numbers without the height, then that and the bearing."""
    text = without_speed_unit(re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", name))
    text = re.sub("|".join(_BOOM_WORDS), lambda word: _BOOM_WORDS[word[0]], fold(text))
    text = re.sub(r"\bch(?:annel)?[ _]?(\d+)", r"ch 00\1", text)  # a number that is no height
    height, after = None, ""
    if stated := _HEIGHT.search(text):
        height, after = in_metres(*stated.group(1, 2)), f" {stated[3]} {stated[4]} "
        after += text[stated.end() :]
        text = _AVERAGING_TIME.sub(" ", text[: stated.start()] + after)
    elif bare := re.search(r"(?<![\d.])(?:[1-9]\d|[12]\d\d|300)(?:\.\d+)?(?!\d)", text):
        height, after = float(bare[0]), text[bare.end() :]
        text = f"{text[: bare.start()]} {after}"
    text = re.sub(
        r"(?<![a-z])(st|std|standard)\.?[ _]dev|انحراف (?:معیار|استاندارد)", _joined, text
    )
    words = re.findall(r"\d+(?:\.\d+)?|[^\W\d_]+", text)
    if "w" in words and not re.search(r"(?<![^\W\d_])w(?![^\W\d_])", after):
        words.append("vertical")  # a west boom is named after its height
    return words, height, _bearing(after)


def _joined(words: re.Match[str]) -> str:
    return "stdev" if words[1] else "انحراف"


def _bearing(after_height: str) -> float | None:
    if point := re.match(r"[ _(,-]*([nsew]{1,3})(?![a-z/])", after_height):
        return 22.5 * POINTS.index(point[1]) if point[1] in POINTS else None
    degrees = re.match(r"[ _]+(?:boom[ _]?)?(\d{3})(?![\d.])", after_height)
    return float(degrees[1]) % 360 if degrees and int(degrees[1]) <= 360 else None


def _understood(words: list[str], units: set[str]) -> Meaning | None:
    initial = _INITIALS.get(words[0]) if words else None
    parts = [part for word in words[bool(initial) :] for part in _parts(word)]

    def among(patterns: dict[str, str]) -> set[str]:
        return {key for key, form in patterns.items() for p in parts if re.fullmatch(form, p)}

    statistics = among(STATISTIC_WORDS) - {"mean"}
    named = among(_QUANTITIES) | among(_INSTRUMENTS) | ({initial} if initial else set())
    if units == {DIRECTION}:  # degrees alone may be the sun's, or a thermometer's
        units = set() if named or "wind" not in parts else units
        if named & {SPEED, PRESSURE} or not (named or units):
            return None
    kinds = named | (units - {"share"} if statistics == {"quality"} else units)
    if len(kinds) > 1 or len(statistics) > 1 or "share" in kinds or not (kinds or statistics):
        return None
    kind, in_air = next(iter(kinds), None), bool(kinds & {TEMPERATURE, PRESSURE})
    idle = [_IDLE, _STATISTIC, *_QUANTITIES.values(), _IDLE_IN_AIR if in_air else _IDLE_IN_WIND]
    idle += ["station"] if statistics == {"quality"} else []
    labels = tuple(part for part in parts if not re.fullmatch("|".join(idle), part))
    allowed = [r"[\d.]+", _LABELS, *_INSTRUMENTS.values(), "k" if in_air else _LABELS_IN_WIND]
    if not all(re.fullmatch("|".join(allowed), label) for label in labels):
        return None
    if "w" in labels and not named:
        return None
    return Meaning(kind, next(iter(statistics), "mean"), labels=labels)


def _parts(word: str) -> list[str]:
    """The known words that were run together in one such as “windspeedavg”, or else that word."""
    known = [*_QUANTITIES.values(), *_INSTRUMENTS.values(), _STATISTIC, "wind|air|باد"]
    parts = re.fullmatch(f"({'|'.join(known)})" * 2 + f"({_STATISTIC})?", word)
    is_whole = re.fullmatch("|".join(known), word)
    return list(filter(None, parts.groups())) if parts and not is_whole else [word]
