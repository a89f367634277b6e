"""A document as one self-contained HTML page, which is also what the PDF is made from."""

import shlex
from collections.abc import Iterable
from datetime import date
from functools import cache
from pathlib import Path
from typing import Any

from django.conf import settings
from django.template.loader import render_to_string
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from analysis.months import written
from analysis.wind.costs import match_of
from analysis.wind.profiles import METHOD_VERSION, RECOMMENDED
from analysis.wind.results import Assessment
from reports import scope
from reports.charts.base import data_uri, font_file
from reports.charts.comparison import ranking
from reports.charts.station import Captioned
from reports.comparing.order import by_distinct_name
from reports.document import answer, changes, national
from reports.document.chapters import station_context
from reports.document.contents import Chapter, Document
from reports.document.logos import logo_uri
from reports.document.month import MonthNews
from reports.formatting import labels
from reports.formatting.formats import plain
from reports.inspections import inspections
from reports.sentences import province as province_sentences
from reports.sentences.economics import basis
from reports.sentences.station import class_bands
from reports.studies import all_studies
from reports.tables import economics
from reports.tables import report as tables
from reports.tables.base import Cell, in_pages, in_parts
from reports.tables.comparison import closed_table, power_by_month
from windsite.core.version import __version__

IN_TITLE = 3
PROVINCE_MAP, COUNTRY_MAP = 80, 150  # mm
IN_RANKING_CHART = 12
ROWS_A_PAGE = 40

Context = dict[str, Any]


def to_html(document: Document, language: str) -> str:
    """Render a document. The same document always gives the same text."""
    with translation.override(language):
        named = by_distinct_name(document.ranked)
        context = _frame(document, named)
        if document.national:
            own = {"stations": list(named), "map": answer.map_of(document, named, COUNTRY_MAP)}
            studies = [part for study in all_studies() if (part := study.report_country())]
            context |= own | national.context(document, named) | {"study_sections": studies}
            return render_to_string("report/national.html", context)
        stations = [
            station_context(chapter, name, rank, document)
            for rank, (name, chapter) in enumerate(named.items(), 1)
        ]
        ranked = [each for each in stations if not each["closed"]]
        closed = [
            (name, one.assessment.last, one.assessment.verdict)
            for name, one in named.items()
            if one.closed
        ]
        links = [(_link(each), each["assessment"]) for each in ranked]
        context |= {
            "stations": stations,
            "closed": in_pages(closed_table(closed, document.profile), ROWS_A_PAGE),
            "ranking": tables.ranking(links, document.profile),
            "map": answer.map_of(document, named, PROVINCE_MAP),
            "published": document.profile.key != RECOMMENDED.key,
            "cost_basis": basis(document.assumptions),
            "profile_settings": tables.profile_settings(document.profile),
            "command": _command(document, language),
        }
        if document.is_brief:
            return render_to_string("report/monthly.html", context)
        context |= _full_assessment(document, stations) | _studies(document, named)
        return render_to_string("report/report.html", context)


def single_html(template: str, title: str, subject: str, context: Context) -> str:
    """Render a document of one study, in the active language. `template` extends single.html."""
    frame = {"title": title, "subject": subject, "version": __version__, "today": timezone.now()}
    return render_to_string(
        template, frame | {"synthetic": settings.WINDSITE_DEMO} | _assets() | context
    )


def _frame(document: Document, named: dict[str, Chapter]) -> Context:
    """What every report has."""
    news = MonthNews(document, named, document.month) if document.month else None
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
        "news": news,
        **answer.paragraphs(document, named, brief=True),
        **answer.advice(document, named, _to_inspect(document, named)),
        **_changes(document, named),
    }


