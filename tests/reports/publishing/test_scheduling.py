from datetime import date
from pathlib import Path

import pytest

from analysis import recompute, results
from analysis.models import Profile, ProvinceProfile
from analysis.models import results as result_models
from analysis.stored import assessor as assessing
from analysis.stored import saving
from analysis.wind import profiles
from analysis.wind.profiles import METHOD_VERSION
from reports.document import changes
from reports.models import Delivery, Office, Report, ReportOrder, Schedule
from reports.publishing import issuing, orders, scheduling
from stations import inbox
from stations.models import Province, Station, Upload
from tests.reports.documents import APRIL, store, windy
from tests.reports.reading import words
from tests.stations.files import loaded, text
from windsite.core import jobs

pytestmark = pytest.mark.usefixtures("no_drawing")


@pytest.fixture
def subscriber(province):
    return province.subscribers.create(address="planner@example.org")


def issued():
    return list(Report.objects.order_by("pk").values_list("month__month", "revision"))


def test_the_past_month_goes_out_once_on_its_day(station, subscriber, clock, tick, mailoutbox):
    Office(issue_day=7).save()
    clock(2024, 5, 6, 23)
    tick()
    assert issued() == []
    clock(2024, 5, 7)
    tick()
    clock(2024, 5, 20)
    tick()
    assert issued() == [(4, 1)]
    assert [email.to for email in mailoutbox] == [["planner@example.org"]]


def test_it_covers_data_to_the_months_end_and_later_data_revise_nothing(station, clock, tick):
    store(station, windy("2024-04-21", "2024-04-30"))
    clock(2024, 5, 5)
    tick()
    store(station, windy("2024-05-01", "2024-05-04", scale=9))
    tick()
    assert Report.objects.get().figures["40829"]["readings"] == 8 * (31 + 30)


def test_missed_months_are_made_up_in_order(station, subscriber, clock, tick, mailoutbox):
    store(station, windy("2024-05-01", "2024-05-31"))
    clock(2024, 7, 9)
    tick()
    assert issued() == [(4, 1), (5, 1), (6, 1)]
    assert len(mailoutbox) == 3
    june, may, april = map(words, Report.objects.all())
    assert "This is the first issue." in april
    assert "The last issue was that for April 2024. 248 readings were added." in may
    assert "No station has readings for June 2024." in june


def test_late_data_make_a_revision_and_the_old_one_stays(
    station, subscriber, clock, tick, mailoutbox
):
    clock(2024, 5, 5)
    tick()
    first = Report.objects.get()
    content = Path(first.pdf.path).read_bytes()
    store(station, windy("2024-04-21", "2024-04-30"))
    clock(2024, 5, 8)
    tick()
    assert issued() == [(4, 1), (4, 2)]
    assert Path(first.pdf.path).read_bytes() == content
    assert "replaces that of 5 May 2024. 80 readings were added." in words(Report.objects.first())
    assert ["revision 2" in email.subject for email in mailoutbox] == [False, True]
    with pytest.raises(TypeError, match="never changes"):
        first.save()


def test_data_that_trickle_in_make_a_revision_an_hour(station, clock, tick):
    clock(2024, 5, 5)
    tick()
    for day in ("2024-04-21", "2024-04-22", "2024-04-23"):
        store(station, windy(day, day))
        tick()
    assert issued() == [(4, 1), (4, 2)]
    clock(2024, 5, 5, 2)
    tick()
    assert Report.objects.first().figures["40829"]["readings"] == 8 * (31 + 23)


def test_a_new_name_or_subscriber_sends_nothing(station, subscriber, clock, tick, mailoutbox):
    clock(2024, 5, 5)
    tick()
    station.province.subscribers.create(address="new@example.org")
    station.name = "Zabol airport"
    station.save()
    tick()
    assert (issued(), len(mailoutbox)) == ([(4, 1)], 1)


def test_it_waits_for_files_and_for_its_stations(station, clock, run_jobs):
    def is_ordered():
        scheduling.request_due()
        return ReportOrder.objects.exists()

    clock(2024, 5, 5)
    assert not is_ordered()  # the station is stale
    run_jobs()
    inbox.folder().mkdir()
    (inbox.folder() / "late.csv").touch()
    assert not is_ordered()
    (inbox.folder() / "late.csv").unlink()
    upload = Upload.objects.create(name="late.csv", state=Upload.State.RUNNING, attempts=1)
    assert not is_ordered()
    upload.delete()
    assert is_ordered()


