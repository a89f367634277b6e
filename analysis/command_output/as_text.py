"""An assessment for a person at a terminal."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from rich import box
from rich.console import RenderableType
from rich.table import Table
from rich.text import Text

from analysis.files import FileStation
from analysis.wind.costs import match_of
from analysis.wind.profiles import RECOMMENDED, Profile, places_off
from analysis.wind.results import Assessment, Trend, Verdict
from analysis.wind.suitability import is_too_hot

USES = {
    "utility": "utility-scale turbines",
    "small": "small turbines",
    "pumping": "pumping and battery charging",
    "unsuitable": "unsuitable for wind power",
}
# With no tariff, as the command has none.
ADVICE = {
    "promising": "The site is worth pursuing for turbines.",
    "marginal": "The site is marginal for turbines.",
    "unlikely": "A turbine is unlikely to pay.",
    "sheltered": "The anemometer is too sheltered to judge the site.",
    "hopeless": "There is too little wind for turbines.",
}
# Each column is a heading, the field that it shows, and a format.
Columns = Sequence[tuple[str, str, str]]
HEIGHTS: Columns = [
    ("Height m", "height", "g"),
    ("k", "k", ".3f"),
    ("c m/s", "c", ".3f"),
    ("Mean m/s", "mean_speed", ".2f"),
    ("W/m²", "power_density", ",.1f"),
    ("kWh/m²", "energy_density", ",.0f"),
    ("Operating h", "operating_hours", ",.0f"),
    ("Class", "resource_class", ""),
    ("PNL", "pnl_class", "d"),
]
FITS: Columns = [
    ("Estimator", "estimator", ""),
    ("k", "k", ".3f"),
    ("c m/s", "c", ".3f"),
    ("χ²", "chi_square", ",.1f"),
    ("KS", "ks_distance", ".3f"),
    ("R²", "r_squared", ".3f"),
    ("Power error", "power_error", "+.1%"),
]
MONTHS: Columns = [
    ("Month", "key", ""),
    ("Readings", "readings", ",d"),
    ("Mean m/s", "mean_speed", ".2f"),
    ("Calm", "calm_share", ".0%"),
    ("k", "k", ".2f"),
    ("c m/s", "c", ".2f"),
    ("Observed W/m²", "power_density", ",.0f"),
]
STEPS: Columns = [
    ("Step after", "last_month_before", ""),
    ("Ratio", "ratio", ".2f"),
    ("Statistic", "statistic", ".1f"),
    ("Critical", "critical", ".1f"),
    ("Verdict", "verdict", ""),
    ("Corrected", "applied", ""),
]
TURNS: Columns = [("Vane turned after", "last_month_before", ""), ("Degrees", "degrees", "+.0f")]
RETURNS: Columns = [
    ("Once in years", "years", "d"),
    ("Speed m/s", "speed", ".1f"),
    ("95% from", "low", ".1f"),
    ("to", "high", ".1f"),
]
YIELDS: Columns = [
    ("Turbine", "turbine", ""),
    ("Hub m", "hub_height", "g"),
    ("Hours", "operating_hours", ",.0f"),
    ("Heat", "heat_loss", ".1%"),
    ("P50 MWh", "p50", ",.0f"),
    ("P75", "p75", ",.0f"),
    ("P90", "p90", ",.0f"),
    ("Capacity", "capacity_factor", ".1%"),
    ("Best match", "best", ""),
]


def station_text(name: str, station: FileStation, result: Assessment) -> Iterator[RenderableType]:
    """Everything is `Text`, so that a name in a file is never read as markup."""
    span = ""
    if result.first and result.last and station.dated:
        span = f", {result.first:%Y-%m-%d} to {result.last:%Y-%m-%d}"
    yield Text(f"{name}{span}, profile {result.profile.key}", "bold")
    yield from map(Text, summary_lines(station, result))
    tables: list[tuple[Columns, Sequence[Any]]] = [
        (HEIGHTS, result.whole.heights if result.whole else []),
        (FITS, result.fits),
        (MONTHS, result.months if station.dated else []),
        (STEPS, result.steps),
        (TURNS, result.direction_steps),
        (RETURNS, result.extremes.return_speeds),
        (YIELDS, result.yields),
    ]
    yield from (text_table(columns, rows, result.profile) for columns, rows in tables if rows)
    if result.fitted_share is not None and result.fitted_share < 1:
        yield Text(
            f"k and c describe the windy hours alone, {result.fitted_share:.0%} of all. "
            f"Multiply a power or an energy made from them by {result.fitted_share:.2f}."
        )
    if result.trend:
        yield Text(_trend(result.trend))
    yield from (Text(f"Caveat: {caveat}", "yellow") for caveat in result.caveats)
    yield from (Text(f"Note: {note}") for note in (*station.notes, *result.notes))
    for file, reject in station.rejects:
        yield Text(f"Rejected: {file}, line {reject.line}: {reject.reason}")
    yield Text()


def summary_lines(station: FileStation, result: Assessment) -> Iterator[str]:
    counts = {**vars(station.rows), "flagged": result.quality.flagged}
    yield "Rows: " + ", ".join(f"{count:,} {kind}" for kind, count in counts.items()) + "."
    seen = result.observed
    if seen.power_density is not None:
        assumed = " (height assumed)" * result.height_assumed
        yield (
            f"Observed at {result.anemometer_height:g} m{assumed}: mean {seen.mean_speed:.2f} m/s, "
            f"{seen.calm_share:.1%} calm, {seen.power_density:,.1f} W/m² at 1.225 kg/m³."
        )
    if result.verdict is None:
        yield f"No verdict. {result.no_verdict}"
        return
    yield _verdict(result.verdict, result.profile)
    if station.dated:
        yield from _base_period(result.verdict, result.profile)
    yield from _best_match(result)
    if result.recommended:
        yield f"By the recommended profile: {_verdict(result.recommended, RECOMMENDED)}"
        if station.dated:
            yield from _base_period(result.recommended, RECOMMENDED)


def _base_period(verdict: Verdict, profile: Profile) -> Iterator[str]:
    if base := verdict.base_period:
        power = _rounded(base.whole_record, profile.class_limits)
        beside = "" if base.is_whole else f" The whole record gives {power} W/m²."
        yield f"Base period: {base.first} to {base.last}.{beside}"


def _best_match(result: Assessment) -> Iterator[str]:
    best, match, prices = result.best_yield, match_of(result), result.assumptions
    if not (best and match and prices):
        return
    yield (
        f"{ADVICE[match.prospect]} Best match: {match.turbine}, with a net capacity factor of "
        f"{match.capacity_factor:.1%}."
    )
    if not (match.is_worth_costing and match.cost_p50 and match.cost_p90):
        return
    yield (
        f"A MWh costs {match.cost_p50:,.0f} {prices.currency} at P50 "
        f"and {match.cost_p90:,.0f} at P90, by indicative costs ({prices.source}), "
        f"{100 * prices.terms.rate:g}% and {prices.terms.years} years."
    )
    if match.below_class:
        yield "No turbine in the catalogue is strong enough here; this is the strongest."
    if is_too_hot(best):
        yield f"Heat stops it for {match.hot_hours:,.0f} hours a year, which the yield allows for."


def _verdict(verdict: Verdict, profile: Profile) -> str:
    limits, top = profile.class_limits, verdict.power_density_high
    power, low = (_rounded(v, limits) for v in (verdict.power_density, verdict.power_density_low))
    span = f"range {low} or more" if top is None else f"90% range {low} to {_rounded(top, limits)}"
    hours = _rounded(verdict.operating_hours, [profile.feasible_hours])
    chance = verdict.chance_good
    return (
        f"{verdict.resource_class.capitalize()}{' (provisional)' if verdict.provisional else ''} "
        f"at {verdict.height:g} m: {power} W/m² ({span}), "
        f"{hours} operating hours of {verdict.existence_hours:,.0f} with "
        f"wind, {'feasible' if verdict.feasible else 'not feasible'}. "
        f"Screening: {USES[verdict.recommendation]}. Confidence is {verdict.confidence}."
        + ("" if chance is None else f" Chance of good or better: {chance:.0%}.")
    )


def _rounded(value: float, limits: Sequence[float], places: int = 0) -> str:
    return f"{value:,.{max(places, places_off(value, limits))}f}"


def _trend(trend: Trend) -> str:
    if trend.interval_95 is None:
        return f"Trend: undetermined, with {trend.years} full years."
    low, high = trend.interval_95
    return (
        f"Trend: {trend.verdict} over {trend.years} years, {trend.sen_slope:+.4f} m/s a year "
        f"(95%: {low:+.4f} to {high:+.4f}), Z {trend.z:.2f}, p {trend.p:.3f}."
        + (" It crosses an uncorrected step." if trend.crosses_step else "")
    )


def text_table(columns: Columns, rows: Iterable[Any], profile: Profile) -> Table:
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    for heading, _field, spec in columns:
        table.add_column(heading, justify="right" if spec else "left", overflow="fold")
    limits = {"power_density": profile.class_limits, "operating_hours": [profile.feasible_hours]}
    for row in rows:
        cells = (_cell(getattr(row, name), spec, limits.get(name)) for _, name, spec in columns)
        table.add_row(*map(Text, cells))
    return table


def _cell(value: Any, spec: str, limits: Sequence[float] | None) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if value is None:
        return "–"
    return _rounded(value, limits, places=int(spec[-2])) if limits else format(value, spec)
