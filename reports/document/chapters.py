"""A station's results, arranged as the report's tables and paragraphs need them."""

from dataclasses import replace
from math import ceil, inf
from typing import Any

from django.utils.translation import gettext as _

from analysis.wind.costs import Case, match_of
from analysis.wind.normals import against_normal
from analysis.wind.results import Assessment, Step, TurbineYield
from reports.charts.station import standing_steps
from reports.document.contents import Chapter, Document
from reports.formatting.formats import format_message, number
from reports.sentences import details, economics
from reports.sentences.month import at_station
from reports.station_contents import all_charts, station_sentences, station_tables, turns
from reports.tables import history
from reports.tables.base import Table
from reports.tables.report import month_by_month, rare_speeds

# More rows than these would push a station past three pages. Its page on the site has them all.
MOST_TURBINES = 6
MOST_STEPS = 8
LETTERS_A_LINE, LETTERS_A_HEADING = 120, 50
SPARE_LINES = 11


def station_context(chapter: Chapter, name: str, rank: int, document: Document) -> dict[str, Any]:
    assessment, month = chapter.assessment, document.month
    listed = [*map(format_message, assessment.caveats), *details.silence(assessment, month)]
    charts = all_charts(assessment)
    context = {
        "name": name,
        "rank": rank,
        "anchor": f"station-{rank}",
        "place": chapter.station,
        "assessment": assessment,
        "verdict": assessment.verdict,
        "closed": chapter.closed,
        "has_figures": chapter.has_figures,
        "says": station_sentences(assessment),
        "economics": _economics(assessment),
        "caveats": listed,
        "charts": charts,
    }
    if document.is_brief and month:
        return context | {"month": at_station(month, against_normal(assessment, month))}
    return context | {
        "crowded": _is_crowded(assessment, listed, name),
        "turns": turns(assessment, charts),
        "tables": _tables(assessment),
        "rare_speeds": rare_speeds(name, assessment),
    }


def _economics(assessment: Assessment) -> dict[str, str]:
    best, assumptions = assessment.best_yield, assessment.assumptions
    if not (best and assumptions and (match := match_of(assessment))):
        return {}
    summer = f"{economics.summer(best)} {economics.summer(best, jalali=True)}".strip()
    if not match.is_worth_costing:
        return {"summer": summer}
    return {
        "pays": economics.pays(Case.of(best, assumptions)),
        "summer": summer,
        "site_class": economics.site_class(best),
        "unsuited": economics.unsuited(best),
    }


def _tables(assessment: Assessment) -> dict[str, Table]:
    """Return the site's tables, cut to the rows that a chapter has room for, and its own."""
    chief = replace(assessment, yields=_best_yields(assessment), steps=_chief_steps(assessment))
    tables = station_tables(chief)
    for key, rows in (("turbines", assessment.yields), ("steps", assessment.steps)):
        if key in tables:
            tables[key] = _of(tables[key], len(rows))
    if chief.trend and chief.trend.z is not None:
        tables["trend"] = history.trends(replace(chief, monthly_trends=[]), per_decade=True)
    if assessment.months:
        tables["month_by_month"] = month_by_month(assessment)
    return tables


def _of(table: Table, rows: int) -> Table:
    if len(table.rows) == rows:
        return table
    part = _("the chief %(shown)s of %(all)s") % {
        "shown": number(len(table.rows)),
        "all": number(rows),
    }
    return replace(table, title=f"{table.title} ({part})")


def _is_crowded(assessment: Assessment, listed: list[str], name: str) -> bool:
    """Whether the first page may spill over, so that the second must leave it room."""
    lines = sum(ceil(len(caveat) / LETTERS_A_LINE) for caveat in listed)
    lines += len(assessment.profile.heights) + 3 * bool(assessment.recommended)
    lines += 2 * bool(assessment.base_period)
    return lines + 2 * (len(name) // LETTERS_A_HEADING) > SPARE_LINES


def _best_yields(assessment: Assessment) -> list[TurbineYield]:
    best = sorted(assessment.yields, key=lambda one: (not one.best, one.cost_p50 or inf))
    return [each for each in assessment.yields if each in best[:MOST_TURBINES]]


def _chief_steps(assessment: Assessment) -> list[Step]:
    standing = standing_steps(assessment)
    chief = sorted(
        assessment.steps, key=lambda step: (step not in standing, -abs((step.ratio or 1) - 1))
    )[:MOST_STEPS]
    return [step for step in assessment.steps if step in chief]
