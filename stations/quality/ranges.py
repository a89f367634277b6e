"""Values that cannot be a wind."""

from stations.records import Floats, Mask

HIGHEST_SPEED = 75.0  # m/s


def impossible_speeds(speed: Floats) -> Mask:
    return (speed < 0) | (speed > HIGHEST_SPEED)


def impossible_directions(direction: Floats) -> Mask:
    return (direction < 0) | (direction > 360)