def summary(document: Document, language: str) -> str:
    """Return the answer, the month and what to do next as plain text, for an e-mail."""
    with translation.override(language):
        named = by_distinct_name(document.ranked)
        said = answer.paragraphs(document, named, brief=False)
        headline, *paragraphs = said["answer"]
        if said["supported"]:
            beside = _(
                "These figures follow the profile “%(name)s”. Under the recommended profile, the "
                "same records give this answer:"
            ) % {"name": labels.profile(document.profile.key)}
            paragraphs += [f"{beside} {said['supported'][0]}", *said["supported"][1:]]
        paragraphs += said["of_studies"]
        if document.month and named:
            news = MonthNews(document, named, document.month)
            paragraphs += [news.summary, *news.records[:IN_TITLE]]
            paragraphs += [text for _title, texts in news.of_studies for text in texts]
        steps = answer.advice(document, named, _to_inspect(document, named))["next_steps"]
        return "\n\n".join([headline, *paragraphs, *(f"- {step}" for step in steps)])


def _to_inspect(document: Document, named: dict[str, Chapter]) -> list[str]:
    return [
        name
        for name, one in named.items()
        if not one.closed and inspections(one.assessment, one.divergence, document.month)
    ]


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


def _changes(document: Document, named: dict[str, Chapter]) -> Context:
    figures = changes.figures_of(document.chapters)
    names = {chapter.code: name for name, chapter in named.items()}
    earlier = {"since_issue": document.last_issue, "since_revision": document.replaces}
    return {
        key: changes.differences(report.figures, figures, names)
        for key, report in earlier.items()
        if report
    }


def _studies(document: Document, named: dict[str, Chapter]) -> Context:
    """Return each study's chapter and its part of the comparison, where it has any."""
    stored = {name: (each.station, each.assessment) for name, each in named.items() if each.station}
    ranked = [pair for name, pair in stored.items() if not named[name].closed]
    chapters, comparisons = [], []
    for study in all_studies():
        parts = [(name, study.report_station(*pair)) for name, pair in stored.items()]
        parts = [(name, part) for name, part in parts if part.strip()]
        whole = study.report_chapter(document.province) if document.province else ""
        if parts or whole:
            chapters.append((study, whole, parts))
        if ranked and (comparison := study.report_province(ranked)):
            comparisons.append(comparison)
    return {"study_chapters": chapters, "study_comparisons": comparisons}


def _full_assessment(document: Document, stations: list[Context]) -> Context:
    """Return what the further chapters and the appendices show, with tables split into pages."""

    def named(chosen: Iterable[Context]) -> list[tuple[str, Assessment]]:
        return [(each["name"], each["assessment"]) for each in chosen]

    judged = [each for each in stations if each["verdict"]]
    compared = named(each for each in judged if not each["closed"])
    with_years = named(
        each for each in stations if each["has_figures"] and each["assessment"].years
    )
    with_months = [(Cell(name), one) for name, one in compared if one.months]
    verdicts = [(name, one.verdict) for name, one in compared[:IN_RANKING_CHART] if one.verdict]
    title = _("Power density, with its 90 per cent range")
    costs = economics.matches({Cell(name): match_of(one) for name, one in compared})
    return {
        "compared": compared,
        "judged": judged,
        "ranking_chart": Captioned(ranking(verdicts, document.profile), title)
        if verdicts
        else None,
        "costs": in_pages(costs, ROWS_A_PAGE),
        "assumed": document.assumptions and economics.assumption_tables(document.assumptions),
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
        "with_masts": [
            each for each in stations if each["assessment"].mast or each["assessment"].long_term
        ],
        "with_turns": [each for each in stations if each["turns"]],
        "with_years": with_years,
        "year_by_year": [
            in_pages(tables.year_by_year(part), 50) for part in in_parts(with_years, 4)
        ],
        "data_used": in_pages(tables.data_used(named(stations)), ROWS_A_PAGE),
    }


def _link(station: Context) -> Cell:
    rank = f"{plain(station['rank'])}. " if station["verdict"] else ""
    return Cell(rank + station["name"], f"#{station['anchor']}")


def _command(document: Document, language: str) -> str:
    if not (document.province and document.period):
        return ""
    options = (
        document.study.options
        if document.study
        else ["--month", written(document.month or date.min)]
    )
    options += ["--full"] * document.full
    options += ["--profile", document.profile.key]
    options += ["--lang", language, "--out", "out"]
    return shlex.join(["windsite", "report", document.province.name, *options])
