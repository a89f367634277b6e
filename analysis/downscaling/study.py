"""A whole study: calibrate, validate, then assess the baseline and each scenario's decades."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from analysis.downscaling import caveats
from analysis.downscaling.climates import Assessor, add_changes
from analysis.downscaling.daily import Daily, Years
from analysis.downscaling.methods import MappingRoute, RegressionRoute, Route, Run
from analysis.downscaling.results import Climate, Outlook, Scenario
from analysis.downscaling.settings import SHORTEST_PERIOD, Settings
from analysis.downscaling.validation import FEWEST_DAYS
from analysis.downscaling.within_day import DayShapes, daily_means
from analysis.wind.inputs import Decision, Site
from analysis.wind.pipeline import UNDESCRIBED, assess, step_corrected
from analysis.wind.profiles import RECOMMENDED, Profile
from stations.records import Means, Measurements, Record
from windsite.core.messages import Refusal

USUAL_BASELINE = Years(1961, 2014)  # CMIP6's historical runs end in 2014
SHORTEST_DECADE = 8
MOST_SCENARIOS = 8


@dataclass(frozen=True)
class Runs:
    """A climate model's runs: of predictors with a reanalysis, or else of its own wind."""

    reanalysis: Run | None = None
    historical: Run | None = None
    scenarios: Sequence[Run] = ()

    @property
    def of_model(self) -> list[Run]:
        return [self.historical, *self.scenarios] if self.historical else []


def downscale(
    measurements: Measurements | None,
    runs: Runs,
    settings: Settings,
    site: Site = UNDESCRIBED,
    profile: Profile = RECOMMENDED,
    decisions: Sequence[Decision] = (),
    progress: Callable[[float], None] = lambda share: None,
) -> Outlook:
    """The same inputs and seed give the same outlook. Nothing simulated leaves but its figures."""
    check_runs(bool(runs.reanalysis), bool(runs.historical), len(runs.scenarios))
    record = None
    if isinstance(measurements, Record):
        measurements = record = step_corrected(measurements, profile, decisions)
    days = _observed_days(measurements, settings)
    route, outlook = _validated(days, runs, settings, profile)
    both = (*settings.calibration, *settings.validation)
    used = days.years.shared_with(Years(min(both), max(both))) or days.years
    start, end = used.dates
    history = assess(
        measurements, site, replace(RECOMMENDED, steps="none", start=start, end=end), (), decisions
    )
    outlook.caveats += [*caveats.of_validation(outlook), *caveats.of_record(history, used)]

    assessor = Assessor(site, profile, DayShapes.of(record) if record else None)
    outlook.observed = assessor.observed(days.during(used), record)
    if runs.historical:
        _project(outlook, route, assessor, runs.historical, runs.scenarios, progress)
    outlook.caveats += caveats.of_baseline(outlook)
    outlook.notes += caveats.notes(outlook, assessor.shapes is not None)
    return outlook


def check_runs(has_reanalysis: bool, has_historical: bool, scenarios: int) -> None:
    """Refuse a choice of runs from which nothing can be downscaled."""
    if scenarios and not has_historical:
        raise Refusal(
            "A scenario is compared with the same model's past, so give its historical run too. "
            "If one set covers both, give it as both."
        )
    if not (has_reanalysis or has_historical):
        raise Refusal("Give reanalysis predictors, or the wind of a model's historical run.")
    if scenarios > MOST_SCENARIOS:
        raise Refusal("Give %(most)d scenarios at most.", most=MOST_SCENARIOS)


def decades(years: Years) -> list[Years]:
    """2021–2030 and so on; but a run of whole decades, such as 2070–2099, is cut as it stands."""
    first = years.first if years.length % 10 == 0 else years.first - (years.first - 1) % 10
    parts = [years.shared_with(Years(at, at + 9)) for at in range(first, years.last + 1, 10)]
    return [part for part in parts if part and part.length >= SHORTEST_DECADE] or [years]


