"""A sheltered anemometer, which cannot show the wind aloft."""

from analysis.wind.heights import DEFAULT_SHEAR

LOWEST_MEAN = 2  # m/s at 10 m
MOST_CALM = 0.5


def is_sheltered(mean_speed: float, calm_share: float, height: float = 10) -> bool:
    """Whether the mean at 10 m is under 2 m/s, or half of all hours are calm. [Windsite]

    The mean, in m/s, of an anemometer below 10 m is first carried there by the 1/7 law.
    """
    at_10_m = mean_speed * max(10 / height, 1) ** DEFAULT_SHEAR
    return at_10_m < LOWEST_MEAN or calm_share >= MOST_CALM
