"""Everything the pipeline says about a station. A figure that cannot be had is None, never NaN.

Speeds are m/s, heights m, power density W/m², shares 0 to 1, and hours are per year unless said.
Results are stored in this shape: add fields with defaults, and never rename one.
"""

from dataclasses import dataclass, field
from datetime import datetime
from math import isfinite
from typing import Any

from numpy.typing import NDArray

from analysis.economics.assumptions import Assumptions
from analysis.masts.results import LongTerm, MastFigures
from analysis.wind.profiles import Profile
from windsite.core.messages import Message

SEASONS = ("djf", "mam", "jja", "son")
# The figures of a `TurbineYield` that a loss reduces.
NET_FIGURES = ("p10", "p50", "p75", "p90", "capacity_factor", "full_load_hours")


@dataclass
class Indicators:
    """One period at one height.

    k, c and the two speeds that follow from them describe the fitted hours: the windy ones, unless
    the profile fits calms too.
    """

    height: float
    k: float
    c: float
    mean_speed: float
    std: float
    most_probable_speed: float
    max_energy_speed: float
    power_density: float
    energy_density: float  # kWh/m² in the period
    existence_hours: float  # in the period
    operating_hours: float  # in the period
    resource_class: str  # "poor", "fair", "good" or "great"
    pnl_class: int | None  # defined at 10 and 50 m only
    # Of the whole record, where calms are left out: the readings' own, carried to this height.
    observed_mean: float | None = None  # over all hours
    observed_share: float | None = None  # of the windy ones, above cut-in


@dataclass
class Fit:
    """One estimator on one period, at the anemometer."""

    estimator: str
    k: float | None
    c: float | None
    chi_square: float | None = None
    degrees_of_freedom: int | None = None
    p: float | None = None
    ks_distance: float | None = None
    rmse: float | None = None
    r_squared: float | None = None
    power_error: float | None = None  # fitted / observed power density − 1
    rank: int | None = None  # by χ², 1 the best


@dataclass
class Period:
    """A slice of the record. Its own figures are at the anemometer, over all hours."""

    # "all", a season "djf", a calendar month "01", a year "2005", or a year's month "2005-01"
    key: str
    readings: int | None
    coverage: float | None  # share of the expected readings
    mean_speed: float | None
    std: float | None = None
    calm_share: float | None = None
    power_density: float | None = None  # ½ρ·mean(v³) at `air_density`, not from the fit
    air_density: float | None = None
    k: float | None = None
    c: float | None = None
    heights: list[Indicators] = field(default_factory=list)  # empty with no fit
    assessed: Indicators | None = None  # the one at the profile's assessment height
    fits: list[Fit] = field(default_factory=list)  # best χ² first; none for a year's month


@dataclass
class Observed:
    """The plain, unweighted and uncorrected figures of the unflagged readings, at 1.225 kg/m³."""

    mean_speed: float | None = None
    calm_share: float | None = None
    power_density: float | None = None
    max_speed: float | None = None
    windy_share_above_cut_in: float | None = None


@dataclass
class BetterYears:
    """Three years before the base period, with twice its power and a better class."""

    first: int
    last: int
    power_density: float
    resource_class: str


@dataclass
class BasePeriod:
    """The days that a verdict describes."""

    first: str  # YYYY-MM-DD
    last: str
    # "recent": the latest years that agree. "whole": all that were given. "staff": as they chose.
    # "long_term": the years of the reference that corrected the record.
    basis: str
    whole_record: float  # its power density, to set beside the verdict's
    is_whole: bool = True  # no reading is left out
    decisive: bool = False  # the whole record would get another class or screening result
    better_years: BetterYears | None = None


@dataclass
class Verdict:
    """The figures to decide by, at the assessment height."""

    height: float
    resource_class: str
    power_density: float
    mean_speed: float
    existence_hours: float
    operating_hours: float
    feasible: bool
    highest_cut_in: float | None  # that still gives the feasible hours; None if none does
    # The screening by class and hours: "utility", "small", "pumping" or "unsuitable".
    # `costs.Match.prospect` says whether a turbine is worth its cost.
    recommendation: str
    provisional: bool
    # The 90% range of the power density, and the classes at its ends. Sheltered, it has no top.
    power_density_low: float
    power_density_high: float | None
    class_low: str
    class_high: str | None
    confidence: str  # "high", "medium" or "low"
    best_season: str | None
    best_month: int | None
    counted_hours: float | None = None  # operating hours by the readings themselves, not the fit
    caveat_kinds: list[str] = field(default_factory=list)  # of `caveats.KINDS`, each once
    chance_good: float | None = None  # that the class is good or great; not known if sheltered
    sheltered: bool = False  # this height is above a sheltered anemometer
    base_period: BasePeriod | None = None  # None for a table, and under a study's profile


