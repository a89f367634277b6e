"""Figures from kept counts are those that reading the whole record gives, at less cost."""

from datetime import date

import numpy as np
import pytest

from analysis.models import Profile, ProvinceProfile, Step
from analysis.models.steps import DirectionStep
from analysis.recompute import recompute_now
from analysis.results import assessment_for
from analysis.stored import assessor, cache
from analysis.stored.assessor import Assessor
from analysis.stored.downsampling import thinned
from analysis.wind.profiles import PROFILES, RECOMMENDED
from stations import stored
from stations.models import Province, Station
from stations.records import Record
from stations.versions import touch
from tests.analysis.made_up import add_readings, drawn, stored_station, times, with_step

MARCH = date(2004, 3, 1), date(2004, 3, 31)


def current(station):
    assert recompute_now([station]) == []
    return Station.objects.get(pk=station.pk)


@pytest.fixture
def station(db, monkeypatch):
    """Long enough to be kept, with a step, a turned vane that is corrected, and a spike."""
    monkeypatch.setattr(cache, "LONG_RECORD", 1000)
    record = with_step()
    record.speed[np.searchsorted(record.time, np.datetime64("2004-03-10"))] = 44
    station = stored_station(record, elevation=900)
    turn = {"last_month_before": "2006-05", "degrees": 40, "decision": "earlier"}
    DirectionStep.objects.create(station=station, **turn)
    return current(station)


@pytest.fixture
def rows_read(monkeypatch):
    found, reviewed = [], stored.reviewed

    def noted(record, reviews):
        found.append(len(record))
        return reviewed(record, reviews)

    monkeypatch.setattr(stored, "reviewed", noted)
    monkeypatch.setattr("stations.checks.reviewed", noted)
    return found


def the_long_way(station, profile):
    return Assessor(station).assess(profile)


@pytest.mark.parametrize(
    "profile",
    [RECOMMENDED.at_height(65), *map(PROFILES.get, ["ardabil", "east-azerbaijan", "kermanshah"])],
)
def test_another_height_or_profile_reads_no_reading(station, profile, rows_read):
    found = assessment_for(station, profile)
    assert rows_read == []
    assert found == the_long_way(station, profile)


@pytest.mark.parametrize("key", ["recommended", "sistan", "kermanshah"])
def test_a_month_reads_only_itself_and_keeps_the_whole_records_doubts(station, key, rows_read):
    assessment_for(station, PROFILES[key])
    rows_read.clear()
    found = assessment_for(station, PROFILES[key], *MARCH, with_hindsight=True)
    assert set(rows_read) == {31 * 4}
    assert found.quality.by_check == {"spike": 1}
    assert "steps" in (found.recommended or found.verdict).caveat_kinds
    assert found == the_long_way(station, PROFILES[key].within(*MARCH))


def test_a_month_before_an_accepted_step_is_still_matched_to_the_later_years(station):
    step = Step.objects.get(station=station, verdict="yes")
    measured = assessment_for(station, None, *MARCH, with_hindsight=True).verdict.mean_speed
    step.decision = "accepted"
    step.save()
    station = current(station)
    found = assessment_for(station, None, *MARCH, with_hindsight=True)
    assert found.verdict.mean_speed > measured
    assert found == the_long_way(station, RECOMMENDED.within(*MARCH))


def test_new_readings_count_before_the_station_is_recomputed(station):
    more = drawn(times("2013-01-01", "2013-02-01", hours=6))
    add_readings(station, Record.of(more.time, np.where(np.arange(len(more)) == 9, 99, more.speed)))
    assert assessment_for(station, height=80).last.year == 2013
    january = assessment_for(station, start=date(2013, 1, 1), with_hindsight=True)
    assert (january.quality.rows, january.quality.flagged) == (31 * 4, 1)


def test_a_published_profile_counts_the_readings_twice_and_not_three_times(db, monkeypatch):
    province, counted, count = Province.objects.create(name="Yazd"), [], assessor.count
    chosen = Profile.objects.get(key="east-azerbaijan")
    ProvinceProfile.objects.create(province=province, profile=chosen)
    monkeypatch.setattr(assessor, "count", lambda *a, **k: counted.append(1) or count(*a, **k))
    station = current(stored_station(drawn(times()), province=province))
    assert len(counted) == 2
    assert (
        assessment_for(station).recommended
        == assessment_for(station, RECOMMENDED, height=40).verdict
    )


def test_a_recompute_keeps_the_chart_of_the_readings_until_they_change(station):
    kept = cache.kept_series(station)
    assert repr(kept) == repr(thinned(stored.record_of(station)))
    assert np.datetime64("2004-03-10").astype(int) in dict(kept.flagged["spike"])
    touch([station.pk])
    station.refresh_from_db()
    assert cache.kept_series(station) is None
