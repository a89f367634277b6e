"""A document as one self-contained HTML page, which is also what the PDF is made from."""

import shlex
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

from django.conf import settings
from django.template.loader import render_to_string
from django.utils import translation
from django.utils.translation import gettext as _

from analysis.wind.costs import match_of
from analysis.wind.profiles import METHOD_VERSION, RECOMMENDED, Profile
from analysis.wind.results import Assessment
from reports import months, scope
from reports.charts.base import data_uri, font_file
from reports.charts.comparison import ranking
from reports.charts.map import SIZE, Marker, station_map
from reports.charts.station import Captioned
from reports.comparing import normals
from reports.comparing.order import by_distinct_name
from reports.document import changes, national
from reports.document.chapters import station_context
from reports.document.contents import Chapter, Document
from reports.document.logos import logo_uri
from reports.document.page_fit import LARGEST_MAP, PageFit
from reports.formatting import labels
from reports.formatting.formats import plain
from reports.sentences import province as month_sentences
from reports.sentences import province as province_sentences
from reports.sentences.economics import basis
from reports.sentences.station import class_bands
from reports.studies import all_studies
from reports.tables import economics
from reports.tables import report as tables
from reports.tables.base import Cell, in_pages, in_parts
from reports.tables.comparison import closed_table, power_by_month
from windsite.core.version import __version__

ON_ANSWER_PAGE = 8  # stations
IN_TITLE = 3
COUNTRY_MAP = 150  # mm
ROWS_A_PAGE = 40
FIXED_WORDS = 120  # letters that the template adds to the warning of a published profile

Context = dict[str, Any]


def to_html(document: Document, language: str) -> str:
    """The same document always gives the same text."""
    with translation.override(language):
        named = by_distinct_name(document.ranked)
        if document.national:
            return render_to_string("report/national.html", _national(document, named))
        stations = [
            station_context(chapter, name, rank, document.month)
            for rank, (name, chapter) in enumerate(named.items(), 1)
        ]
        ranked = [each for each in stations if not each["closed"]]
        compared = [each for each in ranked if each["verdict"]]
        closed = [
            (each["name"], each["assessment"].last, each["verdict"])
            for each in stations
            if each["closed"]
        ]
        context = {
            **_frame(document, named),
            "stations": stations,
            "ranked": ranked,
            "compared": compared,
            "closed": [
                closed_table(part, document.profile) for part in in_parts(closed, ROWS_A_PAGE)
            ],
            "judged": [each for each in stations if each["verdict"]],
            **_tables(stations, document.profile),
            "with_masts": [
                each for each in stations if each["assessment"].mast or each["assessment"].long_term
            ],
            "with_turns": [each for each in stations if each["turns"]],
            "leading": ranked[:ON_ANSWER_PAGE],
            "published": document.profile.key != RECOMMENDED.key,
            "ranking": _ranking(document, compared),
            **_costs(document, compared),
            **_studies(named),
            "command": _command(document, language),
        }
        room = _room(context)
        context |= {"room": room, "map": _map(document, named, room.map_side)}
        return render_to_string("report/report.html", context)


def _frame(document: Document, named: dict[str, Chapter]) -> Context:
    """What every report has."""
    ends = (each.assessment.last for each in named.values())
    return {
        "document": document,
        "profile": document.profile,
        "subject": _subject(document, list(named)),
        "last_reading": max(filter(None, ends), default=None),
        "class_bands": class_bands(document.profile),
        "synthetic": settings.WINDSITE_DEMO,
        "version": __version__,
        "method_version": METHOD_VERSION,
        "logo": logo_uri(document.office),
        **_assets(),
        **_answer_sentences(named, document.profile),
        **_month(document, named),
        **_changes(document, named),
    }


def _national(document: Document, named: dict[str, Chapter]) -> Context:
    own = {"stations": list(named), "map": _map(document, named, COUNTRY_MAP)}
    return _frame(document, named) | own | national.context(document, named)


