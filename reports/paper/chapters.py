"""A station's results, arranged as the report's tables and paragraphs need them."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from itertools import zip_longest
from math import ceil, inf
from typing import Any, TypeVar

from django.utils.translation import gettext as _

from analysis.wind.costs import Case, match_of
from analysis.wind.results import Assessment, RareSpeeds, Step, TurbineYield
from reports.charts.masts import mast_charts
from reports.charts.screen import screen_charts
from reports.charts.station import standing_steps, station_charts, turn_keys
from reports.paper.document import Chapter
from reports.sentences import caveats, details, economics
from reports.sentences import station as sentences
from reports.sentences.masts import mast_sentences
from reports.tables import distribution, history, masts, resource
from reports.tables.base import Table
from reports.tables.columns import with_weibull_note
from reports.wording.formats import format_message, number

T = TypeVar("T")

# More rows than these would push a station past three pages. Its page on the site has them all.
MOST_TURBINES = 6
MOST_STEPS = 8
LETTERS_A_LINE, LETTERS_A_HEADING = 120, 50
SPARE_LINES = 11
SENTENCES = (
    sentences.verdict,
    sentences.feasibility,
    sentences.certainty,
    sentences.advice,
    sentences.base_period,
    sentences.screening,
    sentences.weibull,
    sentences.beside_recommended,
    sentences.season,
    sentences.directions,
    sentences.trend,
    economics.best_match,
    details.speeds,
    details.uncertainty,
    details.checks,
    details.air,
    sentences.record,
)


def station_context(chapter: Chapter, name: str, rank: int, month: date | None) -> dict[str, Any]:
    assessment = chapter.assessment
    rose = assessment.description.rose
    listed = [*map(format_message, assessment.caveats), *details.silence(assessment, month)]
    charts = screen_charts(assessment) | station_charts(assessment) | mast_charts(assessment)
    return {
        "name": name,
        "rank": rank,
        "anchor": f"station-{rank}",
        "place": chapter.station,
        "assessment": assessment,
        "verdict": assessment.verdict,
        "closed": chapter.closed,
        "has_figures": chapter.has_figures,
        "says": {sentence.__name__: sentence(assessment) for sentence in SENTENCES}
        | mast_sentences(assessment),
        "economics": _economics(assessment),
        "caveats": listed,
        "crowded": _is_crowded(assessment, listed, name),
        "charts": charts,
        "turns": turns(assessment, charts),
        "prevailing": rose.prevailing if rose and any(rose.shares) else None,
        "periods": _periods(assessment),
        "tables": _tables(assessment),
        "rare_speeds": _rare_speeds(assessment),
        "years": {year.key: year for year in assessment.years},
    }


def turns(assessment: Assessment, charts: Mapping[str, T]) -> list[tuple[str, list[T]]]:
    """Each turn of the vane in words, with its roses before and after from among the charts."""
    return [
        (
            caveats.turn(step, assessment.verdict),
            [charts[key] for key in turn_keys(step) if key in charts],
        )
        for step in assessment.direction_steps
    ]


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
    """The site's own, cut to the rows that a chapter has room for."""
    chief = replace(assessment, yields=_best_yields(assessment), steps=_chief_steps(assessment))
    tables = {
        "heights": with_weibull_note(resource.heights(chief), sentences.weibull(chief)),
        "estimators": distribution.estimators(chief),
        "turbines": _of(resource.turbines(chief), len(assessment.yields)),
        "steps": _of(history.steps(chief), len(assessment.steps)),
        "return_speeds": history.return_speeds(chief),
        **dict(distribution.other_sectors(assessment)),
        **dict(masts.tables(assessment)),
    }
    if sentences.weibull(chief):
        tables["estimators"] = with_weibull_note(tables["estimators"])
    if chief.trend and chief.trend.z is not None:
        tables["trend"] = history.trends(replace(chief, monthly_trends=[]), per_decade=True)
    return {key: table for key, table in tables.items() if table.rows}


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


def _periods(assessment: Assessment) -> list[tuple[Any, ...]]:
    """Months, seasons and the whole, each with its variation between years and its trend."""
    variation = assessment.description.monthly_variation
    return [
        *zip_longest(assessment.months, variation, assessment.monthly_trends),
        *((season, None, None) for season in assessment.seasons),
        (assessment.whole, None, assessment.trend),
    ]


def _best_yields(assessment: Assessment) -> list[TurbineYield]:
    best = sorted(assessment.yields, key=lambda one: (not one.best, one.cost_p50 or inf))
    return [each for each in assessment.yields if each in best[:MOST_TURBINES]]


def _chief_steps(assessment: Assessment) -> list[Step]:
    standing = standing_steps(assessment)
    chief = sorted(
        assessment.steps, key=lambda step: (step not in standing, -abs((step.ratio or 1) - 1))
    )[:MOST_STEPS]
    return [step for step in assessment.steps if step in chief]


def _rare_speeds(assessment: Assessment) -> list[dict[str, RareSpeeds]]:
    """For each height, by period."""
    heights: dict[float, dict[str, RareSpeeds]] = {}
    for each in assessment.extremes.rare_speeds:
        heights.setdefault(each.height, {})[each.period] = each
    return list(heights.values())
