"""Letters through a real exchange with a server on loopback."""

from datetime import timedelta

import pytest
import time_machine
import trustme
from django.core.exceptions import ImproperlyConfigured
from django.utils import timezone

from reports.models import Delivery, Report
from reports.publishing import issuing
from tests.mail_server import MailServer
from tests.reports.documents import APRIL
from windsite import environment
from windsite.core import jobs
from windsite.operations import alerts, heartbeat, status
from windsite.tasks import revive_failed

pytestmark = [
    pytest.mark.usefixtures("no_drawing"),
    pytest.mark.filterwarnings("ignore:.*login_data:DeprecationWarning", "ignore:Requiring AUTH"),
]


@pytest.fixture
def server(settings, monkeypatch):
    """`use` points the settings at it, by way of WINDSITE_SMTP_URL."""
    server = MailServer()

    def use(start="smtp://"):
        monkeypatch.setenv("WINDSITE_SMTP_URL", f"{start}127.0.0.1:{server.port}")
        host, port, scheme, user, password = environment.mail_server()
        settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
        settings.EMAIL_HOST, settings.EMAIL_PORT = host, port
        settings.EMAIL_HOST_USER, settings.EMAIL_HOST_PASSWORD = user, password
        settings.EMAIL_USE_TLS, settings.EMAIL_USE_SSL = scheme == "smtp+tls", scheme == "smtps"

    server.use = use
    use()
    return server


@pytest.fixture
def trusted(tmp_path, monkeypatch):
    authority = trustme.CA()
    authority.cert_pem.write_to_path(tmp_path / "ca.pem")
    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "ca.pem"))
    return authority


@pytest.fixture
def subscriber(province):
    """With a letter in the queue."""
    (report,) = issuing.issue(issuing.prepare(province, APRIL), ["en"])
    jobs.submit(Delivery.objects.create(report=report, address="planer@example.org"))
    return province.subscribers.create(address="planer@example.org")


def days_pass(days, run_jobs):
    for day in range(1, days + 1):
        with time_machine.travel(timezone.now() + timedelta(days=day)):
            revive_failed()
            run_jobs()


@pytest.mark.parametrize("scheme", ["smtp+tls", "smtps"])
def test_tls_and_a_password_with_escaped_signs(server, trusted, subscriber, run_jobs, scheme):
    server.use(f"{scheme}://me%40example.org:a%23b%2Fc%24d$e@")
    with server.running(scheme, "a#b/c$d$e", trusted):
        run_jobs()
    assert server.recipients == ["planer@example.org"]


@pytest.mark.parametrize("password", ["123#x", "a#b", "12/x", "a/b", "a?b"])
def test_an_unescaped_sign_is_refused_without_showing_the_password(server, password):
    with pytest.raises(ImproperlyConfigured, match="# as %23") as refused:
        server.use(f"smtp+tls://me:{password}@")
    assert password not in str(refused.value)


def test_a_wrong_password_is_named_and_tried_once(server, trusted, subscriber, run_jobs):
    server.use("smtp+tls://me:wrong@")
    with server.running("smtp+tls", "right", trusted):
        run_jobs()
        tries = len(server.logins)
        days_pass(3, run_jobs)
    assert "refused the login: 535" in Delivery.objects.get().error_text
    assert len(server.logins) == tries > 0


def test_a_certificate_that_is_not_trusted_gets_no_password(server, subscriber, run_jobs):
    server.use("smtp+tls://me:right@")
    with server.running("smtp+tls", "right"):
        run_jobs()
    assert "certificate" in Delivery.objects.get().error_text
    assert server.logins == []


@pytest.mark.parametrize(
    ("step", "answer", "state", "cause"),
    [
        ("DATA", "552 Too big", "refused", "too large for the mail server"),
        ("RCPT", "552 Over quota", "refused", "mailbox is full"),
        ("MAIL", "553 Not yours", "refused", "WINDSITE_MAIL_FROM"),
        ("RCPT", "553 Bad name", "refused", "Correct or remove the subscriber"),
        ("MAIL", "530 Log in first", "refused", "refused the login"),
        ("DATA", "554 Spam", "refused", "refused the e-mail"),
        ("RCPT", "451 Greylisted", "waiting", "puts the e-mail off"),
    ],
)
def test_each_answer_has_its_cause(server, subscriber, run_jobs, step, answer, state, cause):
    server.refusals[step] = answer
    with server.running():
        run_jobs()
    email = Delivery.objects.get()
    assert email.state == state
    assert cause in email.error_text and answer in email.error_text


