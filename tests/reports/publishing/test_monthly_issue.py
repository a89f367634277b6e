"""The monthly issue: its news, its calendar and its orders."""

import io
import re
from datetime import date
from html import unescape
from pathlib import Path

import numpy as np
import pytest
from django.core.management import CommandError
from django.utils.html import strip_tags
from pypdf import PdfReader

from analysis import months
from analysis.recompute import recompute_now
from analysis.wind.normals import MonthlyRecord, against_normal
from reports.charts.base import Chart
from reports.document.pdf import to_pdf
from reports.document.rendering import summary, to_html
from reports.inspections import current_inspections
from reports.models import Office, Report, ReportOrder, Schedule
from reports.publishing import issuing
from stations.outlines import share_beyond
from stations.records import Record
from tests.reports.document.test_pdf import blank_picture
from tests.reports.documents import APRIL, assessed, hours, needs_pango, store
from tests.reports.publishing.test_commands import names, run
from tests.reports.reading import links_of, text_of, words

pytestmark = pytest.mark.usefixtures("no_drawing")
FARVARDIN, ORDIBEHESHT = date(2024, 3, 20), date(2024, 4, 20)
ASK = "/admin/reports/report/add/"


def steady(first, last, *changes, seed=0):
    """Speeds of 2 to 9 m/s in turn, times each (first day, last day, factor)."""
    time = hours(first, last)
    speed = (
        2.0
        + np.random.default_rng(seed)
        .permuted(np.tile(range(8), (len(time) // 8, 1)), axis=1)
        .ravel()
    )
    for start, end, factor in changes:
        speed[(time >= np.datetime64(start)) & (time < np.datetime64(end) + 1)] *= factor
    return Record.of(time, speed.round(2), np.full(len(time), 90.0))


@pytest.fixture
def network(province, clock):
    """Four stations with four steady years, each then changed as it is told."""

    def build(*changes_of_all, **own):
        clock(2024, 5, 5)
        for place, name in enumerate(["Ahar", "Bam", "Khor", "Yazd"]):
            position = {"latitude": 27 + 2 * place, "longitude": 60.5}
            station = province.stations.create(code=name, name=name, **position)
            changes = [*changes_of_all, *own.get(name, ())]
            store(station, steady("2020-01-01", "2024-04-30", *changes, seed=place))
        recompute_now(province.stations.all())
        return province

    return build


def issue_of(province, month=APRIL, language="en"):
    return to_html(issuing.prepare(province, month), language)


def test_a_cup_that_loses_40_per_cent_is_listed_within_three_months(network, viewer_client):
    province = network(Bam=[("2024-02-01", "2024-04-30", 0.6)])
    assert "No station that could be compared" in words(issue_of(province, date(2024, 1, 1)))
    reason = "In the three months to April 2024 it read 40% less than its own normals"
    for subject in (province, None):
        text = words(issue_of(subject))
        assert f"Bam. {reason}" in text and text.count("In the three months") == 1
        assert "Inspect the anemometer and its surroundings at Bam." in text
    bam, ahar = (province.stations.get(name=name).pk for name in ("Bam", "Ahar"))
    for page in ("/", f"/provinces/{province.pk}/", f"/stations/{bam}/"):
        assert reason in text_of(viewer_client.get(page))
    assert "to inspect" not in text_of(viewer_client.get(f"/stations/{ahar}/"))


def test_a_windy_spell_at_all_stations_lists_none_and_is_the_news(network):
    province = network(("2024-02-01", "2024-04-30", 1.5))
    text = words(issue_of(province))
    assert current_inspections() == {} and "No station that could be compared" in text
    assert "April 2024 was windier than normal" in text
    assert re.search(r"33[78] energy index", text)  # 1.5³
    assert "100 energy index" in words(issue_of(province, date(2024, 1, 1)))


@pytest.mark.parametrize("language", ["en", "fa"])
def test_no_paragraph_has_more_than_four_sentences(network, language):
    document = issuing.prepare(
        network(Bam=[("2024-02-01", "2024-04-30", 0.6)], Ahar=[("2020-01-01", "2024-04-30", 1.2)]),
        APRIL,
    )
    html = re.sub(r"<b>.*?</b>", "", to_html(document, language))  # a run-in heading is none
    paragraphs = [
        unescape(strip_tags(one)) for one in re.findall(r"<p\b.*?</p>|<li>.*?</li>", html, re.S)
    ]
    paragraphs += summary(document, language).split("\n\n")
    assert len(paragraphs) > 60
    assert [one for one in paragraphs if len(re.findall(r"\.(?:\s|$)", one.strip())) > 4] == []


def test_each_station_in_the_headline_has_its_figures_and_the_gaps_are_named(network):
    document = issuing.prepare(network(), APRIL)
    headline, *rest = summary(document, "en").split("\n\n")
    assert re.fullmatch(r"\w+, \w+ and 2 other stations are worth pursuing .*", headline)
    for name in re.findall("Ahar|Bam|Khor|Yazd", headline):
        assert re.search(rf"{name} has \d+ W/m²", " ".join(rest))
    assert "ridges or passes between stations may be far windier" in " ".join(rest)


def test_the_share_far_from_a_station_is_what_its_circle_leaves():
    square = [np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]], float)]
    expected = 1 - np.pi * 50**2 / (2 * 111.2) ** 2
    assert share_beyond(square, np.zeros((1, 2)), 50) == pytest.approx(expected, abs=0.005)