def test_two_schedulers_order_one_report(station, subscriber, clock, run_jobs, mailoutbox):
    run_jobs()
    clock(2024, 5, 5)
    scheduling.request_due()
    scheduling.request_due()
    run_jobs()
    orders.fulfil(ReportOrder.objects.get())  # as a second worker would
    run_jobs()
    assert (issued(), len(mailoutbox)) == ([(4, 1)], 1)


class Killed(BaseException):
    """Nothing catches it, so nothing is tidied up."""


@pytest.mark.parametrize(("module", "step"), [(issuing, "to_pdf"), (orders, "_announce")])
def test_a_killed_worker_loses_and_doubles_nothing(
    station, subscriber, clock, tick, mailoutbox, monkeypatch, module, step
):
    def die(*_arguments):
        raise Killed

    clock(2024, 5, 5)
    with monkeypatch.context() as patch, pytest.raises(Killed):
        patch.setattr(module, step, die)
        tick()
    assert not Delivery.objects.exists()
    tick()
    assert (issued(), len(mailoutbox)) == ([(4, 1)], 1)


def test_a_long_full_disk_only_delays_it(station, clock, tick, monkeypatch):
    def full(*_arguments):
        raise OSError(28, "No space left on device")

    clock(2024, 5, 5)
    with monkeypatch.context() as patch:
        patch.setattr(issuing, "store_file", full)
        patch.setattr(jobs, "MAX_ATTEMPTS", 1)
        tick()
    assert (issued(), ReportOrder.objects.get().state) == ([], "failed")
    clock(2024, 5, 5, 7)
    tick()
    assert issued() == [(4, 1)]


def test_a_broken_station_holds_up_no_other(station, clock, tick, monkeypatch):
    broken = Station.objects.create(code="1", name="Khash", province=station.province)
    store(broken, windy("2024-03-01", "2024-04-20"))
    assess = assessing.Assessor.assess

    def fail_at_khash(assessor, *arguments):
        if assessor.station == broken:
            raise ZeroDivisionError
        return assess(assessor, *arguments)

    clock(2024, 5, 5)
    with monkeypatch.context() as patch:
        patch.setattr(assessing.Assessor, "assess", fail_at_khash)
        tick()
    assert list(Report.objects.get().figures) == ["40829"]
    assert "Khash No verdict. Its figures could not be computed." in words(Report.objects.get())
    clock(2024, 5, 6)
    tick()
    assert "Khash is new in the report" in words(Report.objects.get(revision=2))


def test_a_province_picks_its_languages_and_profile(station, subscriber, clock, tick, mailoutbox):
    province = station.province
    Schedule.objects.update(languages=Schedule.Languages.BOTH)
    ProvinceProfile.objects.create(province=province, profile=Profile.objects.get(key="yazd"))
    province.subscribers.create(address="visitor@example.org", language="en")
    clock(2024, 5, 5)
    tick()
    assert set(Report.objects.values_list("language", "profile")) == {
        ("fa", "yazd"),
        ("en", "yazd"),
    }
    assert sorted((email.to[0], email.attachments[0].filename) for email in mailoutbox) == [
        ("planner@example.org", "sistan-and-baluchestan-2024-04-yazd-fa.pdf"),
        ("visitor@example.org", "sistan-and-baluchestan-2024-04-yazd-en.pdf"),
    ]
    assert "Under the recommended profile" in Report.objects.get(language="en").summary


def test_an_empty_province_is_reported_only_to_subscribers(subscriber, clock, tick):
    Province.objects.create(name="Qom")
    clock(2024, 5, 5)
    tick()
    assert Report.objects.get().province == subscriber.province


def test_a_province_can_opt_out(station, clock, tick):
    Schedule.objects.update(monthly=False)
    clock(2024, 5, 5)
    tick()
    assert issued() == []


def test_one_asked_for_is_not_mailed_until_its_day(station, subscriber, clock, tick, mailoutbox):
    clock(2024, 5, 2)
    assert scheduling.ask(station.province).month == APRIL
    tick()
    assert (issued(), mailoutbox) == ([(4, 1)], [])
    clock(2024, 5, 5)
    tick()
    assert (issued(), len(mailoutbox)) == ([(4, 1)], 1)


def test_one_made_in_mid_month_says_so_and_is_not_the_monthly_issue(station, clock, tick):
    scheduling.ask(station.province, date(2024, 4, 1))
    tick()
    clock(2024, 5, 5)
    tick()
    monthly, early = map(words, Report.objects.all())
    assert "20 April 2024 (the month is not over)" in early
    assert "not over" not in monthly


