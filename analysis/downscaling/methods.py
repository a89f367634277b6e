"""The two ways from a climate model's days to a station's: regression and quantile mapping."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from analysis.downscaling import screening
from analysis.downscaling.daily import Daily, Years
from analysis.downscaling.generator import DirectionGenerator, SpeedGenerator
from analysis.downscaling.mapping import map_quantiles
from analysis.downscaling.regression import FEWEST_DAYS, GROUPINGS, Regression
from analysis.downscaling.results import SubModel, Validation
from analysis.downscaling.settings import Settings
from analysis.downscaling.validation import validate
from stations.records import Floats
from windsite.core.messages import Refusal

# Directions in degrees: a straight line through them means nothing, so only a person may add one.
CIRCULAR = ("p_th", "p1th", "p8th", "p5th")
LEAST_PRESENT = 0.8  # of a period's days


class Run(NamedTuple):
    """A reanalysis, or one run of a climate model."""

    name: str
    days: Daily

    def during(self, years: Years) -> Daily:
        if self.days.years.shared_with(years) != years:
            raise Refusal(
                "“%(name)s” covers %(covered)s, not all of %(years)s. "
                "Choose years within it, and check its first year.",
                name=self.name,
                covered=str(self.days.years),
                years=str(years),
            )
        return self.days.during(years)


class Ensemble(NamedTuple):
    speed: Floats  # [member, day]
    direction: Floats | None = None


class Route(Protocol):
    def validate(self, observed: Daily, random: np.random.Generator) -> Validation: ...

    def simulate(self, run: Run, years: Years, random: np.random.Generator) -> Ensemble: ...


class RegressionRoute:
    """Calibrated on a reanalysis, whose days are the real ones, and then fed a model's."""

    def __init__(
        self, observed: Daily, reanalysis: Run, runs: Sequence[Run], settings: Settings
    ) -> None:
        self.settings, self.reanalysis = settings, _on_real_dates(reanalysis)
        self.seen = observed.during(settings.calibration)
        self.past = self._shifted(self.reanalysis, settings.calibration)
        speed, month = self.seen["speed"], self.seen.month

        candidates = _candidates(speed, self.past, [reanalysis, *runs], settings.predictors)
        self.screening = screening.screen(speed, self.past, candidates)
        self.names = list(settings.predictors) or screening.choose(
            speed, self.past, candidates, settings.grouping
        )
        predictors = self.past.matrix(self.names)
        self.speeds = SpeedGenerator.calibrate(
            speed,
            predictors,
            month,
            grouping=settings.grouping,
            transform=settings.transform,
            lag=settings.lag,
            calm_threshold=settings.calm_threshold,
        )
        self.directions: DirectionGenerator | None = None
        self.direction_names: list[str] = []
        if "u" in self.seen.columns and (np.hypot(self.seen["u"], self.seen["v"]) > 0).any():
            with suppress(Refusal):  # too few directions are no reason to withhold the speeds
                self._calibrate_directions(candidates)

    @property
    def all_names(self) -> list[str]:
        return list(dict.fromkeys(self.names + self.direction_names))

    def _calibrate_directions(self, candidates: list[str]) -> None:
        """With a choice of their own: what sets the speed may say nothing of the direction."""
        u, v, grouping = self.seen["u"], self.seen["v"], self.settings.grouping
        names = list(self.settings.predictors) or sorted(
            {
                name
                for part in (u, v)
                for name in screening.choose(part, self.past, candidates, grouping)
            }
        )
        predictors = self.past.matrix(names)
        self.directions = DirectionGenerator.calibrate(u, v, predictors, self.past.month, grouping)
        self.direction_names = names

    def validate(self, observed: Daily, random: np.random.Generator) -> Validation:
        days = self._shifted(self.reanalysis, observed.years)
        predictors = days.matrix(self.names)
        ensemble = self.speeds.simulate(predictors, days.month, self.settings.members, random)
        return validate(observed, self.speeds.expected(predictors, days.month), ensemble, self.seen)

    def simulate(self, run: Run, years: Years, random: np.random.Generator) -> Ensemble:
        days = self._shifted(run, years)
        _refuse_gaps(run, days, days.matrix(self.all_names).sum(axis=1))
        given = (days.month, self.settings.members, random)
        speed = self.speeds.simulate(days.matrix(self.names), *given)
        if self.directions is None:
            return Ensemble(speed)
        return Ensemble(speed, self.directions.simulate(days.matrix(self.direction_names), *given))

    def sub_models(self, model: Regression) -> list[SubModel]:
        groups = GROUPINGS[model.grouping]
        return [
            SubModel(
                months=(np.flatnonzero(groups == group) + 1).tolist(),
                days=int(model.days[group]),
                intercept=float(row[0]),
                coefficients=dict(zip(self.names, row[1:].tolist(), strict=True)),
                persistence=float(model.persistence[group]),
                standard_error=float(model.standard_error[group]),
                r_squared=float(model.r_squared[group]),
            )
            for group, row in enumerate(model.coefficients)
        ]

    def _shifted(self, run: Run, years: Years) -> Daily:
        run.during(years)
        return run.days.delayed(self.settings.shift).during(years)


