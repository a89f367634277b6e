"""The stations to inspect, each with its reason and a small chart, for pages and reports."""

import json
import time
from dataclasses import asdict, dataclass
from datetime import date

from django.db.models import Count, Max
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from analysis.closed import closed_stations
from analysis.models import Result
from analysis.recompute import stale_stations
from analysis.results import assessment_for
from analysis.stored.inspection import diverging_now
from analysis.wind.inspection import AVERAGED_MONTHS, Divergence
from analysis.wind.results import Assessment
from reports.charts.month import small_bars
from reports.formatting import labels
from reports.models import Office
from reports.sentences import month as sentences
from stations.models import Station
from windsite.core.cache import get_or_compute

CACHE_SECONDS, REFRESH_SECONDS = 24 * 3600, 120


@dataclass(frozen=True)
class Inspection:
    reason: str
    chart: str  # a data URI
    caption: str


def inspections(
    assessment: Assessment | None, divergence: Divergence | None, month: date | None
) -> list[Inspection]:
    """Return the reasons to inspect a station: it has left its neighbours, or has fallen."""
    reasons = []
    if divergence and month:
        caption = _("Against its neighbours, in each of the last 24 months")
        chart = small_bars(divergence.by_month, AVERAGED_MONTHS)
        reasons.append(Inspection(sentences.diverged(divergence, month), chart, caption))
    verdict = assessment and (assessment.recommended or assessment.verdict)
    if assessment and verdict and (base := verdict.base_period) and base.better_years:
        means = dict(assessment.trend.series if assessment.trend else [])
        years = range(min(means, default=0), max(means, default=0) + 1)
        chart = small_bars([means.get(year) for year in years], years[-1] + 1 - int(base.first[:4]))
        caption = _("Annual mean speed, %(years)s") % {"years": labels.years(years[0], years[-1])}
        reason = sentences.fell(base.better_years, verdict.power_density)
        reasons.append(Inspection(reason, chart, caption))
    return reasons


def current_inspections() -> dict[int, list[Inspection]]:
    """Return the reasons of each station that still reports, by id, from the stored results."""
    jalali = Office.current().is_jalali
    results: object = Result.objects.aggregate(Max("computed_at"), Count("pk"))
    if stale_stations().exists():  # each recomputed station would otherwise make every page wait
        results = time.time() // REFRESH_SECONDS
    state = results, jalali, get_language()
    stored = get_or_compute("inspections", state, lambda: _current(jalali), CACHE_SECONDS)
    return {int(pk): [Inspection(**one) for one in own] for pk, own in json.loads(stored).items()}


def _current(jalali: bool) -> bytes:
    month, diverging = diverging_now(jalali)
    verdicts = Result.objects.values_list(
        "station", "verdict__base_period__better_years", "recommended__base_period__better_years"
    )
    fallen = {pk for pk, *better in verdicts if any(better)}
    listed = Station.objects.filter(pk__in=(fallen | set(diverging)) - set(closed_stations()))
    reasons = {
        one.pk: inspections(
            assessment_for(one) if one.pk in fallen else None, diverging.get(one.pk), month
        )
        for one in listed
    }
    return json.dumps({pk: list(map(asdict, own)) for pk, own in reasons.items()}).encode()
