import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from stations.flags import Flag
from stations.quality.checking import check
from stations.records import Record

START = np.datetime64("2020-03-01T00:00:00")
BREEZE = [3, 4, 2, 5] * 10


def record(speeds, minutes=180, directions=None):
    return Record.of(START + 60 * minutes * np.arange(len(speeds)), speeds, directions)


def at_hours(hours):
    return Record.of(START + (3600 * np.sort(hours)).astype(int), np.resize(BREEZE, len(hours)))


def daily(hours, days=range(100)):
    return [24 * day + hour for day in days for hour in hours]


def flagged(readings, flag, neighbours=()):
    """The speeds that carry a flag, which must be this one."""
    flags = check(readings, neighbours)
    assert set(flags) <= {0, flag}
    return readings.speed[flags > 0].tolist()


def flagged_hours(hours):
    readings = at_hours(hours)
    flags = check(readings)
    assert set(flags) <= {0, Flag.OFF_SCHEDULE}
    return ((readings.time[flags > 0] - START).astype(int) / 3600).tolist()


def test_impossible_speeds_are_flagged_however_many_follow_each_other():
    speeds = [3, -1, 0, np.nan, 2775, 99.9, 99.9, 80, np.inf, 4]
    assert flagged(record(speeds), Flag.SPEED_RANGE) == [-1, 2775, 99.9, 99.9, 80, np.inf]


def test_a_bad_direction_does_not_spoil_a_good_speed():
    readings = record([3, 4, 5, 6, 7], directions=[0, 360, 720, -10, np.nan])
    readings.flags[:] = check(readings)
    assert readings.usable.all()
    assert readings.has_direction.tolist() == [True, True, False, False, False]


@pytest.mark.parametrize("minutes", [10, 60, 180, 360])
@pytest.mark.parametrize(
    ("speeds", "spikes"),
    [
        ([2, 20, 3], [20]),
        ([12, 17, 14, 50, 3], [50]),
        ([3, 30, 32, 2], [30, 32]),
        ([3, 40, 50, 44, 2], [40, 50, 44]),
        ([3, 40, 50, 44, 61, 39, 2], [40, 50, 44, 61, 39]),
        ([3, 30, 2, 40, 3], [30, 40]),
        ([2, 20, 60, 3], [20, 60]),
        ([2, 30, 800, 3], [30]),
        ([2, np.nan, 30, 3], [30]),
        ([0, 14, 0], []),
        ([2, 12, 24, 20, 18, 7], []),
        ([3, 21, 22, 4], []),
        ([3, 27, 30, 28, 4], []),
        ([8, 16, 25, 33, 48, 31, 20, 9], []),
    ],
)
def test_spikes_are_flagged_and_storms_are_not(speeds, spikes, minutes):
    readings = record(BREEZE + speeds + BREEZE, minutes)
    assert readings.speed[check(readings) == Flag.SPIKE].tolist() == spikes


@pytest.mark.parametrize("unit", [1, 3.6, 3600 / 1852])
def test_a_reading_on_the_limit_is_kept_in_any_unit(unit):
    speeds = np.array([*BREEZE, 6.1, 20.1, 6.1, *BREEZE]) * unit / unit
    assert flagged(record(speeds), Flag.SPIKE) == []


def test_spikes_at_the_ends_of_a_record_are_found():
    assert flagged(record([30, *BREEZE, 40]), Flag.SPIKE) == [30, 40]
    assert flagged(record([60]), Flag.SPIKE) == [60]
    assert flagged(record([22]), Flag.SPIKE) == []


def test_a_storm_across_a_gap_does_not_vouch_for_a_spike():
    storm = [24, 26, 20, 12]
    readings = record([*BREEZE, 2, 30, *[np.nan] * 8, *storm, *BREEZE])
    assert flagged(readings, Flag.SPIKE) == [30]


def test_a_calm_across_a_gap_does_not_condemn_a_gale():
    gap = [np.nan] * 8
    windy = [4, 9, 12, 8] * 10
    assert flagged(record([*windy, 0, *gap, 22, *gap, 0, *windy]), Flag.SPIKE) == []


def test_a_speed_that_the_station_often_reaches_is_no_spike_there():
    gales = [12, 19, 22, 23, 18] * 20
    assert flagged(record([*gales, *BREEZE, 21, *BREEZE, 31, *BREEZE]), Flag.SPIKE) == [31]


@pytest.mark.parametrize(("speed", "spikes"), [(22, []), (40, [40])])
def test_a_special_report_may_jump_further(speed, spikes):
    readings = at_hours([*range(100), 50.4])
    readings.speed[51] = speed
    assert flagged(readings, Flag.SPIKE) == spikes