@dataclass(frozen=True)
class MappingRoute:
    """The model's own wind, corrected. It has no noise, so it gives one member."""

    observed: Daily
    historical: Run
    settings: Settings

    def validate(self, observed: Daily, random: np.random.Generator) -> Validation:
        model = self.historical.during(observed.years)
        _, rows = model.real_days()
        corrected = self.simulate(self.historical, observed.years, random).speed[0, rows]
        seen = self.observed.during(self.settings.calibration)
        return validate(observed, corrected, corrected, seen, uncorrected=model["speed"][rows])

    def simulate(self, run: Run, years: Years, random: np.random.Generator) -> Ensemble:
        days, calibration = run.during(years), self.settings.calibration
        _refuse_gaps(run, days, days["speed"])
        past, seen = self.historical.during(calibration), self.observed.during(calibration)
        return Ensemble(map_quantiles(days, past, seen)[None])


def _on_real_dates(reanalysis: Run) -> Run:
    if reanalysis.days.calendar == "360":
        raise Refusal(
            "“%(name)s” has years of 360 days, so it is a climate model's run and its days are "
            "not the observed ones. Calibrate on a reanalysis.",
            name=reanalysis.name,
        )
    if reanalysis.days.calendar == "365":
        return Run(reanalysis.name, reanalysis.days.with_leap_days())
    return reanalysis


def _candidates(speed: Floats, past: Daily, runs: list[Run], asked: tuple[str, ...]) -> list[str]:
    """Those asked for, and all others that every run has and that leave most days complete."""
    for run in runs:
        if absent := [name for name in asked if name not in run.days.columns]:
            raise Refusal(
                "“%(name)s” has no predictor “%(predictor)s”. Choose among: %(names)s.",
                name=run.name,
                predictor=absent[0],
                names=", ".join(run.days.columns),
            )
    observed = ~np.isnan(speed)

    def is_useful(name: str) -> bool:
        values = past[name][observed & ~np.isnan(past[name])]
        everywhere = all(name in run.days.columns for run in runs)
        full = len(values) >= LEAST_PRESENT * observed.sum()
        return everywhere and full and name not in CIRCULAR and bool(np.ptp(values))

    names = [name for name in past.columns if name in asked or is_useful(name)]
    complete = observed & ~np.isnan(past.matrix(names)).any(axis=1) if names else observed[:0]
    if complete.sum() < FEWEST_DAYS:
        raise Refusal(
            "No predictor that all the sets share has values on the observed days of %(years)s. "
            "Use sets from one source, whose files name their variables alike.",
            years=str(past.years),
        )
    return names


def _refuse_gaps(run: Run, days: Daily, values: Floats) -> None:
    present = np.bincount(days.month, ~np.isnan(values)) / np.bincount(days.month)
    if present.min() < LEAST_PRESENT:
        raise Refusal(
            "“%(name)s” lacks %(share)d%% of the days of month %(month)d in %(years)s. "
            "Choose other years, or complete the set.",
            name=run.name,
            share=round(100 * (1 - present.min())),
            month=int(present.argmin()) + 1,
            years=str(days.years),
        )