@dataclass
class Trend:
    """Mann–Kendall and Sen's slope, in m/s a year."""

    years: int
    verdict: str  # "rising", "falling", "none" (at 5%) or "undetermined"
    s: int | None = None
    z: float | None = None
    tau: float | None = None
    p: float | None = None
    mark: str = ""  # "*" at 5%, "**" at 1%
    p_corrected: float | None = None  # Hamed and Rao
    sen_slope: float | None = None
    sen_intercept: float | None = None  # the line is intercept + slope × year
    interval_95: tuple[float, float] | None = None
    interval_99: tuple[float, float] | None = None
    crosses_step: bool = False  # with a base period, that makes the verdict "undetermined"
    series: list[tuple[int, float]] = field(default_factory=list)  # (year, mean) as tested


@dataclass
class Step:
    last_month_before: str  # YYYY-MM
    ratio: float | None  # mean after / mean before, as far as the next listed steps
    # "yes", "?" or "no" at 99%; "possible" if found in the logarithms only; "recorded" by staff.
    verdict: str
    size: float | None = None  # m/s
    statistic: float | None = None
    critical: float | None = None
    critical_low: float | None = None
    critical_high: float | None = None
    decision: str = ""  # by staff: "accepted", "dismissed" or none
    applied: bool = False
    unresolved: bool = False  # credible, and neither corrected nor dismissed
    reference_ratio: float | None = None  # the same in a reference, where it covers both sides
    shared: bool | None = None  # by the reference, and so probably weather


@dataclass
class NightCorrection:
    donor: str
    correlation: float
    mean_factor: float
    cube_factor: float


@dataclass
class Histogram:
    """1 m/s classes centred on whole numbers, as shares of all hours. Calms are apart."""

    speeds: list[float]
    counts: list[float]
    observed: list[float]
    fitted: list[float] | None
    calm_share: float


@dataclass
class Rose:
    """Twelve sectors unless said, the first centred on north."""

    directions: list[float]
    shares: list[float]  # of all hours; with calms and `undirected_share` they sum to 1
    speed_bands: list[float]  # lower edges
    band_shares: list[list[float]]  # [sector][band], summing to `shares`
    energy_shares: list[float]  # summing to 1
    mean_speeds: list[float | None]
    calm_share: float
    undirected_share: float  # windy, with a variable or missing direction
    prevailing: float
    second_prevailing: float | None
    strongest: float  # the direction of highest mean speed
    weakest: float


@dataclass
class DirectionStep:
    """A turn of the whole rose. The readings cannot say which side of it is right."""

    last_month_before: str  # YYYY-MM
    degrees: float  # clockwise, of the later directions against the earlier
    decision: str = ""  # by staff: correct the "earlier" or "later" side, "dismissed", or none
    applied: bool = False
    unresolved: bool = False  # neither corrected nor dismissed
    rose_before: Rose | None = None  # as measured, over three years
    rose_after: Rose | None = None


@dataclass
class Sectors:
    """A Weibull distribution for each sector, at the anemometer, for the windy hours."""

    frequency: list[float]  # of all hours, so the sum is 1 − the calm share
    c: list[float | None]
    k: list[float | None]


@dataclass
class HourOfDay:
    utc: int
    local: float  # in the station's standard time; 3.5 is 03:30
    readings: int
    mean_speed: float
    calm_share: float
    by_month: list[float | None]  # mean speed, January first


@dataclass
class WindStatistics:
    histogram: Histogram | None = None
    rose: Rose | None = None
    monthly_roses: list[Rose | None] = field(default_factory=list)
    hours: list[HourOfDay] = field(default_factory=list)
    # The coefficient of variation of each calendar month's mean between years.
    monthly_variation: list[float | None] = field(default_factory=list)
    percentiles: dict[str, float] = field(default_factory=dict)  # "50", "75", "90"
    daytime_percentiles: dict[str, float] = field(default_factory=dict)
    other_roses: list[Rose] = field(default_factory=list)  # of 8 and of 16 sectors


@dataclass
class DurationCurve:
    height: float
    speeds: list[float]
    hours: list[float]  # above each speed


@dataclass
class RareSpeeds:
    """c·(ln T)^(1/k): the speed that one reading in T exceeds. Not a return period."""

    period: str  # "all" or a calendar month
    height: float
    speeds: dict[int, float]  # by T


@dataclass
class ReturnSpeed:
    years: int
    speed: float
    low: float  # the 95% interval
    high: float


@dataclass
class Extremes:
    annual_maxima: list[tuple[int, float]] = field(default_factory=list)
    return_speeds: list[ReturnSpeed] = field(default_factory=list)  # empty under ten maxima
    rare_speeds: list[RareSpeeds] = field(default_factory=list)
    hours_hotter: dict[int, float] = field(default_factory=dict)  # than each °C

    @property
    def fifty_year_speed(self) -> float | None:
        return next((each.speed for each in self.return_speeds if each.years == 50), None)


@dataclass
class Uncertainty:
    """Relative standard deviations of the long-term mean speed at a height."""

    year_to_year: float  # of the coming years' mean; with a base period, from the level's wander
    record_length: float
    measurement: float
    height: float
    total: float


@dataclass
class EnergyShares:
    """The shares of a year's energy. Each of the two sums to 1."""

    months: list[float]
    by_hour: list[list[float]] = field(default_factory=list)  # [month][hour], where all are seen


