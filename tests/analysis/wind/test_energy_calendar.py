"""When the energy comes, and whether a turbine suits: on winds whose answer is plain."""

from dataclasses import replace

import jdatetime
import numpy as np
import pytest
from pytest import approx

from analysis.economics.assumptions import INDICATIVE, Loss, Size
from analysis.turbines.catalogue import built_in
from analysis.wind import costs, suitability
from analysis.wind.energy_calendar import jalali_months
from analysis.wind.inputs import Site
from analysis.wind.pipeline import assess
from analysis.wind.profiles import PROFILES
from stations.records import Record
from tests.analysis.made_up import drawn, times

V112 = next(curve for curve in built_in() if "V112" in curve.name)
TEHRAN = Site(utc_offset=3.5)


def blowing(time, when):
    """A wind at those times, and a calm at all others."""
    return Record.of(time, drawn(time, calm=0).speed * when)


def calendar(record, site=TEHRAN, **options):
    return assess(record, site, turbines=[V112], **options).yields[0].calendar


def test_jalali_months_are_those_of_the_library_leap_days_too():
    days = np.arange("1951-01-01", "2040-01-01", dtype="datetime64[D]")[::3]
    days = np.sort(np.append(days, np.datetime64("2025-03-20")))  # 30 Esfand 1403
    expected = [jdatetime.date.fromgregorian(date=day).month - 1 for day in days.tolist()]
    assert jalali_months(days.astype("datetime64[s]").astype(int)).tolist() == expected


@pytest.mark.parametrize("profile", PROFILES.values(), ids=PROFILES)
def test_a_wind_of_one_jalali_month_is_split_between_two_gregorian_ones(profile):
    time = times("2001-01-01", "2005-01-01")
    local = (time + np.timedelta64(210, "m")).astype("datetime64[D]").tolist()
    tir = np.array([jdatetime.date.fromgregorian(date=day).month == 4 for day in local])
    found = calendar(blowing(time, tir), profile=profile)
    assert found.jalali.months[3] == approx(1)
    assert found.gregorian.months[5:7] == approx([9 / 31, 22 / 31], abs=0.04)


def test_the_hours_are_local_and_sum_to_their_month():
    time = times()
    found = calendar(blowing(time, time.astype("datetime64[h]").astype(int) % 24 == 21))
    assert found.hours == [0.5, 3.5, 6.5, 9.5, 12.5, 15.5, 18.5, 21.5]
    assert np.sum(found.gregorian.by_hour, axis=0) == approx([1] + [0] * 7, abs=1e-4)
    assert np.sum(found.jalali.by_hour, axis=1) == approx(found.jalali.months, abs=1e-4)


def test_a_few_hourly_years_do_not_make_the_hours_between_look_poor():
    mixed = np.concatenate(
        [times("2001-01-01", "2005-01-01"), times("2005-01-01", "2006-01-01", 1)]
    )
    assert np.sum(calendar(drawn(mixed)).gregorian.by_hour, axis=0) == approx([1 / 8] * 8, abs=0.01)
    assert len(calendar(drawn(times(hours=1))).hours) == 24


def test_what_was_not_observed_is_not_given_a_share():
    time = times()
    assert calendar(drawn(time[time.astype("datetime64[M]").astype(int) % 12 != 6])) is None
    hour = time.astype("datetime64[h]").astype(int) % 24
    by_day = calendar(drawn(time[(hour >= 3) & (hour <= 15)]))
    assert (by_day.gregorian.by_hour, sum(by_day.gregorian.months)) == ([], approx(1))


@pytest.mark.parametrize(
    ("mean", "fifty", "expected"),
    [(7.5, 37.5, "III"), (7.6, None, "II"), (5, 38, "II"), (8.6, 30, "I"), (6, 50.1, "S")],
)
def test_the_class_covers_both_speeds(mean, fifty, expected):
    assert suitability.site_class(mean, fifty) == expected


def test_the_speeds_are_carried_to_the_hub_and_the_heat_is_counted():
    record = drawn(times("2001-01-01", "2013-01-01"), c=9.5)
    hot = record.time.astype("datetime64[h]").astype(int) % 240 == 9  # one reading in eighty
    record = replace(record, temperature=np.where(hot, 40.1, 40.0))
    result = assess(record, turbines=[V112, replace(V112, name="Hot", highest_temperature=45)])
    usual, for_deserts = result.yields
    assert usual.mean_speed == approx(record.speed.mean() * 8.4 ** (1 / 7), rel=1e-3)
    assert usual.fifty_year_speed == approx(result.extremes.fifty_year_speed * 8.4 ** (1 / 7))
    assert (usual.hot_hours, for_deserts.hot_hours) == (approx(8766 / 80, rel=0.01), 0)
    assert suitability.is_below_class(usual)
    assert assess(drawn(times()), turbines=[V112]).yields[0].hot_hours is None


