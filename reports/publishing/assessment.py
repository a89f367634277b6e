"""Gathering the assessments that a report is made from."""

import logging
from collections.abc import Callable
from dataclasses import replace
from datetime import date

from django.db import Error as DatabaseError
from django.db.models import QuerySet
from django.utils import timezone

from analysis.closed import is_closed, last_reading, open_since
from analysis.models.costs import assumptions_for
from analysis.models.steps import BasePeriod, Step, waiting
from analysis.months import last_day
from analysis.recompute import recompute_now
from analysis.results import assessment_for
from analysis.stored.inspection import diverging_at
from analysis.wind.costs import with_costs
from analysis.wind.profiles import RECOMMENDED, Profile
from analysis.wind.results import Assessment
from reports.comparing.country import in_brief
from reports.document.contents import Chapter, Document
from reports.document.pdf import require_pango, to_pdf
from reports.document.rendering import to_html
from reports.scope import StudyPeriod
from stations.models import Province, Station
from windsite.core import jobs
from windsite.core.messages import message

logger = logging.getLogger(__name__)
Assess = Callable[[Station], Assessment]


def standalone_pdf(assessments: dict[str, Assessment], language: str) -> bytes:
    """A report on assessments by station name, all under one profile. Needs no database."""
    require_pango()
    chapters = [Chapter(assessment, label=name) for name, assessment in assessments.items()]
    profile = chapters[0].assessment.profile if chapters else RECOMMENDED
    if latest := last_reading(assessments.values()):
        chapters = _with_closed(chapters, open_since(profile, latest))
    return to_pdf(to_html(Document(chapters, profile, timezone.now()), language))


def assess_province(province: Province, month: date, profile: Profile) -> list[Chapter]:
    """Each station as it stood at the month's end."""
    end = last_day(month)
    chapters = _priced(province, profile, lambda one: assessment_for(one, profile, end=end))
    return _with_divergence(_with_closed(chapters, open_since(profile.within(None, end))), month)


def assess_study(province: Province, study: StudyPeriod, profile: Profile) -> list[Chapter]:
    """Each station as its page shows that period, with what later readings have told of it."""
    chapters = _priced(
        province,
        profile,
        lambda one: assessment_for(one, profile, study.start, study.end, study.height, True),
    )
    return _with_closed(chapters, open_since(profile.within(study.start, study.end)))


def assess_country(month: date) -> list[Chapter]:
    """Assess every station as it stood at the month's end, by the recommended profile."""
    end, stations = last_day(month), Station.objects.select_related("province")
    chapters = _chapters(
        stations.defer("province__boundary"),
        RECOMMENDED,
        lambda station: in_brief(assessment_for(station, RECOMMENDED, end=end), month),
    )
    steps = set(waiting(Step).values_list("station__code", "last_month_before"))
    periods = set(waiting(BasePeriod).values_list("station__code", flat=True))
    chapters = _with_closed(chapters, open_since(RECOMMENDED.within(None, end)))
    # A decision belongs in the report only if the record up to its month already calls for it.
    return [
        replace(
            each,
            waiting_steps=tuple(
                step.last_month_before
                for step in each.assessment.steps
                if (each.code, step.last_month_before) in steps
            ),
            base_period_waits=each.code in periods
            and bool(each.assessment.base_period and each.assessment.base_period.decisive),
        )
        for each in _with_divergence(chapters, month)
    ]


def _with_divergence(chapters: list[Chapter], month: date) -> list[Chapter]:
    ids = [each.station.pk if each.station else 0 for each in chapters]
    listed = diverging_at(month, set(ids))
    return [
        replace(each, divergence=listed.get(pk)) for each, pk in zip(chapters, ids, strict=True)
    ]


def _with_closed(chapters: list[Chapter], since: date) -> list[Chapter]:
    return [replace(each, closed=is_closed(each.assessment, since)) for each in chapters]


def _priced(province: Province, profile: Profile, assess: Assess) -> list[Chapter]:
    chapters = _chapters(province.stations.all(), profile, assess)
    prices = assumptions_for(province.pk)  # one set for all, even if it was changed meanwhile
    return [replace(each, assessment=with_costs(each.assessment, prices)) for each in chapters]


def _chapters(stations: QuerySet[Station], profile: Profile, assess: Assess) -> list[Chapter]:
    """Each station once it is current. A broken one holds up no other."""
    failed = [job.station for job in recompute_now(stations.all())]
    # A second try tells a passing fault from a broken station.
    broken = set()
    for job in recompute_now(failed):
        jobs.raise_if_the_machines(job)
        broken.add(job.station_id)
    return [
        _failed(station, profile) if station.pk in broken else _assessed(station, profile, assess)
        for station in stations.order_by("code")
    ]


def _assessed(station: Station, profile: Profile, assess: Assess) -> Chapter:
    for _attempt in range(2):
        try:
            return Chapter(assess(station), station)
        except (DatabaseError, OSError, MemoryError):
            raise  # the machine's fault and not the station's, so the report waits
        except Exception:
            logger.exception("Station %s cannot be assessed", station.code)
    return _failed(station, profile)


def _failed(station: Station, profile: Profile) -> Chapter:
    reason = message("Its figures could not be computed. The server's log has the cause.")
    nothing = Assessment(profile, "none", station.anemometer_height, no_verdict=reason)
    return Chapter(nothing, station, failed=True)
