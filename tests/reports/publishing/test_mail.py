import smtplib
from datetime import timedelta
from email import message_from_bytes, policy

import pytest
import time_machine
from django.core.mail.backends.locmem import EmailBackend
from django.utils import timezone

from reports.models import Delivery
from reports.publishing import issuing, mail
from tests.reports.documents import APRIL
from windsite.core import jobs
from windsite.tasks import revive_failed

pytestmark = pytest.mark.usefixtures("no_drawing")


def delivery_for(province, language="en"):
    (report,) = issuing.issue(issuing.prepare(province, APRIL), [language])
    return Delivery.objects.create(report=report, address="planner@example.org")


def as_received(delivery):
    return message_from_bytes(mail.compose(delivery).message().as_bytes(), policy=policy.default)


def test_a_letter_has_the_answer_the_link_and_the_pdf(station, settings):
    settings.WINDSITE_URL = "https://wind.example.org"
    delivery = delivery_for(station.province)
    email = as_received(delivery)
    text = email.get_body(["plain"]).get_content()
    assert email["Subject"] == "Wind-energy assessment: Sistan and Baluchestan, April 2024"
    assert "Zabol (provisionally) is worth pursuing" in text
    assert "https://wind.example.org/" in text
    (attachment,) = email.iter_attachments()
    assert attachment.get_content_type() == "application/pdf"
    assert attachment.get_content().startswith(b"%PDF-")
    assert email["Message-ID"] == as_received(delivery)["Message-ID"]


def test_a_persian_letter_runs_right_to_left_with_a_jalali_date(station):
    email = as_received(delivery_for(station.province, "fa"))
    assert email["Subject"].strip() == "ارزیابی انرژی باد: سیستان و بلوچستان، آوریل ۲۰۲۴"
    page = email.get_body(["html"]).get_content()
    assert 'dir="rtl"' in page
    assert "۱ اردیبهشت ۱۴۰۳" in page  # 20 April 2024


def test_names_stay_text(province):
    province.name = '../<b>"A"\r\nBcc: other@example.org'
    province.save()
    email = as_received(delivery_for(province))
    assert email["Bcc"] is None
    assert '../<b>"A" Bcc: other@example.org' in email["Subject"]
    assert "<b>" not in email.get_body(["html"]).get_content()
    name = next(email.iter_attachments()).get_filename()
    assert name == f"ba-bcc-otherexampleorg-{province.pk}-2024-04-en.pdf"


def test_a_letter_that_was_accepted_is_not_sent_again(province, mailoutbox, monkeypatch):
    def hang_up(_server):
        raise smtplib.SMTPServerDisconnected

    monkeypatch.setattr(EmailBackend, "close", hang_up)
    delivery = delivery_for(province)
    mail.deliver(delivery)
    mail.deliver(delivery)  # as after a database that was cut off before the job was marked
    assert len(mailoutbox) == 1


@pytest.mark.parametrize(("code", "state"), [(550, "refused"), (451, "waiting")])
def test_only_a_passing_refusal_is_tried_again(province, monkeypatch, code, state):
    def refuse(_server, _emails):
        raise smtplib.SMTPRecipientsRefused({"planner@example.org": (code, b"No such user")})

    monkeypatch.setattr(EmailBackend, "send_messages", refuse)
    delivery = delivery_for(province)
    jobs.run_now(delivery)
    assert delivery.state == state
    assert "No such user" in delivery.error_text


def test_with_no_mail_server_it_says_what_to_set(province, settings):
    settings.EMAIL_BACKEND, settings.EMAIL_HOST = "django.core.mail.backends.smtp.EmailBackend", ""
    delivery = delivery_for(province)
    jobs.run_now(delivery)
    assert "WINDSITE_SMTP_URL" in delivery.error_text


def test_a_report_too_large_to_attach_is_still_announced(province, monkeypatch):
    monkeypatch.setattr(mail, "LARGEST_ATTACHMENT", 10)
    email = mail.compose(delivery_for(province))
    assert email.attachments == []
    assert "too large to attach" in email.body


@pytest.mark.parametrize(("days", "state"), [(6, "waiting"), (8, "failed")])
def test_a_failed_letter_is_tried_again_for_a_week(province, days, state):
    delivery = delivery_for(province)
    Delivery.objects.update(state="failed", finished_at=timezone.now())
    with time_machine.travel(timezone.now() + timedelta(days=days)):
        revive_failed()
    delivery.refresh_from_db()
    assert delivery.state == state
