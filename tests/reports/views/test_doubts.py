"""A verdict says the same, with the same doubts, on every page."""

import re
from datetime import date

import numpy as np
import pytest

from analysis.models import Profile, ProvinceProfile
from analysis.recompute import recompute_now
from analysis.results import assessment_for
from analysis.siting.sources import Source
from reports.document.rendering import to_html
from reports.publishing import issuing
from stations.station_list import load_station_list
from tests.analysis.made_up import with_step
from tests.reports.api.conftest import client_of
from tests.reports.documents import APRIL
from tests.reports.made_up import add_station, readings
from tests.reports.reading import links_of, text_of, words


@pytest.fixture
def stepped(province):
    """Twelve years, whose speeds fall by two fifths after 2006."""
    record = with_step(0.6)
    columns = {"time": record.time, "speed": record.speed.round(1), "direction": record.direction}
    return add_station("Stepped", columns, province=province)


def pages(client, station, province):
    other = add_station("Other", readings(6, "2012-01-01"), elevation=0)
    addresses = (
        "/",
        f"/stations/{station.pk}/",
        f"/provinces/{province.pk}/",
        f"/compare/?station={station.pk}&station={other.pk}",
    )
    return [text_of(client.get(address)) for address in addresses]


def test_the_base_period_and_its_doubts_go_wherever_the_verdict_does(
    viewer_client, viewer, stepped, province
):
    found = assessment_for(stepped)
    home, own, overview, comparison = pages(viewer_client, stepped, province)
    for page in (home, overview, comparison):
        assert "a great fall in the readings, an unknown elevation" in page
        assert "2009–2012" in page
    assert "Inspect the anemometer at Stepped" in overview
    assert own.count(f"The whole record gives {found.base_period.whole_record:.0f} W/m²") == 1
    assert "The base period is 2009–2012" in own

    days = "2009-01-01/2012-12-31"
    (point,) = viewer_client.get(f"/provinces/{province.pk}/stations.geojson").json()["features"]
    assert point["properties"]["base_period"] == days
    assert days in viewer_client.get(f"/stations/{stepped.pk}/tables/months.csv").text
    listed = client_of(viewer).get(f"/api/v1/results?station={stepped.code}").json()["items"][0]
    assert listed["verdict"]["base_period"]["first"] == "2009-01-01"


def test_the_exports_and_the_atlas_have_the_base_periods_wind(viewer_client, stepped):
    mean = 0.6 * 0.8 * 5 * 0.8862
    (address,) = links_of(viewer_client.get(f"/stations/{stepped.pk}/"), r"\.tab")
    title, _place, _sectors, shares, *rows = viewer_client.get(address).text.splitlines()
    assert "2009-01-01 to 2012-12-31" in title
    table = np.loadtxt(rows)
    by_sector = (table[:, 0] - 0.5) @ table[:, 1:] / 1000
    assert by_sector @ np.loadtxt([shares]) / 100 == pytest.approx(mean, rel=0.02)
    assert Source.stored(stepped.pk).measured.climate.mean_speed == pytest.approx(mean, rel=0.03)


def test_a_sheltered_station_gets_no_upper_end_and_no_cost(viewer_client, province):
    station = add_station("Yard", readings(2, "2012-01-01"), province=province)
    home, own, overview, comparison = pages(viewer_client, station, province)
    assert "cannot be judged" in home
    assert "and has no upper end" in own
    assert "would cost" not in own
    for page in (overview, comparison):
        assert re.search(r"Yard poor \d+ \d+ open – ", page)
    chart = links_of(viewer_client.get(f"/provinces/{province.pk}/"), r"ranking\.svg")[0]
    assert viewer_client.get(chart).status_code == 200


