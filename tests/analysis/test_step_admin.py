"""Deciding on steps and turns in the admin, having seen what that would do."""

import re

import pytest
from pytest import approx

from analysis.models import DirectionStep, Step
from analysis.results import adjusted_record, assessment_for
from reports.formatting import formats
from stations.models import Observation
from stations.versions import touch
from tests.analysis.made_up import stored_station, westerly, with_step
from tests.reports.reading import links_of, text_of

STEPS, TURNS = "/admin/analysis/step/", "/admin/analysis/directionstep/"


@pytest.fixture
def stepped(run_jobs):
    station = stored_station(with_step(1.3))
    run_jobs()
    return station


@pytest.fixture
def turned(run_jobs):
    station = stored_station(westerly(("2006-04", 90)))
    run_jobs()
    return station


def test_the_preview_shows_the_figures_that_accepting_gives(data_entry_client, stepped, run_jobs):
    step, before = Step.objects.get(), assessment_for(stepped).verdict
    assert 'value="accept"' not in data_entry_client.get(STEPS).text
    preview = data_entry_client.post(STEPS, {"action": "review", "_selected_action": [step.pk]})
    own_page = data_entry_client.get(f"{STEPS}{step.pk}/change/")
    assert Step.objects.get().decision == ""

    form = dict(re.findall(r'type="hidden" name="(\w+)" value="(\w+)"', preview.text))
    for _click in range(2):
        data_entry_client.post(STEPS, form)
    run_jobs()
    after = assessment_for(stepped).verdict
    assert after.power_density == approx(before.power_density, rel=0.02)
    for page in map(text_of, (preview, own_page)):
        assert re.search(rf"Uncorrected 2008–2012 \w+ {formats.power(before.power_density)} ", page)
        assert re.search(rf"Corrected 2001–2012 \w+ {formats.power(after.power_density)} ", page)


def test_a_step_that_went_while_its_preview_was_open(administrator_client, stepped):
    form = {"action": "accept", "_selected_action": [Step.objects.get().pk]}
    Step.objects.all().delete()
    assert "nothing was saved" in administrator_client.post(STEPS, form, follow=True).text


def test_a_recorded_change_leads_to_its_preview(administrator_client, stepped):
    form = {"station": stepped.pk, "last_month_before": "2003-05", "cause": "move"}
    assert "What it would do" in administrator_client.post(f"{STEPS}add/", form, follow=True).text


def test_a_turn_is_shown_decided_and_undone(data_entry_client, turned, run_jobs):
    def decide(side):
        data_entry_client.post(f"{TURNS}{turn.pk}/change/", {"degrees": 90, "decision": side})
        touch([turned.pk])
        run_jobs()
        return assessment_for(turned)

    turn = DirectionStep.objects.get()
    assert (turn.last_month_before, turn.degrees) == ("2006-03", 90)
    page = data_entry_client.get(f"/stations/{turned.pk}/")
    assert "After March 2006 the rose turns 90° clockwise." in text_of(page)
    roses = links_of(page, r"turn-2006-03-(before|after)\.svg\?v=\w+$")
    assert [data_entry_client.get(rose).status_code for rose in roses] == [200, 200]
    preview = text_of(data_entry_client.get(f"{TURNS}{turn.pk}/change/"))
    assert re.search(
        r"Earlier directions corrected .* north \(0°\).* Later .* west \(270°\)", preview
    )

    assert decide("later").description.rose.prevailing == 270
    steady = westerly().direction
    assert adjusted_record(turned).direction[-9:] == approx(steady[-9:])
    assert Observation.objects.latest("time").direction == (steady[-1] + 90) % 360
    assert decide("earlier").description.rose.prevailing == 0
    assert "vane" not in decide("dismissed").verdict.caveat_kinds
    assert "vane" in decide("").verdict.caveat_kinds


@pytest.mark.parametrize(
    ("values", "error"),
    [
        ({"last_month_before": "2006-05"}, "already decided"),
        ({"degrees": 0}, "Give the degrees"),
        ({"degrees": 400}, "less than or equal to 180"),
        ({"decision": ""}, "Say which side"),
        ({"last_month_before": "1387-10"}, "Gregorian"),
    ],
)
def test_slips_in_a_recorded_turn(administrator_client, values, error):
    station = stored_station(westerly()[:10])
    usual = {"last_month_before": "2010-01", "degrees": 90, "decision": "later"}
    DirectionStep.objects.create(station=station, **usual | {"last_month_before": "2006-03"})
    response = administrator_client.post(f"{TURNS}add/", {"station": station.pk, **usual, **values})
    assert error in response.text
    assert DirectionStep.objects.count() == 1
