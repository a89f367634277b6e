"""What weakens a study, and what its reader must know of how it was made."""

from collections.abc import Iterator, Sequence

import numpy as np

from analysis.downscaling.daily import Daily, Years
from analysis.downscaling.methods import RegressionRoute, Run
from analysis.downscaling.results import Outlook
from analysis.wind.results import Assessment
from windsite.core.messages import Message, Refusal, message

CUBE_TOLERANCE = 0.15
LEVEL_TOLERANCE = 0.1
OUTSIDE_SHARE = 0.05
# In standard deviations of the reanalysis: beyond these, two sets cannot be in the same units.
FARTHEST_MEAN, WIDEST_RATIO = 3, 3


def of_validation(outlook: Outlook) -> Iterator[Message]:
    """Warn where the regression has little skill, or none can be measured."""
    validation = outlook.validation
    if not validation.beats_climatology and outlook.method == "mapping":
        yield message(
            "Day by day the model does no better than climatology, since a climate model's days "
            "are not the real ones. Only its distribution can be checked, and its change is "
            "taken on trust."
        )
    elif not validation.beats_climatology:
        yield message(
            "The model does no better than climatology on the years left out of calibration "
            "(RMSE %(model).2f against %(climatology).2f m/s). Do not rely on its projections.",
            model=validation.rmse,
            climatology=validation.climatology.rmse,
        )
    elif validation.monthly and not validation.monthly.beats_climatology:
        yield message(
            "On monthly means the model does no better than climatology (RMSE %(model).2f against "
            "%(climatology).2f m/s), so it may miss slow changes of the wind.",
            model=validation.monthly.rmse,
            climatology=validation.monthly.climatology.rmse,
        )
    ratio = validation.mean_cube_ratio
    if ratio is not None and abs(ratio - 1) > CUBE_TOLERANCE:
        yield message(
            "In the validation years the simulated days hold %(share)d%% of the observed days' "
            "power. Rely on the changes more than on the levels.",
            share=round(100 * ratio),
        )
    for candidate in outlook.screening:
        if abs(candidate.r) > 0.999 and candidate.name in outlook.predictors:
            yield message(
                "The predictor “%(name)s” follows the observed wind exactly. "
                "Check that it is not a copy of the observations.",
                name=candidate.name,
            )


def of_record(assessment: Assessment, years: Years) -> Iterator[Message]:
    """Steps and missing nights in the years that the model was fitted to."""
    for step in assessment.steps:
        within = years.first <= int(step.last_month_before[:4]) <= years.last
        if within and step.verdict == "yes" and step.decision != "dismissed":
            yield message(
                "The station's record has an uncorrected step after %(month)s. No predictor "
                "explains a new instrument or a move: correct it, or use the years on one side.",
                month=step.last_month_before,
            )
    if assessment.quality.daytime_only:
        yield message(
            "The station does not report through the whole day, so the levels describe only the "
            "hours at which it does."
        )


def of_baseline(outlook: Outlook) -> Iterator[Message]:
    """Warn where the model's own past is far from the station's."""
    if outlook.baseline and outlook.observed:
        simulated, seen = outlook.baseline.mean_speed.value, outlook.observed.mean_speed.value
        if abs(simulated - seen) > LEVEL_TOLERANCE * seen:
            yield message(
                "The model's baseline has a mean speed of %(simulated).1f m/s, and the station "
                "%(observed).1f m/s. Rely on the changes more than on the levels.",
                simulated=simulated,
                observed=seen,
            )
        elif outlook.baseline.assessed and outlook.observed.assessed:
            simulated = outlook.baseline.assessed.power_density.value
            seen = outlook.observed.assessed.power_density.value
            if abs(simulated - seen) > CUBE_TOLERANCE * seen:
                yield message(
                    "The model's baseline has a power density of %(simulated)d W/m², and the "
                    "station %(observed)d W/m². Rely on the changes more than on the levels.",
                    simulated=round(simulated),
                    observed=round(seen),
                )


def refuse_other_scale(route: RegressionRoute, run: Run, years: Years) -> None:
    """Refuse predictors whose scale is not that of the reanalysis."""
    days = run.during(years)
    for name in route.all_names:
        own, past = _present(days, name), _present(route.past, name)
        if not own.size or not past.std():
            continue
        distance, ratio = abs(own.mean() - past.mean()) / past.std(), own.std() / past.std()
        if distance > FARTHEST_MEAN or not 1 / WIDEST_RATIO < ratio < WIDEST_RATIO:
            raise Refusal(
                "“%(predictor)s” has mean %(mean).3g and deviation %(std).3g in “%(name)s”, "
                "against %(past_mean).3g and %(past_std).3g in the reanalysis. Standardise both "
                "sets alike, or leave this predictor out.",
                predictor=name,
                name=run.name,
                mean=float(own.mean()),
                std=float(own.std()),
                past_mean=float(past.mean()),
                past_std=float(past.std()),
            )


def of_scenario(route: RegressionRoute, run: Run, periods: Sequence[Years]) -> Iterator[Message]:
    """Predictors that seem standardised on their own years, or leave the calibrated range."""
    whole = [_present(run.days, name) for name in route.all_names]
    if all(abs(values.mean()) < 0.002 and abs(values.std() - 1) < 0.002 for values in whole):
        yield message(
            "“%(name)s” seems to be standardised on its own years, which erases any change. "
            "It must be scaled by the model's baseline.",
            name=run.name,
        )
    for name in route.all_names:
        past = _present(route.past, name)
        for years in periods:
            values = _present(run.during(years), name)
            if np.mean((values < past.min()) | (values > past.max())) > OUTSIDE_SHARE:
                yield message(
                    "From %(years)s of “%(name)s”, “%(predictor)s” often leaves the range on which "
                    "the model was calibrated, and may impose a trend that has no physical cause.",
                    years=str(years),
                    name=run.name,
                    predictor=name,
                )
                break


def notes(outlook: Outlook, restored: bool) -> Iterator[Message]:
    """Return what the ranges do and do not cover."""
    if outlook.baseline is None:
        return
    if outlook.method == "regression":
        yield message(
            "The spread is that of %(members)d members that differ only in random noise. It leaves "
            "out the choice of climate model and scenario, the model's own swings between decades, "
            "and the errors of the regression. The real uncertainty is much wider.",
            members=outlook.settings.members,
        )
    else:
        yield message(
            "Quantile mapping gives one series of days, so any spread comes only from the "
            "variation within them. It leaves out the choice of climate model and scenario, the "
            "model's own swings between decades, and the errors of the mapping. The real "
            "uncertainty is much wider."
        )
    if not restored:
        yield message(
            "There are no energy figures: daily means understate the power, and the station has "
            "too few readings within the day to restore it."
        )
        return
    yield message(
        "Each simulated day takes its course, and its air density, from a similar day of the "
        "station's own record. Both are assumed not to change with the climate."
    )
    if outlook.baseline.rose and not outlook.direction_predictors:
        yield message(
            "Directions are not downscaled: the rose is that of observed days of similar speed."
        )


def _present(days: Daily, name: str) -> np.ndarray:
    return days[name][~np.isnan(days[name])]
