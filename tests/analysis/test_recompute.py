from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest
from django.utils import timezone
from pytest import approx

from analysis import models
from analysis.recompute import recompute_now, request_stale, stale_stations
from analysis.results import adjusted_record, assessment_for, profile_named
from analysis.stored import saving
from analysis.stored.assessor import Assessor
from analysis.wind.profiles import PROFILES, RECOMMENDED
from stations.models import Observation, Province, Station
from stations.versions import touch
from tests.analysis.made_up import add_readings, drawn, stored_station, times, with_step
from windsite.core.messages import Refusal

pytestmark = pytest.mark.django_db
YEAR = drawn(times(end="2002-01-01"))
NEXT_YEAR = drawn(times(start="2002-01-01"), c=10, seed=1)


@pytest.fixture
def station(run_jobs):
    station = stored_station(YEAR, province=Province.objects.create(name="North"))
    run_jobs()
    return station


def test_results_are_rows_that_sql_can_filter(station):
    kept = Observation.objects.filter(flags=0).values_list("speed", flat=True)
    power = 0.6125 * np.mean(np.array(kept) ** 3) * 5 ** (3 / 7)
    assert models.Result.objects.get(resource_class="good").power_density == approx(power, rel=0.01)
    row = models.Indicator.objects.get(period="all", height=50, profile="recommended")
    assert (row.power_density, row.pnl_class) == (approx(power, rel=0.01), 4)
    assert models.Indicator.objects.get(period="all", height=80).pnl_class is None
    assert models.Fit.objects.filter(period="2001").count() == 6
    assert models.Trend.objects.get(period="all").verdict == "undetermined"
    assert models.TurbineYield.objects.filter(best=True).count() == 1
    assert not stale_stations().exists()


def test_a_burst_of_changes_makes_one_run_of_that_station_alone(station, run_jobs, monkeypatch):
    stored_station(YEAR, "B")
    run_jobs()
    runs, store = [], saving.store
    monkeypatch.setattr(saving, "store", lambda *args: (runs.append(args[0]), store(*args)))
    for day in range(20):
        add_readings(station, NEXT_YEAR[8 * day : 8 * day + 8])
    assert Station.objects.get(pk=station.pk).result.is_stale
    run_jobs()
    assert runs == [station]
    assert assessment_for(station).quality.valid == len(YEAR) + 160


def test_an_older_run_never_overwrites_a_newer(station):
    old = Station.objects.get(pk=station.pk)
    slow = Assessor(old).assess(RECOMMENDED)
    add_readings(station, NEXT_YEAR)
    recompute_now([station])
    saving.store(old, slow, slow)
    assert models.Result.objects.get().readings == 2 * len(YEAR)


def test_a_change_during_a_run_leaves_the_station_stale(station, monkeypatch):
    store = saving.store
    monkeypatch.setattr(saving, "store", lambda *args: (touch([station.pk]), store(*args)))
    touch([station.pk])
    recompute_now([station])
    assert list(stale_stations()) == [station]


def test_the_sweep_finds_lost_work_and_a_new_method(station, run_jobs):
    empty = Station.objects.create(code="E", name="Empty")
    models.Result.objects.update(method=0)
    models.Recomputation.objects.all().delete()
    assert set(stale_stations()) == {station, empty}
    request_stale()
    run_jobs()
    assert not stale_stations().exists()
    assert "no readings" in empty.result.no_verdict["template"]


def test_a_failing_station_rests_and_holds_up_no_other(station, monkeypatch):
    other, store = stored_station(YEAR, "B"), saving.store
    touch([station.pk])
    monkeypatch.setattr(
        saving, "store", lambda one, *rest: store(one, *rest) if one == other else 1 / 0
    )
    (failed,) = recompute_now([station, other])
    assert "ZeroDivisionError" in failed.error_text
    assert list(stale_stations()) == [station]
    job = models.Recomputation.objects.filter(station=station)
    for since, state in ((timedelta(), "failed"), (models.Recomputation.REST, "waiting")):
        job.update(state="failed", finished_at=timezone.now() - since)
        request_stale()
        assert job.get().state == state


