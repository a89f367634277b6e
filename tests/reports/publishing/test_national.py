"""The report on the whole country."""

import io
import re
from dataclasses import replace
from datetime import UTC, date, datetime

import pytest
from django.core.management import CommandError
from pypdf import PdfReader

from analysis.models import Profile, ProvinceProfile
from analysis.results import assessment_for
from analysis.wind.profiles import RECOMMENDED
from reports.comparing.country import in_brief
from reports.document.contents import Chapter, Document
from reports.document.pdf import to_pdf
from reports.document.rendering import to_html
from reports.formatting import formats, money
from reports.models import Report, Schedule, Subscriber
from stations.models import Province, Station
from tests.reports.documents import APRIL, store, windy
from tests.reports.publishing.test_commands import names, run
from tests.reports.reading import links_of, text_of, words


@pytest.fixture
def country(station, no_drawing):
    """Zabol, and in a second province a windier station and one that has fallen silent."""
    north = Province.objects.create(name="Ardabil")
    store(north.stations.create(code="1", name="Namin"), windy("2024-03-01", "2024-04-20", 9))
    store(north.stations.create(code="2", name="Germi"), windy("2023-11-01", "2024-01-20", 2))
    return north


def national():
    return Report.objects.filter(province=None)


@pytest.mark.parametrize("language", ["en", "fa"])
def test_the_command_writes_it_once(country, tmp_path, language):
    for _again in range(2):
        run("report", "--national", "--lang", language, "--out", tmp_path / "out")
    stem = f"national-2024-03-{language}"
    assert names(tmp_path / "out") == [f"{stem}.html", f"{stem}.pdf"]
    assert Report.objects.get().province is None


def test_its_figures_are_the_stations_own_by_the_recommended_profile(country, tmp_path):
    ProvinceProfile.objects.create(province=country, profile=Profile.objects.get(key="yazd"))
    run("report", "--national", "--out", tmp_path)
    said = words(Report.objects.get())
    places = []
    for station in Station.objects.exclude(name="Germi").order_by("code"):
        own = assessment_for(station, RECOMMENDED, end=date(2024, 3, 31))
        best, verdict = own.best_yield, own.verdict
        costs = formats.energy(best.p50), formats.energy(best.p90), money.amount(best.cost_p50)
        factor = formats.capacity_factor(best.capacity_factor, sign=False)
        places.append(said.index(f"{station} {best.turbine} {factor} {' '.join(costs)}"))
        powers = verdict.power_density, verdict.power_density_low, verdict.power_density_high
        power, low, high = map(formats.power, powers)
        assert f"{station} {station.province} 2024 {power} {low} to {high} " in said
    assert places == sorted(places)  # the windier is the cheaper
    assert "Stations: 3. With a verdict: 3. With readings in March 2024: 2. Silent" in said
    assert "Germi Ardabil 20 January 2024" in said


@pytest.mark.parametrize(
    "more", [["Ardabil"], ["--profile", "sistan"], ["--from", "2024"], ["--height", "80"]]
)
def test_it_takes_no_province_profile_or_period(country, tmp_path, more):
    with pytest.raises(CommandError, match="every station, by the recommended profile"):
        run("report", "--national", *more, "--out", tmp_path)


def test_it_goes_to_its_own_subscribers_and_is_revised(country, clock, tick, mailoutbox):
    Subscriber.objects.create(address="ministry@example.org")
    country.subscribers.create(address="ardabil@example.org")
    clock(2024, 5, 5)
    tick()
    tick()
    subjects = {email.to[0]: email.subject for email in mailoutbox}
    assert len(mailoutbox) == 2
    assert "The whole country" in subjects["ministry@example.org"]
    assert "Ardabil" in subjects["ardabil@example.org"]

    store(Station.objects.get(name="Zabol"), windy("2024-04-21", "2024-04-30"))
    tick()
    assert [one.revision for one in national()] == [2, 1]
    assert "This revision replaces that of 5 May 2024. 80 readings" in words(national()[0])
    assert [email.to for email in mailoutbox[2:]] == [["ministry@example.org"]]

    clock(2024, 6, 5)
    tick()
    assert "The last issue was that for April 2024." in words(national()[0])


def test_one_province_alone_gets_none_unasked(station, no_drawing, clock, tick):
    tick()
    clock(2024, 5, 5)
    tick()
    assert (Report.objects.count(), national().count()) == (1, 0)
    assert not Schedule.objects.filter(province=None).exists()


def test_it_is_asked_for_and_found_on_the_site(country, data_entry_client, run_jobs):
    asked = {"province": "national", "month": "2024-03", "languages": "en"}
    for _click in range(2):
        assert data_entry_client.post("/admin/reports/report/add/", asked).status_code == 302
    run_jobs()
    page = data_entry_client.get(links_of(data_entry_client.get("/"), "national")[0])
    assert " ".join(national().get().summary.split()) in text_of(page)
    assert data_entry_client.get(links_of(page, r"/reports/\d+/")[0]).getvalue()[:4] == b"%PDF"


def test_a_subscriber_left_blank_is_a_slip_and_not_the_country(country, administrator_client):
    def add(province):
        form = {"province": province, "address": "a@example.org"}
        return administrator_client.post("/admin/reports/subscriber/add/", form).status_code

    assert [add(""), add("national"), add("national"), add(country.pk)] == [200, 302, 200, 302]
    assert Subscriber.objects.count() == 2


@pytest.mark.parametrize("language", ["en", "fa"])
def test_four_hundred_stations_take_under_twelve_pages(db, pango, long_assessment, language):
    """At its longest: every station is silent, has a step, and is new since both earlier issues."""
    provinces = [Province(pk=n + 1, name=f"Province {n} with a long name") for n in range(31)]
    brief = in_brief(long_assessment, APRIL)
    chapters = [
        Chapter(
            brief,
            Station(
                code=str(n),
                name=f"A station's long name {n}",
                province=provinces[n % 31],
                latitude=27 + n // 20 / 2,
                longitude=48 + n % 20 / 2,
            ),
        )
        for n in range(400)
    ]
    issued = datetime(2025, 5, 5, tzinfo=UTC)
    earlier = Report(month=APRIL, issued_at=issued, profile="recommended")
    document = Document(
        chapters, RECOMMENDED, issued, month=APRIL.replace(year=2025), national=True
    )
    html = to_html(replace(document, last_issue=earlier, replaces=earlier), language)
    assert len(set(re.findall(r"Province (\d+)", html))) == 31
    assert len(PdfReader(io.BytesIO(to_pdf(html))).pages) < 12
