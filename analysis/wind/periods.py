"""The energy indicators of every period at every height."""

import numpy as np

from analysis.fitting import weibull
from analysis.wind import density, verdicts
from analysis.wind.distributions import Distributions
from analysis.wind.inputs import Site
from analysis.wind.profiles import Profile
from analysis.wind.results import Indicators, Period, numbers
from analysis.wind.slices import Slices
from stations.records import Floats


def air_density(slices: Slices, profile: Profile, site: Site) -> tuple[str, Floats]:
    """Return where the density comes from, and its value in each slice, in kg/m³."""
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
    """Return a profile's heights in m, ascending, the assessment height among them."""
    return sorted({float(height) for height in (*profile.heights, profile.assessment_height)})


def periods(distributions: Distributions, air: Floats) -> list[Period]:
    """One for each slice. A year's months are given at the assessment height alone."""
    slices, profile, counts = (
        distributions.slices,
        distributions.profile,
        distributions.slices.counts,
    )
    figures = [counts.moment(1), counts.std, counts.calm_share, air * counts.moment(3) / 2, air]
    columns = map(
        numbers, [slices.readings, slices.coverage, *figures, distributions.k, distributions.c]
    )
    results = [
        Period(key, None if readings is None else round(readings), *others)
        for key, readings, *others in zip(slices.keys, *columns, strict=True)
    ]
    for height in all_heights(profile):
        assessed = height == profile.assessment_height
        rows = slice(None if assessed else slices.year_rows.stop)
        for period, row in zip(
            results[rows], _indicators(distributions, air, height, rows), strict=True
        ):
            if row is not None:
                period.heights.append(row)
                if assessed:
                    period.assessed = row
    return results


def _indicators(
    distributions: Distributions, air: Floats, height: float, rows: slice
) -> list[Indicators | None]:
    profile, hours = distributions.profile, distributions.slices.hours
    k, c = distributions.at(height)
    mean, power = distributions.moment(height, 1), air * distributions.moment(height, 3) / 2
    windy = 1 - distributions.slices.counts.calm_share
    limits = np.array([profile.cut_in, profile.cut_out], float)
    running = -np.diff(distributions.share_above(height, limits, slice(None)))[:, 0]
    table = np.column_stack(
        [
            k,
            c,
            mean,
            np.sqrt(np.maximum(distributions.moment(height, 2) - mean**2, 0)),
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
