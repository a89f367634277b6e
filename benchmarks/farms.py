"""A farm's yield and the search for a layout, each time in a process of its own."""

import sys
import time
from pathlib import Path

from benchmarks import measure

OURS = (sys.executable, "-m", "benchmarks.farms")
SIDE = 3000  # m, of the square in which 25 turbines are laid out


def horns_rev(shared: Path, pywake_python: str) -> None:
    script, cases = Path(__file__).with_name("with_pywake.py"), "data/farms/reference.json"
    theirs, their_energy, their_mb = measure.medians(pywake_python, script, shared / cases)
    ours, energy, peak_mb = measure.medians(*OURS, shared)
    assert abs(energy / their_energy - 1) < 0.001
    work = "The yield of Horns Rev's 80 turbines, CPU"
    measure.as_long(work, ours, theirs, f"PyWake, in {their_mb:.0f} MB", 0.5)
    measure.memory("Horns Rev", peak_mb, 300)


def laying_out() -> None:
    seconds, _wake_loss, peak_mb = measure.medians(*OURS)
    measure.figure("Laying out 25 turbines, CPU", measure.duration(seconds), "< 30 s", seconds < 30)
    measure.memory("that search", peak_mb, 300)


def _horns_rev(shared: Path) -> tuple[float, float]:
    from scripts.validation import farms_cases

    farm = farms_cases.reference(shared)["farms"]["horns_rev_1"]
    started = time.process_time()
    energy = farms_cases.solved(shared, farm).after_wakes
    return time.process_time() - started, energy * farms_cases.TO_8760_HOURS


def _laying_out() -> tuple[float, float]:
    import shapely

    from analysis.farms.energy import farm_yield
    from analysis.farms.layout import Layout
    from analysis.farms.optimiser import best_layout
    from analysis.turbines.choosing import chosen_turbine
    from scripts.validation.farms_cases import wind_of

    turbine = chosen_turbine("V112")
    wind = wind_of({"frequency": [6, 2, *[1] * 9, 9], "A": [9] * 12, "k": [2] * 12})
    started = time.process_time()
    points = best_layout(25, turbine, wind, shapely.box(0, 0, SIDE, SIDE))
    wake_loss = farm_yield(Layout.of(points), turbine, wind).wake_loss
    return time.process_time() - started, wake_loss


if __name__ == "__main__":
    figures = _horns_rev(Path(sys.argv[1])) if sys.argv[1:] else _laying_out()
    # Not `getrusage`, whose peak starts from the parent's size.
    peak_kb = Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]
    print(*figures, int(peak_kb) * 1024 / 1e6)
