"""Weighting by month and time of day, which a few readings must never be able to steer."""

import numpy as np
import pytest
from pytest import approx

from analysis.files import read_stations
from analysis.wind.inputs import Site
from analysis.wind.pipeline import assess
from stations.readers.types import ReadingOptions
from stations.records import Record
from tests.analysis.made_up import drawn, times
from tests.cases import CASES


def hour_of(time):
    return time.astype("datetime64[h]").astype(int) % 24


def month_of(time):
    return time.astype("datetime64[M]").astype(int) % 12 + 1


def with_added(record, time, speed):
    time, first = np.unique(np.r_[record.time, time], return_index=True)
    return Record.of(time, np.r_[record.speed, speed][first])


def schedules():
    five, ten = times(end="2006-01-01"), times(end="2011-01-01")
    late = five >= np.datetime64("2005")
    by_day = (hour_of(five) >= 3) & (hour_of(five) <= 15)
    chance = np.random.default_rng(0).random(len(five))
    return {
        "six-hourly": five[hour_of(five) % 6 == 0],
        "three-hourly in its last year": five[(hour_of(five) % 6 == 0) | late],
        "by day": five[by_day],
        "nights in its last year": five[by_day | late],
        "no July": five[month_of(five) != 7],
        "one patchy July in ten": ten[
            (month_of(ten) != 7) | ((ten < np.datetime64("2002")) & (np.arange(len(ten)) % 5 > 0))
        ],
        "a year missing in three": five[(five < np.datetime64("2002")) | late],
        "patchy": five[chance < 0.6],
        "fifty weeks": times(end="2001-12-17"),
        "eighteen months": times(end="2002-07-01", hours=6),
    }


@pytest.mark.parametrize("name", schedules())
def test_a_few_readings_added_anywhere_do_no_more_than_to_the_plain_average(name):
    time, random = schedules()[name], np.random.default_rng(12)
    record = drawn(time, k=1.6, c=4, step=1)
    sunlit = 1 + 0.4 * np.sin((hour_of(time) - 4) / 24 * 2 * np.pi)
    record = Record.of(time, np.rint(record.speed * sunlit))
    before = assess(record, brief=True).verdict
    month = np.timedelta64(30, "D")
    free = np.setdiff1d(times(time[0] - month, time[-1] + month, hours=1), time)
    places = [free, free[month_of(free) == 7], free[hour_of(free) == 21], free[-900:]]
    for trial in range(16):
        count = random.integers(1, 11)
        speed = random.choice([0, 12, 18, 25]) * np.ones(count)
        more = with_added(record, random.choice(places[trial % 4], count), speed)
        after = assess(more, brief=True).verdict
        plain = np.mean(more.speed**3) / np.mean(record.speed**3) - 1
        moved = after.power_density / before.power_density - 1
        assert min(plain, 0) - 0.02 <= moved <= max(plain, 0) + 0.02, (trial, count, speed[0])
        assert after.provisional == before.provisional


def test_a_stray_in_each_missing_year_does_not_raise_the_coverage():
    record = drawn(np.r_[times(end="2002-01-01"), times("2005-01-01", "2006-01-01")])
    strays = np.array(["2002-06-01", "2003-06-01", "2004-06-01"], "datetime64[s]")
    assert assess(with_added(record, strays, np.ones(3))).whole.coverage == approx(0.4, abs=0.001)


def test_strays_years_before_a_record_do_not_lower_its_coverage():
    strays = np.array(["1990-06-01", "1995-06-01"], "datetime64[s]")
    result = assess(with_added(drawn(times()), strays, np.ones(2)))
    assert result.whole.coverage == approx(1, abs=0.005)


def test_one_july_in_thirty_years_does_not_count_as_seen():
    time = times("1991-01-01", "2021-01-01", hours=6)
    result = assess(drawn(time[(month_of(time) != 7) | (time < np.datetime64("1992"))]))
    assert "only 11 of the twelve" in str(result.caveats[0])


@pytest.mark.parametrize(
    ("name", "lowest", "highest", "provisional"),
    [
        ("six-hourly", 93.5, 94.5, False),
        ("six-hourly-12-specials", 94, 94.5 * 1.08, False),
        ("six-hourly-60-specials", 94, 94.5 * 1.25, False),
        ("july-empty", 178.5, 179.5, True),
        ("july-one-reading", 179.5, 180.5, True),
    ],
)
def test_the_reference_cases(name, lowest, highest, provisional):
    (station,) = read_stations([CASES / f"data/weights/{name}.csv.gz"], ReadingOptions()).values()
    verdict = assess(station.measurements, Site(elevation=1200)).verdict
    assert lowest <= verdict.power_density <= highest
    assert verdict.provisional == provisional