@needs_pango
def test_it_has_a_page_for_the_answer_the_month_each_station_and_the_method(network, monkeypatch):
    monkeypatch.setattr(Chart, "data_uri", blank_picture)
    pages = PdfReader(io.BytesIO(to_pdf(issue_of(network())))).pages
    assert len(pages) == 1 + 1 + 4 + 1
    assert "What to do next" in pages[0].extract_text()
    assert "Method and data" in pages[-1].extract_text()


def test_a_record_needs_ten_comparable_years():
    changes = ("2016-04-01", "2016-04-30", 1.2), ("2024-04-01", "2024-04-30", 1.4)
    ten, nine = (
        MonthlyRecord(assessed(steady(first, "2024-04-30", *changes)), jalali=False)
        for first in ("2015-01-01", "2016-01-01")
    )
    record = ten.broken_record(APRIL)
    assert (record.is_windiest, record.years, record.held_by) == (True, 10, date(2016, 4, 1))
    assert (record.speed, record.held_speed) == pytest.approx((5.5 * 1.4, 5.5 * 1.2))
    assert nine.broken_record(APRIL) is None and ten.broken_record(date(2024, 3, 1)) is None


def test_farvardin_has_its_own_days_and_normal():
    """It ran from 20 March to 19 April in 2024, and from the 21st to the 20th in 2023."""
    changes = ("2024-03-20", "2024-04-19", 1.2), ("2023-03-21", "2023-04-20", 0.7)
    month = against_normal(assessed(steady("2021-01-01", "2024-04-30", *changes)), FARVARDIN)
    assert (month.period.readings, month.period.coverage, month.years) == (31 * 8, 1, 3)
    assert (month.period.mean_speed, month.normal_speed) == pytest.approx((6.6, 5.5 * 0.9))
    assert month.energy_index == pytest.approx(1.2**3 / ((2 + 0.7**3) / 3))


def test_esfand_1403_has_thirty_days():
    assert months.last_day(months.numbered(1403, 12, jalali=True)) == date(2025, 3, 20)
    assert months.written(months.containing(date(2025, 3, 21), jalali=True)) == "1404-01"


