"""Carrying out an order for a report."""

from django.db import transaction
from django.db.models import QuerySet

from analysis.wind.version import METHOD_VERSION
from reports import months
from reports.models import Delivery, Office, Report, ReportOrder, Schedule, Subscriber
from reports.paper.document import Document
from reports.publishing import issuing, scheduling
from reports.publishing.digests import digest
from windsite.core import jobs


def fulfil(order: ReportOrder) -> None:
    schedule = Schedule.of(order.province)
    document = issuing.prepare(order.province, order.month)
    if not order.scheduled:
        issuing.issue(document, (order.languages or schedule.languages).split(","))
        return
    if _is_awaited(order, document):
        _announce(order, issuing.issue(document, schedule.language_codes, issuing.same_figures))
    if schedule.monthly:
        scheduling.request_for(schedule, months.latest_due(Office.current().issue_day), order)


def _is_awaited(order: ReportOrder, document: Document) -> bool:
    """A province with no data gets a monthly report only if someone would miss it."""
    return document.has_data or bool(order.announced) or _subscribers(order).exists()


def _subscribers(order: ReportOrder) -> QuerySet[Subscriber]:
    return Subscriber.objects.filter(province=order.province)


def _announce(order: ReportOrder, reports: list[Report]) -> None:
    """Queue an e-mail for each subscriber, unless these figures have gone out already.

    A new method revises several months. Only the newest is mailed, and its letter says why.
    """
    figures = digest(reports[0].figures)
    by_language = {report.language: report for report in reports}
    series = ReportOrder.objects.filter(province=order.province, scheduled=True)
    told = series.exclude(announced="")
    with transaction.atomic():
        last_told = told.filter(month__lte=order.month).order_by("-month").first()
        new_method = last_told is not None and last_told.method != METHOD_VERSION
        own = series.filter(pk=order.pk)
        if not own.exclude(announced=figures).update(announced=figures, method=METHOD_VERSION):
            return
        if new_method and told.filter(month__gt=order.month).exists():
            return
        subscribers = {each.address.lower(): each for each in _subscribers(order)}
        for subscriber in subscribers.values():
            delivery, new = Delivery.objects.get_or_create(
                report=by_language.get(subscriber.language, reports[0]),
                address=subscriber.address,
                defaults={"new_method": new_method},
            )
            if new:
                jobs.submit(delivery)
