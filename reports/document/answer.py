"""The first part of every report: the answer, its large figures, its map and what to do next."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from analysis.wind.costs import Match, match_of
from analysis.wind.profiles import RECOMMENDED, Profile
from analysis.wind.results import Verdict
from reports.charts.base import data_uri
from reports.charts.map import SIZE, Marker, station_map
from reports.document.contents import Chapter, Document
from reports.formatting import formats, labels, money
from reports.sentences import province as sentences
from reports.studies import all_studies, study_answers
from stations import outlines

USUAL_MAP = 90  # mm, at which a map has its own size


def paragraphs(document: Document, named: dict[str, Chapter], brief: bool) -> dict[str, list[str]]:
    """Return the answer, and under a published profile the start of the recommended one's."""
    verdicts = {name: chapter.assessment.verdict for name, chapter in named.items()}
    matches = {name: match_of(chapter.assessment) for name, chapter in named.items()}
    supported = {name: chapter.assessment.recommended for name, chapter in named.items()}
    ours = {name: match_of(each.assessment, recommended=True) for name, each in named.items()}
    closed = {
        name: last for name, one in named.items() if one.closed and (last := one.assessment.last)
    }
    far = _far_share(document, named)
    return {
        "answer": sentences.answer(verdicts, document.profile, matches, closed, far, brief),
        "of_studies": study_answers(document.province),
        "supported": sentences.answer(supported, RECOMMENDED, ours, closed)[:2]
        if any(supported.values())
        else [],
    }


def advice(document: Document, named: dict[str, Chapter], to_inspect: list[str]) -> dict[str, Any]:
    """Return the leading station's large figures, and what to do next."""
    reporting = {name: one.assessment for name, one in named.items() if not one.closed}
    judged = {name: one.verdict for name, one in reporting.items() if one.verdict}
    matches = {name: match_of(one) for name, one in reporting.items()}
    # What to do follows the recommended profile, since a published one may overstate the wind.
    sound = matches | {
        name: match_of(one, recommended=True) for name, one in reporting.items() if one.recommended
    }
    month = document.month
    silent = [
        name
        for name, one in reporting.items()
        if month
        and one.source == "readings"
        and not one.mast
        and one.last
        and one.last.date() < month
    ]
    assumed = [name for name, one in reporting.items() if one.height_assumed]
    masts = [name for name, one in reporting.items() if one.mast]
    best = next(iter(sentences.leading(judged, matches)), None)
    province = document.province
    of_studies = [step for one in all_studies() if province for step in one.next_steps(province)]
    lists = to_inspect, silent, assumed, masts, of_studies
    return {
        "best": best,
        "best_is_provisional": best and judged[best].provisional,
        "large_figures": _large_figures(judged[best], matches[best], document.profile)
        if best
        else [],
        "next_steps": sentences.next_steps(judged, sound, *lists),
    }


def _large_figures(
    verdict: Verdict, match: Match | None, profile: Profile
) -> list[tuple[str, str]]:
    height = {"height": formats.plain(verdict.height)}
    figures = [
        (
            str(labels.CLASSES[verdict.resource_class]).capitalize(),
            _("class at %(height)s m") % height,
        ),
        (formats.power(verdict.power_density, profile), _("power density, W/m²")),
        (formats.hours(verdict.operating_hours, profile), _("feasibility hours a year")),
    ]
    if match:
        figures.append((formats.capacity_factor(match.capacity_factor), _("net capacity factor")))
    if match and match.is_worth_costing:
        text = _("%(currency)s a MWh, indicative") if match.indicative else _("%(currency)s a MWh")
        figures.append(
            (money.amount(match.cost_p50), text % {"currency": money.currency(match.currency)})
        )
    return figures


def class_marker(name: str, chapter: Chapter) -> Marker:
    verdict = chapter.assessment.verdict
    return Marker(name, None, None, verdict.resource_class if verdict else None)


def map_of(
    document: Document,
    named: dict[str, Chapter],
    side: int,
    marker: Callable[[str, Chapter], Marker] = class_marker,
) -> str:
    """Return the URI of a map. Its lettering has one size, whatever its side in mm."""
    markers = [
        replace(marker(name, one), latitude=one.station.latitude, longitude=one.station.longitude)
        for name, one in named.items()
        if one.station
    ]
    focus = document.province.boundary if document.province else None
    size, alone = SIZE * side // USUAL_MAP, not document.national
    drawing = station_map(markers, document.outlines, focus, size, one_province=alone)
    return drawing and data_uri(drawing.encode(), "image/svg+xml")


def _far_share(document: Document, named: dict[str, Chapter]) -> float | None:
    judged = (one.station for one in named.values() if one.assessment.verdict)
    points = np.array([one.position[::-1] for one in judged if one and one.position])
    if not (document.province and len(points)):
        return None
    outline = outlines.of_province(document.province.name, document.province.boundary, [*points])
    return outlines.share_beyond(outline, points, sentences.FAR_KM)
