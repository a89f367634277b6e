"""SDSM's files: one variable a file, one day a line, and neither dates nor a header."""

import re
from collections import defaultdict
from pathlib import PurePosixPath

from analysis.downscaling.daily import CALENDARS, FIRST_YEAR, LAST_YEAR, Daily, Years, years_filled
from analysis.downscaling.inputs.description import MOST_PREDICTORS, ClimateFileOptions
from analysis.downscaling.inputs.files import Member, numbers_of
from stations.readers.files import limits
from stations.readers.files.numbers import is_number
from stations.readers.files.sources import Source, whole_text
from stations.readers.files.text import clean, excerpt, fold
from stations.records import Floats
from windsite.core.messages import Refusal

LARGEST_FILE = 8 * limits.MEGABYTE  # five centuries of days, in UTF-16

_CODE = r"p[_158](?:_[fuvz]|th|zh)|mslp|[prs](?:850|500)|[rs]hum|temp|prcp|prec|dswr|lftx"
# Source, variable and region, as in ncepmslpas; or source_variable, as in ncep_mslp.
_NAME_FORMS = (
    re.compile(rf"(.{{4}})({_CODE})[a-z]{{2}}"),
    re.compile(rf"(?:(.*)_)?({_CODE}|pottmp|pr_wtr)(?:_?[a-z]{{2}})?"),
)
_SPAN_IN_NAME = re.compile(r"(?<!\d)(\d{4})[-_–](\d{4})(?!\d)")


def split_name(stem: str) -> tuple[str, str]:
    """The prefix that tells a file's source, and the code by which its variable is matched."""
    # A table's header may add a unit, and have spaces for underscores.
    stem = re.sub(r"\s*[(\[].*", "", fold(stem))
    stem = re.sub(r"\bp ([fuvz])$", r"p__\1", stem).replace(" ", "_")
    for form in _NAME_FORMS:
        if match := form.fullmatch(stem):
            return match[1] or "", match[2]
    return "", stem


def is_series(source: Source) -> bool:
    """Return whether a file has a lone number on each line."""
    if source.is_workbook:
        return False
    first = next(source.blocks(500), None)
    lines = [line for line in first.text.split("\n") if line.strip()] if first else []
    return 2 * sum(is_number(line.strip().strip('"')) for line in lines) > len(lines)


def read_set(members: list[Member], described: ClimateFileOptions) -> Daily:
    """All files start on the same day. One that ends before the others is missing from then on."""
    if observed := described.leave_out:
        members = [one for one in members if not (one.path and one.path.samefile(observed))]
    members = _one_set(members, described.part)
    series = {
        _split(member)[1]: read_series(member.source, described, member.folder)
        for member in members
    }
    longest = max(series.values(), key=len)
    if len(calendars := {one.calendar for one in series.values()}) > 1:
        raise Refusal(
            "The files' lengths belong to different calendars (%(calendars)s). "
            "Keep each run in a folder of its own.",
            calendars=", ".join(sorted(calendars)),
        )
    years = longest.years
    columns = {code: series[code].during(years)["value"] for code in sorted(series)}
    return Daily(years, longest.calendar, columns)


def read_series(source: Source, described: ClimateFileOptions, folder: str = "") -> Daily:
    """One file, as the column `value`."""
    if source.size > LARGEST_FILE:
        raise Refusal(
            "“%(name)s” is larger than %(limit)d MB, too large for one value a day. "
            "Check that it is an SDSM file.",
            name=source.name,
            limit=LARGEST_FILE // limits.MEGABYTE,
        )
    named = _span_in(source.name) or _span_in(folder)
    start = described.start or (named.first if named else described.usual_start)
    if start is None or not FIRST_YEAR <= start <= LAST_YEAR:
        raise Refusal(
            "“%(name)s” has no dates. State the Gregorian year of its first line.", name=source.name
        )
    values = _values(source)
    calendar, years = _fitting(source.name, len(values), start, described.calendar)
    # Thirty years from 1962 have as many days as thirty from 1961, so the length cannot tell.
    if named and named.length == years.length and named != years:
        raise Refusal(
            "“%(name)s” is said to start in %(start)d, but its name or its folder's says "
            "%(years)s. Correct the year, or the name.",
            name=source.name,
            start=start,
            years=str(named),
        )
    return Daily(years, calendar, {"value": values})


def _values(source: Source) -> Floats:
    lines = enumerate(whole_text(source).split("\n"), 1)
    # An empty line is no day. If it stood for one, the length will no longer fit.
    cells = {line: cell for line, text in lines if (cell := text.strip(' \t\x1a\xa0",;'))}
    return numbers_of(list(cells.values()), list(cells), source.name)


def _fitting(name: str, days: int, start: int, stated: str | None) -> tuple[str, Years]:
    filled = {calendar: years_filled(start, days, calendar) for calendar in CALENDARS}
    fitting = {key: years for key, years in filled.items() if years and years.last <= LAST_YEAR}
    if stated in fitting:
        return stated, fitting[stated]
    if not fitting:
        raise Refusal(
            "“%(name)s” has %(days)d values, which do not fill whole years from %(start)d in any "
            "calendar. Check the first year, and write -999 for every missing day.",
            name=name,
            days=days,
            start=start,
        )
    # Years without a leap day fit the real calendar and that of 365 days alike.
    if stated or len(set(fitting.values())) > 1:
        raise Refusal(
            "“%(name)s” has %(days)d values, which fill whole years from %(start)d only in the "
            "calendar “%(calendars)s”. Check the first year, and state the right calendar.",
            name=name,
            days=days,
            start=start,
            calendars=" / ".join(fitting),
        )
    return next(iter(fitting.items()))


def _span_in(name: str) -> Years | None:
    spans = [Years(int(first), int(last)) for first, last in _SPAN_IN_NAME.findall(name)]
    return next((s for s in reversed(spans) if FIRST_YEAR <= s.first <= s.last <= LAST_YEAR), None)


def _split(member: Member) -> tuple[str, str]:
    return split_name(PurePosixPath(member.source.name).stem)


def _one_set(members: list[Member], part: str) -> list[Member]:
    """A download often packs the reanalysis and several runs, by folder or by prefix."""
    sets: dict[str, list[Member]] = defaultdict(list)
    for member in members:
        sets[member.folder].append(member)
    for folder, files in list(sets.items()):
        if len({_split(file)[1] for file in files}) < len(files):
            for file in sets.pop(folder):
                sets[f"{folder}/{_split(file)[0]}"].append(file)
    wanted = f"/{fold(part).strip('/')}"
    chosen = [name for name in sets if not part or fold(f"/{name}").endswith(wanted)]
    if len(chosen) != 1:
        raise Refusal(
            "Name one of the sets that are here: %(sets)s.",
            sets=excerpt(", ".join(clean(name) for name in sets), 600) or "–",
        )
    files = sets[chosen[0]]
    if len({_split(file)[1] for file in files}) < len(files) or len(files) > MOST_PREDICTORS:
        raise Refusal(
            "A set holds each variable once, and %(most)d at most. Remove the other files.",
            most=MOST_PREDICTORS,
        )
    return files
