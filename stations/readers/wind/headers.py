"""What a column holds, going by its name in English or Persian."""

import re
from functools import lru_cache

from stations.readers.files.text import clean, fold
from stations.readers.units import speed_unit_in, without_speed_unit

_ZONE = r"(?: (?:utc|gmt|ut|z|local|lt|lst|irst|محلی|شمسی|میلادی|jalali|shamsi))*"
_SPEED = (
    r"\b(?:(?:avg|mean)?(?:w(?:i?nd)?)?(?:speeds?|spd)(?:avg|mean)?|ws|wspd|wsp|wdsp|awnd|ff|ffm"
    r"|sknt|(?:wind)?vel(?:ocity)?|سرعت(?:باد)?|(?:تندی|شدت) باد)\b"
)
_WIND = r"\b(?:wind|باد)\b"
_DIRECTION = (
    r"\b(?:directions?|dir|wd|wdir|wdr|winddir\w*|winddeg|drct|dd|ddd|bearing|vane"
    r"|wind (?:from|angle|azimuth)|(?:سمت|جهت)(?:باد)?)\b"
)
_PEAK = (
    r"\b(?:\w*gusts?|gst|gus|wg|wpgt|\w*max\w*|mx\w*|peaks?|pk|top|hi|high|highest|fastest"
    r"|strongest|extremes?|squalls?|f+x+|fg|fhx|wsf|\w*boen?|\w*spitze|rafales?|rachas?"
    r"|حد ?اکثر\w*|بیشینه|بیشترین|بالاترین|ماک[زس]یمو?م|تند ?باد\w*|جستی?|گاست|شدید\w*)\b"
)
_ABOUT = (
    r"\b(?:(?:ws|wind|speed|v)?min(?:speed)?|minimum|low|lowest|lull|\w*std\w*|(?:ws)?sdu?|sigma"
    r"|deviation|dispersion|dopp\w*|z|vert|var\w*|ti|turbu\w*|quality|qc|flags?|attributes"
    r"|code|source|type|status|count|samples|units?|height|error|[uv](?:wi?nd)?|vertical|zonal"
    r"|meridional|(?:east|north|up)ward|[uv]as|[uv]grd|[uv][xyz]|resultant|component|chill|run|power|rotor|friction|ocean|weibull"
    r"|حداقل|کمینه|انحراف|کیفیت|واحد|ارتفاع)\b|^(?:wind |velocity )?[wxy](?: \d+(?: m)?)?$"
)
# Where a thing was measured, which does not make it a height.
_AT_HEIGHT = r"\bat (?:\w+ ){1,3}height|height (?:of )?\d+|(?<=\w )(?:در )?ارتفاع \d+"
_NOT_AIR = r"dew|wet|soil|ground|sea|water|panel|logger|feel|apparent|شبنم|خاک|\bتر\b"

# The first role whose pattern matches the whole of a name's words.
_WHOLE_NAMES = {
    "station": r"(?:(?:wmo|icao|synop\w*|weather|met) )?(?:stations?|stn|site|sta|wmo|icao)"
    r"(?: ?(?:id|i|code|no|number|num|nr|index|wmo))?|code|stid|usaf|location id|airport|istgah"
    r"|(?:(?:کد|شماره|شناسه) ?)?ایستگاه(?: (?:هواشناسی|سینوپتیک|همدیدی))?|کد(?: wmo| سینوپتیک)?",
    "name": r"(?:(?:station|stn|site) ?)?name(?: en| fa)?|location|place|city"
    r"|نام(?: ?ایستگاه(?: هواشناسی| سینوپتیک)?)?|شهر",
    "year": rf"(?:obs )?(?:year|yr|yyyy|yy|سال){_ZONE}",
    "month": rf"(?:obs )?(?:month|mon|mo|ماه){_ZONE}",
    "day": rf"(?:obs )?(?:day|dy|day of month|روز){_ZONE}",
    "ordinal": r"doy|day of (?:the )?year|j(?:ulian)? ?day|روز سال",
    "quantity": r"(?:param|parameter|element|variable|quantity)(?: name)?|پارامتر",
    "height": r"(?:(?:anemometer|sensor|measurement|wind) )?(?:height|level)(?: agl)?(?: m| ft)?"
    r"|ارتفاع (?:باد ?سنج|اندازه ?گیری)",
    "minute": rf"(?:minutes?|min|mi|mn|دقیقه){_ZONE}",
    "unit": r"(?:(?:wind )?speed |wind )?units?|واحد(?: سرعت)?(?: باد)?",
    "zone": r"time ?zone|tz|(?:utc|gmt|tz) offset(?: hours| seconds)?|منطقه زمانی",
    "pressure": r"(?:station|stn|surface)(?: level)? pres\w*.*|pres\w* (?:at )?station.*|p 0|qfe.*"
    r"|فشار (?:هوا )?(?:سطح )?ایستگاه.*",
}
_TIME = (
    r"\b(?:date|time|datetime|timestamp|stamp|valid|hours?|hr|hh|hhmm|clock|yyyymm\w*"
    r"|yr modahrmn|datum|epoch"
    r"|تاریخ|ساعت|زمان)\b|^(?:data|dt|ts|utc|gmt|observed(?: at)?|period)$"
)
_TEMPERATURE = (
    r"\b(?:temp|temperature|tair|دما|دمای|حرارت)\b|^(?:t|tt|ta)(?: \d+ m)?(?:(?: deg)? [cfk])?$"
)
_SUMMARY = (
    r"(?:total|sum|mean|average|avg|max\w*|min\w*|count|std|annual|all"
    r"|جمع|مجموع|کل|میانگین|متوسط|حداکثر|حداقل)\b"
)
_MEAN = r"\b(?:mean|avg|average|ffm|daily|monthly|میانگین|متوسط)\b"
_AVERAGING_TIME = (
    r"(?<!\d)(?<!ch)(?:(?:0?[1235]|1[05]|[236]0)[ _-]?min(?:utes?)?"
    r"|\d+[ _-]?(?:hours?|hr))(?![a-z])"
)
FOOT = 0.3048  # m
FEET = "ft|feet|foot|فوت"
LENGTH = f"met(?:er|re)s?|m|متری?|{FEET}"


