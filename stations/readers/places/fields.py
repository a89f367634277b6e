"""From one row of a station list, or one feature's properties, to a station's fields."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from stations.readers.files.numbers import is_missing, names_nothing, parse_number, typed_number
from stations.readers.files.text import excerpt, fold, station_label
from stations.readers.places.provinces import province_key
from stations.readers.times.clocks import parse_zone
from stations.readers.wind.headers import FOOT, words
from windsite.core.messages import Refusal

_HEMISPHERES = {"n": "north|شمالی?", "s": "south|جنوبی?", "e": "east|شرقی?", "w": "west|غربی?"}
_MARKS = r"deg\w*|min\w*|sec\w*|درجه|دقیقه|ثانیه|\bو\b|[°'\":dm]|(?<=\d)-"
_LATITUDE = r"(?:station )?(?:lat|latitude|عرض(?: جغرافیا\w+)?)"
_LONGITUDE = r"(?:station )?(?:lon|long|lng|longitude|طول(?: جغرافیا\w+)?)"
_DEGREES = r"(?: ?(?:deg\w*|d|dd|dms|mm|ss|decimal|[nesw]|north|south|east|west|درجه|شمالی|شرقی))*"
_PERSIAN = r"(?:fa|persian|farsi|فارسی)"
_ENGLISH = r"(?: (?:en|english|لاتین|انگلیسی))?"
_LENGTH = r"(?: (?:c?m|met(?:er|re)s|ft|feet|متر|asl|masl|a s l|a?msl|agl|above \w+(?: level)?))*"
_PROVINCE = r"(?:province|state|region|ostan|(?:نام )?استان)(?: name)?"
# Of several identifiers, the first listed here is the code and the others become aliases.
_PATTERNS = {
    "code": r"(?:station |stn |site )?code|(?:station|stn|site) (?:id|i|no|number|index)|stationid"
    r"|index(?: no| number)|(?:کد|شناسه)(?: ?ایستگاه| سینوپتیک)?|شماره ایستگاه",
    "wmo": r"(?:کد )?wmo(?: station)?(?: (?:id|code|no|number|index))?",
    "id": r"id|i",
    "usaf": r"usaf",
    "ghcn": r"ghcn id",
    "icao": r"icao(?: (?:id|code))?",
    "name": rf"(?:(?:station |stn |site )?name|نام(?: ?ایستگاه(?: \w+یک| هواشناسی)?)?){_ENGLISH}"
    r"|english name",
    "station": r"station|site|ایستگاه",  # a code or a name
    "name_fa": rf"(?:station )?name {_PERSIAN}|{_PERSIAN} name|نام فارسی",
    "aliases": r"alias(?:es)?|other names|نام های دیگر",
    "province": rf"{_PROVINCE}{_ENGLISH}|name 1|adm 1 en|shape name",
    "province_fa": rf"{_PROVINCE} {_PERSIAN}|{_PERSIAN} province|nl name 1|adm 1 fa",
    "latitude": rf"{_LATITUDE}{_DEGREES}|y",
    "latitude_minutes": rf"{_LATITUDE} ?(?:m|min\w*|دقیقه)",
    "latitude_seconds": rf"{_LATITUDE} (?:sec\w*|ثانیه)",
    "longitude": rf"{_LONGITUDE}{_DEGREES}|x",
    "longitude_minutes": rf"{_LONGITUDE} ?(?:m|min\w*|دقیقه)",
    "longitude_seconds": rf"{_LONGITUDE} (?:sec\w*|ثانیه)",
    "latitude_side": r"n s|ns|lat hemisphere",
    "longitude_side": r"e w|ew|w e|long? hemisphere",
    "coordinates": r"coordinates|lat long?|latitude longitude",
    "elevation": r"(?:(?:station )?(?:elev|elevation|alt|altitude|height|hight)"
    rf"|ارتفاع(?: ایستگاه| از سطح دریا)?){_LENGTH}",
    "anemometer_height": r"(?:(?:anemometer|mast|(?:wind )?sensor|wind|measur\w+) height"
    r"|(?:height of (?:the )?)?anemometer(?= m| ft)|height of (?:the )?anemometer"
    rf"|ارتفاع باد ?سنج){_LENGTH}",
    "roughness": rf"(?:roughness(?: length)?|z 0|(?:طول )?زبری){_LENGTH}",
    "shear_exponent": r"shear(?: exponent)?|alpha",
    "timezone": r"time ?zone|tz|منطقه زمانی",
}
_IDENTIFIERS = ("code", "wmo", "id", "ghcn", "icao", "usaf")
_QUANTITIES = ("elevation", "anemometer_height", "roughness", "shear_exponent")
_COORDINATE_PARTS = ("", "_minutes", "_seconds", "_side")
_MISSING_CODES = (-999, -999.9, -9999, 9999)


def parse_coordinate(text: str, hemispheres: str) -> float:
    """Decimal degrees, or NaN. `hemispheres` is "ns" for a latitude and "ew" for a longitude."""
    text = fold(text)
    if re.fullmatch(r"[+-]?\d[.,]\d+e[+-]\d+", text):
        return parse_number(text)
    for letter, names in _HEMISPHERES.items():
        text = re.sub(names, letter, text)
    text = re.sub(r"(?<=\d)[,/](?=\d)", ".", re.sub(r"(m ?[\d.]+)s", r"\1", text))
    side = rf"[{hemispheres}]?"
    number = r"\d{1,7}(?:\.\d+)?"
    form = re.fullmatch(
        rf" *({side}) *([+-]?)({number}(?: +{number}){{0,2}}) *({side}) *",
        re.sub(_MARKS, " ", text),
    )
    if not form:
        return math.nan
    parts, letter = form[3].split(), form[1] + form[4]
    if letter and (packed := re.fullmatch(r"(\d{2,3}?)(\d\d)(\d\d)?", form[3])):  # 3105N
        parts = list(filter(None, packed.groups()))
    values = [float(part) for part in parts]
    if any(value >= 60 for value in values[1:]) or any("." in part for part in parts[:-1]):
        return math.nan
    degrees = round(sum(value / 60**place for place, value in enumerate(values)), 7)
    return -degrees if form[2] == "-" or letter == hemispheres[1] else degrees


@dataclass
class ListedStation:
    """One station of a list. A field that the list leaves empty is absent."""

    line: int  # or the feature's number
    code: str
    aliases: list[str]
    province: str
    province_fa: str
    fields: dict[str, str | float] = field(default_factory=dict)  # named as `Station`'s


@lru_cache(maxsize=1024)
def field_of(header: str) -> str | None:
    name = words(header)
    return next((key for key, pattern in _PATTERNS.items() if re.fullmatch(pattern, name)), None)


def cells_by_field(names: Sequence[str], cells: Sequence[str]) -> dict[str, str]:
    by_field: dict[str, str] = {}
    for name, cell in zip(names, cells, strict=False):
        key = field_of(name)
        is_empty = names_nothing if key in ("code", "id", "station", "name") else is_missing
        if key and not is_empty(cell):
            by_field.setdefault(key, _as_headed(cell, key, words(name)))
    if station := by_field.pop("station", None):
        is_code = "name" in by_field or station_label(station).isdigit()
        by_field.setdefault("code" if is_code and "wmo" not in by_field else "name", station)
    if len(pair := re.split(r"[;,] |,(?=.*\.)|;", by_field.pop("coordinates", ""))) == 2:
        by_field = dict(zip(("latitude", "longitude"), pair, strict=True)) | by_field
    return by_field


def _as_headed(cell: str, key: str, name: str) -> str:
    """The cell, with the unit, form or hemisphere that only its column's name gives."""
    if key in _QUANTITIES and (unit := re.search(r"\b(ft|feet|cm)\b", name)):
        return f"{cell} {'cm' if unit[1] == 'cm' else 'ft'}"
    if key not in ("latitude", "longitude"):
        return cell
    packed = re.fullmatch(r"(-?\d+)[.,/](\d\d?)(\d\d?)?", cell)
    if packed and re.search(r"\bdd mm", name):  # 31.05 is 31°05'
        cell = f"{packed[1]} {packed[2]:0<2} {packed[3] or '':0<2}"
    is_negated = re.search(r"\b(s|south|w|west)$", name) and not re.search(r"\b[nem] [sw]$", name)
    return f"-{cell}" if is_negated and re.fullmatch(r"\d[^a-zA-Z]*", cell) else cell


