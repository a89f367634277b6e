"""Wind farms beside PyWake, IEA Wind Task 37's participants, and three farms' measurements."""

from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from analysis import months
from analysis.farms.energy import farm_yield
from analysis.farms.layout import Layout, gaps_between
from analysis.farms.on_files import read_wind
from analysis.farms.optimiser import optimise
from analysis.farms.reading import read_layout
from analysis.farms.results import FarmYield
from analysis.farms.wakes import DIRECTIONS, waked_speeds
from scripts.validation import farms_cases as cases
from scripts.validation.farms_cases import TO_8760_HOURS, TaskThirtySeven, reference
from scripts.validation.markdown import table
from stations.readers.types import ReadingOptions

FARM_LIMIT, TURBINE_LIMIT, LOSS_LIMIT = 0.001, 0.002, 0.05  # the last is in points
EFFICIENCY_LIMIT = 0.02
REANALYSES = {"era5": ("ERA5", 100), "merra2": ("MERRA-2", 50)}
FINE_DIRECTIONS = np.arange(0, 360, 0.5)


@dataclass(frozen=True)
class Case:
    title: str
    farm: str
    expansion: float = 0.09
    expected: str = "expected"
    climate: str = "climate"
    density: float = 1.225


CASES = [
    Case("Horns Rev 1", "horns_rev_1"),
    Case("Horns Rev 1, k = 0.06", "horns_rev_1", 0.06),
    Case("Lillgrund", "lillgrund"),
    Case("Lillgrund, k = 0.06", "lillgrund", 0.06),
    Case("Rows at Zabol", "zabol_rows"),
    Case("The same, k = 0.06", "zabol_rows", 0.06),
    Case("The same, 1.10 kg/m³", "zabol_rows", expected="expected_at_density_1_10", density=1.1),
    Case(
        "The same, 12 sectors", "zabol_rows", 0.09, "expected_with_12_sectors", "climate_12_sectors"
    ),
    Case("Three models and hub heights", "zabol_mixed"),
]
HILL = Case("A hill", "zabol_hill")
FINE_STEP = 0.02  # m/s


@dataclass(frozen=True)
class Comparison:
    ours: FarmYield
    their_loss: float  # per cent
    farm_error: float  # relative, of the energy after wakes
    turbine_error: float | None  # the largest, where the reference gives each turbine

    @property
    def loss_error(self) -> float:
        return 100 * self.ours.wake_loss - self.their_loss


@cache
def beside_pywake(shared: Path, case: Case) -> Comparison:
    farm = reference(shared)["farms"][case.farm]
    ours = cases.solved(
        shared, farm | {"climate": farm[case.climate]}, case.expansion, case.density
    )
    theirs = farm[case.expected][f"park2_k{case.expansion}"]
    energies = TO_8760_HOURS * np.array([one.after_wakes for one in ours.turbines])
    each = theirs.get("net_by_turbine_MWh")
    worst = each and float(np.abs(energies / each - 1).max())
    error = float(energies.sum() / theirs["net_MWh"] - 1)
    return Comparison(ours, theirs["wake_loss_percent"], error, worst)


