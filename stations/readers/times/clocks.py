"""Times of day and time zones."""

import datetime as dt
import math
import re
import zoneinfo
from functools import cache, lru_cache

from stations.readers.files.numbers import is_missing, parse_number
from stations.readers.files.text import clean, fold
from windsite.core.messages import Refusal

DAY = 86_400
UNREADABLE = (math.nan, math.nan)
LOCAL = "local"  # a file says that its times are local, but not where

_NAMED_OFFSETS = {"z": 0, "ut": 0, "utc": 0, "gmt": 0, "irst": 12_600, "irdt": 16_200}
_OFFSET = r"(?P<sign>[+-]) ?(?P<hours>[01]?\d)(?::?(?P<minutes>[0-5]\d)|[.,](?P<half>[05]))?"
_OFFSET += r"(?![.,]?\d)"
_CLOCK = re.compile(
    r"(?P<hour>\d\d?)(?:[:h.](?P<minute>\d\d?)(?::(?P<second>\d\d?(?:[.,]\d+)?))?)? ?h?"
    r"(?P<half>[ap]\.? ?m\.?|[ap]$|[قب]\.? ?ظ\.?|صبح|عصر|بعد ?از ?ظهر)? ?"
    r"(?P<zone>[a-z(+-].*)?",
    re.ASCII,
)
_IRAN_TIME = (
    r"\b(tehran|iran) (standard |local )?time|\btime\W*(zone\W*)?(tehran|iran)\b"
    r"|(وقت|ساعت|زمانی?)\W*(رسمی |محلی )?(تهران|ایران)"
)
_LOCAL_TIME = (
    r"local|standard time|\b(lt|ldt|(a[ecw]|nz|ak|[abcehijklmnp])[sd]t|[cew]es?t|mes?z|msk|pkt"
    r"|tehran)\b|محلی|رسمی"
)
_ABOUT_TIMES = re.compile(
    r"time ?zone|utc.offset|\btimes\b|(local|standard|iran|tehran) time"
    r"|\b(time|hours?) (is|are|in)\b|\bin (utc|gmt|lst)\b"
    r"|وقت|منطقه زمانی|(ساعت|زمان)( ها)? (محلی|رسمی)"
)


@lru_cache(maxsize=1 << 17)
def parse_clock(text: str, packed: bool = False) -> tuple[float, float]:
    """Seconds since midnight, and the offset from UTC in seconds or NaN where none is written.

    Hour 24 is the end of the day. In a `packed` column 30 is 00:30, as 1230 is 12:30.
    """
    text = re.sub(r"^(\d+)[.,/]0$", r"\1", fold(text).removeprefix("'"))
    text = re.sub(r"\[[\w/-]+\]$", "", text)  # 06:30+03:30[Asia/Tehran]
    if (digits := re.match(r"\d+(?![\d:.])", text)) and (packed or digits.end() > 2):
        padded = digits[0].zfill(4 if digits.end() <= 4 else 6)
        text = ":".join(re.findall("..", padded)) + text[digits.end() :]
    clock = _CLOCK.fullmatch(text)
    if not clock or re.match(r"\d+\.\d(?!\d)", text):  # 3.5 is no way to write 03:05
        return UNREADABLE
    hour, minute = int(clock["hour"]), int(clock["minute"] or 0)
    second = float((clock["second"] or "0").replace(",", "."))
    if clock["half"] and hour <= 12:
        hour = hour % 12 + (12 if clock["half"][0] in "pبع" else 0)
    seconds = round(3600 * hour + 60 * minute + second)
    offset = _offset(clock["zone"].strip("()")) if clock["zone"] else math.nan
    if minute > 59 or second > 60 or seconds > DAY or offset is None:
        return UNREADABLE
    return seconds, offset


def _offset(text: str) -> int | None:
    if text in _NAMED_OFFSETS:
        return _NAMED_OFFSETS[text]
    offset = re.fullmatch(rf"(?:utc|gmt)? ?{_OFFSET}(?: utc)?", text)
    if not offset or int(offset["hours"]) > 14:
        return None
    minutes = 60 * int(offset["hours"]) + int(offset["minutes"] or 6 * int(offset["half"] or 0))
    return 60 * minutes * (-1 if offset["sign"] == "-" else 1)


@cache
def _zone_names() -> dict[str, str]:
    return {name.lower(): name for name in zoneinfo.available_timezones()}


def parse_zone(text: str) -> dt.tzinfo:
    """A zone from its name, such as Asia/Tehran, or its offset, such as +03:30."""
    if (seconds := _offset(fold(text))) is not None:
        return dt.timezone(dt.timedelta(seconds=seconds))
    if name := _zone_names().get(fold(text)):
        return zoneinfo.ZoneInfo(name)
    raise Refusal(
        "“%(zone)s” is not a known time zone. Use a name such as Asia/Tehran, or an offset "
        "such as +03:30.",
        zone=text,
    )


def offset_name(hours: float) -> str:
    """UTC+03:30 for 3.5."""
    return "UTC{}{:02}:{:02}".format("+-"[hours < 0], *divmod(round(60 * abs(hours)), 60))


def zone_in(header: str) -> str | None:
    """The zone that a column's name states, as `parse_zone` takes it, or LOCAL."""
    for name in re.findall(r"[A-Za-z]+/[A-Za-z_/-]+", clean(header)):
        if name.lower() in _zone_names():
            return _zone_names()[name.lower()]
    text = fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header)).replace("_", " ")
    offset = re.search(rf"(?:utc|gmt|[(\[ ]){_OFFSET}", text)
    if offset and (seconds := _offset(offset[0].lstrip("([ "))) is not None:
        return str(dt.timezone(dt.timedelta(seconds=seconds)))
    if re.search(r"\b(utc|gmt|ut|z|zulu)\b|utc$|گرینویچ|جهانی", text):
        return "UTC"
    if re.search(_IRAN_TIME, text):
        return "Asia/Tehran"
    if named := re.search(r"\bir[sd]t\b", text):
        return str(parse_zone(named[0]))
    return LOCAL if re.search(_LOCAL_TIME, text) else None


def zone_in_title(title: str) -> str | None:
    """Return the zone that a title gives for the table's times, and not for when it was made."""
    text = fold(title)
    named = re.search(r"\b(?:utc|gmt) ?[+-]|\bir[sd]t\b", text)
    if not _ABOUT_TIMES.search(text) and not (
        named and not re.search(r"\d:\d\d", text[: named.start()])
    ):
        return None
    # A longitude of -3.5 is no offset.
    return zone_in(re.sub(r"(?i)utc.offset|\b(?:lat|lon)\w*[ :=]*[+-][\d.]+", "", title))


def speaks_of_times(title: str) -> bool:
    return _ABOUT_TIMES.search(fold(title)) is not None


def zone_in_cell(cell: str) -> str | None:
    """Return the zone in a column of zones, where a number is hours or seconds ahead of UTC."""
    if is_missing(cell):
        return None
    number = parse_number(cell)
    seconds = number * 3600 if abs(number) <= 14 and not re.search(r"\d{3}", cell) else number
    if seconds % 900 == 0 and abs(seconds) <= 14 * 3600 and not re.match(r"[+-]0\d{3}", cell):
        return str(dt.timezone(dt.timedelta(seconds=seconds)))
    return zone_in(f"time zone ({clean(cell)})") or LOCAL
