import io
from datetime import date
from pathlib import Path

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from PIL import Image

from reports.models import Delivery, Office, Report, ReportOrder, Schedule
from reports.publishing import issuing
from stations.models import Province
from tests.reports.documents import APRIL

pytestmark = pytest.mark.usefixtures("no_drawing")
ASK = "admin:reports_report_add"


def picture(kind="PNG", size=(60, 30)):
    content = io.BytesIO()
    Image.new("1" if kind == "PNG" else "RGB", size).save(content, kind)
    return content.getvalue()


def save_office(client, logo=None, **fields):
    upload = {"logo": SimpleUploadedFile("any name.html", logo)} if logo else {}
    url = reverse("admin:reports_office_change", args=[1])
    return client.post(
        url, {"name": "Met Office", "issue_day": 5, "calendar": "gregorian", **upload, **fields}
    )


def issued_html(province):
    (report,) = issuing.issue(issuing.prepare(province, APRIL), ["en"])
    return Path(report.html.path).read_text(encoding="utf-8")


def test_staff_ask_for_a_report_now(station, data_entry_client, run_jobs):
    form = data_entry_client.get(reverse(ASK), {"province": station.province_id})
    assert 'value="2024-03"' in form.text
    choice = {"province": station.province_id, "month": "2024-03"}
    assert "is being made" in data_entry_client.post(reverse(ASK), choice, follow=True).text
    run_jobs()
    assert Report.objects.get().month == date(2024, 3, 1)


def test_a_viewer_cannot_ask_and_a_future_month_is_refused(
    province, viewer_client, data_entry_client
):
    viewer_client.post(reverse(ASK), {"province": province.pk, "month": "2024-03"})
    refused = data_entry_client.post(reverse(ASK), {"province": province.pk, "month": "2031-01"})
    assert "has not begun" in refused.text
    assert not ReportOrder.objects.exists()


def test_the_lists_show_reports_and_nobody_can_change_one(province, administrator_client):
    issued_html(province)
    report = Report.objects.get()
    Delivery.objects.create(report=report, address="planner@example.org")
    ReportOrder.objects.create(province=province, month=APRIL)
    for model in ("report", "reportorder", "delivery", "schedule"):
        page = administrator_client.get(reverse(f"admin:reports_{model}_changelist"))
        assert province.name in page.text
    for action in ("change", "delete"):
        url = reverse(f"admin:reports_report_{action}", args=[report.pk])
        assert administrator_client.post(url, {"post": "yes"}).status_code == 403


def test_a_province_with_no_reports_can_still_be_deleted(province, administrator_client):
    ReportOrder.objects.create(province=province, month=APRIL)
    url = reverse("admin:stations_province_delete", args=[province.pk])
    administrator_client.post(url, {"post": "yes"})
    assert not Province.objects.exists()


@pytest.mark.parametrize("kind", ["PNG", "JPEG"])
def test_the_offices_name_and_logo_go_on_the_cover(province, administrator_client, kind):
    assert save_office(administrator_client, picture(kind)).status_code == 302
    save_office(administrator_client)  # which keeps the logo
    html = issued_html(province)
    assert ">Met Office | " in html
    assert "data:image/png" in html
    save_office(administrator_client, remove_logo="on")
    assert "data:image/png" not in issued_html(province)


@pytest.mark.parametrize(
    ("logo", "cure"),
    [
        (lambda: b"<svg/>", "not a whole PNG or JPEG"),
        (lambda: picture("JPEG")[:40], "not a whole PNG or JPEG"),
        (lambda: picture(size=(6000, 6000)), "Save a smaller copy"),
    ],
)
def test_a_bad_logo_is_refused(administrator_client, logo, cure):
    assert cure in save_office(administrator_client, logo()).text
    assert not Office.current().logo


def test_a_lost_logo_does_not_stop_reports(province):
    Office(name="Met Office", logo="office/gone.png").save()
    assert "Met Office" in issued_html(province)


def test_the_months_of_a_pause_are_not_owed(province, clock, administrator, client):
    clock(2024, 9, 20)
    client.force_login(administrator)
    Schedule.objects.update(monthly=False)
    url = reverse("admin:reports_schedule_change", args=[province.schedule.pk])
    resumed = {"languages": "fa", "monthly": "on"}
    assert "two years at most" in client.post(url, resumed | {"first_month": "2004-04"}).text
    client.post(url, resumed | {"first_month": "2024-04"})
    schedule = Schedule.objects.get()
    assert (schedule.first_month, schedule.owed_from) == (date(2024, 4, 1), date(2024, 9, 1))
