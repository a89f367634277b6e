from dataclasses import replace
from math import acos, exp, hypot, log, pi, sqrt

import numpy as np
import pytest
from scipy import integrate, stats

from analysis.atlas.climate import Climate
from analysis.economics.assumptions import INDICATIVE, Loss
from analysis.farms.energy import farm_yield
from analysis.farms.layout import Layout
from analysis.farms.pricing import priced
from analysis.farms.results import FarmYield
from analysis.farms.wakes import waked_speeds
from analysis.farms.wind import climate_wind, weibull_wind
from analysis.serialization import from_json, to_json
from analysis.wind.results import Uncertainty
from tests.analysis.farms.made_up import SPREAD, TURBINE, wind_from
from windsite.core.messages import Message, Refusal

NORTH = np.array([0.0])
PAIR = Layout.of([(0, 0), (0, -500)])
ALONE = Layout.of([(0, 0)])


def behind(speed, east=0, density=1.225, curve=TURBINE):
    points = np.array([(0, 0), (east, -500)])
    return waked_speeds(points, [curve] * 2, NORTH, speed, density)[0, :, 0].tolist()


def lone_energy(scale):
    def power(v):
        return np.interp(v, TURBINE.speeds, TURBINE.power) * stats.weibull_min.pdf(
            v, 2, scale=scale
        )

    return 8.766 * integrate.quad(power, 3, 25, points=TURBINE.speeds)[0]


def test_a_full_wake():
    # √(1 − 0.75) = 0.5, and the wake's radius is 50 + 0.09·500 = 95 m.
    assert behind(8) == pytest.approx([8, 8 - 8 * 0.5 * (50 / 95) ** 2])
    assert behind(8, east=145.1) == [8, 8]


def test_a_partial_wake():
    # With no expansion, two equal circles a radius apart share 2·acos(1/2)/π − √3/2π.
    points = np.array([(0, 0), (50, -500)])
    shared = 2 * acos(0.5) / pi - sqrt(3) / (2 * pi)
    speeds = waked_speeds(points, [TURBINE] * 2, NORTH, 8, expansion=0)
    assert speeds[0, 1, 0] == pytest.approx(8 - 4 * shared)


def test_a_stopped_turbine_has_no_wake_and_thin_air_does_not_move_cut_out():
    assert behind(2.9) == [2.9, 2.9]
    assert behind(25.1, density=1.0) == [25.1, 25.1]


def test_thrust_is_read_at_the_speed_of_equal_power():
    thin = 1.225 * (9 / 12) ** 3  # in which 12 m/s acts like 9
    assert behind(12, density=thin)[1] == pytest.approx(12 - 12 * 0.5 * (50 / 95) ** 2)


def test_only_the_turbine_downwind_loses():
    first, second = farm_yield(PAIR, TURBINE, wind_from(0)).turbines
    assert first.gross == second.gross == pytest.approx(lone_energy(8), rel=1e-4)
    assert first.wake_loss == 0
    assert second.wake_loss > 0.1
    assert farm_yield(PAIR, TURBINE, wind_from(90)).wake_loss == 0


def test_terrain_and_a_taller_hub_multiply_the_speeds():
    factors = np.ones((2, 12))
    factors[1, 3] = 1.2  # for the wind from the east
    taller = replace(TURBINE, name="Tall", hub_height=120)
    first, second = farm_yield(PAIR, [taller, TURBINE], wind_from(90), factors).turbines
    assert first.gross == pytest.approx(lone_energy(8 * 1.5 ** (1 / 7)), rel=1e-4)
    assert second.gross == pytest.approx(lone_energy(9.6), rel=1e-4)


def test_the_winds_uncertainty_is_common_to_all_turbines():
    abreast = farm_yield(Layout.of([(500 * n, 0) for n in range(9)]), TURBINE, wind_from(0))
    weaker = 8 * exp(-stats.norm.ppf(0.9) * 0.1)
    assert abreast.before_losses_p90 == pytest.approx(9 * lone_energy(weaker), rel=1e-4)


def test_a_quarter_of_the_wake_loss_is_added_in_quadrature():
    farm, z = farm_yield(PAIR, TURBINE, wind_from(0)), stats.norm.ppf(0.9)
    weaker = farm_yield(PAIR, TURBINE, wind_from(0, scale=8 * exp(-z * 0.1)))
    sigma = hypot(log(farm.after_wakes / weaker.after_wakes) / z, farm.wake_loss / 4)
    assert farm.budget.total == pytest.approx(sigma, rel=1e-3)
    assert hypot(*farm.budget.parts.values()) == pytest.approx(farm.budget.total)
    assert farm.before_losses_p90 == pytest.approx(farm.after_wakes * exp(-z * sigma), rel=1e-3)


@pytest.mark.parametrize("scale", [0.3, 8, 30])
def test_the_levels_keep_their_order_in_any_wind(scale):
    net = priced(farm_yield(PAIR, TURBINE, wind_from(0, scale=scale)))
    assert 0 <= net.p90 <= net.p75 <= net.p50 <= net.p10 + 1e-9