def test_the_command_takes_a_jalali_month_and_the_full_assessment(station, tmp_path, viewer):
    run("report", "--month", "۱۴۰۳-۰۱", "--out", tmp_path)
    run("report", "--month", "1403-01", "--full", "--out", tmp_path)
    stem = "sistan-and-baluchestan-1403-01"
    assert {f"{stem}-en.pdf", f"{stem}-full-en.pdf"} < set(names(tmp_path))
    full, brief = Report.objects.order_by("-full")
    assert (full.revision, brief.revision, brief.period) == (1, 1, "Farvardin 1403")
    assert brief.figures["40829"]["readings"] == 8 * (31 + 19)
    assert "Appendix" in words(full) and "Appendix" not in words(brief)
    assert "--month 1403-01 --full" in words(full)
    with pytest.raises(CommandError, match=r"1403-03 has not begun\. Choose 1403-02"):
        run("report", "--month", "1403-03", "--out", tmp_path)


def test_a_change_of_calendar_misses_no_day_and_mails_nothing_twice(
    station, clock, tick, mailoutbox
):
    station.province.subscribers.create(address="planner@example.org")
    for day, calendar in [
        ((5, 5), "gregorian"),  # April
        ((5, 10), "jalali"),  # Farvardin is due, but April has covered it
        ((5, 24), "jalali"),
        ((5, 25), "jalali"),  # 5 Khordad
        ((5, 26), "gregorian"),
        ((5, 27), "jalali"),
        ((7, 5), "gregorian"),  # the last days of May are still owed
    ]:
        clock(2024, *day)
        Office(calendar=calendar).save()
        tick()
    subjects = [email.subject.rpartition(", ")[2] for email in mailoutbox]
    assert subjects == ["April 2024", "Ordibehesht 1403", "May 2024", "June 2024"]


@pytest.mark.parametrize(
    ("calendar", "first", "today"),
    [("gregorian", date(2024, 11, 1), (2025, 2, 5)), ("jalali", date(2025, 1, 20), (2025, 4, 25))],
)
def test_the_last_issue_of_a_year_is_the_full_one(station, clock, tick, calendar, first, today):
    Office(calendar=calendar).save()
    Schedule.objects.update(first_month=first)
    clock(*today)
    tick()
    assert list(Report.objects.order_by("month").values_list("full", flat=True)) == [0, 1, 0]


def test_a_national_report_stops_at_its_months_end(province):
    station = province.stations.create(code="1", name="Ahar")
    store(station, steady("2008-01-01", "2016-12-31", ("2013-01-01", "2016-12-31", 0.4)))
    national, own = (issuing.prepare(one, date(2010, 5, 1)) for one in (None, province))
    assert national.chapters[0].assessment.verdict == own.chapters[0].assessment.verdict
    assert not re.search("201[2-6]", words(to_html(national, "en")))


def test_asking_for_a_report_keeps_the_period_on_show(station, data_entry_client, run_jobs):
    client, province = data_entry_client, station.province
    page = client.get(
        f"/provinces/{province.pk}/?from=2024-03-10&to=2024-03-31&height=80&profile=yazd"
    )
    (link,) = links_of(page, ASK)
    form = client.get(link).context["form"]
    shown = {field.name: field.value() for field in form if field.value()}
    for _click in range(2):
        assert client.post(ASK, shown).status_code == 302
    run_jobs()
    report = Report.objects.get()
    assert (report.study, report.profile) == ("2024-03-10_2024-03-31_80", "yazd")


def test_the_order_form_has_a_tick_and_explains_what_it_cannot_make(
    station, administrator_client, run_jobs
):
    def ask(**fields):
        given = {"province": station.province_id, "month": "2024-03", "languages": "en"}
        return administrator_client.post(ASK, given | fields)

    assert "needs a province" in ask(province="national", full="on").text
    assert "Give its last day too" in ask(**{"from": "2024-04-02"}).text
    assert "no data for 2020-12" in ask(to="2020").text
    assert not ReportOrder.objects.exists()
    ask(full="on"), ask()
    run_jobs()
    assert sorted(Report.objects.values_list("full", flat=True)) == [False, True]
    assert "Full wind-energy" in Path(Report.objects.get(full=True).html.path).read_text()
