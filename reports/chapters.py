"""A station's results, arranged as the report's tables and paragraphs need them."""

from collections.abc import Mapping
from datetime import date
from itertools import zip_longest
from math import ceil
from typing import Any, TypeVar

from analysis.wind.results import Assessment, RareSpeeds, Step, TurbineYield
from reports.charts.screen import screen_charts
from reports.charts.station import standing_steps, station_charts, turn_keys
from reports.document import Chapter
from reports.formats import said
from reports.sentences import details, doubts
from reports.sentences import station as sentences

T = TypeVar("T")

# More rows than these would push a station past three pages. Its page on the site has them all.
MOST_TURBINES = 8
MOST_STEPS = 8
LETTERS_A_LINE, LETTERS_A_HEADING = 120, 50
SPARE_LINES = 11
SENTENCES = (
    sentences.verdict,
    sentences.feasibility,
    sentences.certainty,
    sentences.latest_period,
    sentences.weibull,
    sentences.beside_recommended,
    sentences.season,
    sentences.directions,
    sentences.trend,
    sentences.turbine,
    details.speeds,
    details.uncertainty,
    details.checks,
    details.air,
    sentences.record,
)


def station_context(chapter: Chapter, name: str, rank: int, month: date | None) -> dict[str, Any]:
    assessment = chapter.assessment
    rose = assessment.description.rose
    caveats = [*map(said, assessment.caveats), *details.silence(assessment, month)]
    charts = screen_charts(assessment) | station_charts(assessment)
    return {
        "name": name,
        "rank": rank,
        "anchor": f"station-{rank}",
        "place": chapter.station,
        "assessment": assessment,
        "verdict": assessment.verdict,
        "has_figures": chapter.has_figures,
        "says": {sentence.__name__: sentence(assessment) for sentence in SENTENCES},
        "caveats": caveats,
        "crowded": _is_crowded(assessment, caveats, name),
        "charts": charts,
        "turns": turns(assessment, charts),
        "prevailing": rose.prevailing if rose and any(rose.shares) else None,
        "periods": _periods(assessment),
        "yields": _best_yields(assessment),
        "steps": _chief_steps(assessment),
        "rare_speeds": _rare_speeds(assessment),
        "years": {year.key: year for year in assessment.years},
    }


def turns(assessment: Assessment, charts: Mapping[str, T]) -> list[tuple[str, list[T]]]:
    """Each turn of the vane in words, with its roses before and after from among the charts."""
    return [
        (doubts.turn(step), [charts[key] for key in turn_keys(step) if key in charts])
        for step in assessment.direction_steps
    ]


def _is_crowded(assessment: Assessment, caveats: list[str], name: str) -> bool:
    """Whether the first page may spill over, so that the second must leave it room."""
    lines = sum(ceil(len(caveat) / LETTERS_A_LINE) for caveat in caveats)
    lines += len(assessment.profile.heights) + 3 * bool(assessment.recommended)
    lines += 2 * bool(assessment.verdict and assessment.verdict.latest_period)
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
    best = sorted(assessment.yields, key=lambda each: (not each.best, -each.capacity_factor))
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
