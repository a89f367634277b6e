"""What a check can say about a reading. The values are stored: never renumber them."""

from enum import IntFlag


class Flag(IntFlag):
    SPEED_RANGE = 1
    DIRECTION_RANGE = 2
    SPIKE = 4
    STUCK = 8
    OFF_SCHEDULE = 16
    BY_HAND = 32  # a person confirmed it as an error
    IN_ARCHIVE = 64  # its file marks it as an error. Set on loading, and kept by the checks.
    STRAY_DATE = 128


SPOILS_SPEED = ~Flag.DIRECTION_RANGE
SPOILS_DIRECTION = SPOILS_SPEED | Flag.DIRECTION_RANGE
# No decision makes such a value possible.
IMPOSSIBLE = Flag.SPEED_RANGE | Flag.DIRECTION_RANGE