def test_a_province_follows_its_profile(station, run_jobs):
    elsewhere = stored_station(YEAR, "B")
    run_jobs()
    own = models.Profile.objects.create(key="tall", assessment_height=120)
    choice = models.ProvinceProfile.objects.create(province=station.province, profile=own)
    for change, expected in (
        (lambda: None, ("tall", 120)),
        (lambda: (setattr(own, "assessment_height", 60), own.save()), ("tall", 60)),
        (choice.delete, ("recommended", 50)),
    ):
        change()
        assert list(stale_stations()) == [station]
        run_jobs()
        result = models.Result.objects.get(station=station)
        assert (result.profile, result.height) == expected
        ranked = models.Indicator.objects.filter(profile="recommended", period="all", height=50)
        assert {row.station for row in ranked} == {station, elsewhere}


def test_profiles_by_name():
    assert profile_named("yazd") == PROFILES["yazd"]
    with pytest.raises(Refusal, match="Choose one of recommended, east-azerbaijan"):
        profile_named("nowhere")


def test_another_height_period_or_profile_is_worked_out_on_request(station):
    stored = assessment_for(station)
    higher = assessment_for(station, height=120).verdict
    assert higher.mean_speed == approx(stored.verdict.mean_speed * 2.4 ** (1 / 7))
    assert assessment_for(station, start=date(2001, 12, 1)).quality.valid == 31 * 8
    assert assessment_for(station, PROFILES["yazd"]).recommended == stored.verdict


def test_later_data_do_not_change_an_earlier_period(station, run_jobs):
    before = assessment_for(station, end=date(2001, 12, 31))
    add_readings(station, NEXT_YEAR)
    run_jobs()
    assert assessment_for(station, end=date(2001, 12, 31)) == before
    assert assessment_for(station).verdict.power_density > 1.5 * before.verdict.power_density


def test_a_kept_variant_follows_the_data(station, run_jobs):
    assert assessment_for(station, height=30).quality.valid == len(YEAR)
    add_readings(station, NEXT_YEAR)
    run_jobs()
    assert assessment_for(station, height=30).quality.valid == 2 * len(YEAR)


def test_a_daytime_station_borrows_the_nights_of_its_neighbour(run_jobs):
    random, time = np.random.default_rng(0), times()
    hour = time.astype("datetime64[h]").astype(int) % 24
    weather = np.repeat(random.uniform(2, 8, len(time) // 8), 8)
    speed = np.round(weather * (1 + 0.4 * np.sin((hour - 3) / 12 * np.pi)), 1)
    full = replace(drawn(time), speed=speed)
    stored_station(full, "Full", latitude=35, longitude=50)
    by_day = stored_station(full[(hour >= 3) & (hour <= 15)], latitude=35.2, longitude=50)
    run_jobs()
    result = assessment_for(by_day)
    assert result.night_correction.donor == "Station Full"
    assert result.whole.mean_speed == approx(speed.mean(), rel=0.01)


def test_a_decision_on_a_step_survives_recomputation_and_can_be_undone(
    administrator_client, run_jobs
):
    def act(action):
        data = {"action": action, "_selected_action": [step.pk]}
        administrator_client.post("/admin/analysis/step/", data)
        run_jobs()
        return adjusted_record(station).speed.mean()

    record = with_step(1.3)
    station = stored_station(record)
    run_jobs()
    step, before = models.Step.objects.get(), adjusted_record(station).speed.mean()
    assert (step.last_month_before, step.verdict) == ("2006-12", "yes")

    assert act("accept") == approx(before * 1.3 / 1.15, rel=0.02)
    touch([station.pk])
    run_jobs()
    step.refresh_from_db()
    assert (step.decision, step.decided_by.username) == ("accepted", "administrator")
    assert assessment_for(station).base_period.first == "2001-01-01"
    raw = Observation.objects.order_by("time").values_list("speed", flat=True)
    assert list(raw) == approx(record.speed.tolist(), abs=1e-3)

    assert act("dismiss") == approx(before)
    assert not assessment_for(station).trend.crosses_step
    assert act("undo") == approx(before)
    assert assessment_for(station).trend.crosses_step