def test_a_zone_keeps_its_weibull_and_borrows_where_the_strong_winds_come_from():
    frequency, scale = np.array([0.3, 0, 0.5, 0]), np.array([15, np.nan, 2, np.nan])
    rose = climate_wind(Message("A"), 10, Climate(frequency, scale, np.full(4, 4.0)), 1.2, SPREAD)
    wind = weibull_wind(Message("Zone"), 80, 8, 2, rose, 1.225, SPREAD)
    farm = farm_yield(ALONE, TURBINE, wind)
    assert farm.gross == pytest.approx(lone_energy(8), rel=1e-4)
    assert [one.share for one in farm.sectors] == pytest.approx([3 / 8, 0, 5 / 8, 0])
    assert wind.shares_between(np.array([10, 80]))[2, 0] < 1e-6


def test_opposite_winds_do_not_cancel():
    assert wind_from(340, 350, 0, 170, 170).prevailing == pytest.approx(350, abs=0.5)


def test_a_yield_is_stored_and_loaded():
    farm = farm_yield(replace(PAIR, origin=(31, 61)), replace(TURBINE, thrust=()), wind_from(0))
    assert from_json(FarmYield, to_json(farm)) == farm
    assert farm.thrust_estimated
    assert "estimated from the power curve" in str(farm.notes[-1])


@pytest.mark.parametrize(
    ("points", "curve", "reason"),
    [
        ([(0, 0), (500, 0), (500, 99.99)], TURBINE, "2 and 3 are 99.9 m apart"),
        ([(0, 0)], replace(TURBINE, rotor_diameter=None), "no rotor diameter"),
        ([(200 * n, 0) for n in range(501)], TURBINE, "1 to 500 turbines"),
        ([], TURBINE, "1 to 500 turbines"),
        ([(0, 0), (500, 0), (5e5, 0)], TURBINE, "Point 3 is over 100 km"),
    ],
)
def test_what_is_no_farm_is_refused(points, curve, reason):
    with pytest.raises(Refusal, match=reason):
        farm_yield(Layout.of(points), curve, wind_from(0))


def test_the_winds_distance():
    layout, wind = replace(PAIR, origin=(31, 61)), wind_from(0, scale=6)
    assert farm_yield(layout, TURBINE, replace(wind, position=(31.1, 61))).caveats == ()
    (distant,) = farm_yield(layout, TURBINE, replace(wind, position=(31.5, 61))).caveats
    assert "56 km" in str(distant)
    with pytest.raises(Refusal, match="not swapped"):
        farm_yield(layout, TURBINE, replace(wind, position=(61, 31)))


def test_close_turbines_and_a_strong_wind_have_caveats():
    farm = farm_yield(Layout.of([(0, 0), (150, 0)]), TURBINE, wind_from(0, scale=9))
    close, strong = map(str, farm.caveats)
    assert "under 2 diameters" in close
    assert "class II," in strong  # a mean of 7.98 m/s is past class III's 7.5


@pytest.fixture(scope="module")
def farm():
    wind = replace(wind_from(0, spread=Uncertainty(0.05, 0, 0, 0, 0.05)), heat_loss=0.05)
    return farm_yield(Layout.of([(0, 0), (0, -500), (500, 0)]), TURBINE, wind)


@pytest.mark.parametrize(
    "item", [Loss("Wakes", 0.08), Loss("wake loss", 0.08), Loss("A", 0.08, "اثر دنباله")]
)
def test_the_computed_wake_replaces_the_cost_sets(farm, item):
    net = priced(farm, replace(INDICATIVE, losses=(Loss("Grid", 0.1), item, Loss("Ice", 0.02))))
    assert net.p50 == pytest.approx(farm.after_wakes * 0.95 * 0.9 * 0.98)
    for turbine, gross, left in (
        (None, farm.gross, net.p50),
        (t := farm.turbines[1], t.gross, net.net_of(t)),
    ):
        steps = net.waterfall(turbine)
        assert [step.kind for step in steps] == ["wakes", "heat", "other", "other"]
        assert gross - sum(step.lost for step in steps) == pytest.approx(left)


def test_a_farm_gets_a_farms_price_and_pays_for_its_grid(farm):
    net = priced(farm, grid_cost=1e6)
    case = net.case
    assert case.capital == 3000 * 1968 + 1e6  # one of its turbines would cost 3,362 a kW
    recovery = 0.08 / (1 - 1.08**-20)
    assert case.p50.lcoe == pytest.approx((case.capital * recovery + 3000 * 43) / net.p50)
    assert case.p90.lcoe == net.cost_of_energy(net.p90) > case.p50.lcoe
    assert len(case.swings) == 5


def test_the_grid_connection_can_spoil_the_prospect(farm):
    def prospects(assumptions, *costs):
        return [priced(farm, assumptions, cost).prospect for cost in costs]

    assert prospects(INDICATIVE, 0, 1e4, 1e7, 1e9) == ["promising"] * 2 + ["unlikely"] * 2
    tariff = replace(INDICATIVE, terms=replace(INDICATIVE.terms, price=120))
    case = priced(farm, tariff).case
    costs = case.p90.npv - 1, case.p90.npv + 1, case.p50.npv + 1
    assert prospects(tariff, *costs) == ["pays", "marginal", "does_not_pay"]
