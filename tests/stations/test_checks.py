"""Stored records: reading them, checking them and finding their neighbours."""

from dataclasses import asdict
from datetime import UTC, date, datetime, timedelta

import numpy as np
import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from analysis.stored.assessor import Assessor
from stations import checks
from stations.checks import checked_record
from stations.flags import Flag
from stations.models import FrequencyTable, MeanSpeed, Observation, Station
from stations.neighbours import dependents_of, neighbours_of
from stations.quality.checking import check
from stations.records import Frequencies
from stations.stored import record_of, summary_of

pytestmark = pytest.mark.django_db

START = datetime(2020, 3, 1, tzinfo=UTC)
BREEZE = [3, 4, 2, 5] * 3
Review = Observation.Review


def station(code, speeds=(3,), latitude=38.0, longitude=46.0):
    made = Station.objects.create(code=code, name=code, latitude=latitude, longitude=longitude)
    Observation.objects.bulk_create(
        Observation(station=made, time=START + timedelta(hours=3 * index), speed=speed)
        for index, speed in reversed(list(enumerate(speeds)))
    )
    return made


def stored_flags(place):
    return dict(place.observations.exclude(flags=0).values_list("speed", "flags"))


def codes(stations):
    return [place.code for place in stations]


def test_every_value_comes_back_exactly_and_in_time_order():
    place = station("A", [])
    times = ["1951-12-31T23:59:59", "1999-01-01T00:00:01", "2041-02-28T12:50:00"]
    rows = [(0, None, -3.5, None), (None, 270, None, 861.3), (10.8 / 3.6, 360, 0.1, 1e3)]
    for time, row in reversed(list(zip(times, rows, strict=True))):
        values = dict(zip(("speed", "direction", "temperature", "pressure"), row, strict=True))
        Observation.objects.create(station=place, time=f"{time}Z", **values)
    station("B")
    record = record_of(place)
    assert record.time.astype(str).tolist() == times
    columns = [record.speed, record.direction, record.temperature, record.pressure]
    np.testing.assert_array_equal(np.transpose(columns), np.array(rows, float))


def test_both_dates_are_included():
    place = station("A", range(32))
    assert record_of(place, date(2020, 3, 2), date(2020, 3, 3)).speed.tolist() == [*range(8, 24)]
    assert len(record_of(place, date.min, date.max)) == 32
    assert len(record_of(place, end=date(2020, 2, 29))) == 0


def test_a_station_is_measured_by_the_best_it_has():
    place = station("A", [])
    assert summary_of(place) is None
    assert len(checked_record(place)) == 0

    for day in (2, 1, 3):
        MeanSpeed.objects.create(station=place, span="day", start=date(2020, 1, day), speed=day)
    assert summary_of(place).speed.tolist() == [1, 2, 3]
    for month in (1, 2):
        MeanSpeed.objects.create(station=place, span="month", start=date(2020, month, 1), speed=4)
    assert summary_of(place).span == "month"

    table = Frequencies([1, 2], [10, 20])
    for stored in (Frequencies([1], [5]), table):
        FrequencyTable.objects.create(station=place, table=asdict(stored))
    Observation.objects.create(station=place, time=START, speed=None)
    assert Assessor(place).measurements == table
    place.observations.update(speed=0)
    assert Assessor(place).measurements.speed.tolist() == [0]


def test_flags_are_stored_once_and_lifted_when_the_cause_goes():
    place = station("A", [*BREEZE, 24, *BREEZE, 900, *BREEZE])
    flags = checked_record(place).flags
    assert stored_flags(place) == {24: Flag.SPIKE, 900: Flag.SPEED_RANGE}
    assert (record_of(place).flags == flags).all()

    with CaptureQueriesContext(connection) as queries:
        checked_record(place)
    assert not any("UPDATE" in query["sql"] for query in queries)

    place.observations.filter(time=START + timedelta(hours=3 * 13)).update(speed=18)
    checked_record(place)
    assert stored_flags(place) == {900: Flag.SPEED_RANGE}


def test_a_review_outlasts_the_checks_and_can_be_undone():
    place = station("A", [*BREEZE, 24, *BREEZE, 7, -1, *BREEZE])
    place.observations.filter(speed__in=(24, -1)).update(review=Review.CLEARED, direction=720)
    place.observations.filter(speed=7).update(review=Review.CONFIRMED)
    for record in (checked_record(place), checked_record(place), record_of(place)):
        assert record.speed[~record.usable].tolist() == [7, -1]
        assert not record.has_direction.any()

    place.observations.update(review=Review.NONE)
    record = record_of(place)
    assert record.speed[~record.usable].tolist() == [24, -1]


