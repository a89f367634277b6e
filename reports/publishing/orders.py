"""Carrying out an order for a report."""

from django.db import transaction
from django.db.models import QuerySet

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
    """Queue an e-mail for each subscriber, unless these figures have gone out already."""
    figures = digest(reports[0].figures)
    by_language = {report.language: report for report in reports}
    untold = ReportOrder.objects.filter(pk=order.pk).exclude(announced=figures)
    with transaction.atomic():
        if not untold.update(announced=figures):
            return
        subscribers = {each.address.lower(): each for each in _subscribers(order)}
        for subscriber in subscribers.values():
            delivery, new = Delivery.objects.get_or_create(
                report=by_language.get(subscriber.language, reports[0]), address=subscriber.address
            )
            if new:
                jobs.submit(delivery)
