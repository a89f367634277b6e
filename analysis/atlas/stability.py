"""How heating and cooling of the ground change the mean and the spread of the wind with height."""

from dataclasses import dataclass

import numpy as np

from analysis.atlas.drag import KAPPA, friction_velocity
from stations.records import Floats
from windsite.core.messages import Refusal

BUOYANCY = 9.81 / (288 * 1005 * 1.225)  # g / (T·c_p·ρ)
HIGHEST = 200  # m; the correction is not to be trusted above, so it grows no further

# These two, and the sum of two ψ below, were fitted to WAsP's Waspdale and Cerro climates.
LOWEST_GEOSTROPHIC = 16.5  # m/s
CORIOLIS = 1e-4  # at every latitude

# The correction is a small perturbation, and beyond these it is not small.
FLUX_LIMITS = {
    "land_mean": (-100, 100),
    "land_spread": (0, 200),
    "water_mean": (-30, 50),
    "water_spread": (0, 60),
}


@dataclass(frozen=True)
class HeatFluxes:
    """Mean and spread of the surface heat flux in W/m², upward positive. Zeros mean neutral air.

    The defaults are WAsP's, and describe Europe.
    """

    land_mean: float = -40
    land_spread: float = 100
    water_mean: float = -8
    water_spread: float = 30

    def __post_init__(self) -> None:
        for name, (lowest, highest) in FLUX_LIMITS.items():
            if not lowest <= getattr(self, name) <= highest:
                raise Refusal(
                    "The heat flux %(name)s must be from %(lowest)d to %(highest)d W/m².",
                    name=name,
                    lowest=lowest,
                    highest=highest,
                )


def stability_factors(
    geostrophic: Floats, height: float, roughness: Floats, land: Floats, fluxes: HeatFluxes
) -> tuple[Floats, Floats]:
    """The factors on the neutral mean and standard deviation, over a `land` share of 0 to 1.

    A first-order perturbation of the drag law by the surface heat flux H (W/m²). [Atlas] With G in
    m/s and z and z0 in m:

        δ(H) = 1.65·g·H/(T·c_p·ρ·f·G²)       the relative change of u*
        z_m = 0.002·z0·(G/(f·z0))^0.9        the height of least variation
        r = (z/z_m)·ln(z_m/z0)/ln(z/z0)
        mean: 1 + δ(H̄) + r·(δ(H̄) − ψ/ln(z_m/z0))
        deviation: 1 + δ(σ_H)·|1 − r|

    ψ is the sum of the stability functions at z_m for H̄ ± 0.6·σ_H. The 0.002 and the 0.6 are among
    the parameters that [WAsP] stores.
    """
    height = min(height, HIGHEST)
    speed = np.maximum(geostrophic, LOWEST_GEOSTROPHIC)
    per_flux = 1.65 * BUOYANCY / (CORIOLIS * speed**2)
    # The height where the wind differs least between day and night.
    steady = 0.002 * roughness * (speed / (CORIOLIS * roughness)) ** 0.9
    steady_log = np.log(steady / roughness)
    reach = height / steady * steady_log / np.log(height / roughness)
    zeta_per_flux = -KAPPA * BUOYANCY * steady / friction_velocity(speed, roughness, CORIOLIS) ** 3

    def factors(mean: float, spread: float) -> Floats:
        psi = sum(_psi(zeta_per_flux * (mean + side * spread)) for side in (0.6, -0.6))
        offset = per_flux * mean
        on_mean = 1 + offset + reach * (offset - psi / steady_log)
        return np.array([on_mean, 1 + per_flux * spread * np.abs(1 - reach)])

    over_land = factors(fluxes.land_mean, fluxes.land_spread)
    over_water = factors(fluxes.water_mean, fluxes.water_spread)
    on_mean, on_spread = land * over_land + (1 - land) * over_water
    return on_mean, on_spread


def _psi(zeta: Floats) -> Floats:
    return np.where(zeta > 0, -4.7 * zeta, (1 - 16 * np.minimum(zeta, 0)) ** 0.25 - 1)
