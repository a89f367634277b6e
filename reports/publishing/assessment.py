"""Gathering the assessments that a report is made from."""

import logging
from dataclasses import replace
from datetime import date

from django.db import Error as DatabaseError
from django.utils import timezone

from analysis.models.costs import assumptions_for
from analysis.recompute import recompute_now
from analysis.results import assessment_for
from analysis.wind.costs import with_costs
from analysis.wind.profiles import RECOMMENDED, Profile
from analysis.wind.results import Assessment
from reports import months
from reports.paper.document import Chapter, Document
from reports.paper.pdf import require_pango, to_pdf
from reports.paper.rendering import to_html
from stations.models import Province, Station
from windsite.core.messages import message

logger = logging.getLogger(__name__)


def standalone_pdf(assessments: dict[str, Assessment], language: str) -> bytes:
    """A report on assessments by station name, all under one profile. Needs no database."""
    require_pango()
    chapters = [Chapter(assessment, label=name) for name, assessment in assessments.items()]
    profile = chapters[0].assessment.profile if chapters else RECOMMENDED
    return to_pdf(to_html(Document(chapters, profile, timezone.now()), language))


def assess_province(province: Province, month: date, profile: Profile) -> list[Chapter]:
    """Each station to the month's end, once it is current. A broken one holds up no other."""
    failed = [job.station for job in recompute_now(province.stations.all())]
    # A second try tells a passing fault from a broken station.
    broken = {job.station_id for job in recompute_now(failed)}
    end = months.last_day(month)
    chapters = [
        _failed(station, profile) if station.pk in broken else _assessed(station, profile, end)
        for station in province.stations.order_by("code")
    ]
    prices = assumptions_for(province.pk)  # one set for all, even if it was changed meanwhile
    return [replace(each, assessment=with_costs(each.assessment, prices)) for each in chapters]


def _assessed(station: Station, profile: Profile, end: date) -> Chapter:
    try:
        return Chapter(assessment_for(station, profile, end=end), station)
    except (DatabaseError, OSError, MemoryError):
        raise  # the machine's fault and not the station's, so the report waits
    except Exception:
        logger.exception("Station %s cannot be assessed", station.code)
        return _failed(station, profile)


def _failed(station: Station, profile: Profile) -> Chapter:
    reason = message("Its figures could not be computed. The server's log has the cause.")
    nothing = Assessment(profile, "none", station.anemometer_height, no_verdict=reason)
    return Chapter(nothing, station, failed=True)