def _observed_days(measurements: Measurements | None, settings: Settings) -> Daily:
    days = None
    if isinstance(measurements, Record):
        days = daily_means(measurements)
    elif isinstance(measurements, Means) and measurements.span == "day" and len(measurements.start):
        days = Daily.of_times(measurements.start, {"speed": measurements.speed})
    if days is None:
        raise Refusal(
            "Downscaling needs the station's readings or daily means, and there are none. "
            "Monthly means and frequency tables cannot serve."
        )
    for years in (settings.calibration, settings.validation):
        speed = days.during(years)["speed"]
        if (count := int(np.isfinite(speed).sum())) < FEWEST_DAYS:
            raise Refusal(
                "The observations cover %(covered)s, with %(days)d whole days in %(years)s where "
                "%(needed)d are needed. Choose other years.",
                covered=str(days.years),
                days=count,
                years=str(years),
                needed=FEWEST_DAYS,
            )
        if np.nanmin(speed) == np.nanmax(speed):
            raise Refusal(
                "The observed speed never changes in %(years)s. Check the record.", years=str(years)
            )
    return days


def _validated(
    days: Daily, runs: Runs, settings: Settings, profile: Profile
) -> tuple[Route, Outlook]:
    unseen, random = days.during(settings.validation), _random(settings, settings.validation)
    if runs.reanalysis is None:
        historical = runs.of_model[0]
        mapping = MappingRoute(days, historical, settings)
        validation = mapping.validate(unseen, random)
        return mapping, Outlook([], "mapping", settings, profile.key, validation, historical.name)
    route = RegressionRoute(days, runs.reanalysis, runs.of_model, settings)
    calms = route.speeds.calms
    return route, Outlook(
        caveats=[],
        method="regression",
        settings=settings,
        profile=profile.key,
        validation=route.validate(unseen, random),
        reference=runs.reanalysis.name,
        predictors=route.names,
        direction_predictors=route.direction_names,
        screening=route.screening,
        models=route.sub_models(route.speeds.amount),
        wind_chance_models=route.sub_models(calms.chance_of_wind) if calms else [],
    )


def _project(
    outlook: Outlook,
    route: Route,
    assessor: Assessor,
    historical: Run,
    scenarios: Sequence[Run],
    progress: Callable[[float], None],
) -> None:
    settings = outlook.settings
    baseline = settings.baseline or historical.days.years.shared_with(USUAL_BASELINE)
    if baseline is None or baseline.length < SHORTEST_PERIOD:
        raise Refusal(
            "“%(name)s” covers %(covered)s, which holds too little of %(usual)s for a baseline. "
            "Check its first year, or state the baseline.",
            name=historical.name,
            covered=str(historical.days.years),
            usual=str(USUAL_BASELINE),
        )
    plan = [(run, _periods(run, baseline, settings)) for run in scenarios]
    if isinstance(route, RegressionRoute):
        caveats.refuse_other_scale(route, historical, baseline)
        for run, periods in plan:
            caveats.refuse_other_scale(route, run, periods[0])
    total = baseline.length + sum(years.length for _, periods in plan for years in periods)
    done = 0

    def climate(run: Run, years: Years) -> Climate:
        nonlocal done
        random = _random(settings, years)
        ensemble = route.simulate(run, years, random)
        simulated = assessor.simulated(run.during(years), ensemble, settings.members, random)
        done += years.length
        progress(done / total)
        return simulated

    outlook.baseline = climate(historical, baseline)
    for run, periods in plan:
        scenario = Scenario(run.name, [climate(run, years) for years in periods])
        for period in scenario.periods:
            add_changes(period, outlook.baseline)
        outlook.scenarios.append(scenario)
        if isinstance(route, RegressionRoute):
            outlook.caveats += caveats.of_scenario(route, run, periods)


def _periods(run: Run, baseline: Years, settings: Settings) -> Sequence[Years]:
    for years in settings.periods:
        run.during(years)  # refuses before any long work is done
    if settings.periods:
        return settings.periods
    covered = run.days.years
    if covered.last - max(covered.first - 1, baseline.last) < SHORTEST_PERIOD:
        raise Refusal(
            "“%(name)s” covers %(covered)s, with under %(needed)d years after the baseline "
            "%(baseline)s. Check its first year, or state the periods.",
            name=run.name,
            covered=str(covered),
            needed=SHORTEST_PERIOD,
            baseline=str(baseline),
        )
    return decades(Years(max(covered.first, baseline.last + 1), covered.last))


def _random(settings: Settings, years: Years) -> np.random.Generator:
    """A stream for each period, so that adding a scenario or a decade changes no other."""
    return np.random.default_rng([settings.seed, *years])
