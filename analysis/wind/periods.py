"""The energy indicators of every period at every height."""

import numpy as np

from analysis.fitting import weibull
from analysis.wind import density, verdicts
from analysis.wind.distributions import Distributions
from analysis.wind.inputs import Site
from analysis.wind.plain import numbers
from analysis.wind.profiles import Profile
from analysis.wind.results import Indicators, Period
from analysis.wind.slices import Slices
from stations.records import Floats


def air_density(slices: Slices, profile: Profile, site: Site) -> tuple[str, Floats]:
    """Where the density comes from, and its value in each slice, in kg/m³."""
    if profile.density == "site" and slices.air_density is not None:
        return "measured", slices.air_density
    if profile.density == "standard" or site.elevation is None:
        source, value = "standard", weibull.STANDARD_DENSITY
    elif profile.density == "linear":
        source, value = "linear", density.linear(site.elevation)
    else:
        source, value = "elevation", density.standard_atmosphere(site.elevation)
    return source, np.full(len(slices.keys), value)


def all_heights(profile: Profile) -> list[float]:
    """In m, ascending, the assessment height among them."""
    return sorted({float(height) for height in (*profile.heights, profile.assessment_height)})


def periods(laws: Distributions, air: Floats) -> list[Period]:
    """One for each slice. A year's months are given at the assessment height alone."""
    slices, profile, counts = laws.slices, laws.profile, laws.slices.counts
    figures = [counts.moment(1), counts.std, counts.calm_share, air * counts.moment(3) / 2, air]
    columns = map(numbers, [slices.readings, slices.coverage, *figures, laws.k, laws.c])
    found = [
        Period(key, None if readings is None else round(readings), *others)
        for key, readings, *others in zip(slices.keys, *columns, strict=True)
    ]
    for height in all_heights(profile):
        assessed = height == profile.assessment_height
        rows = slice(None if assessed else slices.year_rows.stop)
        for period, row in zip(found[rows], _indicators(laws, air, height, rows), strict=True):
            if row is not None:
                period.heights.append(row)
                if assessed:
                    period.assessed = row
    return found


def _indicators(
    laws: Distributions, air: Floats, height: float, rows: slice
) -> list[Indicators | None]:
    profile, hours = laws.profile, laws.slices.hours
    k, c = laws.at(height)
    mean, power = laws.moment(height, 1), air * laws.moment(height, 3) / 2
    windy = 1 - laws.slices.counts.calm_share
    limits = np.array([profile.cut_in, profile.cut_out], float)
    running = -np.diff(laws.share_above(height, limits, slice(None)))[:, 0]
    table = np.column_stack(
        [
            k,
            c,
            mean,
            np.sqrt(np.maximum(laws.moment(height, 2) - mean**2, 0)),
            weibull.most_probable_speed(k, c),
            weibull.max_energy_speed(k, c),
            power,
            weibull.energy_density(power, hours),
            hours * windy,
            # A distribution that was fitted to calms too can turn some of them into wind.
            hours * np.minimum(running, windy),
        ]
    )[rows]
    return [
        Indicators(
            height,
            *figures,
            resource_class=verdicts.resource_class(watts, profile),  # type: ignore[misc]
            pnl_class=verdicts.pnl_class(watts, height),
        )
        if fitted
        else None
        for figures, watts, fitted in zip(
            table.tolist(), power[rows].tolist(), np.isfinite(table.sum(axis=1)), strict=True
        )
    ]
