"""What a check can say about a reading. The values are stored: never renumber them."""

from enum import IntFlag


class Flag(IntFlag):
    SPEED_RANGE = 1
    DIRECTION_RANGE = 2
    SPIKE = 4
    STUCK = 8
    OFF_SCHEDULE = 16
    BY_HAND = 32  # a person confirmed it as an error


SPOILS_SPEED = Flag.SPEED_RANGE | Flag.SPIKE | Flag.STUCK | Flag.OFF_SCHEDULE | Flag.BY_HAND
SPOILS_DIRECTION = SPOILS_SPEED | Flag.DIRECTION_RANGE
