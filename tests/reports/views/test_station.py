import re
from datetime import date

import pytest

from analysis.recompute import recompute_now
from reports.formatting.glossary import TERMS
from stations import versions
from stations.models import FrequencyTable, MeanSpeed, Station
from stations.readers.times.dates import days_of
from tests.reports.made_up import add_station, readings
from tests.reports.reading import links_of, text_of

SECTIONS = (
    "verdict economics seasons directions heights turbines distribution trend extremes quality"
)


def page(client, station, query="", language="en"):
    return client.get(f"/stations/{station.pk}/{query}", headers={"accept-language": language})


def power(response):
    """Each headline power density."""
    found = re.findall(r'class="power">([^<]+)<', response.text)
    return [float(text.replace(",", "")) for text in found]


def test_the_verdict_comes_first_and_every_section_follows(viewer_client, windy):
    response = page(viewer_client, windy)
    sections = re.findall(r'<(?:section|details) class="card[^"]*" id="(\w+)"', response.text)
    assert sections[:10] == SECTIONS.split()
    assert set(re.findall(r'href="#(\w+)"', response.text)) <= {*sections, "content"}
    # Over all hours, a Rayleigh wind's mean cube is 6/π times its mean cubed.
    expected = 0.8 * 0.5 * 1.225 * 6 / 3.1416 * (7 * 5 ** (1 / 7)) ** 3
    assert power(response) == [pytest.approx(expected, rel=0.08)]


def test_every_table_and_chart_is_on_the_page_and_every_term_explained(viewer_client, windy):
    response = page(viewer_client, windy)
    for kind, extension in (("tables", "csv"), ("charts", "png")):
        linked = {
            re.search(r"(\w+)\.", a)[1] for a in links_of(response, rf"/{kind}/.*{extension}")
        }
        assert linked == set(response.context[kind])
    opened = set(re.findall(r'class="term" popovertarget="term-(\w+)"', response.text))
    assert opened <= set(re.findall(r'<div popover id="term-(\w+)"', response.text)) == set(TERMS)


def test_height_period_and_profile_are_kept_in_every_address(viewer_client, windy):
    response = page(viewer_client, windy, "?height=۶۵&from=2020-03&to=1399/06&profile=yazd")
    kept = "profile=yazd&height=65&from=2020-03-01&to=2020-09-21"
    files = links_of(response, rf"^/stations/{windy.pk}/\w")
    assert len(files) > 50
    assert [address for address in files if kept not in address] == []
    assert "?" + kept.replace("65", "80") in links_of(response, "height=80")
    assert "from 1 March 2020 to 21 September 2020" in text_of(response)
    assert "W/m² at 65 m" in text_of(response)


def test_switching_height_follows_the_power_law(viewer_client, windy):
    (low,), (high,) = (power(page(viewer_client, windy, f"?height={h}")) for h in (10, 80))
    assert high / low == pytest.approx(8 ** (3 / 7), rel=0.005)


def test_a_published_profile_stands_beside_the_recommended(viewer_client, windy):
    (ours,) = power(page(viewer_client, windy))
    published, beside = power(page(viewer_client, windy, "?profile=sistan"))
    assert beside == ours
    assert published / ours == pytest.approx(1 / 0.8, rel=0.05)  # it leaves the calms out


def test_figures_say_when_they_are_out_of_date(viewer_client, windy):
    versions.touch([windy.pk])
    assert "out of date" in text_of(page(viewer_client, windy))
    recompute_now([windy])
    assert "out of date" not in text_of(page(viewer_client, windy))


@pytest.mark.parametrize(
    ("text", "first", "last"),
    [
        ("2024", date(2024, 1, 1), date(2024, 12, 31)),
        ("2024-2", date(2024, 2, 1), date(2024, 2, 29)),
        ("2023/12", date(2023, 12, 1), date(2023, 12, 31)),
        ("1403", date(2024, 3, 20), date(2025, 3, 20)),
        ("1403/12/30", date(2025, 3, 20), date(2025, 3, 20)),
    ],
)
def test_periods_in_either_calendar(text, first, last):
    assert days_of(text) == (first, last)