def summary(document: Document, language: str) -> str:
    """The answer as plain text."""
    with translation.override(language):
        answers = _answer_sentences(by_distinct_name(document.ranked), document.profile)
        paragraphs = [" ".join(answers["answer"])]
        if answers["supported"]:
            beside = _(
                "These figures follow the profile “%(name)s”. Under the recommended profile, the "
                "same records give this answer:"
            ) % {"name": labels.profile(document.profile.key)}
            paragraphs.append(f"{beside} {' '.join(answers['supported'])}")
        return "\n\n".join(paragraphs)


def _subject(document: Document, names: list[str]) -> str:
    if document.province or document.national:
        return scope.name_of(document.province)
    return province_sentences.some_of(names, IN_TITLE)


@cache
def _assets() -> Context:
    fonts = {
        weight: data_uri(font_file(f"Vazirmatn-{name}.woff2").read_bytes(), "font/woff2")
        for weight, name in (("normal", "Regular"), ("bold", "Bold"))
    }
    folder = Path(settings.PACKAGE_DIR) / "static" / "windsite"
    return {
        "fonts": fonts,
        "stylesheet": (folder / "report.css").read_text(encoding="utf-8"),
        "screen_stylesheet": (folder / "report-screen.css").read_text(encoding="utf-8"),
    }


def _answer_sentences(named: dict[str, Chapter], profile: Profile) -> dict[str, list[str]]:
    verdicts = {name: chapter.assessment.verdict for name, chapter in named.items()}
    matches = {name: match_of(chapter.assessment) for name, chapter in named.items()}
    supported = {name: chapter.assessment.recommended for name, chapter in named.items()}
    ours = {name: match_of(each.assessment, recommended=True) for name, each in named.items()}
    lasts = {name: chapter.assessment.last for name, chapter in named.items() if chapter.closed}
    closed = {name: last for name, last in lasts.items() if last}
    beside = province_sentences.answer(supported, RECOMMENDED, ours, closed)
    return {
        "answer": province_sentences.answer(verdicts, profile, matches, closed),
        "supported": beside[:2] if any(supported.values()) else [],
    }


def _costs(document: Document, judged: list[Context]) -> Context:
    if (assumptions := document.assumptions) is None:
        return {}
    note = basis(assumptions)
    matches = [(Cell(each["name"]), match_of(each["assessment"])) for each in judged]
    parts = in_parts(matches, ROWS_A_PAGE) if len(matches) > ON_ANSWER_PAGE else []
    return {
        "leading_costs": economics.matches(dict(matches[:ON_ANSWER_PAGE]), note),
        "all_costs": [economics.matches(dict(part), note) for part in parts],
        "assumed": economics.assumption_tables(assumptions),
    }


def _ranking(document: Document, judged: list[Context]) -> Captioned | None:
    verdicts = [(each["name"], each["verdict"]) for each in judged[:ON_ANSWER_PAGE]]
    title = _("Power density, with its 90 per cent range")
    return Captioned(ranking(verdicts, document.profile), title) if verdicts else None


