"""What a turbine would make in a year."""

import numpy as np

from analysis.wind import weibull
from analysis.wind.power_curves import PowerCurve
from analysis.wind.results import TurbineYield, Uncertainty
from analysis.wind.uncertainty import speed_factor
from stations.records import Floats

LOSSES = 0.10  # availability, electrical and environmental, for one turbine with no wakes
INTEGRATION_STEPS = 250


def gross_energy(
    curve: PowerCurve, k: Floats, c: Floats, share: Floats | float, density: float
) -> Floats:
    """MWh a year from each law, which holds for `share` of all hours.

    The curve is read at v·(ρ/1.225)^(1/3), so thin air gives less. Cut-out guards against the
    wind's speed and not its power, so it stays at the true speed.
    """
    thinning = np.cbrt(density / weibull.STANDARD_DENSITY)
    edges = np.linspace(curve.cut_in, curve.cut_out, INTEGRATION_STEPS + 1)
    power = curve.power_at(np.minimum((edges[1:] + edges[:-1]) / 2 * thinning, curve.cut_out))
    hours = -np.diff(weibull.share_above(k[..., None], c[..., None], edges)) * weibull.HOURS_A_YEAR
    return share * (hours @ power) / 1000


def turbine_yield(
    curve: PowerCurve,
    k: Floats | float,
    c: Floats | float,
    share: Floats | float,
    density: float,
    spread: Uncertainty,
) -> TurbineYield:
    """From one law at the hub, or from several that each hold for their `share` of all hours.

    P75 and P90 are the yields of the winds exceeded that often.
    """
    scales = np.outer([speed_factor(spread, level) for level in (0.5, 0.75, 0.9)], c)
    gross = gross_energy(curve, np.atleast_1d(k), scales, share, density).sum(axis=1)
    # Past rated power more wind can mean less energy, and a lower level must never be higher.
    p50, p75, p90 = (np.minimum.accumulate(gross) * (1 - LOSSES)).tolist()
    running = weibull.share_between(k, c, curve.cut_in, curve.cut_out)
    full_load_hours = p50 * 1000 / curve.rated_power
    return TurbineYield(
        turbine=curve.name,
        rated_power=curve.rated_power,
        hub_height=curve.hub_height,
        operating_hours=float(weibull.HOURS_A_YEAR * np.sum(share * running)),
        gross_energy=float(gross[0]),
        losses=LOSSES,
        p50=p50,
        p75=p75,
        p90=p90,
        capacity_factor=full_load_hours / weibull.HOURS_A_YEAR,
        full_load_hours=full_load_hours,
        uncertainty=spread,
    )
