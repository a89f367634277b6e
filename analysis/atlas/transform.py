"""Carry a wind climate from one place to another through the geostrophic wind."""

from dataclasses import dataclass

import numpy as np

from analysis.atlas import drag
from analysis.atlas.climate import Climate, gathered, nearest_weibull
from analysis.atlas.exposure import Exposure, Place
from analysis.atlas.stability import HeatFluxes, stability_factors
from analysis.fitting import weibull
from stations.records import Floats
from windsite.core.messages import Refusal

# Values of (v/A)^k at which a fit is sampled, and their weights: the trapezoid rule in the
# logarithm. Unlike equally likely speeds, a few of these reach the long tail of a fit with k < 1.
LEVELS = np.exp(np.arange(-5.5, 3.6, 0.75))
WEIGHTS = LEVELS * np.exp(-LEVELS)
NARROWEST = 0.1  # of its width, which turning may squeeze a sector to


@dataclass(frozen=True)
class RegionalWind:
    """A climate with its own surroundings taken out, ready to be brought down anywhere near."""

    frequency: Floats
    mean: Floats  # of the neutral wind over the source's effective roughness
    std: Floats
    speeds: Floats  # that wind at the LEVELS: [..., sector, level]
    geostrophic: Floats  # the same, aloft
    typical: Floats  # the geostrophic speed that carries the most power
    turning: Floats  # from the source's measured direction to the geostrophic one
    latitude: float
    fluxes: HeatFluxes

    def at(self, place: Place) -> Climate:
        check_height(place.height, place.roughness)
        f = drag.coriolis(self.latitude)
        friction = drag.friction_velocity(self.geostrophic, place.roughness[..., None], f)
        speeds = friction / drag.KAPPA * np.log(place.height / place.roughness)[..., None]
        on_mean, on_std = stability_factors(
            self.typical, place.height, place.roughness, place.land, self.fluxes
        )
        # Ratios of sampled moments, in which the error of the sampling cancels.
        mean = self.mean * _mean(speeds) / _mean(self.speeds) * on_mean * place.speed_factor
        std = self.std * _std(speeds) / _std(self.speeds) * on_std * place.speed_factor
        turning = self.turning - _veer(friction, self.geostrophic, self.latitude) + place.turning
        frequency = np.broadcast_to(self.frequency, mean.shape)
        return gathered(frequency, mean, mean**2 + std**2, _edge_shifts(turning), mean.shape[-1])


def regional_wind(
    climate: Climate, place: Place, latitude: float, fluxes: HeatFluxes
) -> RegionalWind:
    """Takes a place's surroundings out of its climate, up to the geostrophic wind. [Atlas]

    Speeds (m/s) are divided by the speed and stability factors. Then u* = κ·v/ln(z/z0) gives G by
    `drag.geostrophic_speed`.
    """
    check_height(place.height, place.roughness)
    f = drag.coriolis(latitude)
    # An empty sector's edges still turn, as those of an ordinary wind would.
    shape = np.where(climate.occupied, climate.shape, 2)
    scale = np.where(climate.occupied, climate.scale, 5) / place.speed_factor
    per_speed = drag.KAPPA / np.log(place.height / place.roughness)
    typical = drag.geostrophic_speed(
        weibull.max_energy_speed(shape, scale) * per_speed, place.roughness, f
    )
    on_mean, on_std = stability_factors(typical, place.height, place.roughness, place.land, fluxes)
    mean, std = weibull.mean(shape, scale) / on_mean, weibull.std(shape, scale) / on_std
    shape, scale = nearest_weibull(mean, mean**2 + std**2)
    speeds = scale[..., None] * LEVELS ** (1 / shape[..., None])
    friction = speeds * per_speed[..., None]
    geostrophic = drag.geostrophic_speed(friction, place.roughness[..., None], f)
    return RegionalWind(
        frequency=np.where(climate.occupied, climate.frequency, 0),
        mean=mean,
        std=std,
        speeds=speeds,
        geostrophic=geostrophic,
        typical=typical,
        turning=_veer(friction, geostrophic, latitude) - place.turning,
        latitude=latitude,
        fluxes=fluxes,
    )


def standardise(
    climate: Climate,
    exposure: Exposure,
    latitude: float,
    height: float,
    target_height: float,
    target_roughness: float,
) -> Climate:
    """The climate measured at `height`, as it would be over open, level ground. [Atlas]

    Up by `regional_wind`, and down again over the target's roughness. Lengths are in m.
    """
    climate = climate.regrouped(0, len(exposure.roughness))
    regional = regional_wind(climate, exposure.at(height), latitude, exposure.fluxes)
    return regional.at(Exposure.flat(target_roughness, climate.sectors).at(target_height))


def check_height(height: float, roughness: Floats | float) -> None:
    """Refuse a height under twice the roughness length, both in m."""
    if not height >= 2 * np.max(roughness):
        raise Refusal(
            "A height of %(height)g m is too low over a roughness of %(roughness).3g m: it must be "
            "at least twice the roughness. Check both.",
            height=height,
            roughness=float(np.max(roughness)),
        )


def edges_cross(turning: Floats) -> bool:
    """Return whether neighbouring sectors turn so far together that turning is limited."""
    return bool(np.any(_squeeze((turning + np.roll(turning, 1, axis=-1)) / 2) > 1))


def _edge_shifts(turning: Floats) -> Floats:
    shifts = (turning + np.roll(turning, 1, axis=-1)) / 2
    common = shifts.mean(axis=-1, keepdims=True)
    return common + (shifts - common) / np.maximum(_squeeze(shifts), 1)


def _squeeze(shifts: Floats) -> Floats:
    """The most that a sector narrows, as a share of what is allowed."""
    allowed = (1 - NARROWEST) * 360 / shifts.shape[-1]
    return (shifts - np.roll(shifts, -1, axis=-1)).max(axis=-1, keepdims=True) / allowed


def _veer(friction: Floats, geostrophic: Floats, latitude: float) -> Floats:
    """Degrees clockwise from the surface wind to the geostrophic wind."""
    return np.sign(latitude) * drag.cross_angle(_mean(friction), _mean(geostrophic))


def _mean(samples: Floats) -> Floats:
    return samples @ WEIGHTS / WEIGHTS.sum()


def _std(samples: Floats) -> Floats:
    return np.sqrt(_mean((samples - _mean(samples)[..., None]) ** 2))
