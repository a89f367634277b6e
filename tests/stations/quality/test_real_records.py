"""The checks on real records, against figures that other programs and studies gave."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import weibull_min

from analysis.wind.homogeneity import find_steps
from scripts.validation.quality import (
    CLEAN_ARCHIVES,
    POWER_DENSITY,
    ZABOL,
    checked_alone,
    flagged_share,
    iranian_stations,
    power_density,
    summer_gales,
)
from stations.quality.checking import check

ZAHEDAN, SARAVAN, IRANSHAHR, KERMANSHAH = 40856, 40878, 40879, 40766


@pytest.fixture(scope="module")
def iran(shared):
    return {code: station.alone for code, station in iranian_stations(shared).items()}


def rechecked(record, neighbours=()):
    return replace(record, flags=check(record, neighbours))


def checked_years(record, first, last):
    years = record.time.astype("datetime64[Y]").astype(int) + 1970
    return record.speed[record.usable & (years >= first) & (years <= last)]


@pytest.mark.parametrize("code", POWER_DENSITY)
def test_power_density_and_flagged_share(shared, iran, code):
    """Alone, with its neighbours, and with every station to vouch for its spikes by chance."""
    station = iranian_stations(shared)[code]
    crowded = rechecked(station.alone, [iran[other] for other in iran if other != code])
    for record in (station.alone, station.with_neighbours, crowded):
        assert power_density(record) == pytest.approx(POWER_DENSITY[code], rel=0.05)
        assert flagged_share(record) < 0.005


def test_zabols_summer_wind_is_kept_even_beside_a_quiet_neighbour(iran):
    for record in (iran[ZABOL], rechecked(iran[ZABOL], [iran[ZAHEDAN]])):
        gales = summer_gales(record)
        assert len(gales) > 600
        assert gales.usable.mean() >= 0.98


@pytest.mark.parametrize(
    ("code", "k", "c", "mean"),
    [
        (ZAHEDAN, 1.949, 4.603, 3.255),
        (IRANSHAHR, 2.017, 3.680, 2.535),
        (SARAVAN, 2.133, 4.330, 2.829),
    ],
)
def test_checked_readings_give_the_published_fits(iran, code, k, c, mean):
    speeds = checked_years(iran[code], 2005, 2014)
    shape, _, scale = weibull_min.fit(speeds[speeds > 0], 2, floc=0, scale=4)
    assert shape == pytest.approx(k, rel=0.02)
    assert (scale, speeds.mean()) == pytest.approx((c, mean), rel=0.01)


def test_kermanshahs_published_calms(iran):
    speeds = checked_years(iran[KERMANSHAH], 2009, 2013)
    assert np.mean(speeds == 0) == pytest.approx(0.29, abs=0.01)


@pytest.mark.parametrize("hours", [(0, 6, 12, 18), (3, 6, 9, 12, 15), (12,)])
def test_a_sparser_schedule_hardly_changes_what_is_kept(iran, hours):
    for record in iran.values():
        sparse = record[np.isin(record.time.astype(int) // 3600 % 24, hours)]
        assert power_density(rechecked(sparse)) == pytest.approx(power_density(sparse), rel=0.05)


@pytest.mark.parametrize("name", CLEAN_ARCHIVES)
def test_clean_hourly_archives_lose_nothing(shared, name):
    record = checked_alone(shared / "data/formats" / name)
    assert len(record) > 8000
    assert not record.flags.any()


def test_zabols_steps_are_found(iran):
    """Its annual mean is about 7.1 m/s, then 5.4 from 2009 to 2017, then 6.9.

    The steps are ratios, and in m/s the first is hard to tell from a trend.
    """
    record = iran[ZABOL][iran[ZABOL].usable]
    months, month, counts = np.unique(
        record.time.astype("datetime64[M]"), return_inverse=True, return_counts=True
    )
    means = np.where(counts >= 60, np.bincount(month, record.speed) / counts, np.nan)
    last = find_steps(months, means).steps[-1]
    assert (last.last_month_before, last.verdict) == ("2017-12", "yes")
    fall, rise = find_steps(months, np.log(means)).steps
    assert (fall.last_month_before[:4], rise.last_month_before[:4]) == ("2008", "2017")
    assert np.exp([fall.size, rise.size]) == pytest.approx([5.4 / 7.1, 6.9 / 5.4], rel=0.1)
