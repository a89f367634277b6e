"""Carrying out an order for a report."""

from django.db import transaction
from django.db.models import QuerySet

from analysis.results import profile_named
from analysis.wind.profiles import METHOD_VERSION
from reports.document.contents import Document
from reports.models import Delivery, Office, Report, ReportOrder, Schedule, Subscriber
from reports.publishing import issuing, scheduling
from reports.publishing.reportable import with_readings
from reports.scope import StudyPeriod
from windsite.core import jobs
from windsite.core.storage import digest


def fulfil(order: ReportOrder) -> None:
    schedule = Schedule.of(order.province)
    profile = profile_named(order.profile) if order.profile else None
    if order.province and order.study:
        study = issuing.prepare_study(order.province, StudyPeriod.of(order.study), profile)
        (document,) = with_readings([study], every=True)
    else:
        document = issuing.prepare(order.province, order.month, profile, order.is_full)
    if not order.scheduled:
        issuing.issue(document, (order.languages or schedule.languages).split(","))
        return
    if _is_awaited(order, document):
        last_sent = _emails(order).values_list("report", "report__profile").first()

        def stands(last: Report, document: Document) -> bool:
            """Going back to an earlier profile makes a revision, so that it is the newest again."""
            is_overtaken = last_sent and last_sent[0] > last.pk and last_sent[1] != last.profile
            return not is_overtaken and issuing.same_figures(last, document)

        reports = issuing.issue(document, schedule.language_codes, stands)
        _announce(order, reports, bool(last_sent and last_sent[1] != reports[0].profile))
    if schedule.monthly:
        scheduling.request_for(schedule, Office.current().month_due, order)


def _is_awaited(order: ReportOrder, document: Document) -> bool:
    """A province with no data gets a monthly report only if someone would miss it."""
    return document.has_data or bool(order.announced) or _subscribers(order).exists()


def _subscribers(order: ReportOrder) -> QuerySet[Subscriber]:
    return Subscriber.objects.filter(province=order.province)


def _emails(order: ReportOrder) -> QuerySet[Delivery]:
    """The newest first."""
    return Delivery.objects.filter(report__province=order.province, report__month=order.month)


def _announce(order: ReportOrder, reports: list[Report], other_profile: bool) -> None:
    """Queue an e-mail for each subscriber, unless these figures have gone out already.

    A new method revises several months. Only the newest is mailed, and its e-mail says why.
    """
    figures = digest(reports[0].figures)
    by_language = {report.language: report for report in reports}
    series = ReportOrder.objects.filter(province=order.province, scheduled=True)
    told = series.exclude(announced="")
    with transaction.atomic():
        last_told = told.filter(month__lte=order.month).order_by("-month").first()
        new_method = last_told is not None and last_told.method != METHOD_VERSION
        own = series.filter(pk=order.pk)
        untold = own if other_profile else own.exclude(announced=figures)
        if not untold.update(announced=figures, method=METHOD_VERSION):
            return
        if new_method and told.filter(month__gt=order.month).exists():
            return
        subscribers = {each.address.lower(): each for each in _subscribers(order)}
        for subscriber in subscribers.values():
            report = by_language.get(subscriber.language, reports[0])
            earlier = (
                _emails(order).filter(address__iexact=subscriber.address).exclude(report=report)
            )
            # One that is still waiting would otherwise arrive after its successor.
            earlier.exclude(state__in=[Delivery.State.DONE, Delivery.State.RUNNING]).delete()
            delivery, new = Delivery.objects.get_or_create(
                report=report,
                address=subscriber.address,
                defaults={"new_method": new_method, "replaces": earlier.exists()},
            )
            if new:
                jobs.submit(delivery)
