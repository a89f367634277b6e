"""Choosing a base period in the admin, and being asked only where it matters."""

import re
from dataclasses import replace

import pytest
from pytest import approx

from analysis.models.steps import BasePeriod, Step, waiting
from analysis.results import assessment_for
from reports.formatting import formats
from stations.models import Observation
from stations.versions import touch
from tests.analysis.made_up import stored_station, with_step
from tests.reports.reading import links_of, text_of

PERIODS = "/admin/analysis/baseperiod/"


@pytest.fixture
def fallen(run_jobs):
    """Fair until 2006, and poor since."""
    station = stored_station(with_step(0.7))
    run_jobs()
    return station


def address():
    return f"{PERIODS}{BasePeriod.objects.get().pk}/change/"


def hidden(page):
    return dict(re.findall(r'type="hidden" name="(_seen|previewed)" value="([^"]+)"', page.text))


def test_the_whole_record_is_previewed_declared_sound_and_undone(
    data_entry_client, fallen, run_jobs
):
    before = assessment_for(fallen).verdict
    assert links_of(data_entry_client.get(f"/stations/{fallen.pk}/"), "baseperiod") == [address()]
    preview = text_of(data_entry_client.get(address()))
    for _click in range(2):
        data_entry_client.post(address(), {"decision": "whole"})
    run_jobs()
    after = assessment_for(fallen).verdict
    assert after.power_density == approx(before.base_period.whole_record)
    assert f"that agree 2009–2012 poor {formats.power(before.power_density)} " in preview
    assert f"Whole record 2001–2012 fair {formats.power(after.power_density)} " in preview
    assert BasePeriod.objects.get().decided_by.username == "data_entry"

    data_entry_client.post(address(), {"decision": ""})
    run_jobs()
    assert assessment_for(fallen).verdict == before


def test_typed_months_are_shown_before_they_are_saved(data_entry_client, fallen, run_jobs):
    typed = {"decision": "fixed", "first_month": "۲۰۰۲/۱", "last_month": "2005-12"}
    shown = data_entry_client.post(address(), typed)
    assert "Nothing is saved yet" in shown.text
    # Other months than those that were shown are shown in their turn.
    other = data_entry_client.post(address(), typed | hidden(shown) | {"last_month": "2004-12"})
    assert "These months 2002–2004" in text_of(other)
    assert BasePeriod.objects.get().decision == ""

    assert data_entry_client.post(address(), typed | hidden(shown)).status_code == 302
    run_jobs()
    power = formats.power(assessment_for(fallen).verdict.power_density)
    assert f"These months 2002–2005 fair {power} " in text_of(shown)
    page = text_of(data_entry_client.get(f"/stations/{fallen.pk}/"))
    assert "The base period is January 2002 to December 2005, as staff have fixed it." in page

    # The months go with the decision that needed them.
    data_entry_client.post(address(), typed | {"decision": "rule", "first_month": "2002-01"})
    assert BasePeriod.objects.values_list("decision", "first_month").get() == ("rule", "")


@pytest.mark.parametrize(
    ("typed", "error"),
    [
        ({"first_month": ""}, "Give the first month"),
        ({"first_month": "1385-01"}, "Give a Gregorian year"),
        ({"last_month": "2002-01"}, "ends before it starts"),
        ({"last_month": "2099-01"}, "has not come yet"),
        ({"first_month": "2020-01"}, "needs nine months"),
        ({"last_month": "2003-04"}, "needs nine months"),
        ({"decision": ""}, "use the months below”, or empty them"),
    ],
)
def test_a_slip_is_not_saved(administrator_client, fallen, typed, error):
    form = {"decision": "fixed", "first_month": "2003-01"} | typed
    assert error in text_of(administrator_client.post(address(), form))
    assert BasePeriod.objects.get().decision == ""


def test_a_second_user_does_not_overwrite_the_first(
    administrator_client, data_entry_client, fallen
):
    opened = hidden(data_entry_client.get(address()))
    administrator_client.post(address(), {"decision": "whole"})
    assert (
        "Someone changed this"
        in data_entry_client.post(address(), opened | {"decision": "rule"}).text
    )
    assert BasePeriod.objects.get().decision == "whole"


def test_a_viewer_cannot_choose(viewer_client, fallen):
    assert links_of(viewer_client.get(f"/stations/{fallen.pk}/"), "baseperiod") == []
    viewer_client.post(address(), {"decision": "whole"})
    assert BasePeriod.objects.get().decision == ""


@pytest.mark.parametrize("decision", ["", "whole"])
def test_a_decision_outlives_its_readings_and_goes_with_its_station(
    administrator_client, fallen, run_jobs, decision
):
    administrator_client.post(address(), {"decision": decision})
    Observation.objects.all().delete()
    touch([fallen.pk])
    run_jobs()
    assert list(BasePeriod.objects.values_list("first", flat=True)) == [None] * bool(decision)
    if decision:
        assert "There are no readings" in text_of(administrator_client.get(address()))
    administrator_client.post(f"/admin/stations/station/{fallen.pk}/delete/", {"post": "yes"})
    assert not BasePeriod.objects.exists()


def test_staff_are_asked_only_where_the_verdict_would_change(administrator_client, run_jobs):
    def scaled(record, factor):
        return replace(record, speed=(factor * record.speed).round(1))

    stored_station(with_step(1.15), "Same")  # fair on both sides of its step
    stored_station(scaled(with_step(1.3), 0.68), "Risen")  # poor as a whole, fair since 2007
    late = stored_station(scaled(with_step(1.3, "2011-07"), 0.68), "Late")  # fair since its step
    run_jobs()
    assert Step.objects.count() == 3
    assert [(step.station.code, step.last_month_before) for step in waiting(Step)] == [
        ("Late", "2011-06")
    ]
    assert [row.station.code for row in waiting(BasePeriod)] == ["Risen"]
    for link in links_of(administrator_client.get("/admin/"), "waiting=yes"):
        assert administrator_client.get(link).context["cl"].result_count == 1
    assert "would change the class" in text_of(administrator_client.get(f"/stations/{late.pk}/"))

    assert assessment_for(late).verdict.resource_class == "poor"
    accepted = {"action": "accept", "_selected_action": [waiting(Step).get().pk]}
    administrator_client.post("/admin/analysis/step/", accepted)
    administrator_client.post(
        f"{PERIODS}{waiting(BasePeriod).get().pk}/change/", {"decision": "rule"}
    )
    run_jobs()
    assert assessment_for(late).verdict.resource_class == "fair"
    assert links_of(administrator_client.get("/admin/"), "waiting=yes") == []
