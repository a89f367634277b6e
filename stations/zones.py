"""Time zones, where results need them."""

from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

# Any fixed day will do: summer time is taken off, and the answer must not move with the clock.
RULES_OF = datetime(2025, 1, 15)


def standard_offset(zone: str) -> float:
    """Hours east of UTC."""
    local = RULES_OF.replace(tzinfo=ZoneInfo(zone))
    return ((local.utcoffset() or timedelta()) - (local.dst() or timedelta())) / timedelta(hours=1)
