"""Against PyWake, IEA Wind Task 37, and measurements at Lillgrund, Horns Rev and La Haute Borne."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.distance import pdist

from analysis.farms.energy import farm_yield
from analysis.farms.layout import Layout
from analysis.farms.wakes import waked_speeds
from scripts.validation import farms, farms_cases
from scripts.validation.farms_cases import TO_8760_HOURS, TaskThirtySeven, points_of

WITH_DETAIL = [
    ("horns_rev_1", 0.06),
    ("lillgrund", 0.06),
    ("zabol_rows", 0.09),
    ("zabol_mixed", 0.09),
]
TURBINES = ["V80", "SWT93", "N80", "V52", "V112", "NM92", "Bonus54", "V82"]


@pytest.fixture
def listed(shared):
    return farms_cases.reference(shared)["farms"]


@pytest.mark.parametrize("case", farms.CASES, ids=lambda case: case.title)
def test_a_year_agrees_with_pywake(shared, listed, case):
    one = farms.beside_pywake(shared, case)
    assert abs(one.farm_error) < 0.001
    assert abs(one.loss_error) < 0.05
    assert one.turbine_error is None or one.turbine_error < 0.002
    gross = [TO_8760_HOURS * each.gross for each in one.ours.turbines]
    assert gross == pytest.approx(listed[case.farm][case.expected]["gross_by_turbine_MWh"], 0.001)


def test_on_a_hill_each_turbine_has_its_own_speeds(shared):
    """The reference's classes of 0.5 m/s straddle each turbine's cut-out, which costs it 0.4%."""
    in_the_same_classes, against_fine_classes = farms.hill_errors(shared)
    assert in_the_same_classes < 2e-5
    assert against_fine_classes < 0.001
    assert abs(farms.beside_pywake(shared, farms.HILL).loss_error) < 0.05


@pytest.mark.parametrize(("name", "expansion"), WITH_DETAIL)
def test_one_wind_and_the_sensitivity_agree_with_pywake(shared, listed, name, expansion):
    farm = listed[name]
    expected = farm["expected"][f"park2_k{expansion}"]
    wind, turbines = expected["one_wind"], farms_cases.turbines_of(shared, farm)
    directions = np.array([wind["direction"]])
    speeds = waked_speeds(points_of(farm), turbines, directions, wind["speed"], 1.225, expansion)
    assert speeds.ravel() == pytest.approx(wind["waked_speeds"], abs=0.001)
    case = next(one for one in farms.CASES if (one.farm, one.expansion) == (name, expansion))
    sensitivity = farms.beside_pywake(shared, case).ours.budget.sensitivity
    assert sensitivity == pytest.approx(expected["energy_percent_per_percent_of_speed"], abs=0.02)


def test_grids_of_each_spacing(shared, listed):
    rows = listed["zabol_rows"]
    for grid in listed["zabol_grids"]["cases"].values():
        ours = farms_cases.solved(shared, rows | grid)
        assert TO_8760_HOURS * ours.after_wakes == pytest.approx(grid["net_MWh"], 0.001)
        assert 100 * ours.wake_loss == pytest.approx(grid["wake_loss_percent"], abs=0.05)
        coarse = farms_cases.solved(shared, rows | grid | {"climate": rows["climate_12_sectors"]})
        assert 100 * coarse.wake_loss == pytest.approx(grid["with_12_sectors"], abs=0.05)


@pytest.mark.parametrize("name", TURBINES)
def test_thrust_from_power(shared, listed, name):
    expected, curve = (
        listed["thrust_from_power"]["turbines"][name],
        farms_cases.turbine(shared, name),
    )
    estimated = replace(curve, thrust=()).thrust_at(np.array(curve.speeds))
    assert estimated == pytest.approx(expected["estimated_ct"], abs=1e-4)
    losses = expected["makers_curve"], expected["estimated"]
    assert farms.thrust_trial(shared, name) == pytest.approx(losses, abs=0.05)


@pytest.mark.parametrize("count", [16, 64])
def test_the_optimiser_reaches_the_median_of_task_37(shared, listed, count):
    case = listed[f"iea37_{count}"]
    baseline = TaskThirtySeven(case).energy_of(points_of(case["baseline"]))
    assert baseline == pytest.approx(case["baseline"]["MWh"], abs=0.01)
    energy, points = farms.optimised(shared, count)
    assert energy >= case["median_MWh"]
    assert len(points) == count
    assert np.hypot(*points.T).max() <= case["boundary_radius_m"]
    assert pdist(points).min() >= case["least_spacing_m"]


def test_lillgrunds_measured_efficiency(shared):
    measured, ours = farms.lillgrund_efficiency(shared)
    assert ours.mean() == pytest.approx(measured.mean(), abs=0.02)


def test_the_measured_rows_are_missed_as_pywake_misses_them(shared):
    errors = [
        (farms.rms((ours - measured)[1:]), row["park2_k0.09"]["rms"])
        for _title, row, measured, ours in farms.measured_rows(shared)
    ]
    assert len(errors) == 5
    assert np.subtract(*zip(*errors, strict=True)) == pytest.approx(0, abs=0.002)


@pytest.mark.parametrize("reanalysis", farms.REANALYSES)
def test_la_haute_borne_from_its_files(shared, listed, reanalysis):
    """The reference has each hour's own density and exact direction, so it agrees less closely."""
    expected, ours = listed["la_haute_borne"][reanalysis], farms.la_haute_borne(shared, reanalysis)
    assert TO_8760_HOURS * ours.after_wakes == pytest.approx(expected["after_wakes_MWh"], 0.005)
    assert 100 * ours.wake_loss == pytest.approx(expected["wake_loss_percent"], abs=0.1)


def test_positions_in_degrees_give_the_same_farm(shared, listed):
    farm = listed["la_haute_borne"]
    ours = farms.la_haute_borne(shared, "era5")
    points = np.array([(one.east, one.north) for one in ours.turbines])
    assert pdist(points) == pytest.approx(pdist(points_of(farm)), rel=0.003)
    wind, curve = (
        farms_cases.wind_of(listed["lillgrund"]["climate"]),
        farms_cases.turbine(shared, "V80"),
    )
    losses = [
        farm_yield(Layout.of(each), curve, wind).wake_loss for each in (points, points_of(farm))
    ]
    assert losses[0] == pytest.approx(losses[1], abs=2e-4)


def test_the_page_gives_the_misses(shared):
    page = farms.section(shared)
    (merra,) = (line for line in page.splitlines() if line.startswith("| MERRA-2"))
    assert merra.split("|")[3].strip() in ("+59%", "+60%")
