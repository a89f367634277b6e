"""What SYNOP and METAR have in common: wrapped reports that give their day but not their month."""

import datetime as dt
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from stations.readers.files.limits import LINE_LENGTH
from stations.readers.files.tables import Line, Table
from stations.readers.files.text import clean
from stations.readers.formats.base import Report, Reports, report_chunks
from stations.readers.types import ReadingOptions, WindFile
from stations.readers.wind.layout import Layout
from stations.readers.wind.readings import read_layout
from windsite.core.messages import Refusal, message

# Archives put the full time before a report, on its line or above it, and some the station too.
STAMP = (
    r"(?:\w{3,7} )??(?P<year>(?:19|20)\d\d)[-/ ]?(?P<month>\d\d?)[-/ ]?(?P<mday>\d\d?)"
    r"[ T]?\d\d?[: ]?\d\d?(?::\d\d)?Z?(?: |$)"
)
HEADING = r"[A-Z]{4}\d\d [A-Z]{4} \d{6}(?: [A-Z]{3}\b)?"  # of a bulletin: SMIR01 OIII 130000 CCA
STAND_IN = 12 * 2000  # January 2000, in months since year 0. It and December have every day.
TURN = 24  # days: a jump of more than this is the turn of a month
STRAY_DAYS = 2  # how far a file may reach into the months on either side

_NAME_DATE = re.compile(r"(?<!\d)((?:19|20)\d\d)[-_.]?(0[1-9]|1[0-2])(?:[-_.]?([0-3]\d)\d*)?(?!\d)")


def plain_line(text: str) -> str:
    """Return a line in capitals, with one space for each separator and without quotes."""
    return clean(re.sub('[",;|]', " ", text)).upper()


def unwrapped(lines: Iterable[Line], starts: Callable[[str], object]) -> Iterator[Line]:
    """Pieces of text that run to the next "=", or to the next line that `starts` something."""
    held: Line | None = None
    for line in lines:
        text = plain_line(line.text)
        if held and (starts(text) or len(held.text) > LINE_LENGTH):
            yield held
            held = None
        for piece in filter(None, map(str.strip, re.findall(r"[^=]*=|[^=]+", text))):
            held = held._replace(text=f"{held.text} {piece}") if held else line._replace(text=piece)
            if piece.endswith("="):
                yield held._replace(text=held.text.rstrip("= "))
                held = None
    if held:
        yield held


def correction_in(text: str) -> str:
    """The number of the correction that COR, or CCA, CCB and so on, marks; else ""."""
    mark = re.search(r"\b(?:COR|CC([A-X]))\b", text)
    return str(ord(mark[1] or "A") - ord("A") + 1) if mark else ""


def stamped_date(stamp: re.Match[str] | None, day: str) -> str:
    """A report's full date where an archive's stamp gives the month, or else just its day."""
    if not stamp or not stamp["year"]:
        return day
    turn = round((int(stamp["mday"]) - int(day)) / (2 * TURN))
    return _date(12 * int(stamp["year"]) + int(stamp["month"]) - 1 + turn, day)


def read_bulletin(
    format: str, unit: str, reports: Callable[[], Reports], table: Table, options: ReadingOptions
) -> WindFile:
    """`reports` have a full date, or only a day, for which the month is worked out here."""
    days: dict[int, Counter[int]] = defaultdict(Counter)
    for _, report, turns in _with_turns(reports()):
        if report.date.isdigit():
            days[turns][int(report.date)] += 1
    main = max(days, key=lambda turns: days[turns].total(), default=0)
    if any(len(days[turns]) > STRAY_DAYS for turns in days.keys() - {main}):
        raise Refusal(
            "The reports run over several months, but give only their day. Split the file by month."
        )
    month = _month(table.file_name, options, set(days[main])) if days else STAND_IN

    def dated() -> Reports:
        for line, report, turns in _with_turns(reports()):
            if report.date.isdigit():
                report = report._replace(
                    date=_date((month or STAND_IN) + turns - main, report.date)
                )
            yield line, report

    layout = Layout(format, report_chunks(dated), unit, zone="UTC", kind="readings")
    layout.zero_is_north = False
    if month is None:
        layout.notes.append(
            message("The reports give no year or month, so their dates are unknown.")
        )
    elif days and not options.month:
        layout.notes.append(message("The year and month were taken from the file's name."))
    return replace(read_layout(layout, options), dated=month is not None)


def _with_turns(reports: Reports) -> Iterator[tuple[Line, Report, int]]:
    """Each report, with how many months it lies after the first."""
    turns, last = 0, None
    for line, report in reports:
        if report.date.isdigit() and 1 <= (day := int(report.date)) <= 31:
            turns += round(((last or day) - day) / (2 * TURN))
            last = day
        yield line, report, turns


def _month(file_name: str, options: ReadingOptions, days: set[int]) -> int | None:
    if options.month:
        first = dt.datetime.strptime(clean(options.month), "%Y-%m")
        return 12 * first.year + first.month - 1
    named = _NAME_DATE.search(file_name)
    if not named:
        return None
    month = 12 * int(named[1]) + int(named[2]) - 1
    if named[3] == "01" and min(days) >= 28:  # sent just after midnight
        return month - 1
    # A day that is not among the reports' is more likely that of the download.
    return month if not named[3] or min(days) <= int(named[3]) <= max(days) + 1 else None


def _date(month: int, day: str) -> str:
    return f"{month // 12}-{month % 12 + 1:02}-{day}"