def test_an_assumed_height_says_so_wherever_it_is_printed(
    viewer_client, province, tmp_path, no_drawing
):
    def printed():
        page = viewer_client.get(f"/stations/{station.pk}/?height=80")
        paper = words(to_html(issuing.prepare(province, APRIL), "en"))
        return " ".join([text_of(page), paper])

    station = add_station("Zabol", readings(7), province=province)
    mentions = re.findall(r"\b(?:at|from) 10 m\b.{45}", printed())
    assert len(mentions) > 5
    assert [each for each in mentions if "assumed" not in each and "PNL" not in each] == []
    assert "from an assumed height of 10 m" in printed()

    (tmp_path / "list.csv").write_text(f"code,name,anemometer height\n{station.code},Zabol,10\n")
    load_station_list(tmp_path / "list.csv")
    assert recompute_now([station]) == []
    assert "assumed height" not in printed()
    assert "height assumed" not in printed()


def test_a_closed_station_is_listed_apart_and_not_ranked(
    viewer_client, viewer, province, no_drawing
):
    """The network's latest reading is on 31 December 2021."""
    add_station("Open", readings(4, "2021-01-01", 365), province=province)
    add_station("Late", readings(5, "2020-01-10"), province=province)
    shut = add_station("Shut", readings(9, "2019-12-20"), province=province)
    home, overview = (viewer_client.get(page) for page in ("/", f"/provinces/{province.pk}/"))
    assert [entry.name for entry, _province in home.context["rows"]] == ["Late", "Open"]
    assert [row[0] for row in overview.context["tables"]["ranking"].values()] == ["Late", "Open"]
    documents = [issuing.prepare(subject, date(2021, 12, 1)) for subject in (province, None)]
    papers = [words(to_html(document, "en")) for document in documents]
    for text in (text_of(home), text_of(overview), *papers):
        assert re.search(r"which are not ranked.* Shut 19 December 2020 great", text)
        assert not re.search(r"Shut (is|and \w+ are) worth| \d\. Shut", text)
    assert "Closed, and not ranked: Shut (last reading December 2020)." in papers[0]
    listed = client_of(viewer).get("/api/v1/results").json()["items"]
    assert [one["station"] for one in listed if one["closed"]] == [shut.code]

    # It was not closed then, and a chosen period compares the stations as they were.
    assert not any(each.closed for each in issuing.prepare(province, date(2021, 6, 1)).chapters)
    chosen = viewer_client.get(f"/provinces/{province.pk}/?from=2020")
    assert chosen.context["tables"]["ranking"].values()[0][0] == "Shut"


def test_a_profile_that_ends_early_closes_no_station(viewer_client, province, windy):
    early = Profile.objects.create(key="early", end=date(2020, 6, 30))
    ProvinceProfile.objects.create(province=province, profile=early)
    add_station("Elsewhere", readings(5, "2020-10-01"))
    assert recompute_now([windy]) == []
    assert viewer_client.get("/").context["closed"].rows == []


def test_an_earlier_period_has_the_doubts_of_the_later_readings(viewer_client, stepped):
    page = text_of(viewer_client.get(f"/stations/{stepped.pk}/?to=2005-12-31"))
    assert "The whole record has an uncorrected step after December 2006" in page
    assert "Confidence is low" in page


def test_a_poor_site_is_never_shown_with_the_limit_of_fair(viewer_client, province):
    columns = readings(4, "2012-01-01")
    power = assessment_for(add_station("Trial", columns)).verdict.power_density
    columns["speed"] *= (99.7 / power) ** (1 / 3)
    for page in pages(viewer_client, add_station("Near", columns, province=province), province):
        assert "poor 99.7 " in page
        assert not re.search(r"poor:? 100\b", page)


def test_k_and_c_are_said_to_be_of_the_windy_hours(viewer_client, province):
    station = add_station("Calm", readings(5, calm=0.4), province=province)
    page = text_of(viewer_client.get(f"/stations/{station.pk}/"))
    assert "k and c describe the windy hours alone, 60% of all hours" in page
    fitted = viewer_client.get(f"/stations/{station.pk}/?profile=kermanshah")
    assert "windy hours alone" not in text_of(fitted)
