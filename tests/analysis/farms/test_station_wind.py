import json
from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from analysis.farms.energy import farm_yield
from analysis.farms.layout import Layout
from analysis.farms.pricing import priced
from analysis.farms.results import FarmYield
from analysis.farms.station_wind import station_wind
from analysis.files import read_stations
from analysis.serialization import from_json, to_json
from analysis.stored.assessor import Assessor, site_of
from analysis.turbines.catalogue import built_in
from analysis.wind.counting import count
from analysis.wind.inputs import Reference, Site, StepDecision
from analysis.wind.pipeline import assess
from analysis.wind.profiles import RECOMMENDED
from scripts.validation import masts
from stations.records import Frequencies, Means, Record
from tests.analysis.farms.made_up import TURBINE
from tests.analysis.made_up import drawn, stored_station, times, with_step
from windsite.core.messages import Refusal

ALONE, PAIR = Layout.of([(0, 0)]), Layout.of([(0, 0), (0, -500)])
AT_HUB = Site(anemometer_height=80)


def check_lone_turbine(measurements, site, curve=TURBINE, profile=RECOMMENDED, **others):
    """Return the station's assessment and the farm, once their yields are found to be the same."""
    result = assess(measurements, site, profile, [curve], **others)
    counted = count(measurements, site, profile, **others)
    wind = station_wind("A", measurements, site, curve, **others, counted=counted)
    own, net = result.yields[0], priced(farm_yield(ALONE, curve, wind))
    farm = net.farm
    assert (farm.gross, farm.wake_loss) == pytest.approx((own.gross_energy, 0))
    assert (net.p10, net.p50, net.p75, net.p90) == pytest.approx(
        (own.p10, own.p50, own.p75, own.p90)
    )
    assert (farm.heat_loss or 0, net.capacity_factor) == pytest.approx(
        (own.heat_loss, own.capacity_factor)
    )
    assert (farm.turbines[0].mean_speed, farm.sheltered) == (
        pytest.approx(own.mean_speed),
        own.sheltered,
    )
    assert (farm.heat_loss is None) == (own.hot_hours is None)
    assert (farm.calendar is None) == (own.calendar is None)
    if own.calendar:
        assert farm.calendar.jalali.months == pytest.approx(own.calendar.jalali.months)
        by_hour = (np.ravel(one.calendar.gregorian.by_hour) for one in (farm, own))
        assert np.allclose(*by_hour, atol=2e-5)
    return result, farm


def hot_and_variable(record):
    """Summers up to 45 °C, with some temperatures and a fifth of the directions missing."""
    random, day = np.random.default_rng(1), record.time.astype("datetime64[D]").astype(int)
    temperature = 25 - 15 * np.cos(2 * np.pi * day / 365.25) + random.uniform(-5, 5, len(day))
    temperature[random.random(len(day)) < 0.1] = np.nan
    direction = np.where(random.random(len(day)) < 0.2, np.nan, record.direction)
    return replace(record, temperature=temperature, direction=direction)


@pytest.mark.parametrize(
    "site",
    [
        Site(elevation=1200),
        Site(elevation=0, roughness=0.1, utc_offset=3.5),
        Site(40, shear_exponent=0.3),
    ],
)
def test_a_lone_turbine_has_the_stations_yield(site):
    record = hot_and_variable(drawn(times(), step=1852 / 3600))
    _result, farm = check_lone_turbine(record, site, replace(TURBINE, hub_height=93))
    assert farm.heat_loss > 0.02


def test_so_it_has_at_a_sheltered_station_and_for_part_of_a_year():
    assert check_lone_turbine(drawn(times(end="2001-07-01"), c=2), Site())[1].sheltered


def test_so_it_has_in_the_base_period_and_after_a_corrected_step():
    record = with_step()
    result, farm = check_lone_turbine(record, Site())
    assert result.base_period.basis == "recent"
    assert f"of {result.base_period.first[:4]} to 2012" in str(farm.source)
    result, _farm = check_lone_turbine(
        record, Site(), decisions=[StepDecision("2006-12", "accepted")]
    )
    assert result.steps[0].applied


def test_so_it_has_up_to_a_past_day():
    check_lone_turbine(with_step(), Site(), profile=RECOMMENDED.within(None, date(2010, 6, 30)))


def test_so_it_has_with_nights_borrowed_from_a_neighbour():
    record = drawn(times())
    hour = record.time.astype("datetime64[h]").astype(int) % 24
    record = replace(record, speed=(record.speed * (1 + 0.4 * np.sin(hour * np.pi / 12))).round(1))
    by_day = record[(hour >= 3) & (hour <= 15)]
    result, farm = check_lone_turbine(by_day, Site(), neighbours=lambda: {"B": record})
    assert result.night_correction.mean_factor < 0.95
    two_years = sum(one.energy for one in farm.past_months if one.month.day == 1)
    assert two_years / 2 == pytest.approx(farm.after_heat, rel=0.005)


def test_so_it_has_in_the_long_term_though_no_made_up_month_is_reported():
    long = drawn(times("2001-01-01", "2007-01-01", hours=1), calm=0)
    short = long[long.time >= np.datetime64("2006-01-01")]
    noise = np.random.default_rng(2).uniform(1, 1.3, len(short))
    short = replace(short, speed=(short.speed * noise).round(1))
    result, farm = check_lone_turbine(short, AT_HUB, reference=Reference("Model", long))
    assert result.long_term.applied
    assert "“Model”, 2001 to 2006" in str(farm.source)
    assert farm.past_months[0].month == date(2006, 1, 1)


