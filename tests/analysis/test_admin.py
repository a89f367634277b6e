import pytest
from django.urls import reverse

from analysis import models
from analysis.recompute import stale_stations
from analysis.results import assessment_for, profile_named
from stations.models import Observation, Station
from tests.analysis.made_up import drawn, stored_station, times

SHOWN = ["result", "indicator", "fit", "trend", "turbineyield", "step", "profile"]


@pytest.fixture
def station(run_jobs):
    station = stored_station(drawn(times()))
    run_jobs()
    return station


def copy_of(client, key, /, **changes):
    address = reverse("admin:analysis_profile_add", query={"copy": key})
    form = client.get(address).context["adminform"].form
    values = {field.name: field.value() for field in form if field.value() not in (None, False)}
    return client.post(address, values | changes)


def test_a_published_profile_is_copied_and_changed(administrator_client):
    copy_of(administrator_client, "ardabil", key="mine", heights="۱۰، ۶۰ 80", cut_in="3.5")
    mine = profile_named("mine")
    assert (mine.heights, mine.cut_in) == ((10, 60, 80), 3.5)
    assert (mine.estimator, mine.calms, mine.balanced) == ("graphical_variant", "left_out", False)


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("heights", "ten"),
        ("heights", "10, 5000"),
        ("heights", "nan"),
        ("cut_in", "nan"),
        ("good_from", "50"),
        ("key", "yazd"),
    ],
)
def test_a_senseless_profile_is_refused(administrator_client, field, value):
    response = copy_of(administrator_client, "yazd", **{field: value})
    assert list(response.context["adminform"].form.errors) == [field]


def test_a_built_in_profile_cannot_be_changed_or_deleted(administrator_client):
    pk = models.Profile.objects.get(key="yazd").pk
    for action in ("change", "delete"):
        address = reverse(f"admin:analysis_profile_{action}", args=[pk])
        assert administrator_client.post(address, {"post": "yes"}).status_code == 403


def test_a_move_is_recorded_and_taken_back(administrator_client, station, run_jobs):
    values = {"station": station.pk, "last_month_before": "۲۰۰۱/۱۲", "cause": "move"}
    administrator_client.post(reverse("admin:analysis_step_add"), values | {"decision": "accepted"})
    run_jobs()
    (step,) = assessment_for(station).steps
    assert (step.last_month_before, step.verdict, step.applied) == ("2001-12", "recorded", True)
    chosen = {"action": "delete_selected", "_selected_action": [station.steps.get().pk]}
    administrator_client.post(reverse("admin:analysis_step_changelist"), chosen | {"post": "yes"})
    run_jobs()
    assert assessment_for(station).steps == []


def test_a_jalali_month_is_not_taken_for_a_gregorian_one(administrator_client, station):
    values = {"station": station.pk, "last_month_before": "1387-10", "cause": "move"}
    response = administrator_client.post(reverse("admin:analysis_step_add"), values)
    assert "Gregorian" in response.context["adminform"].form.errors["last_month_before"][0]


def test_every_list_and_row_opens(administrator_client, station):
    models.Step.objects.create(station=station, last_month_before="2001-06", cause="move")
    for name in SHOWN:
        listing = administrator_client.get(reverse(f"admin:analysis_{name}_changelist"))
        row = listing.context["cl"].result_list[0]
        page = administrator_client.get(reverse(f"admin:analysis_{name}_change", args=[row.pk]))
        assert page.status_code == 200, name


def test_results_go_only_with_their_station(administrator_client, station):
    address = reverse("admin:analysis_result_delete", args=[station.result.pk])
    assert administrator_client.post(address, {"post": "yes"}).status_code == 403
    chosen = {"action": "recompute", "_selected_action": [station.result.pk]}
    administrator_client.post(reverse("admin:analysis_result_changelist"), chosen)
    assert list(stale_stations()) == [station]
    Observation.objects.all().delete()
    Station.objects.all().delete()
    assert not models.Indicator.objects.exists()
