"""A verdict says the same, with the same doubts, on every page."""

import re
from dataclasses import replace

import pytest

from analysis.results import assessment_for
from tests.analysis.made_up import with_step
from tests.reports.made_up import add_station, readings
from tests.reports.reading import text_of


@pytest.fixture
def stepped(province):
    record = with_step(1.6)
    record = replace(record, speed=(record.speed * 0.58).round(1))
    return add_station("Stepped", {"time": record.time, "speed": record.speed}, province=province)


def pages(client, station, province):
    other = add_station("Other", readings(6), elevation=0)
    addresses = (
        "/",
        f"/stations/{station.pk}/",
        f"/provinces/{province.pk}/",
        f"/compare/?station={station.pk}&station={other.pk}",
    )
    return [text_of(client.get(address)) for address in addresses]


def test_doubts_and_the_latest_period_go_wherever_the_verdict_does(
    viewer_client, stepped, province
):
    latest = round(assessment_for(stepped).verdict.latest_period.verdict.power_density)
    home, own, overview, comparison = pages(viewer_client, stepped, province)
    for page in (home, overview, comparison):
        assert "uncorrected steps in the speeds, an unknown elevation" in page
    for page in (overview, comparison):
        assert f"1 January 2007 fair {latest} " in page
    for page in (own, overview):
        assert "That would change the recommendation: small turbines." in page


def test_an_earlier_period_has_the_doubts_of_the_later_readings(viewer_client, stepped):
    page = text_of(viewer_client.get(f"/stations/{stepped.pk}/?to=2005-12-31"))
    assert "The whole record has an uncorrected step after December 2006" in page
    assert "Confidence is low" in page


def test_a_poor_site_is_never_shown_with_the_limit_of_fair(viewer_client, province):
    columns = readings(4)
    power = assessment_for(add_station("Trial", columns)).verdict.power_density
    columns["speed"] *= (99.7 / power) ** (1 / 3)
    for page in pages(viewer_client, add_station("Near", columns, province=province), province):
        assert "poor 99.7 " in page
        assert not re.search(r"poor:? 100\b", page)


def test_k_and_c_are_said_to_be_of_the_windy_hours(viewer_client, province):
    station = add_station("Calm", readings(5, calm=0.4), province=province)
    page = text_of(viewer_client.get(f"/stations/{station.pk}/"))
    assert "k and c describe the windy hours alone, 60% of the whole record" in page
    fitted = viewer_client.get(f"/stations/{station.pk}/?profile=kermanshah")
    assert "windy hours alone" not in text_of(fitted)
