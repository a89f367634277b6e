"""Raw SYNOP (WMO FM-12) from land stations: bulletins, and OGIMET's lines with a full date."""

import re
from functools import partial

from stations.readers.files.tables import Line, Table
from stations.readers.formats.base import Report, Reports
from stations.readers.formats.bulletins import (
    HEADING,
    STAMP,
    correction_in,
    read_bulletin,
    stamped_date,
    unwrapped,
)
from stations.readers.types import ReadingOptions, WindFile
from stations.readers.units import settle_unit
from windsite.core.messages import message

_SECTION_0 = re.compile(
    rf"(?:{STAMP})?(?:{HEADING} )?(?:COR |CC[A-X] )?"
    r"AAXX (?P<day>\d\d)(?P<hour>\d\d)(?P<indicator>[\d/])(?: |$)(?P<rest>.*)"
)
# Lines that end the reports before them: headings, trailers, remarks and other kinds of message.
_BREAK = re.compile(r".*\b(?:AAXX|BBXX|OOXX)\b|[A-Z]{4}\d\d [A-Z]{4} \d{6}|ZCZC|NNNN|#")
_UNITS = {"0": "m/s", "1": "m/s", "3": "kt", "4": "kt"}
_GARBLED = message("The report is garbled or cut short before its wind.")
_NO_UNIT = message("The report does not state its unit. Give it with --unit.")


def read(table: Table, options: ReadingOptions) -> WindFile | None:
    head = (Line(number, text, 0) for number, text in enumerate(table.head_lines))
    openings = filter(None, (_SECTION_0.match(line.text) for line in unwrapped(head, _BREAK.match)))
    indicators = [opening["indicator"] for opening in openings]
    if not indicators:
        return None
    # Each report has its own unit, and the option serves only those that have none.
    stated = next(filter(None, map(_UNITS.get, indicators)), None)
    unit = settle_unit(stated if set(indicators) <= _UNITS.keys() else None, options.unit, stated)
    reports = partial(_reports, table, unit if options.unit else None)
    return read_bulletin("SYNOP", unit, reports, table, options)


def _reports(table: Table, given_unit: str | None) -> Reports:
    opening, correction = None, ""
    for line in unwrapped(table.lines(), _BREAK.match):
        text = line.text
        if _BREAK.match(text):
            opening = _SECTION_0.match(text)
            before = text.partition("AAXX")[0]
            if before or not opening:  # a heading's mark holds until the next heading or trailer
                correction = correction_in(before)
            if not opening and "AAXX" in text and not text.startswith("#"):
                yield line, Report(fault=_GARBLED)
            text = opening["rest"] if opening else ""
        if not re.match(r"\d{5}\b", text):
            continue
        if not opening:
            yield line, Report(fault=_GARBLED)
            continue
        report = _decoded(text.split(), _UNITS.get(opening["indicator"], given_unit))
        date = stamped_date(opening, opening["day"])
        yield line, report._replace(date=date, clock=f"{opening['hour']}:00", correction=correction)


def _decoded(groups: list[str], unit: str | None) -> Report:
    """From IIiii iRixhVV Nddff (00fff) 1sTTT 2sTTT 3PPPP."""
    station, *groups = groups
    if groups[:1] == [station]:  # some centres repeat it
        groups = groups[1:]
    if groups[:1] == ["NIL"]:
        return Report(station)
    wind = re.match(
        r"[0-4/][1-7/][\d/]{3} [\d/](?P<dd>\d\d|//)(?P<ff>\d\d|//)(?: 00(?P<fff>\d{3}))?(?: |$)"
        r"(?:1(?:(?P<sign>[01])(?P<tenths>\d{3})|\S{4}) ?)?"
        r"(?:2(?!22)\S{4} ?)?(?:3(?P<pressure>\d{4})\b)?",
        " ".join(groups),
        re.ASCII,
    )
    if not wind:
        return Report(station, fault=_GARBLED)
    speed = wind["fff"] if wind["ff"] == "99" else wind["ff"].strip("/")
    if speed and not unit:
        return Report(station, fault=_NO_UNIT)
    report = Report(
        station,
        speed=f"{speed} {unit}" if speed else "",
        direction={"99": "VRB", "//": ""}.get(wind["dd"], f"{wind['dd']}0"),
    )
    if wind["tenths"]:
        sign = "-" if wind["sign"] == "1" else ""
        report = report._replace(temperature=f"{sign}{int(wind['tenths']) / 10}")
    if wind["pressure"]:
        hectopascals = int(wind["pressure"]) / 10  # without its thousands
        report = report._replace(pressure=str(hectopascals + 1000 * (hectopascals < 100)))
    return report