@lru_cache(maxsize=4096)
def words(header: str) -> str:
    """A name as lower-case words, without its unit of speed: Spd80mNMax is "spd 80 m n max"."""
    spaced = re.sub(
        r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z](?!min|max|avg)[a-z]{2})", " ", clean(header)[:200]
    )
    text = without_speed_unit(header[:200] if speed_unit_in(spaced) is None else spaced)
    if speed_unit_in(header) is None:
        text = fold(spaced)
    text = re.sub(_AVERAGING_TIME, " ", text)
    return " ".join(re.findall(r"\d+|[^\W\d_]+", text))


@lru_cache(maxsize=4096)
def role_of(header: str) -> str | None:
    """One of the roles of _WHOLE_NAMES, or time, speed, gust, direction or temperature."""
    name = words(header)
    bare = words(re.sub(r"[(\[].*", "", header))
    for role, pattern in _WHOLE_NAMES.items():
        if re.fullmatch(pattern, bare):
            return role
    # A direction's name may go on to list its codes, such as "990 = variable".
    about = bare if re.search(r"\d ?=", header) else name
    if re.search(_ABOUT, re.sub(_AT_HEIGHT, "", about)):
        return None
    peak = re.search(_PEAK, name)
    if re.search(_DIRECTION, bare) and not re.search(r"\b(?:mm|yyyy)\b", bare):
        return None if peak else "direction"
    windy = re.search(_WIND, name)
    if re.search(_TIME, bare) and not re.search(_SPEED, name) and not speed_unit_in(header):
        return None if peak or windy else "time"
    if re.search(_SPEED, name) or speed_unit_in(header) or (windy and _is_wind_alone(bare)):
        return "gust" if peak else "speed"
    if windy and re.search(r"\b(?:deg\w*|درجه)\b", name):
        return None if peak else "direction"
    if re.search(r"gust|تندباد", name):
        return "gust"
    if re.search(_TEMPERATURE, bare) and not peak and not re.search(_NOT_AIR, name):
        return "temperature"
    return None


def _is_wind_alone(name: str) -> bool:
    return not re.sub(rf"{_WIND}|{_MEAN}|{_PEAK}|sfc|surface|\d+ m\b| ", "", name)


def is_bare_value(header: str) -> bool:
    """A name such as "mean", which is the speed only where no column has a better claim."""
    return re.fullmatch(rf"{_MEAN}|value|v|مقدار", words(header)) is not None


def is_statistic(header: str) -> bool:
    """A name such as "max", which says what is given of the quantity named above it."""
    return re.match(f"{_MEAN}|{_PEAK}|{_ABOUT}", words(header)) is not None


def is_peak(header: str) -> bool:
    return re.search(_PEAK, words(header)) is not None


def is_summary(label: str) -> bool:
    """Return whether a row that begins so holds totals or means of the rows above."""
    return re.match(_SUMMARY, fold(label)) is not None


def says_mean(header: str) -> bool:
    return re.search(_MEAN, words(header)) is not None


def height_in(header: str) -> float | None:
    """The height in metres that a name such as Spd80mN or "wind speed at 33 ft" gives."""
    text = without_speed_unit(re.sub(r"(?:(?<=\dm)|(?<=\dft))(?=[A-Z])", " ", clean(header)))
    text = re.sub(r"(?<=\dm)(?=[nsewab]{1,2}\b)", " ", text)  # a boom's bearing or letter
    height = re.search(rf"(?<![\d.])(\d{{1,3}}(?:[.,]\d+)?)[ _-]?({LENGTH})(?![^\W_]|/s)", text)
    return in_metres(*height.groups()) if height else None


def in_metres(number: str, unit: str) -> float | None:
    """Return a height in metres, or None for a height at which no anemometer stands."""
    in_feet = re.search(rf"(?<![a-z])(?:{FEET})(?![a-z])", unit)
    height = round(float(number.replace(",", ".")) * (FOOT if in_feet else 1), 2)
    return height if 1 <= height <= 300 else None