def test_a_reading_corrected_during_the_check_is_not_flagged(monkeypatch):
    place = station("A", [*BREEZE, 30, *BREEZE, 40, *BREEZE])
    read = checks.unreviewed_record

    def read_then_edit(station, end):
        result = read(station, end=end)
        station.observations.filter(speed=30).update(speed=3)
        return result

    monkeypatch.setattr(checks, "unreviewed_record", read_then_edit)
    checked_record(place)
    assert stored_flags(place) == {40: Flag.SPIKE}


def test_stored_neighbours_give_what_whole_records_give():
    """With more suspects than one query takes, and neighbours at both edges of the window."""
    own, theirs = np.tile(BREEZE, 150), np.tile(BREEZE, 150)
    suspects = np.arange(6, len(own), 12)
    own[suspects] = 26
    theirs[suspects + np.resize([-2, -1, 0, 1, 2], 150)] = 20
    place, near = station("A", own.tolist()), station("B", theirs.tolist(), 38.5)
    station("far", own.tolist(), 41)
    checked_record(near)
    flags = checked_record(place).flags
    assert flags[suspects].tolist() == [Flag.SPIKE, 0, 0, 0, Flag.SPIKE] * 30
    assert (flags == check(record_of(place), [record_of(near)])).all()


def test_flags_do_not_depend_on_the_order_of_loading_and_checking():
    speeds = {"A": [*BREEZE, 24, *BREEZE, 30, 3], "B": [*BREEZE, 20, *BREEZE, 3, 3, 28, 3]}
    for order in ("AB", "BA"):
        Observation.objects.all().delete()
        Station.objects.all().delete()
        places = {}
        for code in order:
            places[code] = station(code, speeds[code])
            checked_record(places[code])
        checked_record(places[order[0]])  # made stale by its new neighbour
        assert stored_flags(places["A"]) == {30: Flag.SPIKE}
        assert stored_flags(places["B"]) == {28: Flag.SPIKE}


def test_a_confirmed_error_vouches_for_nobody():
    place, near = (station(code, [*BREEZE, 24, *BREEZE]) for code in "AB")
    assert checked_record(place).usable.all()
    near.observations.filter(speed=24).update(review=Review.CONFIRMED)
    assert not checked_record(place).usable[12]
    assert check(record_of(place), [record_of(near)])[12] == Flag.SPIKE


@pytest.mark.parametrize("later_at", ["the station", "a neighbour"])
def test_a_check_up_to_a_day_sees_nothing_later_and_stores_nothing(later_at):
    """The last reading of 2 March is a spike until the gale's next reading is known."""
    quiet, gale = [*BREEZE, 3, 4, 2], [22, 18, 12, 7]
    place = station("A", [*quiet, 24, *(gale if later_at == "the station" else BREEZE)])
    station("B", [*quiet, 3, *(gale if later_at == "a neighbour" else BREEZE)])
    assert checked_record(place, date(2020, 3, 2)).usable.tolist() == [True] * 15 + [False]
    assert stored_flags(place) == {}
    assert checked_record(place).usable.all()


def test_a_check_need_not_store():
    place = station("A", [*BREEZE, 900])
    assert not checked_record(place, store=False).usable[-1]
    assert stored_flags(place) == {}


def test_neighbours_are_the_nearest_six_with_readings():
    centre = station("centre")
    for index in (7, 3, 1, 5, 2, 6, 4):
        station(str(index), latitude=38 + index / 10)
    station("empty", [])
    nowhere = station("nowhere", latitude=None)
    assert codes(neighbours_of(centre)) == list("123456")
    assert neighbours_of(nowhere) == []


def test_neighbours_lie_within_150_km_even_across_the_date_line():
    """A degree is 111.2 km, and a degree of longitude at 60° half that."""
    centre = station("centre", latitude=60, longitude=179)
    station("145 east", latitude=60, longitude=-178.4)
    station("156 west", latitude=60, longitude=176.2)
    station("148 north", latitude=61.33, longitude=179)
    station("152 south", latitude=58.63, longitude=179)
    assert codes(neighbours_of(centre)) == ["145 east", "148 north"]


def test_dependents_are_the_stations_that_have_one_as_a_neighbour():
    positions = np.random.default_rng(0).uniform(36, 39, (25, 2))
    places = [station(str(index), [3], *position) for index, position in enumerate(positions)]
    neighbours = {place.pk: neighbours_of(place) for place in places}
    for place in places:
        assert dependents_of([place.pk]) == {pk for pk in neighbours if place in neighbours[pk]}

    before = dependents_of([places[0].pk])
    places[0].observations.all().delete()
    assert dependents_of([places[0].pk]) == before != set()