def test_so_it_has_for_a_frequency_table():
    by_sector = np.outer([1, 2, 3, 4], [5, 9, 12, 9, 6, 3, 1]).tolist()
    totals = np.sum(by_sector, axis=0).tolist()
    table = Frequencies([1, 3, 5, 7, 9, 11, 13], totals, 2, 0.2, 3, height=30, by_sector=by_sector)
    result, _farm = check_lone_turbine(table, Site(elevation=900))
    assert result.observed.calm_share > 0.2


def test_so_it_has_at_zabol_and_at_a_real_mast(shared):
    (station,) = read_stations(shared / "data/iran/observations/40829_zabol.csv.gz").values()
    _result, farm = check_lone_turbine(station.measurements, Site(elevation=489), built_in()[3])
    assert 330 < farm.prevailing < 350  # the wind of 120 days
    result, _farm = check_lone_turbine(masts.cleaned(shared), Site(), built_in()[-1])
    assert result.mast.shear.exponent


def test_wakes_follow_each_readings_own_direction():
    """The wind is from the north on summer nights, and otherwise across the pair."""
    record = drawn(times(), calm=0)
    month = record.time.astype("datetime64[M]").astype(int) % 12
    is_night = record.time.astype("datetime64[h]").astype(int) % 24 < 6
    record = replace(record, direction=np.where((month == 6) & is_night, 360.0, 90.0))
    wind = station_wind("A", record, AT_HUB, TURBINE)
    alone, pair = (farm_yield(layout, TURBINE, wind) for layout in (ALONE, PAIR))
    ratios = np.divide(*(one.calendar.gregorian.by_hour for one in (pair, alone)))
    ratios *= 1 - pair.wake_loss
    assert (ratios[6, :2] < 0.97).all()
    ratios[6, :2] = 1
    assert ratios == pytest.approx(np.ones((12, 8)), abs=0.002)
    june, july = (priced(pair).made_in(date(2001, number, 1)).energy for number in (6, 7))
    assert june == pytest.approx(2 * priced(alone).made_in(date(2001, 6, 1)).energy)
    assert july < 1.99 * priced(alone).made_in(date(2001, 7, 1)).energy


def test_a_compass_point_is_spread_over_its_45_degrees():
    record = drawn(times(), calm=0)
    record = replace(record, direction=np.where(record.speed > 6, 45.0, 270.0))
    shares = station_wind("A", record, AT_HUB, TURBINE).counts.total
    # 22.5° to 67.5° covers these degrees of the sectors of 20° to 70°.
    assert shares[2:8] / shares[:18].sum() == pytest.approx(
        np.array([2.5, 10, 10, 10, 10, 2.5]) / 45
    )


def test_a_past_month_is_its_mean_power_times_its_hours():
    record = drawn(times(), calm=0)
    march, may, july = (
        record.time.astype("M8[M]") == np.datetime64(f"2002-0{n}") for n in (3, 5, 7)
    )
    hour = record.time.astype("datetime64[h]").astype(int) % 24
    late = record.time >= np.datetime64("2002-03-21")
    temperature = np.where(march & late, 41, 30.0)
    record = replace(record, speed=np.where(march, 15, record.speed), temperature=temperature)
    record = record[~(may & (record.time > np.datetime64("2002-05-10"))) & ~(july & (hour > 12))]
    net = priced(farm_yield(ALONE, TURBINE, station_wind("A", record, AT_HUB, TURBINE)))
    # At full power, until heat stops it on the 21st.
    assert net.made_in(date(2002, 3, 1)).energy == pytest.approx(20 * 24 * 0.9)
    assert net.made_in(date(2002, 3, 21)).coverage == 1  # Farvardin 1381
    patchy, by_day = (net.made_in(date(2002, number, 1)) for number in (5, 7))
    assert (patchy.energy, patchy.coverage) == (None, pytest.approx(73 / 248, abs=0.001))
    assert (by_day.energy, by_day.coverage) == (None, 0.625)
    assert net.made_in(date(2003, 2, 1)) is None


def test_a_given_density_replaces_the_sites():
    record = drawn(times())
    high = farm_yield(ALONE, TURBINE, station_wind("A", record, Site(elevation=2000), TURBINE))
    given = farm_yield(ALONE, TURBINE, station_wind("A", record, Site(), TURBINE, density=1.0065))
    assert given.gross == pytest.approx(high.gross, rel=1e-4)  # the standard atmosphere's table
    assert given.past_months[0].energy == pytest.approx(high.past_months[0].energy, rel=1e-4)
    assert not any("elevation" in str(caveat) for caveat in given.caveats)


@pytest.mark.parametrize(
    ("measurements", "reason"),
    [
        (Record.of(times(), drawn(times()).speed), "A: the wind has no directions"),
        (Frequencies([0, 2, 4, 6, 8], [9, 30, 40, 20, 5], 2), "no directions"),
        (
            Means("day", times(hours=24).astype("M8[D]"), np.full(730, 5.0)),
            "daily or monthly means",
        ),
        (drawn(times()[:5]), "Too few readings"),
    ],
)
def test_a_wind_that_cannot_give_wakes_is_refused(measurements, reason):
    with pytest.raises(Refusal, match=reason):
        station_wind("A", measurements, Site(), TURBINE)


def test_a_stored_stations_farm_has_its_yield_and_can_be_stored(db):
    assessor = Assessor(stored_station(drawn(times()), elevation=700))
    wind = station_wind(
        assessor.station.name,
        assessor.mast or assessor.measurements,
        site_of(assessor.station),
        TURBINE,
        assessor.decisions,
        reference=assessor.reference,
        counted=assessor.counted(RECOMMENDED),
    )
    farm = farm_yield(ALONE, TURBINE, wind)
    assert priced(farm).p50 == pytest.approx(assessor.assess(RECOMMENDED, TURBINE).yields[0].p50)
    assert from_json(FarmYield, json.loads(json.dumps(to_json(farm), allow_nan=False))) == farm
