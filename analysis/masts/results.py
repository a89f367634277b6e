"""What is said of a mast and of a long-term correction. A figure that cannot be had is None.

Stored within an `Assessment`: add fields with defaults, and never rename or remove one.
"""

from dataclasses import dataclass, field

from stations.sensors import Span
from windsite.core.messages import Message


@dataclass
class SensorFigures:
    """One sensor's figures after cleaning, with any tower shadow left in."""

    name: str
    kind: str
    height: float | None
    bearing: float | None
    valid: int
    flagged: int
    coverage: float  # of the steps between the record's first and last
    mean: float | None  # of directions, that of their unit vectors
    monthly_coverage: list[float] = field(default_factory=list)  # for `MastFigures.months`


@dataclass
class Level:
    """The cups of one height as one series, free of shadow."""

    height: float
    cups: list[str]
    mean_speed: float | None  # over the rows that every level has
    in_shear: bool = True


@dataclass
class Shadow:
    """A pair of cups: the median of the first's speed over the second's, in bins of 5°."""

    height: float
    cups: tuple[str, str]
    ratios: list[float | None]
    shaded: tuple[float | None, float | None]  # the middle of the 60° in which each is dropped


@dataclass
class Shear:
    """Exponents of the power law."""

    exponent: float | None = None
    uncertainty: float | None = None  # σ of the exponent
    readings: int = 0
    by_sector: list[float | None] = field(default_factory=list)  # twelve, the first north
    by_hour: list[float | None] = field(default_factory=list)  # on the logger's clock


@dataclass
class TurbulenceBin:
    speed: int
    readings: int
    mean: float
    representative: float


@dataclass
class Turbulence:
    cup: str = ""
    bins: list[TurbulenceBin] = field(default_factory=list)
    mean_at_15: float | None = None
    representative_at_15: float | None = None
    category: str | None = None  # "C", "B", "A", "A+", or "S" beyond them


@dataclass
class MastFigures:
    height: float | None  # of the top cups, whose series is assessed
    interval_minutes: float | None
    utc_offset: float | None  # of the logger's clock, where it is known
    months: list[str]  # YYYY-MM, first to last
    sensors: list[SensorFigures]
    spans: list[Span] = field(default_factory=list)  # people's and the rules', in time order
    levels: list[Level] = field(default_factory=list)  # lowest first
    shadows: list[Shadow] = field(default_factory=list)
    shear: Shear = field(default_factory=Shear)
    turbulence: Turbulence = field(default_factory=Turbulence)


@dataclass
class Line:
    """site = slope × reference + offset, and what it makes of the whole reference."""

    method: str  # "least_squares", "variance_ratio" or "orthogonal"
    slope: float
    offset: float
    mean_speed: float
    power_density: float  # at 1.225 kg/m³, with no scatter put back


@dataclass
class LongTerm:
    """Speeds are at the anemometer, and powers at 1.225 kg/m³.

    Where it is not `applied`, the mean and the power are the measured ones.
    """

    reference: str
    applied: bool = False
    declined: Message | None = None  # why not
    distance: float | None = None  # km
    first: str | None = None  # days, of the reference as it was used
    last: str | None = None
    pairs: int = 0  # hours that both have
    overlap_days: float = 0
    r2_hourly: float | None = None
    r2_daily: float | None = None
    best_shift: int | None = None  # hours later that the reference's stamps would fit best
    r2_shifted: float | None = None
    lines: list[Line] = field(default_factory=list)
    daily_means: list[tuple[float, float]] = field(default_factory=list)  # (reference, site)
    hold_out_error: float | None = None  # relative rms of the mean speed
    uncertainty: float | None = None  # relative σ of the corrected mean
    reference_uncertainty: float | None = None  # that from the reference's own length
    measured_mean_speed: float | None = None
    mean_speed: float | None = None
    power_density: float | None = None
    height: float | None = None  # of the reference's wind, where its file gives it
    position: tuple[float, float] | None = None  # of the point that was read
