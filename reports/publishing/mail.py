"""Sending a report to a subscriber."""

import mimetypes
from datetime import datetime
from email.utils import parseaddr
from pathlib import Path

from django.conf import settings
from django.core import mail
from django.db.models import Max
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import translation

from reports import scope
from reports.models import Delivery, Office, Report
from windsite.core.cache import shared
from windsite.core.mail import send
from windsite.core.storage import digest

REMEMBERED_SECONDS = 30 * 24 * 3600
# Many servers refuse 20 MB, and encoding adds a third.
LARGEST_ATTACHMENT = 14 * 2**20


def deliver(delivery: Delivery) -> None:
    # Noted outside the database too, which may be cut off just as the server accepts the e-mail.
    sent = f"sent:{_identity(delivery)}"
    if not shared.get(sent):
        send(compose(delivery), lambda: shared.set(sent, True, REMEMBERED_SECONDS))


def compose(delivery: Delivery) -> mail.EmailMultiAlternatives:
    report = delivery.report
    path = Path(report.file.path)
    attached = path.stat().st_size <= LARGEST_ATTACHMENT
    link = settings.WINDSITE_URL and settings.WINDSITE_URL + reverse(
        "report_file", args=[report.pk]
    )
    with translation.override(report.language):
        context = {"report": report, "office": Office.current(), "link": link, "attached": attached}
        context |= {"synthetic": settings.WINDSITE_DEMO, "new_method": delivery.new_method}
        context |= {"replaces": delivery.replaces, "stopped_on": _stopped_on(report)}
        subject = render_to_string("mail/subject.txt", context)
        text = render_to_string("mail/report.txt", context).strip()
        html = render_to_string("mail/report.html", {"text": text})
    domain = parseaddr(settings.DEFAULT_FROM_EMAIL)[1].rpartition("@")[2]
    headers = {
        # The same on every attempt, so that a mailbox can drop a repeat.
        "Message-ID": f"<{_identity(delivery)}@{domain}>",
        "Auto-Submitted": "auto-generated",
        "Content-Language": report.language,
    }
    # One line, whatever the province's name holds.
    email = mail.EmailMultiAlternatives(
        " ".join(subject.split()), text, to=[delivery.address], headers=headers
    )
    email.attach_alternative(html, "text/html")
    if attached:
        email.attach(report.file_name, path.read_bytes(), mimetypes.guess_type(path.name)[0])
    return email


def _stopped_on(report: Report) -> datetime | None:
    """The latest reading, where it is older than the report's month."""
    stations = scope.stations_of(report.province)
    latest = stations.aggregate(latest=Max("result__last"))["latest"]
    return latest if latest and latest.date() < report.month else None


def _identity(delivery: Delivery) -> str:
    return digest([delivery.report.html.name, delivery.address])[:40]