def listed_station(line: int, cells: dict[str, str], decimal: str | None) -> ListedStation:
    codes = [station_label(cells[key]) for key in _IDENTIFIERS if key in cells]
    if "id" in cells and cells.keys() & {"code", "wmo"} and len(cells["id"]) < 4:
        codes.remove(station_label(cells["id"]))  # a row's number, which must not become an alias
    aliases = [alias.strip() for alias in re.split("[;|,،؛]", cells.get("aliases", ""))]
    province = cells.get("province") or cells.get("province_fa", "")
    fields: dict[str, str | float] = {}
    for key in filter(cells.__contains__, ("name", "name_fa")):
        fields["name_fa" if _is_persian(cells[key]) else key] = _without_province(
            cells[key], province
        )
    for key, hemispheres in (("latitude", "ns"), ("longitude", "ew")):
        if key in cells:
            text = " ".join(cells.get(key + part, "") for part in _COORDINATE_PARTS)
            fields[key] = _checked(parse_coordinate(text, hemispheres), line, text)
    for key in filter(cells.__contains__, _QUANTITIES):
        text = re.sub(r" ?(c?m|ft|متر)$", "", cells[key])
        number = parse_number(text, decimal if key == "elevation" else None)
        if key == "elevation" and not decimal:
            number = typed_number(text, -2000, 30_000)  # it may be in feet
        _checked(number, line, text)
        if number not in _MISSING_CODES:
            size = {"ft": FOOT, "cm": 0.01}.get(cells[key][-2:])
            fields[key] = round(number * size, 2 if size == FOOT else 6) if size else number
    if "timezone" in cells:
        fields["timezone"] = str(parse_zone(cells["timezone"]))
    name = str(fields.get("name") or fields.get("name_fa", ""))
    if not codes and not name:
        raise Refusal(
            "Row %(line)d has no station code or name. Give it one, or remove it.", line=line
        )
    return ListedStation(
        line,
        codes[0] if codes else name,
        [alias for alias in aliases + codes[1:] if alias],
        province,
        cells.get("province_fa", ""),
        fields,
    )


def _is_persian(name: str) -> bool:
    return re.search("[\u0620-\u06ff]", name) is not None


def _without_province(name: str, province: str) -> str:
    """The national list calls Zabol "Sistan Va Baluchestan - Zabol"."""
    prefix, _, rest = name.partition(" - ")
    return rest if rest and province_key(prefix) == province_key(province) else name


def _checked(number: float, line: int, text: str) -> float:
    if math.isnan(number):
        raise Refusal(
            "Row %(line)d: “%(text)s” is not a number or a coordinate. "
            "Correct it, or leave it empty.",
            line=line,
            text=excerpt(text, 60),
        )
    return number
