"""What the pipeline is told about a station, beside its measurements."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from analysis.atlas.exposure import Exposure
from analysis.wind.profiles import HIGHEST_HEIGHT, LOWEST_HEIGHT
from stations.records import Record

# Called only for a station that lacks night readings: the records around it, by station name.
Neighbours = Callable[[], Mapping[str, Record]]


# What a person may give for a site, as the lowest and the highest value.
SITE_LIMITS = {
    "height": (LOWEST_HEIGHT, HIGHEST_HEIGHT),
    "elevation": (-450, 9000),
    "roughness": (0.0001, 4),
    "shear": (0, 0.6),
    "latitude": (-90, 90),
    "longitude": (-180, 180),
}


def no_neighbours() -> Mapping[str, Record]:
    """Return no neighbours, for a station that is assessed alone."""
    return {}


@dataclass(frozen=True)
class Site:
    anemometer_height: float = 10
    elevation: float | None = None
    latitude: float | None = None
    roughness: float | None = None
    shear_exponent: float | None = None
    utc_offset: float = 0  # hours, of standard time
    exposure: Exposure | None = None
    # Of a mast, as σ: relative of its speeds, and of its measured shear exponent.
    speed_uncertainty: float | None = None
    shear_uncertainty: float | None = None
    height_assumed: bool = False  # nobody has said how high the anemometer is


@dataclass(frozen=True)
class Reference:
    """A longer record of the same weather: a reanalysis, or another station's."""

    name: str
    record: Record
    distance: float | None = None  # km from the site
    height: float | None = None  # m; this and the position are those that were read from its files
    position: tuple[float, float] | None = None


@dataclass(frozen=True)
class StepDecision:
    """A decision by staff on a detected step, or a change that they know of."""

    last_month_before: str  # YYYY-MM
    decision: str = ""  # "accepted", "dismissed" or none yet
    recorded: bool = False  # a new instrument or a move, whether or not the test finds it


@dataclass(frozen=True)
class DirectionDecision:
    """A decision by staff on a turn of the vane."""

    last_month_before: str  # YYYY-MM
    degrees: float  # clockwise, of the later directions against the earlier
    decision: str = ""  # the side to correct, "earlier" or "later"; "dismissed"; or none yet


@dataclass(frozen=True)
class BaseDecision:
    """A decision by staff on the base period."""

    decision: str  # "fixed", or "whole" for a sound record. Any other leaves it to the rule
    first: str = ""  # YYYY-MM, of a fixed one
    last: str = ""  # with none, it runs to the last reading


Decision = StepDecision | DirectionDecision | BaseDecision