def test_a_faulty_thermometer_makes_neither_heat_nor_thin_air():
    """As at Chabahar from 2011 to 2018."""
    record = drawn(times("2001-01-01", "2009-01-01"))
    garbled = np.random.default_rng(2).choice([0.1, 30.1, 40.1, 50.1, 59.1], len(record))
    faulty = record.time >= np.datetime64("2007-01-01")
    sound, spoilt = (
        assess(replace(record, temperature=each), Site(elevation=0), turbines=[V112])
        for each in (np.full(len(record), 27.0), np.where(faulty, garbled, 27))
    )
    assert (spoilt.yields[0].hot_hours, spoilt.verdict) == (0, sound.verdict)
    assert f"{faulty.sum()} temperatures could not be believed" in str(spoilt.notes[0])


def test_the_best_match_is_the_cheapest_and_follows_the_prices():
    result = assess(drawn(times(), c=5), turbines=built_in())
    assert result.verdict.resource_class == "fair"
    assert result.best_yield.rated_power > 2000
    sizes = Size(0, 100, 1), Size(500, 1000, 40)
    lossy = replace(INDICATIVE, sizes=sizes, losses=(Loss("Wakes", 0.1), Loss("Other", 0.2)))
    priced = costs.with_costs(result, lossy)
    assert priced.best_yield.rated_power < 500
    assert [one.p50 for one in priced.yields] == approx(
        [0.72 * y.gross_energy for y in result.yields]
    )
    again = costs.with_costs(priced, INDICATIVE)
    assert [one.cost_p90 for one in again.yields] == approx([y.cost_p90 for y in result.yields])


def test_energy_in_air_too_hot_comes_off_the_yield_and_its_month():
    """July's noons are hot and twice as windy, so they hold far more than their share of hours."""
    record = drawn(times("2001-01-01", "2005-01-01"), c=4, step=1)
    hour = record.time.astype("datetime64[h]").astype(int) % 24
    hot = (record.time.astype("datetime64[M]").astype(int) % 12 == 6) & (hour == 9)
    speed = np.where(hot, 2, 1) * record.speed
    record = replace(record, speed=speed, temperature=np.where(hot, 41.0, 35))
    desert = replace(V112, name="Desert", highest_temperature=45)
    usual, unstopped = assess(record, turbines=[V112, desert]).yields

    spread = (speed + np.linspace(-0.45, 0.45, 10)[:, None]) * (speed > 0)
    power = V112.power_at(spread * 8.4 ** (1 / 7)).mean(axis=0)
    lost = power[hot].sum() / power.sum()
    assert lost > 3 * hot.mean()
    assert (usual.heat_loss, unstopped.heat_loss) == (approx(lost, rel=0.02), 0)
    assert usual.p50 == approx(0.9 * (1 - lost) * usual.gross_energy, rel=0.002)
    assert usual.p90 / unstopped.p90 == approx(1 - lost, rel=0.002)
    stopped, running = (
        one.p50 * np.array(one.calendar.gregorian.months) for one in (usual, unstopped)
    )
    assert np.delete(stopped, 6) == approx(np.delete(running, 6), rel=1e-3)

    # Half of the temperatures stand for the rest.
    patchy = np.where(np.arange(len(record)) % 16 < 9, record.temperature, np.nan)
    (found,) = assess(replace(record, temperature=patchy), turbines=[V112]).yields
    assert found.heat_loss == approx(lost, rel=0.2)


def best_of(c, *classes):
    """Each turbine is the V112 with a lower hub than the last, and so has dearer energy."""
    curves = [
        replace(V112, name=f"Class {name}", iec_class=name, hub_height=84 - place)
        for place, name in enumerate(classes)
    ]
    match = costs.match_of(assess(drawn(times(), c=c, calm=0), turbines=curves))
    return match.turbine.removeprefix("Class "), match.below_class


@pytest.mark.parametrize(
    ("c", "classes", "expected"),
    [
        (5, ("III", "II", "I"), ("III", False)),  # the mean at the hub is 1.2 × c
        (6.7, ("III", "II", "I"), ("II", False)),
        (7.7, ("III", "II", "I"), ("I", False)),
        (7.7, ("III", "S", "", "II"), ("II", True)),  # none is strong enough
        (10, ("S", "II", "I"), ("I", True)),
        (5, ("S", "I"), ("S", False)),
        (5, ("", "I"), ("", False)),
    ],
)
def test_the_best_match_is_the_cheapest_that_is_strong_enough(c, classes, expected):
    assert best_of(c, *classes) == expected