@cache
def hill_in_classes(shared: Path, step: float) -> np.ndarray:
    """Each turbine's MWh on the hill, summed as the reference does, in classes of `step` m/s."""
    farm = reference(shared)["farms"][HILL.farm]
    turbines, edges = cases.turbines_of(shared, farm), np.arange(0, 35 + step / 2, step)
    sector = ((DIRECTIONS + 15) // 30 % 12).astype(int)
    frequency, scale, shape = (
        np.array(farm["climate"][key])[sector] for key in ("frequency", "A", "k")
    )
    shares = -np.diff(np.exp(-((edges / scale[:, None]) ** shape[:, None])))
    factors = np.transpose(farm["speed_factor_by_turbine_and_sector"])[sector]
    free = factors[..., None] * (edges[1:] - step / 2)
    power = turbines[0].power_at(waked_speeds(cases.points_of(farm), turbines, DIRECTIONS, free))
    return 8.76 * np.einsum("dts,ds,d->t", power, shares, frequency / frequency.sum())


def hill_errors(shared: Path) -> tuple[float, float]:
    """The worst turbine's error: in the reference's classes, and of our yield against fine ones."""
    theirs = reference(shared)["farms"][HILL.farm]["expected"]["park2_k0.09"]["net_by_turbine_MWh"]
    ours = [TO_8760_HOURS * one.after_wakes for one in beside_pywake(shared, HILL).ours.turbines]
    ratios = hill_in_classes(shared, 0.5) / theirs, ours / hill_in_classes(shared, FINE_STEP)
    same_classes, fine = (float(np.abs(each - 1).max()) for each in ratios)
    return same_classes, fine


def thrust_trial(shared: Path, name: str) -> tuple[float, float]:
    """The wake loss in per cent of a grid at Zabol, by the maker's thrust and by the estimate."""
    farms, curve = reference(shared)["farms"], cases.turbine(shared, name)
    grid = cases.points_of(farms["zabol_grids"]["cases"]["3D_across_8D_along"])
    layout = Layout.of(grid * curve.rotor_diameter / cases.turbine(shared, "V112").rotor_diameter)
    wind = cases.wind_of(farms["zabol_rows"]["climate"])
    makers, estimated = (
        100 * farm_yield(layout, one, wind).wake_loss for one in (curve, replace(curve, thrust=()))
    )
    return makers, estimated


@cache
def optimised(shared: Path, count: int) -> tuple[float, np.ndarray]:
    """The MWh of our layout for a case of Task 37, and its positions."""
    model = TaskThirtySeven(reference(shared)["farms"][f"iea37_{count}"])
    points = optimise(model, count, model.boundary, model.case["least_spacing_m"])
    return model.energy_of(points), points


def relative_power(shared: Path, name: str, speed: float, measured: dict) -> np.ndarray:
    """[direction, turbine]: power over the free power, blurred like the measured directions."""
    powers = _powers(shared, name, speed)
    apart = (FINE_DIRECTIONS - FINE_DIRECTIONS[:, None] + 180) % 360 - 180
    blur = np.exp(-((apart / measured["direction_sigma"]) ** 2) / 2)
    wanted = np.rint(2 * np.atleast_1d(measured["direction"])).astype(int)
    weights = (np.abs(apart[wanted]) <= measured["half_width"]) @ blur
    return weights @ powers / weights.sum(axis=1, keepdims=True)


@cache
def _powers(shared: Path, name: str, speed: float) -> np.ndarray:
    farm = reference(shared)["farms"][name]
    turbines = cases.turbines_of(shared, farm)
    speeds = waked_speeds(cases.points_of(farm), turbines, FINE_DIRECTIONS, speed)[..., 0]
    return turbines[0].power_at(speeds) / turbines[0].power_at(np.array(speed))


def lillgrund_efficiency(shared: Path) -> tuple[np.ndarray, np.ndarray]:
    """The farm's efficiency at 9 m/s in each direction: measured, and ours."""
    measured = reference(shared)["farms"]["lillgrund"]["measured_efficiency_at_9_ms"]
    ours = relative_power(shared, "lillgrund", 9, measured).mean(axis=1)
    return np.array(measured["measured"]), ours


def measured_rows(shared: Path) -> list[tuple[str, dict, np.ndarray, np.ndarray]]:
    """Each row's title and entry, and the power over the first turbine's: measured, and ours."""
    farms = reference(shared)["farms"]
    listed = [("Horns Rev 1", "horns_rev_1", 8, farms["horns_rev_1"]["measured_row_at_8_ms"])]
    listed += [
        ("Lillgrund", "lillgrund", 9, row) for row in farms["lillgrund"]["measured_rows_at_9_ms"]
    ]
    rows = []
    for title, name, speed, row in listed:
        powers = relative_power(shared, name, speed, row)[0]
        pairs = zip(row["turbines"], row["measured_over_first"], strict=True)
        seen, ours = np.transpose([(m, powers[at].mean()) for at, m in pairs if at is not None])
        first = row["turbines"][0]
        title += f", {speed} m/s from {row['direction']}°"
        title += f", behind turbine {first + 1}" if isinstance(first, int) else ""
        rows.append((title, row, seen, ours / ours[0]))
    return rows


@cache
def la_haute_borne(shared: Path, reanalysis: str) -> FarmYield:
    """The farm in a reanalysis of 2014, read as `windsite farm` reads it."""
    farm, folder = reference(shared)["farms"]["la_haute_borne"], shared / cases.FOLDER
    folder /= farm["folder"]
    curve = replace(cases.curve_of("MM82", farm["turbine"]), thrust=())
    path = folder / f"{reanalysis}_2014.csv.gz"
    options = ReadingOptions(unit="m/s", anemometer_height=REANALYSES[reanalysis][1])
    density = float(pd.read_csv(path)["air_density"].mean())
    wind = read_wind(path, curve, options, air_density=density)
    return farm_yield(read_layout(folder / "turbines.csv"), curve, wind)


def rms(errors: np.ndarray) -> float:
    return float(np.sqrt(np.mean(np.square(errors))))


def _pywake_tables(shared: Path) -> list[str]:
    rows = []
    for case in (*CASES, HILL):
        one = beside_pywake(shared, case)
        losses = f"{one.their_loss:.2f}%", f"{one.ours.wake_loss:.2%}"
        worst = "–" if one.turbine_error is None else f"{one.turbine_error:.2%}"
        rows.append([case.title, len(one.ours.turbines), *losses, f"{one.farm_error:+z.2%}", worst])
    headers = [
        "Farm",
        "Turbines",
        "Wake loss, PyWake",
        "Windsite",
        "Farm's energy",
        "Worst turbine",
    ]
    thrusts, (same_classes, fine) = [], hill_errors(shared)
    for name, listed in reference(shared)["turbines"].items():
        makers, estimated = thrust_trial(shared, name)
        losses = f"{makers:.2f}%", f"{estimated:.2f}%", f"{estimated - makers:+.2f}"
        thrusts.append([listed["name"], *losses])
    return [
        "PyWake 2.6.20 was set up as Park2, with k = 0.09 unless the table says otherwise. The "
        "last two columns give the difference\nin a year's energy after wakes, over 8,760 hours. "
        f"The limits are {FARM_LIMIT:.1%} for a farm, {TURBINE_LIMIT:.1%} for a turbine and "
        f"{LOSS_LIMIT} points of loss.",
        table(headers, rows),
        "The hill is outside those limits, because of how the reference was summed. It used "
        "classes of 0.5 m/s, and on a hill\neach turbine's cut-out falls inside a class. Summed "
        f"in the same classes, Windsite's worst turbine is {same_classes:.3%} from PyWake's.\n"
        f"Windsite's own yield is {fine:.2%} at worst from a sum in classes of {FINE_STEP} m/s.",
        "The next table shows what an estimated thrust curve costs. It gives the wake loss of 24 "
        "turbines, 3 by 8 diameters apart,\nin Zabol's wind.",
        table(["Turbine", "Maker's thrust", "Estimated", "Difference, points"], thrusts),
    ]


def _layout_table(shared: Path) -> list[str]:
    rows = []
    for count in (16, 64):
        case, (energy, points) = (
            reference(shared)["farms"][f"iea37_{count}"],
            optimised(shared, count),
        )
        theirs = case["baseline"]["MWh"], case["median_MWh"], case["best_that_keeps_rules"]["MWh"]
        radius = f"{np.hypot(*points.T).max():,.1f} of {case['boundary_radius_m']:,}"
        spacing = f"{gaps_between(points).min():.0f}"
        rows.append([count, *(f"{mwh:,.0f}" for mwh in (*theirs, energy)), radius, spacing])
    headers = ["Turbines", "Baseline", "Participants' median", "Best within the rules", "Windsite"]
    return [
        "IEA Wind Task 37 asked for the best layout within a circle, with turbines at least 260 m "
        "apart. For this table the task's\nown wake model is put into Windsite's optimiser. "
        "Energies are MWh a year, and the limit is the participants' median.",
        table([*headers, "Greatest radius, m", "Least spacing, m"], rows),
    ]


def _measured_tables(shared: Path) -> list[str]:
    seen, ours = lillgrund_efficiency(shared)
    worst = np.abs(ours - seen).argmax()
    rows = []
    for title, _row, measured, predicted in measured_rows(shared):
        figures = (each[at] for at in (1, -1) for each in (measured, predicted))
        error = rms((predicted - measured)[1:])
        rows.append([title, *(f"{value:.2f}" for value in figures), f"{error:.3f}"])
    headers = [
        "Row",
        "Second turbine, measured",
        "Windsite",
        "Last, measured",
        "Windsite",
        "Rms error",
    ]
    return [
        f"At 9 m/s, Lillgrund's measured efficiency is {seen.mean():.3f} over all directions, and "
        f"Windsite gives {ours.mean():.3f}. The limit is {EFFICIENCY_LIMIT}.\nSingle directions "
        f"are worse: the rms error is {rms(ours - seen):.3f}, and the largest is "
        f"{(ours - seen)[worst]:+.2f}. The table gives the power along five\nmeasured rows, as a "
        "share of the first turbine's. Both farms are at sea, and no farm in a desert was tested.",
        table(headers, rows),
    ]


def _production_table(shared: Path) -> list[str]:
    farm = reference(shared)["farms"]["la_haute_borne"]
    made, by_turbine, rows = farm["produced_MWh"], farm["by_turbine_MWh"].values(), []
    for key, (name, height) in REANALYSES.items():
        ours = la_haute_borne(shared, key)
        monthly = [one.energy for one in ours.past_months if not months.is_jalali(one.month)]
        fit, energy = np.corrcoef(monthly, farm["by_month_MWh"])[0, 1] ** 2, sum(monthly)
        each = [one.after_wakes for one in ours.turbines]
        figures = f"{ours.wake_loss:.1%}", f"{fit:.2f}", f"{max(each) / min(each) - 1:.0%}"
        rows.append(
            [f"{name} at {height} m", f"{energy:,.0f}", f"{energy / made - 1:+.0%}", *figures]
        )
    headers = [
        "Wind",
        "After wakes, MWh",
        "Miss",
        "Wake loss",
        "Monthly R²",
        "Best over worst turbine",
    ]
    return [
        f"La Haute Borne's four turbines produced {made:,.0f} MWh in 2014, and the best made "
        f"{max(by_turbine) / min(by_turbine) - 1:.0%} more than the worst. Windsite misses\nboth "
        "by far. Its figures come from two reanalyses, carried to the hub by the 1/7 law over "
        "level ground, with a stand-in power\ncurve and no loss but wakes. The usual 10% of other "
        "losses would explain only part of the miss. The choice of wind\nmatters far more than the "
        "wakes.",
        table(headers, rows),
    ]


def section(shared: Path) -> str:
    parts = _pywake_tables, _layout_table, _measured_tables, _production_table
    return "\n\n".join(["## Wind farms", *(text for part in parts for text in part(shared))])
