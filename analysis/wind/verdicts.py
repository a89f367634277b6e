"""From power density and hours to a class and a recommendation."""

from bisect import bisect_left

from analysis.fitting import weibull
from analysis.wind.profiles import Profile
from analysis.wind.results import Verdict

# Upper limits of PNL classes 1 to 6, in W/m², by height.
PNL_LIMITS: dict[float, tuple[int, ...]] = {
    10: (100, 150, 200, 250, 300, 400),
    50: (200, 300, 400, 500, 600, 800),
}


def resource_class(power_density: float, profile: Profile) -> str:
    """Classify a power density in W/m². The profile's usual limits follow the [Studies]."""
    if power_density > profile.great_above:
        return "great"
    if power_density >= profile.good_from:
        return "good"
    return "fair" if power_density >= profile.fair_from else "poor"


def pnl_class(power_density: float, height: float) -> int | None:
    """1 to 7, from W/m² at 10 or 50 m, and None at any other height. [Studies]"""
    limits = PNL_LIMITS.get(height)
    return None if limits is None else bisect_left(limits, power_density) + 1


def recommendation(wind_class: str, feasible: bool) -> str:
    """The screening by class and hours, which knows nothing of cost. [Windsite]

    Turbines need both power and hours. With one of the two, the wind can still pump water.
    """
    if wind_class == "poor":
        return "pumping" if feasible else "unsuitable"
    if not feasible:
        return "pumping"
    return "small" if wind_class == "fair" else "utility"


def differ(first: Verdict, second: Verdict) -> bool:
    """Return whether two verdicts have another class or another screening result."""
    return (
        first.resource_class != second.resource_class
        or first.recommendation != second.recommendation
    )


def highest_cut_in(k: float, c: float, hours: float, profile: Profile) -> float | None:
    """The cut-in speed, m/s, at which a distribution of `hours` a year is just feasible.

    Solves hours·(exp(−(v/c)^k) − exp(−(cut-out/c)^k)) = the feasible hours. [Studies]
    """
    share = profile.feasible_hours / hours + weibull.share_above(k, c, profile.cut_out)
    return float(weibull.speed_exceeded(k, c, share)) if 0 < share < 1 else None