def _room(context: Context) -> PageFit:
    warning = " ".join(context["supported"])
    briefs = [context.get("month_summary", ""), "".join(context.get("since_issue", [])[:1])]
    leading = context["leading"]
    return PageFit.beside(
        context["answer"],
        warning and warning + "_" * FIXED_WORDS,
        [briefs[0], briefs[1] + "_" * (FIXED_WORDS // 2)] if context["document"].month else [],
        len(leading),
        sum(bool(each["verdict"]) for each in leading),
    )


def _map(document: Document, named: dict[str, Chapter], side: int) -> str:
    """Its lettering is the same size whatever its side, in mm."""
    markers = [
        Marker(
            name, station.latitude, station.longitude, verdict.resource_class if verdict else None
        )
        for name, chapter in named.items()
        for station, verdict in [(chapter.station, chapter.assessment.verdict)]
        if station
    ]
    focus = document.province.boundary if document.province else None
    size, alone = SIZE * side // LARGEST_MAP, not document.national
    drawing = station_map(markers, document.outlines, focus, True, size, one_province=alone)
    return drawing and data_uri(drawing.encode(), "image/svg+xml")


def _month(document: Document, named: dict[str, Chapter]) -> Context:
    if not (month := document.month):
        return {}
    compared = {
        name: normals.against_normal(each.assessment, month)
        for name, each in named.items()
        if not each.closed
    }
    return {
        "month_is_open": document.issued_at.date() <= months.last_day(month),
        "normals": in_pages(tables.month_against_normal([*compared.items()], month), ROWS_A_PAGE),
        "month_summary": month_sentences.summary(month, compared),
    }


def _changes(document: Document, named: dict[str, Chapter]) -> Context:
    figures = changes.figures_of(document.chapters)
    names = {chapter.code: name for name, chapter in named.items()}
    earlier = {"since_issue": document.last_issue, "since_revision": document.replaces}
    return {
        key: changes.differences(report.figures, figures, names)
        for key, report in earlier.items()
        if report
    }


def _studies(named: dict[str, Chapter]) -> Context:
    """Return each study's chapter and its part of the comparison, where it has any."""
    stored = {name: (each.station, each.assessment) for name, each in named.items() if each.station}
    ranked = [pair for name, pair in stored.items() if not named[name].closed]
    chapters, comparisons = [], []
    for study in all_studies():
        parts = [(name, study.report_station(*pair)) for name, pair in stored.items()]
        if parts := [(name, part) for name, part in parts if part.strip()]:
            chapters.append((study, parts))
        if ranked and (comparison := study.report_province(ranked)):
            comparisons.append(comparison)
    return {"study_chapters": chapters, "study_comparisons": comparisons}


def _tables(stations: list[Context], profile: Profile) -> Context:
    """Return the tables of several stations, each split into as many as its pages need."""

    def named(chosen: Iterable[Context]) -> list[tuple[str, Assessment]]:
        return [(each["name"], each["assessment"]) for each in chosen]

    ranked = [each for each in stations if not each["closed"]]
    compared = named(each for each in ranked if each["verdict"])
    links = [(_link(each), each["assessment"]) for each in ranked]
    with_years = named(
        each for each in stations if each["has_figures"] and each["assessment"].years
    )
    with_months = [(Cell(name), one) for name, one in compared if one.months]
    return {
        "leading_ranking": tables.ranking(links[:ON_ANSWER_PAGE], profile),
        "whole_ranking": in_pages(tables.ranking(links, profile), 36)
        if links[ON_ANSWER_PAGE:]
        else [],
        "power_by_height": [
            tables.power_by_height(part) for part in in_parts(compared, ROWS_A_PAGE)
        ],
        "trends_cross_step": any(tables.crosses_step(one.trend) for _name, one in compared),
        "power_by_month": [
            power_by_month(dict(part)) for part in in_parts(with_months, ROWS_A_PAGE)
        ],
        "capacity_factors": [
            page
            for group in in_parts(compared, 8)
            for page in in_pages(tables.capacity_factors(group), ROWS_A_PAGE)
        ],
        "with_years": with_years,
        "year_by_year": [
            in_pages(tables.year_by_year(part), 50) for part in in_parts(with_years, 4)
        ],
        "profile_settings": tables.profile_settings(profile),
        "data_used": in_pages(tables.data_used(named(stations)), ROWS_A_PAGE),
    }


def _link(station: Context) -> Cell:
    rank = f"{plain(station['rank'])}. " if station["verdict"] else ""
    return Cell(rank + station["name"], f"#{station['anchor']}")


def _command(document: Document, language: str) -> str:
    if not (document.province and document.period):
        return ""
    options = document.study.options if document.study else ["--month", f"{document.month:%Y-%m}"]
    options += ["--profile", document.profile.key]
    options += ["--lang", language, "--out", "out"]
    return shlex.join(["windsite", "report", document.province.name, *options])
