"""What a turbine would make in a year."""

from collections.abc import Callable

import numpy as np

from analysis.economics.assumptions import INDICATIVE
from analysis.fitting import weibull
from analysis.wind.power_curves import PowerCurve
from analysis.wind.results import TurbineYield, Uncertainty
from analysis.wind.uncertainty import speed_factor
from stations.records import Floats

LOSSES = INDICATIVE.loss  # of one turbine with no wakes; `costs.priced` applies an office's own
INTEGRATION_STEPS = 250

# From speeds at the hub, m/s, to the share of all hours above each, along the last axis.
ShareAbove = Callable[[Floats], Floats]


def turbine_yield(
    curve: PowerCurve,
    k: Floats | float,
    c: Floats | float,
    share: Floats | float,
    density: float,
    spread: Uncertainty,
) -> TurbineYield:
    """`yield_of` one distribution at the hub, or several that each hold for a `share` of hours."""
    shapes, scales, shares = (np.reshape(each, (-1, 1)) for each in (k, c, share))

    def share_above(speeds: Floats) -> Floats:
        return (shares * weibull.share_above(shapes, scales, speeds)).sum(axis=0)

    return yield_of(curve, share_above, density, spread)


def yield_of(
    curve: PowerCurve, share_above: ShareAbove, density: float, spread: Uncertainty
) -> TurbineYield:
    """Compute a turbine's yield from any distribution, at a density in kg/m³.

    Energies are MWh a year.

    Gross = 8766·Σ P(v·(ρ/1.225)^(1/3))·share(v) [PowerPerformance], and P50 is that less LOSSES.
    P10, P75 and P90 are the yields of the winds exceeded that often; see `speed_factor`.
    """
    edges = speed_classes(curve)
    levels = 0.5, 0.75, 0.9, 0.1
    speeds = np.array([edges / speed_factor(spread, p) for p in levels])
    above = share_above(speeds.ravel()).reshape(speeds.shape)
    gross = _energy(curve, above, density)
    # Past rated power more wind can mean less energy, and a lower level must never be higher.
    p50, p75, p90 = (np.minimum.accumulate(gross[:3]) * (1 - LOSSES)).tolist()
    full_load_hours = p50 * 1000 / curve.capacity
    return TurbineYield(
        turbine=curve.name,
        rated_power=curve.capacity,
        hub_height=curve.hub_height,
        operating_hours=float(weibull.HOURS_A_YEAR * (above[0, 0] - above[0, -1])),
        gross_energy=float(gross[0]),
        losses=LOSSES,
        p50=p50,
        p75=p75,
        p90=p90,
        capacity_factor=full_load_hours / weibull.HOURS_A_YEAR,
        full_load_hours=full_load_hours,
        uncertainty=spread,
        p10=max(float(gross[3]) * (1 - LOSSES), p50),
    )


def speed_classes(curve: PowerCurve) -> Floats:
    """The edges, in m/s at the hub, of the narrow classes over which energy is summed."""
    return np.linspace(curve.cut_in, curve.cut_out, INTEGRATION_STEPS + 1)


def class_power(curve: PowerCurve, density: float | Floats) -> Floats:
    """kW in each of the `speed_classes`, at a density in kg/m³. [PowerPerformance]

    The curve is read at v·(ρ/1.225)^(1/3), so thin air gives less. Cut-out guards
    against the wind's speed and not its power, so it stays at the true speed.
    """
    edges, thinning = speed_classes(curve), np.cbrt(density / weibull.STANDARD_DENSITY)
    return curve.power_at(np.minimum((edges[1:] + edges[:-1]) / 2 * thinning, curve.cut_out))


def _energy(curve: PowerCurve, above: Floats, density: float) -> Floats:
    """MWh a year: 8766·Σ P(v)·share, from the share above each edge of `speed_classes`."""
    return -np.diff(above) @ class_power(curve, density) * weibull.HOURS_A_YEAR / 1000