def test_a_bad_selection_gets_its_cause_and_no_figures(viewer_client, windy):
    causes = {
        "height=0": "Give a height from",
        "height=nan": "Give a height from",
        "height=1e9": "Give a height from",
        "from=1402/12/30": "is not a date",
        "to=03/04/2020": "is not a date",
        "to=9999": "is not a date",
        "from=2021&to=2020": "ends before it starts",
        "profile=mine": "There is no profile “mine”",
    }
    for query, cause in causes.items():
        response = page(viewer_client, windy, f"?{query}")
        assert (response.status_code, power(response)) == (400, [])
        assert cause in text_of(response)
        assert page(viewer_client, windy, f"tables/months.csv?{query}").status_code == 400


def test_persian_is_right_to_left_with_its_own_digits_and_dates(viewer_client, windy):
    response = page(viewer_client, windy, language="fa")
    assert '<html lang="fa" dir="rtl">' in response.text
    text = text_of(response)
    for expected in ("زابل", "چگالی توان باد", "۱۱ دی ۱۳۹۸", "ژانویه", "\u200e−"):
        assert expected in text
    verdict = text[text.index("بادسنج در ارتفاع") : text.index("آزمودن ارقام دیگر")]
    assert not re.search(
        "[0-9]", re.sub("\u200e[A-Z].*?\u200e|P[59]0", "", verdict)
    )  # but in names


def test_a_period_is_shown_as_it_can_be_typed_again(viewer_client, windy):
    first = page(viewer_client, windy, "?from=2020-03-20", "fa")
    assert 'name="from" value="۱۳۹۹/۰۱/۰۱"' in first.text
    again = page(viewer_client, windy, "?from=۱۳۹۹/۰۱/۰۱", "fa")
    assert again.context["selection"] == first.context["selection"]


def thin_station(kind):
    calm = readings(5, days=30, calm=1)
    columns = {
        "one reading": {name: values[:1] for name, values in readings(5, calm=0).items()},
        "all calm": calm,
        "all flagged": {**calm, "speed": calm["speed"] + 999},
        "no directions": {name: readings(5, days=30)[name] for name in ("time", "speed")},
    }
    station = add_station(kind, columns.get(kind))
    if kind == "means":
        MeanSpeed.objects.bulk_create(
            MeanSpeed(
                station=station, span="month", start=date(year, month, 1), speed=month % 5 + 2
            )
            for year in range(2000, 2012)
            for month in range(1, 13)
        )
    if kind == "frequencies":
        table = {"speeds": [0, 1, 2, 3, 4, 5, 6], "counts": [90, 50, 200, 300, 200, 100, 30]}
        FrequencyTable.objects.create(station=station, table=table)
    versions.touch([station.pk])
    assert recompute_now([station]) == []
    return station


@pytest.mark.parametrize(
    ("kind", "has_verdict"),
    [
        ("empty", False),
        ("one reading", False),
        ("all calm", False),
        ("all flagged", False),
        ("means", False),
        ("frequencies", True),
        ("no directions", True),
    ],
)
def test_thin_records_show_what_they_support(viewer_client, kind, has_verdict):
    station, other = thin_station(kind), add_station("Other")
    response = page(viewer_client, station)
    assert bool(power(response)) == has_verdict
    assert ("No verdict." in text_of(response)) != has_verdict
    assert not re.search(r"\b(nan|None|inf)\b", text_of(response))
    own = [response.context["charts"].get(key) for key in ("series", "month_by_hour", "trend")]
    files = [*links_of(response, "xlsx|readings.csv|tab$"), *(p.source for p in own if p)]
    for address in (*files, f"/compare/?station={station.pk}&station={other.pk}"):
        assert viewer_client.get(address).status_code == 200, address


def test_a_station_not_yet_computed_and_one_that_is_gone(viewer_client):
    station = Station.objects.create(code="1", name="New")
    assert "No verdict." in text_of(page(viewer_client, station))
    assert viewer_client.get(f"/stations/{station.pk + 1}/").status_code == 404
    assert viewer_client.get(f"/stations/{'9' * 30}/").status_code == 404