def test_a_server_that_is_down_is_waited_for(server, subscriber, run_jobs):
    run_jobs()
    assert "mail server cannot be reached" in Delivery.objects.get().error_text
    with server.running():
        days_pass(1, run_jobs)
    assert server.recipients == ["planer@example.org"]


def test_a_deleted_subscriber_is_sent_nothing(server, subscriber, run_jobs):
    run_jobs()
    subscriber.delete()
    with server.running():
        days_pass(1, run_jobs)
    assert (server.emails, status.counts()["failed_tasks"]) == ([], 0)


def test_a_corrected_address_gets_the_missed_issue_once(server, subscriber, run_jobs):
    with server.running():
        server.refusals["RCPT"] = "550 No such user"
        run_jobs()
        server.refusals.clear()
        for address in ("planner@example.org", "chief@example.org"):
            subscriber.address = address
            subscriber.save()
            run_jobs()
    assert (server.recipients, status.counts()["failed_tasks"]) == (["planner@example.org"], 0)


def test_the_test_letter_tells_how_it_went(server, administrator_client):
    def page():
        values = {"address": "me@example.org"}
        return administrator_client.post("/operations/test-mail/", values, follow=True).text

    assert "mail server cannot be reached" in page()
    with server.running():
        assert "took a test e-mail for me@example.org" in page()
    assert server.recipients == ["me@example.org"]


def test_an_administrator_is_told_once_after_a_day(server, subscriber, administrator, run_jobs):
    administrator.email = "admin@example.org"
    administrator.save()

    def watch(hours):
        with time_machine.travel(timezone.now() + timedelta(hours=hours)):
            heartbeat.beat("worker")
            alerts.watch()

    with server.running():
        server.refusals["RCPT"] = "550 No such user"
        run_jobs()
        server.refusals.clear()
        watch(0)
        jobs.submit(Delivery.objects.get())  # a retry does not start the day afresh
        watch(1)
        Delivery.objects.update(state="refused", error={"template": "No such user", "values": {}})
        watch(23)
        assert server.emails == []
    watch(25)  # while the mail server is down
    with server.running():
        for hours in (27, 28, 100):
            watch(hours)
    assert server.recipients == ["admin@example.org"]
    assert "planer@example.org: No such user" in server.emails[0].get_content()


@pytest.mark.parametrize("language", ["en", "fa"])
def test_asking_for_a_report_starts_from_ones_own_language(
    province, data_entry_client, run_jobs, language
):
    address = "/admin/reports/report/add/"
    page = data_entry_client.get(address, headers={"Accept-Language": language}).text
    assert f'<option value="{language}" selected>' in page
    values = {"province": province.pk, "month": "2024-04", "languages": language}
    data_entry_client.post(address, values)
    run_jobs()
    assert Report.objects.get().language == language


@pytest.fixture
def is_well(administrator_client):
    def is_well():
        for part in heartbeat.PARTS:
            heartbeat.beat(part)
        return "All is well" in administrator_client.get("/operations/").text

    return is_well


def test_all_is_not_well_under_a_failed_test_letter(server, administrator_client, is_well):
    def test():
        administrator_client.post("/operations/test-mail/", {"address": "me@example.org"})
        return is_well()

    assert (is_well(), test(), is_well()) == (True, False, False)
    with server.running():
        assert test()


def test_a_retry_is_not_well_until_it_has_gone_well(
    server, subscriber, run_jobs, administrator_client, is_well
):
    def retry():
        administrator_client.post("/operations/retry/", {"job": "all"})
        waiting = is_well()
        run_jobs()
        return waiting, is_well()

    with server.running():
        server.refusals["DATA"] = "554 Spam"
        run_jobs()
        assert retry() == (False, False)
        server.refusals.clear()
        assert retry() == (False, True)


@pytest.mark.parametrize("by", ["operations page", "list of letters"])
def test_a_dismissed_letter_can_be_sent_again(
    server, subscriber, run_jobs, administrator_client, is_well, by
):
    email, post = Delivery.objects.get(), administrator_client.post
    with server.running():
        server.refusals["DATA"] = "554 Spam"
        run_jobs()
        server.refusals.clear()
        post("/operations/dismiss/", {"job": email.job_key})
        assert is_well() and email.job_key in administrator_client.get("/operations/").text
        for _click in range(2):
            if by == "operations page":
                post("/operations/retry/", {"job": email.job_key})
            else:
                chosen = {"action": "send_again", "_selected_action": email.pk}
                post("/admin/reports/delivery/", chosen)
            run_jobs()
    assert server.recipients == ["planer@example.org"] and is_well()