@pytest.mark.parametrize(
    ("own", "theirs", "later", "kept"),
    [
        (24, 20, 0, True),
        (24, 15, 1, True),
        (24, 15, -1, True),
        (24, 20, 2, False),
        (24, 11, 0, False),
        (24, 60, 0, False),
        (24, np.nan, 0, False),
        (30, 19, 0, False),
        (30, 20, 0, True),
        (32, 48, 0, False),
        (50, 50, 0, False),
    ],
)
def test_a_neighbour_with_a_like_wind_at_the_time_bears_a_reading_out(own, theirs, later, kept):
    station, quiet, other = (record(BREEZE) for _ in range(3))
    station.speed[20], other.speed[20 + later] = own, theirs
    other.flags[:] = Flag.SPIKE  # whether it has been checked already must not matter
    for neighbours in ([quiet, other], [other, record([]), quiet]):
        assert flagged(station, Flag.SPIKE, neighbours) == ([] if kept else [own])


@pytest.mark.parametrize(
    ("speed", "readings", "minutes", "is_stuck"),
    [
        (0, 500, 180, False),
        (2, 20, 180, False),
        (2, 40, 180, True),
        (3, 10, 180, False),
        (3, 16, 180, True),
        (7, 7, 180, False),
        (7, 12, 180, True),
        (7, 6, 360, False),
        (7, 14, 60, False),
        (7, 25, 60, True),
        (7.3, 12, 10, False),
        (7.3, 40, 10, True),
        (0.215, 60, 10, False),
        (0.215, 150, 10, True),
        (31, 4, 10, False),
        (31, 4, 60, True),
        (50.9, 4, 10, True),
    ],
)
def test_one_speed_for_too_long_is_stuck(speed, readings, minutes, is_stuck):
    run = [speed] * readings
    found = flagged(record([*BREEZE, *run, 1, *BREEZE], minutes), Flag.STUCK)
    assert found == (run if is_stuck else [])


def test_a_missing_reading_does_not_hide_a_stuck_sensor():
    assert flagged(record([7, 7, 7, np.nan] * 5), Flag.STUCK) == [7] * 15


SYNOPTIC, DAYTIME, SIX_HOURLY = range(0, 24, 3), range(3, 16, 3), range(0, 24, 6)


@pytest.mark.parametrize(
    ("schedule", "extra", "is_stray"),
    [
        (SYNOPTIC, 17, True),
        (SYNOPTIC, 4.5, True),
        (SYNOPTIC, 2.75, False),
        (np.add(SYNOPTIC, 2.5), 0.5, True),
        (DAYTIME, 21, True),
        (DAYTIME, 0, True),
        (SIX_HOURLY, 9, False),
        (SIX_HOURLY, 10, True),
        (range(24), 10.4, False),
        (range(3, 16), 20, False),
    ],
)
def test_readings_outside_a_synoptic_schedule_are_flagged(schedule, extra, is_stray):
    hour = 24 * 50 + extra
    assert flagged_hours([*daily(schedule), hour]) == ([hour] if is_stray else [])


@pytest.mark.parametrize("later", [SYNOPTIC, SIX_HOURLY, range(24), np.add(DAYTIME, 1)])
@pytest.mark.parametrize("day", [91, 95, 100])
def test_a_change_of_schedule_flags_nothing(later, day):
    assert flagged_hours(daily(DAYTIME, range(day)) + daily(later, range(day, 200))) == []


def test_frequent_odd_hours_are_the_stations_way_of_reporting():
    flights = [24 * day + 1 + 3 * (day % 16 // 2) + day % 2 for day in range(100)]
    assert flagged_hours(daily(SYNOPTIC) + flights) == []


def test_a_station_that_works_some_nights_year_after_year_keeps_them():
    nights = daily([18], range(0, 3000, 25))
    assert flagged_hours(daily(DAYTIME, range(3000)) + nights) == []
    assert flagged_hours(daily(DAYTIME, range(3000)) + nights[::4]) == nights[::4]


def test_a_few_days_are_too_few_to_show_a_schedule():
    assert flagged_hours([*daily(SYNOPTIC, range(12)), 100]) == []


@given(
    st.lists(
        st.tuples(st.integers(1, 10**6), st.floats(-5, 100) | st.sampled_from([0, 30, np.nan])),
        max_size=30,
    )
)
def test_any_record_can_be_checked_and_ordinary_speeds_are_never_spikes(rows):
    steps, speeds = np.array(rows).reshape(-1, 2).T
    readings = Record.of(START + steps.astype(int).cumsum(), speeds)
    flags = check(readings)
    assert not flags[np.isnan(speeds)].any()
    assert (speeds[flags == Flag.SPIKE] > 14).all()
    assert not (check(readings, [readings]) & ~flags).any()