def test_new_readings_cost_one_assessment_and_late_ones_only_their_months(
    station, clock, tick, monkeypatch
):
    store(station, windy("2024-05-01", "2024-07-08"))
    clock(2024, 7, 9)
    tick()
    ends = []
    assess = assessing.Assessor.assess
    monkeypatch.setattr(
        assessing.Assessor,
        "assess",
        lambda own, *asked: ends.append(own.end) or assess(own, *asked),
    )

    def assessed_after(*rows):
        ends.clear()
        loaded(text(*(f"40829,{time},{speed},90," for time, speed in rows)))
        tick()
        return [end and end.month for end in ends]

    assert assessed_after(("2024-07-08 22:00", 5)) == [None]
    # A file that repeats older rows changes only what is new in it.
    assert assessed_after(("2024-06-10 01:00", 5)) == [None, 6]
    assert assessed_after(("2024-06-10 01:00", 5), ("2024-07-08 23:00", 5)) == [None]
    clock(2024, 7, 10)
    assert assessed_after(("2024-05-31 23:00", 5)) == [None, 5, 6]
    ends.clear()
    clock(2024, 7, 11)
    station.elevation = 2000
    station.save()
    tick()
    assert [end and end.month for end in ends] == [None, 4, 5, 6]


@pytest.mark.parametrize(("day", "month"), [((2024, 7, 20), "June"), ((2024, 8, 5), "July")])
def test_a_new_method_sends_one_letter_that_says_so(
    station, no_drawing, clock, tick, mailoutbox, monkeypatch, day, month
):
    station.province.subscribers.create(address="reader@example.org")
    tick()
    clock(2024, 7, 5)
    tick()
    assert ["method" in email.body for email in mailoutbox] == [False] * 3

    for module in (profiles, changes, orders, recompute, saving, results, result_models):
        monkeypatch.setattr(module, "METHOD_VERSION", METHOD_VERSION + 1)
    clock(*day)
    recompute.request_stale()
    for _round in range(2):
        tick()
    (email,) = mailoutbox[3:]
    assert f"{month} 2024" in email.subject
    assert "new method" in email.subject
    assert "Windsite's method has changed since the last issue" in email.body
    assert Report.objects.filter(revision=2).count() == (3 if month == "June" else 2)

    clock(2024, 9, 5)
    tick()
    assert mailoutbox[4:]
    assert not any("method" in email.body for email in mailoutbox[4:])


@pytest.mark.parametrize("resumed", [(2024, 5, 6), (2024, 7, 20)])
def test_a_pause_does_not_end_the_revisions_of_what_was_sent(
    station, clock, tick, administrator, client, resumed
):
    def switch(**monthly):
        client.force_login(administrator)
        url = f"/admin/reports/schedule/{station.province.schedule.pk}/change/"
        answer = client.post(url, {"languages": "en", "first_month": "2024-04", **monthly})
        assert answer.status_code == 302

    clock(2024, 5, 5)
    tick()
    switch()
    clock(*resumed)
    switch(monthly="on")
    store(station, windy("2024-04-21", "2024-04-30"))
    tick()
    assert issued() == [(4, 1), (4, 2)]


def test_the_last_letter_matches_the_site_whatever_the_profile(
    station, subscriber, clock, tick, mailoutbox, run_jobs
):
    yazd = {"province": station.province, "profile": Profile.objects.get(key="yazd")}
    clock(2024, 5, 5)
    tick()
    for day, change in enumerate(
        [lambda: ProvinceProfile.objects.create(**yazd), ProvinceProfile.objects.all().delete], 6
    ):
        clock(2024, 5, day)
        change()
        tick()
        newest = Report.objects.latest("pk")
        assert mailoutbox[-1].attachments[0].content == Path(newest.pdf.path).read_bytes()
    assert newest.profile == "recommended"
    replacing = ["It replaces the one that you were sent" in email.body for email in mailoutbox]
    assert replacing == [False, True, True]
    assert "replaces the last" in mailoutbox[1].subject


def test_a_letter_says_when_the_readings_have_stopped(station, subscriber, clock, tick, mailoutbox):
    clock(2024, 6, 5)
    tick()
    said = ["No readings have arrived since 20 April 2024" in email.body for email in mailoutbox]
    assert said == [False, True]
