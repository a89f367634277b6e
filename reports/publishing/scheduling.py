"""Finding the reports that are owed. The database knows, so a lost message costs nothing."""

import logging
from collections.abc import Collection
from datetime import date, timedelta

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from analysis.models import Recomputation
from analysis.months import containing, is_jalali, last_day, shifted
from analysis.recompute import stale_stations
from reports import scope
from reports.models import Office, Report, ReportOrder, Schedule
from reports.scope import StudyPeriod
from stations import inbox
from stations.models import Province, Upload
from stations.versions import versions_until
from windsite.core import jobs
from windsite.core.busy import is_busy
from windsite.core.messages import TransientError
from windsite.core.storage import digest

# Late data revise this many of the newest issues. Staff can ask for an older one.
REVISED_MONTHS = 3
# Between revisions, so that data which trickle in do not fill the subscribers' mailboxes.
REVISION_PAUSE = timedelta(hours=1)

logger = logging.getLogger(__name__)


def ask(
    province: Province | None,
    month: date | None = None,
    languages: str = "",
    full: bool = False,
    study: StudyPeriod | None = None,
    profile: str = "",
) -> ReportOrder:
    """Have a worker issue a report now. It is not e-mailed.

    By default it is the past month's, in the province's languages and by its profile.
    """
    with transaction.atomic():
        order, _new = ReportOrder.objects.select_for_update().get_or_create(
            province=province,
            month=study.end.replace(day=1) if study else month or Office.current().past_month,
            scheduled=False,
            study=study.key if study else "",
            profile=profile,
            full=bool(full and province and not study),
        )
        # Someone else may still be waiting for it in another language.
        awaited = order.languages if order.state in jobs.UNFINISHED else ""
        codes = f"{awaited},{languages or Schedule.of(province).languages}".split(",")
        order.languages = ",".join(dict.fromkeys(filter(None, codes)))
        order.save(update_fields=["languages"])
        jobs.submit(order)
    return order


def request_due() -> None:
    """Order each province's next missing month, or a revision that new data may call for."""
    for province in Province.objects.filter(schedule__isnull=True):
        Schedule.of(province)
    if Province.objects.filter(stations__isnull=False).distinct().count() > 1:
        Schedule.of(None)
    if inbox.has_arrivals() or _under_way(Upload.objects.all()):
        return
    due = Office.current().month_due
    faults = []
    for schedule in Schedule.objects.filter(monthly=True, first_month__lte=last_day(due)):
        try:
            request_for(schedule, due)
        except Exception as error:
            faults.append((schedule, error))
    for schedule, fault in faults[:1]:  # last, so that one province holds up no other
        if is_busy(fault):
            raise fault
        raise TransientError(
            "The reports of %(province)s cannot be planned. %(cause)s",
            province=schedule.province.name if schedule.province else str(schedule),
            cause=jobs.explained(fault),
        ) from fault


def request_for(schedule: Schedule, due: date, finished: ReportOrder | None = None) -> None:
    """One month at a time and in order, since each issue tells what changed since the last."""
    orders = ReportOrder.objects.filter(province=schedule.province_id, scheduled=True)
    by_month = {order.month: order for order in orders}
    busy = any(order.state in jobs.UNFINISHED for order in by_month.values() if order != finished)
    stations = scope.stations_of(schedule.province)
    if busy or _under_way(Recomputation.objects.filter(station__in=stations)):
        return
    if missing := _first_missing(schedule.owed_from, due, by_month):
        with transaction.atomic():
            order, new = orders.get_or_create(
                province=schedule.province,
                month=missing,
                scheduled=True,
                defaults={"versions": _versions(schedule, missing)},
            )
            if new:
                jobs.submit(order)
        return
    issued = [month for month in sorted(by_month) if schedule.first_month <= last_day(month)]
    for order in (by_month[month] for month in issued[-REVISED_MONTHS:]):
        versions = _versions(schedule, order.month)
        if order.versions != versions and not _just_revised(order):
            with transaction.atomic():
                # Of two schedulers, only one finds the old value.
                if orders.filter(pk=order.pk, versions=order.versions).update(versions=versions):
                    jobs.submit(order)
            return


def _first_missing(start: date, due: date, ordered: Collection[date]) -> date | None:
    """Return the first month up to `due` with a day from `start` on that no order covers.

    The orders may be of either calendar, so a change of calendar neither skips nor repeats.
    """
    for month in sorted(ordered):
        if month <= start <= last_day(month):
            start = shifted(month, 1)
    missing = containing(start, is_jalali(due))
    return missing if missing <= due else None


def _under_way(work: QuerySet[Upload] | QuerySet[Recomputation]) -> bool:
    """Work that has gone wrong is not waited for."""
    return work.filter(state__in=jobs.UNFINISHED, error__isnull=True, attempts__lte=1).exists()


def _versions(schedule: Schedule, month: date) -> str:
    """Changes whenever the province's figures for that month may have."""
    stations = scope.stations_of(schedule.province).order_by("pk")
    methods = list(stations.values_list("pk", "result__method"))
    broken = list(stale_stations().filter(pk__in=stations).values_list("pk"))
    versions = versions_until(stations, last_day(month))
    return digest([schedule.languages, methods, sorted(broken), sorted(versions.items())])


def _just_revised(order: ReportOrder) -> bool:
    return Report.objects.filter(
        province=order.province_id,
        month=order.month,
        study="",
        revision__gt=1,
        issued_at__gt=timezone.now() - REVISION_PAUSE,
    ).exists()
