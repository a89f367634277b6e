"""The Weibull distribution of every slice under a profile: which estimator, and at any height."""

from dataclasses import dataclass, field

import numpy as np

from analysis.atlas.climate import Climate
from analysis.atlas.exposure import Exposure
from analysis.atlas.transform import standardise
from analysis.fitting import estimators, weibull
from analysis.fitting.counts import Counts
from analysis.fitting.estimators import Parameters
from analysis.fitting.goodness import goodness
from analysis.wind import heights
from analysis.wind.directions import SECTORS, sector_fits
from analysis.wind.inputs import Site
from analysis.wind.profiles import Profile
from analysis.wind.results import Fit, numbers
from analysis.wind.slices import WHOLE, Slices
from stations.records import Floats

# The drag law needs a latitude, but only as a go-between: 20° either way changes speeds by 1%.
ASSUMED_LATITUDE = 35


def fitted_counts(slices: Slices, profile: Profile) -> Counts:
    """The windy hours, unless the profile fits calms too."""
    return slices.counts if profile.calms == "fitted" else slices.counts.windy


def compare_estimators(counts: Counts, profile: Profile) -> list[list[Fit]]:
    """Fit each slice by every estimator, with its goodness of fit, the lowest χ² first."""
    names = [
        name for name in estimators.ESTIMATORS if name in (*estimators.COMPARED, profile.estimator)
    ]
    k, c = np.stack([estimators.fit(name, counts) for name in names], axis=1)
    measures = np.stack([k, c, *vars(goodness(counts, k, c)).values()], axis=-1)
    compared = []
    for rows in measures.swapaxes(0, 1):
        fits = []
        for name, row in zip(names, rows, strict=True):
            shape, scale, chi_square, freedom, *others = numbers(row)
            fits.append(Fit(name, shape, scale, chi_square, int(freedom) if freedom else None))
            fits[-1].p, fits[-1].ks_distance, fits[-1].rmse = others[:3]
            fits[-1].r_squared, fits[-1].power_error = others[3:]
        fits.sort(key=lambda fit: (fit.k is None, fit.chi_square is None, fit.chi_square))
        for rank, fit in enumerate(fits, 1):
            fit.rank = None if fit.chi_square is None else rank
        compared.append(fits if fits[0].k is not None else [])
    return compared


def chosen_estimator(profile: Profile, fits: list[Fit]) -> str:
    """The profile's, or for "best" the one of lowest χ², as in East Azerbaijan's [Studies]."""
    if profile.estimator != "best":
        return profile.estimator
    ranked = (fit.estimator for fit in fits if fit.estimator in estimators.CANDIDATES_FOR_BEST)
    return next(ranked, "moments")


def chosen_height_law(profile: Profile, site: Site) -> str:
    """The profile's, or the power law where the logarithmic one has no roughness to suit."""
    if profile.height_law not in ("site", "logarithmic"):
        return profile.height_law
    if profile.height_law == "site" and site.shear_uncertainty is not None:
        return "power"  # a measured shear outranks a roughness
    if site.roughness is None:
        return "power" if profile.height_law == "site" else "logarithmic"
    # The logarithmic profile means nothing among the roughness elements themselves.
    lowest = min(site.anemometer_height, profile.assessment_height, *profile.heights)
    return "logarithmic" if lowest >= 10 * site.roughness else "power"