@dataclass
class EnergyCalendar:
    hours: list[float]  # in the station's standard time; each stands for the hours around it
    gregorian: EnergyShares  # January first
    jalali: EnergyShares | None  # Farvardin first
    is_southern: bool = False


@dataclass
class TurbineYield:
    turbine: str
    rated_power: float  # kW, and no less than the curve's peak
    hub_height: float
    operating_hours: float
    gross_energy: float  # MWh a year
    losses: float
    p50: float  # net MWh a year
    p75: float
    p90: float
    capacity_factor: float  # net
    full_load_hours: float
    uncertainty: Uncertainty
    best: bool = False  # the cheapest energy among those that are strong enough
    p10: float = 0
    # Of a MWh, by `Assessment.assumptions`, which also decide the losses.
    cost_p50: float | None = None
    cost_p90: float | None = None
    # At the hub. A class is IEC 61400-1's "III", "II", "I" or "S", or "" if it is not known.
    mean_speed: float | None = None
    fifty_year_speed: float | None = None
    site_class: str = ""
    turbine_class: str = ""
    highest_temperature: int | None = None  # °C
    hot_hours: float | None = None  # above that; None with no temperatures
    calendar: EnergyCalendar | None = None  # None unless every month was observed
    heat_loss: float = 0  # of the gross energy, in those hours. The net figures are without it
    sheltered: bool = False  # the hub is above a sheltered anemometer


@dataclass
class Quality:
    rows: int = 0
    valid: int = 0  # with a speed, flagged or not
    flagged: int = 0  # left out of the figures
    by_check: dict[str, int] = field(default_factory=dict)  # lower-case `Flag` names
    interval_hours: float | None = None
    daytime_only: bool = False
    coverage: float | None = None  # share of the expected readings


@dataclass
class Assessment:
    profile: Profile
    source: str  # "readings", "frequencies", "daily_means", "monthly_means" or "none"
    anemometer_height: float
    first: datetime | None = None
    last: datetime | None = None
    quality: Quality = field(default_factory=Quality)
    observed: Observed = field(default_factory=Observed)
    # With no verdict, `no_verdict` says why.
    verdict: Verdict | None = None
    no_verdict: Message | None = None
    # Under any other profile, the recommended one's verdict at the same height.
    recommended: Verdict | None = None
    estimator: str | None = None  # the one used
    height_law: str | None = None  # the one used: "power", "logarithmic", "justus_mikhail", "atlas"
    # "standard", "linear" or "elevation"; or "temperature", "pressure" or both, "measured".
    density_source: str | None = None
    fits: list[Fit] = field(default_factory=list)  # best χ² first
    # These three, the description, sectors, durations and yields are of the base period.
    whole: Period | None = None
    seasons: list[Period] = field(default_factory=list)  # all four, or none
    months: list[Period] = field(default_factory=list)  # all twelve, or none
    years: list[Period] = field(default_factory=list)  # first to last, gaps included
    year_months: list[Period] = field(default_factory=list)  # the same; assessment height only
    description: WindStatistics = field(default_factory=WindStatistics)
    sectors: Sectors | None = None  # None with no directions
    durations: list[DurationCurve] = field(default_factory=list)  # one a height
    trend: Trend | None = None
    monthly_trends: list[Trend] = field(default_factory=list)  # all twelve, or none
    steps: list[Step] = field(default_factory=list)
    night_correction: NightCorrection | None = None
    extremes: Extremes = field(default_factory=Extremes)
    yields: list[TurbineYield] = field(default_factory=list)  # smallest turbine first
    uncertainty: Uncertainty | None = None  # at the assessment height
    caveats: list[Message] = field(default_factory=list)  # what weakens the result, worst first
    notes: list[Message] = field(default_factory=list)  # what was done to the record
    caveat_kinds: list[str] = field(default_factory=list)  # one for each caveat
    direction_steps: list[DirectionStep] = field(default_factory=list)
    # Of all hours, the share that k and c describe. A figure made from them is multiplied by it.
    fitted_share: float | None = None
    assumptions: Assumptions | None = None  # that the yields are priced by
    mast: MastFigures | None = None
    long_term: LongTerm | None = None  # where it is applied, the climate's figures are corrected
    height_assumed: bool = False  # of the anemometer
    recommended_yields: list[TurbineYield] = field(default_factory=list)  # beside `recommended`
    # Of readings alone, at the anemometer and at 1.225 kg/m³. Each key is a first day, YYYY-MM-DD.
    jalali_months: list[Period] = field(default_factory=list)

    @property
    def base_period(self) -> BasePeriod | None:
        return self.verdict.base_period if self.verdict else None

    @property
    def best_yield(self) -> TurbineYield | None:
        return next((each for each in self.yields if each.best), None)


def number(value: Any) -> float | None:
    """A Python float, or None for NaN and infinity."""
    return float(value) if isfinite(value) else None


def numbers(values: NDArray[Any]) -> list[float | None]:
    """`number`, of each."""
    return [value if isfinite(value) else None for value in values.tolist()]
