"""A made-up turbine and wind."""

import numpy as np

from analysis.atlas.climate import Climate
from analysis.farms.wind import climate_wind
from analysis.wind.power_curves import PowerCurve
from analysis.wind.results import Uncertainty
from windsite.core.messages import Message

TURBINE = PowerCurve(
    "Test 1000",
    speeds=(3, 6, 9, 12, 25),
    power=(0, 300, 700, 1000, 1000),
    rated_power=1000,
    hub_height=80,
    cut_in=3,
    cut_out=25,
    rotor_diameter=100,
    thrust=(0.75, 0.75, 0.75, 0.36, 0.1),
)
SPREAD = Uncertainty(0.06, 0, 0.08, 0, total=0.1)


def wind_from(*directions, scale=8.0, spread=SPREAD):
    """A Weibull wind with k = 2, shared equally by the 10° sectors of these directions."""
    frequency = np.bincount(np.array(directions) // 10, minlength=36) / len(directions)
    climate = Climate(frequency, np.full(36, scale), np.full(36, 2.0))
    return climate_wind(Message("Made up"), 80, climate, 1.225, spread)


def tab(frequency, scale, shape, height=80, place="0 0", offset=0, step=0.5):
    """A .tab file of a Weibull distribution in each sector."""
    edges = np.arange(0, 40 + step / 2, step)
    shares = -1000 * np.diff(np.exp(-((edges[:, None] / np.array(scale)) ** shape)), axis=0)
    percent = 100 * np.array(frequency) / sum(frequency)
    rows = [percent, *np.column_stack([edges[1:], shares])]
    head = f"Made up\n{place} {height}\n{len(frequency)} 1.0 {offset}\n"
    return head + "\n".join(" ".join(f"{value:.4f}" for value in row) for row in rows)


def wtg(curve):
    points = "".join(
        f'<DataPoint WindSpeed="{v}" PowerOutput="{1000 * kw}" ThrustCoEfficient="{ct}"/>'
        for v, kw, ct in zip(curve.speeds, curve.power, curve.thrust, strict=True)
    )
    return (
        f'<WindTurbineGenerator Description="{curve.name}" RotorDiameter="{curve.rotor_diameter}">'
        f"<SuggestedHeights><Height>{curve.hub_height}</Height></SuggestedHeights>"
        f'<PerformanceTable AirDensity="1.225"><DataTable>{points}</DataTable></PerformanceTable>'
        "</WindTurbineGenerator>"
    )