@dataclass
class Distributions:
    """Arrays are by slice, and NaN where there is no fit."""

    slices: Slices
    profile: Profile
    site: Site
    estimator: str
    k: Floats = field(init=False)
    c: Floats = field(init=False)
    described: Floats = field(init=False)  # the share of all hours that the fit describes

    def __post_init__(self) -> None:
        counts = fitted_counts(self.slices, self.profile)
        self.k, self.c = estimators.fit(self.estimator, counts)
        holds_calms = self.profile.calms == "fitted" and (
            self.estimator not in estimators.LOGARITHMIC or self.height_law == "atlas"
        )
        self.described = np.ones(len(self.k)) if holds_calms else 1 - self.slices.counts.calm_share
        self._at: dict[float, Parameters] = {}
        self._climate = self._sector_climate(counts) if self.height_law == "atlas" else None

    @property
    def height_law(self) -> str:
        return chosen_height_law(self.profile, self.site)

    @property
    def roughness(self) -> float:
        return self.site.roughness or self.profile.standard_roughness

    @property
    def shear(self) -> float:
        own = self.site.shear_exponent
        return heights.DEFAULT_SHEAR if own is None else own

    @property
    def counted(self) -> bool:
        """Return whether figures are sums over the counts.

        One curve misses a station's light winds.

        A profile that names another estimator, or a height law that alters k, asks for the fit's.
        """
        return (
            self.profile.calms == "all_hours"
            and self.estimator == "wind_atlas"
            and self.height_law in ("power", "logarithmic")
        )

    def moment(self, height: float, order: int) -> Floats:
        """The mean of v^order at a height, over the hours that the profile rates."""
        if self.counted:
            return self.slices.counts.moment(order) * self._speed_up(height) ** order
        # The studies that leave calms out weight their hours, but not their speeds or their power.
        weight = 1 if self.profile.calms == "left_out" else self.described
        return weight * weibull.moment(*self.at(height), order)

    def share_above(self, height: float, speeds: Floats, rows: slice) -> Floats:
        """[slice, speed]: the share of all hours above each speed at a height."""
        if self.counted:
            above = 1 - self.slices.counts[rows].windy.cumulative(speeds / self._speed_up(height))
        else:
            k, c = self.at(height)
            above = weibull.share_above(k[rows, None], c[rows, None], speeds)
        return self.described[rows, None] * np.maximum(above, 0)

    def mean_speed(self, height: float) -> float:
        """Return the whole record's mean speed at a height, over all hours in any profile."""
        if self.counted:
            return float(self.moment(height, 1)[WHOLE])
        return float((self.described * weibull.moment(*self.at(height), 1))[WHOLE])

    def at_anemometer(self, height: float, speeds: Floats) -> Floats:
        """The speeds that the anemometer exceeds as often as these are exceeded at a height."""
        k, c = self.at(height)
        return self.c[WHOLE] * (speeds / c[WHOLE]) ** (k[WHOLE] / self.k[WHOLE])

    def from_anemometer(self, height: float, speed: float) -> float:
        """The reverse of `at_anemometer`."""
        k, c = self.at(height)
        return float(c[WHOLE] * (speed / self.c[WHOLE]) ** (self.k[WHOLE] / k[WHOLE]))

    def at(self, height: float) -> Parameters:
        if height not in self._at:
            self._at[height] = self._carry(height)
        return self._at[height]

    def _carry(self, height: float) -> Parameters:
        source = self.site.anemometer_height
        if self._climate is not None:
            return self._standardised(self._climate, height)
        if self.height_law == "justus_mikhail":
            return heights.justus_mikhail(self.k, self.c, source, height)
        return self.k, self.c * self._speed_up(height)

    def _speed_up(self, height: float) -> float:
        """What the power law or the logarithmic law multiplies every speed by."""
        one, source = np.ones(()), self.site.anemometer_height
        if self.height_law == "logarithmic":
            return float(heights.logarithmic_law(one, one, source, height, self.roughness)[1])
        return float(heights.power_law(one, one, source, height, self.shear)[1])

    def _sector_climate(self, counts: Counts) -> Climate:
        by_sector = self.slices.by_sector
        if by_sector is None:
            by_sector = np.zeros((len(self.k), SECTORS, len(self.slices.counts.speeds)))
        if self.profile.calms != "fitted":
            by_sector = by_sector[..., self.slices.counts.speeds > 0]
        return Climate(*sector_fits(counts, by_sector))

    def _standardised(self, climate: Climate, height: float) -> Parameters:
        """The one distribution with the mean and the power of all the sectors together."""
        site, sectors = self.site, climate.frequency.shape[-1]
        standard = standardise(
            climate,
            site.exposure or Exposure.flat(self.roughness, sectors),
            ASSUMED_LATITUDE if site.latitude is None else site.latitude,
            site.anemometer_height,
            height,
            self.profile.standard_roughness,
        )
        k, c = weibull.from_moments(standard.mean_speed, standard.mean_cube, order=3)
        return np.where(np.isnan(self.k), np.nan, k), np.where(np.isnan(self.k), np.nan, c)
