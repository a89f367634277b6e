"""Telling the administrators, once, of whatever has stayed wrong for a day."""

import logging
from datetime import timedelta

from django.conf import settings
from django.contrib.auth.models import User
from django.core.mail import EmailMessage
from django.db.models import Q
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from windsite.accounts.roles import Role
from windsite.core import jobs, mail
from windsite.core.formats import format_message
from windsite.core.incidents import TELL_AFTER, Incident
from windsite.core.messages import Refusal, TransientError
from windsite.operations import heartbeat, periodic, status

NEXT_TRY = timedelta(hours=1)
PATIENCE = 15  # seconds for the mail server, while the schedule or a page waits
MOST_LISTED = 25

logger = logging.getLogger(__name__)


def addresses() -> list[str]:
    in_role = Q(is_superuser=True) | Q(groups__name=Role.ADMINISTRATOR)
    users = User.objects.filter(in_role, is_active=True).exclude(email="")
    return sorted(set(users.values_list("email", flat=True)))


def watch() -> None:
    wrong, known = _wrong().keys(), set(Incident.objects.values_list("key", flat=True))
    if new := wrong - known:
        tell_at = timezone.now() + TELL_AFTER
        rows = [Incident(key=key, tell_at=tell_at) for key in new]
        Incident.objects.bulk_create(rows, ignore_conflicts=True)
    if mended := known - wrong - _unsettled():
        Incident.objects.filter(key__in=mended).delete()
    due = list(Incident.objects.filter(tell_at__lte=timezone.now()).values_list("key", flat=True))
    if (keys := [key for key in due if key in wrong]) and addresses():
        tell_at_next = None
        try:
            mail.send(_email(keys), timeout=PATIENCE)
        except TransientError:
            tell_at_next = timezone.now() + NEXT_TRY
        except Refusal as refusal:
            logger.warning("The administrators cannot be told of a lasting fault: %s", refusal)
        Incident.objects.filter(key__in=keys).update(tell_at=tell_at_next)


def send_test(address: str) -> None:
    text = _("This is a test e-mail from Windsite. Its mail settings work.")
    mail.send(EmailMessage(_("Windsite: a test"), text, to=[address]), timeout=PATIENCE)


def _wrong() -> dict[str, str]:
    """Each in a line, in the active language."""
    faults = {
        each.name: f"{each.title}: {format_message(each.error)}" for each in periodic.failing()
    }
    if not heartbeat.is_alive("worker"):
        faults["worker"] = _("No worker is running.")
    if status.is_disk_low():
        faults["disk"] = _("The disk is nearly full.")
    for model in jobs.workers():
        for job in status.failures_of(model):
            faults[job.job_key] = f"{job._meta.verbose_name} {job}: {format_message(job.error)}"
    return faults


def _unsettled() -> set[str]:
    """Jobs that are being tried again, or whose failure was dismissed."""
    rows = (model._default_manager.exclude(state=model.State.DONE) for model in jobs.workers())
    return {job.job_key for unfinished in rows for job in unfinished.only("pk")}


def _email(keys: list[str]) -> EmailMessage:
    subjects, texts = [], []
    link = settings.WINDSITE_URL and settings.WINDSITE_URL + reverse("operations")
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            lines = _wrong()
            shown = [lines[key] for key in keys[:MOST_LISTED] if key in lines]
            context = {"lines": shown, "more": len(keys) - len(shown), "link": link}
            subjects.append(_("Windsite needs attention"))
            texts.append(render_to_string("mail/alert.txt", context).strip())
    headers = {"Auto-Submitted": "auto-generated"}
    return EmailMessage(" · ".join(subjects), "\n\n".join(texts), to=addresses(), headers=headers)
