"""From one row of a station list, or one feature's properties, to a station's fields."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from stations.messages import Refusal
from stations.readers.clocks import parse_zone
from stations.readers.headers import words
from stations.readers.numbers import is_missing, parse_number
from stations.readers.places.coordinates import parse_coordinate
from stations.readers.places.provinces import province_key
from stations.readers.text import excerpt, station_label

FOOT = 0.3048

_LATITUDE = r"(?:lat|latitude|عرض(?: جغرافیایی)?)"
_LONGITUDE = r"(?:lon|long|lng|longitude|طول(?: جغرافیایی)?)"
_DEGREES = r"(?: (?:deg\w*|dd|dms|decimal|[nesw]|درجه|شمالی|شرقی))*"
_PERSIAN = r"(?:fa|persian|farsi|فارسی)"
_ENGLISH = r"(?: (?:en|english|لاتین|انگلیسی))?"
_LENGTH = r"(?: (?:m|ft|feet|متر|asl|masl|a s l|amsl))*"
_PROVINCE = r"(?:province|state|region|ostan|(?:نام )?استان)(?: name)?"
# Of several identifiers, the first listed here is the code and the others become aliases.
_PATTERNS = {
    "code": r"(?:station |stn |site )?(?:code|id|i)|(?:station|stn) (?:no|number)|stationid"
    r"|(?:کد|شناسه)(?: ایستگاه)?|شماره ایستگاه",
    "wmo": r"wmo(?: (?:id|code|no|number|index))?",
    "ghcn": r"ghcn id",
    "icao": r"icao(?: (?:id|code))?",
    "name": rf"(?:(?:station |stn |site )?name|station|site|نام(?: ایستگاه)?|ایستگاه){_ENGLISH}"
    r"|english name",
    "name_fa": rf"(?:station )?name {_PERSIAN}|{_PERSIAN} name|نام فارسی",
    "aliases": r"alias(?:es)?|other names|نام های دیگر",
    "province": rf"{_PROVINCE}{_ENGLISH}|name 1|adm 1 en|shape name",
    "province_fa": rf"{_PROVINCE} {_PERSIAN}|{_PERSIAN} province|nl name 1|adm 1 fa",
    "latitude": rf"{_LATITUDE}{_DEGREES}|y",
    "latitude_minutes": rf"{_LATITUDE} (?:min\w*|دقیقه)",
    "latitude_seconds": rf"{_LATITUDE} (?:sec\w*|ثانیه)",
    "longitude": rf"{_LONGITUDE}{_DEGREES}|x",
    "longitude_minutes": rf"{_LONGITUDE} (?:min\w*|دقیقه)",
    "longitude_seconds": rf"{_LONGITUDE} (?:sec\w*|ثانیه)",
    "elevation": r"(?:(?:station )?(?:elev|elevation|alt|altitude|height|hight)"
    rf"|ارتفاع(?: ایستگاه| از سطح دریا)?){_LENGTH}",
    "anemometer_height": r"(?:(?:anemometer|mast|sensor|measur\w+) height"
    rf"|ارتفاع باد ?سنج){_LENGTH}",
    "roughness": rf"(?:roughness(?: length)?|z 0|(?:طول )?زبری){_LENGTH}",
    "shear_exponent": r"shear(?: exponent)?|alpha",
    "timezone": r"time ?zone|tz|منطقه زمانی",
}
_IDENTIFIERS = ("code", "wmo", "ghcn", "icao")
_QUANTITIES = ("elevation", "anemometer_height", "roughness", "shear_exponent")
_MISSING_CODES = (-999, -999.9, -9999, 9999)


@dataclass
class ListedStation:
    """What a list says of a station. A field that it leaves empty is absent."""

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
    found: dict[str, str] = {}
    for name, cell in zip(names, cells, strict=False):
        if (key := field_of(name)) and not is_missing(cell):
            in_feet = key in _QUANTITIES and re.search(r"\b(ft|feet)\b", words(name))
            found.setdefault(key, f"{cell} ft" if in_feet else cell)
    return found


def listed_station(line: int, cells: dict[str, str], decimal: str | None) -> ListedStation:
    codes = [station_label(cells[key]) for key in _IDENTIFIERS if key in cells]
    aliases = [alias.strip() for alias in re.split("[;|,،؛]", cells.get("aliases", ""))]
    province = cells.get("province") or cells.get("province_fa", "")
    fields: dict[str, str | float] = {}
    for key in filter(cells.__contains__, ("name", "name_fa")):
        fields["name_fa" if _is_persian(cells[key]) else key] = _without_province(
            cells[key], province
        )
    for key, hemispheres in (("latitude", "ns"), ("longitude", "ew")):
        if key in cells:
            text = " ".join(cells.get(key + part, "") for part in ("", "_minutes", "_seconds"))
            fields[key] = _checked(parse_coordinate(text, hemispheres), line, text)
    for key in filter(cells.__contains__, _QUANTITIES):
        text = re.sub(r" ?(m|ft|متر)$", "", cells[key])
        number = _checked(parse_number(text, decimal if key == "elevation" else None), line, text)
        if number not in _MISSING_CODES:
            fields[key] = round(number * FOOT, 2) if cells[key].endswith("ft") else number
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
