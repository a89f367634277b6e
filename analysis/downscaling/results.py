"""What a downscaling study says. A figure that cannot be had is None, never NaN.

Results are stored in this shape: add fields with defaults, and never rename or remove one.
"""

from dataclasses import dataclass, field

from analysis.downscaling.daily import Years
from analysis.downscaling.settings import Settings
from windsite.core.messages import Message


@dataclass
class Candidate:
    """A predictor against the station's daily means, in the calibration years."""

    name: str
    r: float
    p: float
    partial_r: float  # given all the other candidates
    partial_p: float
    monthly_r_squared: list[float | None]


@dataclass
class SubModel:
    """One month's, season's or year's regression, in the units of the transformed speed."""

    months: list[int]
    days: int
    intercept: float
    coefficients: dict[str, float]
    persistence: float
    standard_error: float
    r_squared: float


@dataclass
class Scores:
    n: int
    bias: float  # estimated − observed
    mae: float
    mse: float
    rmse: float
    mape: float | None  # per cent, over the values that are not calm
    nse: float | None  # Nash–Sutcliffe efficiency


@dataclass
class Comparison(Scores):
    """The model's scores, beside those of each calendar month's mean in the calibration years."""

    climatology: Scores
    beats_climatology: bool  # by more than chance, and by enough to matter


@dataclass
class Distribution:
    """The distribution of daily means. For an ensemble, the mean of the members' figures."""

    mean: float
    std: float
    mean_cube: float
    autocorrelation: float | None  # from one day to the next
    quantiles: dict[int, float]  # by percentile


@dataclass
class Validation(Comparison):
    """The skill on years left out of calibration. Its own scores are those of the daily values."""

    monthly: Comparison | None
    observed: Distribution
    simulated: Distribution
    mean_cube_ratio: float | None  # simulated / observed
    uncorrected: Distribution | None = None  # the climate model's own wind, before mapping


@dataclass
class Figure:
    """The mean of the members' figures, and the 5th and 95th percentiles among them."""

    value: float
    low: float
    high: float
    # The same three as shares above or below the model's own baseline.
    change: float | None = None
    change_low: float | None = None
    change_high: float | None = None


@dataclass
class AtHeight:
    height: float
    k: Figure
    c: Figure
    mean_speed: Figure
    power_density: Figure
    operating_hours: Figure
    resource_class: str  # of the mean power density
    class_low: str  # at the two ends of its spread
    class_high: str
    duration_speeds: list[float]
    duration_hours: list[Figure]  # a year above each speed


@dataclass
class Directions:
    """A rose of twelve sectors, as shares of all hours."""

    directions: list[float]
    shares: list[Figure]
    prevailing: float


@dataclass
class Climate:
    """The wind of some years. Without readings within the day it has a mean speed alone."""

    years: Years
    mean_speed: Figure  # at the anemometer
    yearly_std: float  # of the annual mean speeds
    daily: Distribution
    # The relative change in mean speed that year-to-year variation exceeds one time in twenty.
    chance_change: float | None = None
    beyond_chance: bool = False
    calm_share: float | None = None
    heights: list[AtHeight] = field(default_factory=list)
    assessed: AtHeight | None = None  # the one at the profile's assessment height
    rose: Directions | None = None


@dataclass
class Scenario:
    name: str
    periods: list[Climate]


@dataclass
class Outlook:
    # What weakens the result, worst first. It leads wherever the result is shown.
    caveats: list[Message]
    method: str  # "regression" or "mapping"
    settings: Settings
    profile: str
    validation: Validation
    reference: str  # the name of the reanalysis, or of the historical run that was mapped
    predictors: list[str] = field(default_factory=list)  # those used
    direction_predictors: list[str] = field(default_factory=list)  # none: not downscaled
    screening: list[Candidate] = field(default_factory=list)
    models: list[SubModel] = field(default_factory=list)
    wind_chance_models: list[SubModel] = field(default_factory=list)  # of the conditional form
    observed: Climate | None = None  # the station's own record
    baseline: Climate | None = None
    scenarios: list[Scenario] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)  # what was done, and what the spread omits
