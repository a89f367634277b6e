"""Every sentence, table and chart of a station. Pages and reports choose from these."""

from collections.abc import Mapping
from typing import TypeVar

from analysis.wind.results import Assessment
from reports.charts.masts import mast_charts
from reports.charts.screen import screen_charts
from reports.charts.station import Captioned, station_charts, turn_keys
from reports.sentences import caveats, details, economics
from reports.sentences import station as sentences
from reports.sentences.masts import mast_sentences
from reports.tables import columns, distribution, history, masts, resource
from reports.tables.base import Table

T = TypeVar("T")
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
    sentences.turbine,
    sentences.steps,
    sentences.extremes,
    economics.best_match,
    details.speeds,
    details.uncertainty,
    details.checks,
    details.air,
    sentences.record,
)


def station_sentences(assessment: Assessment) -> dict[str, str]:
    """Return every sentence by its function's name. One that does not apply is empty."""
    return {say.__name__: say(assessment) for say in SENTENCES} | mast_sentences(assessment)


def station_tables(assessment: Assessment) -> dict[str, Table]:
    """Return every table that has rows, by the key that names each in its address and its file."""
    note = sentences.weibull(assessment)
    return {
        key: columns.with_weibull_note(table, note)
        for topic in (resource, distribution, history, masts)
        for key, table in topic.tables(assessment)
        if table.rows
    }


def all_charts(assessment: Assessment) -> dict[str, Captioned]:
    """Return every chart by its key. None is drawn until it is shown."""
    return station_charts(assessment) | screen_charts(assessment) | mast_charts(assessment)


def turns(assessment: Assessment, charts: Mapping[str, T]) -> list[tuple[str, list[T]]]:
    """Each turn of the vane in words, with its roses before and after from among the charts."""
    return [
        (
            caveats.turn(step, assessment.verdict),
            [charts[key] for key in turn_keys(step) if key in charts],
        )
        for step in assessment.direction_steps
    ]
