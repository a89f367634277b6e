"""Raw METAR and SPECI: collectives, one report a line, or with an archive's date before each."""

import re
from functools import partial

from stations.readers.files.tables import Table
from stations.readers.formats.base import Report, Reports
from stations.readers.formats.bulletins import (
    HEADING,
    STAMP,
    correction_in,
    plain_line,
    read_bulletin,
    stamped_date,
    unwrapped,
)
from stations.readers.types import ReadingOptions, WindFile
from stations.readers.units import settle_unit
from windsite.core.messages import message

_STAMP_ALONE = re.compile(rf"{STAMP}$")
_REPORT = re.compile(
    rf"(?:{STAMP})?(?:(?:METAR|SPECI|COR) )*(?P<station>[A-Z][A-Z0-9]{{3}}) "
    r"(?P<day>\d\d)(?P<hour>\d\d)(?P<minute>\d\d)Z\b(?: (?:AUTO|COR|CC[A-Z]|RTD)\b)* ?(?P<rest>.*)"
)
_BREAK = re.compile(
    rf"{STAMP}|(?:METAR|SPECI|TAF|ZCZC|NNNN)\b|#|[A-Z]{{4}}\d\d [A-Z]{{4}} \d{{6}}"
    r"|(?:COR )?[A-Z][A-Z0-9]{3} (?:\d+Z|NIL)"
)
_WIND = re.compile(
    r"(?P<direction>\d{3}|VRB|///)P?(?P<speed>\d{2,3}|//)(?:GP?(?P<gust>\d{2,3}|//))?"
    r"(?P<unit>KT|MPS|KMH)S?(?: |$)"
)
# Trends and remarks hold winds too, so the observed one must come before these groups.
_AFTER_WIND = re.compile(
    r"(?:^| )(?:M?\d\d/|[QA]\d{4}|(?:RMK|TEMPO|BECMG|NOSIG|INTER|PROB\d\d|FM\d+|WS|WIND)\b)"
)
_LIKE_WIND = re.compile(r"\S*(?:KT|MPS|KMH)\b|(?:\d{5}|VRB\d+)\S*(?: |$)")
_VALIDITY = re.compile(r"\d{4}/\d{4}|\d{6} ")  # which makes the report a forecast
_TEMPERATURE = re.compile(r"(?:^| )(M?\d\d)/(?:M?\d\d|//)?(?: |$)")
_UNITS = {"KT": "kt", "MPS": "m/s", "KMH": "km/h"}
_GARBLED = message("The report's time or wind is garbled, or its wind has no unit.")


def read(table: Table, options: ReadingOptions) -> WindFile | None:
    matches = filter(None, (_REPORT.match(plain_line(line)) for line in table.head_lines))
    winds = [_observed_wind(report["rest"]) for report in matches]
    if not winds:
        return None
    unit = settle_unit(next((_UNITS[wind["unit"]] for wind in winds if wind), "kt"), options.unit)
    return read_bulletin("METAR", unit, partial(_reports, table), table, options)


def _reports(table: Table) -> Reports:
    stamp, of_bulletin = None, ""
    for line in unwrapped(table.lines(), _BREAK.match):
        if alone := _STAMP_ALONE.match(line.text):
            stamp = alone
        elif report := _REPORT.match(line.text):
            if not _VALIDITY.match(report["rest"]):
                date = stamped_date(report if report["year"] else stamp, report["day"])
                clock = f"{report['hour']}:{report['minute']}"
                marks = line.text[: report.start("rest")]
                own = Report(report["station"], date, clock)
                own = own._replace(correction=correction_in(marks) or of_bulletin)
                yield line, _decoded(own, report["rest"])
        elif re.match(rf"{HEADING}|ZCZC|NNNN|(?:METAR|SPECI) COR$", line.text):
            of_bulletin = correction_in(line.text)
        elif "TAF" not in line.text and _WIND.search(line.text):
            yield line, Report(fault=_GARBLED)


def _observed_wind(body: str) -> re.Match[str] | None:
    """Its place is first, but reports typed by hand may have it after the clouds."""
    groups = _AFTER_WIND.split(body)[0].split()
    later = [] if _LIKE_WIND.match(body) else groups
    return _WIND.match(body) or next(filter(None, map(_WIND.match, later)), None)


def _decoded(report: Report, body: str) -> Report:
    if temperature := _TEMPERATURE.search(body.partition(" RMK")[0]):
        report = report._replace(temperature=temperature[1].replace("M", "-"))
    wind = _observed_wind(body)
    if not wind:
        garbled = _LIKE_WIND.match(body) and not body.startswith("/////")
        return report._replace(fault=_GARBLED if garbled else None)
    speed, gust = (
        f"{digits} {_UNITS[wind['unit']]}" if digits and digits.isdigit() else ""
        for digits in wind.group("speed", "gust")
    )
    return report._replace(speed=speed, direction=wind["direction"], gust=gust)
