"""What weakens a result, in words."""

from bisect import bisect_right
from collections.abc import Sequence

import numpy as np

from analysis.fitting import estimators
from analysis.fitting.counts import Counts
from analysis.wind.distributions import Distributions
from analysis.wind.profiles import Profile
from analysis.wind.results import (
    Assessment,
    BetterYears,
    DirectionStep,
    NightCorrection,
    Period,
    Quality,
    Verdict,
)
from analysis.wind.series import MonthlySeries
from analysis.wind.steps import Correction
from windsite.core.messages import Message, message

LEAST_COVERAGE = 0.7
NOTABLE_FLAGGED = 0.01
NOTABLE_POWER_ERROR = 0.1
FEWEST_MONTHS_OF_A_LEVEL = 36
HIGHEST_MEAN, LOWEST_SHAPE = 12, 0.7  # of a believable station

# Worst first. A verdict carries the kinds of its caveats wherever it is shown.
KINDS = (
    "speeds",
    "provisional",
    "sheltered",
    "fall",
    "provisional_record",
    "daytime",
    "lost_calms",
    "steps",
    "short_level",
    "reference",
    "mast",
    "flagged",
    "table",
    "hours",
    "windy_hours",
    "fit",
    "elevation",
    "surroundings",
    "vane",
)


def add(result: Assessment, kind: str, messages: Sequence[Message]) -> None:
    """Put caveats of one of the KINDS in their place among the others."""
    place = bisect_right(result.caveat_kinds, KINDS.index(kind), key=KINDS.index)
    result.caveats[place:place] = messages
    result.caveat_kinds[place:place] = [kind] * len(messages)
    if result.verdict:
        result.verdict.caveat_kinds = list(dict.fromkeys(result.caveat_kinds))


def why_no_fit(counts: Counts) -> Message:
    """Explain why one row of counts has no Weibull fit."""
    windy = round(float(counts.windy.total))
    if not windy:
        return message("Every reading is calm, so there is no wind to assess. Check the sensor.")
    if windy < estimators.FEWEST_READINGS:
        return message(
            "Too few readings with wind to assess: %(count)d, where %(needed)d are needed.",
            count=windy,
            needed=estimators.FEWEST_READINGS,
        )
    return message("The speeds are too much alike, or too uneven, for a Weibull law to fit them.")


def why_provisional(days: float, months_seen: int, coverage: float | None) -> list[Message]:
    """Explain why figures are provisional: too few days, months or readings."""
    reasons = []
    if days < 364:
        reasons.append(message("Provisional: the record spans less than one full year."))
    elif months_seen < 12:
        reasons.append(
            message(
                "Provisional: only %(count)d of the twelve calendar months have enough readings.",
                count=months_seen,
            )
        )
    if coverage is not None and coverage < LEAST_COVERAGE:
        reasons.append(
            message(
                "Provisional: only %(share)d%% of the expected readings are present.",
                share=min(round(100 * coverage), round(100 * LEAST_COVERAGE) - 1),
            )
        )
    return reasons


def of_provisional_record() -> Message:
    """Return the caveat for a sound period of a record that is provisional as a whole."""
    return message(
        "Confidence is low because the whole record, of which this period is a part, is patchy."
    )


def of_patchy_base_period() -> Message:
    """Return the caveat for a sound period of a station whose own verdict is provisional."""
    return message("Confidence is low because the station's recent years are patchy.")


def of_fall_elsewhere() -> Message:
    """Return the caveat for a chosen period of a station whose level has fallen."""
    return message(
        "Confidence is low because the station's level has not held: its latest years have under "
        "half the power of some earlier ones."
    )


def of_shelter_elsewhere() -> Message:
    """Return the caveat for a chosen period of a station that is now sheltered."""
    return message("Confidence is low because the anemometer is sheltered in its latest years.")


def of_fall(years: BetterYears) -> Message:
    """Return the caveat for a base period that follows much better years."""
    return message(
        "From %(first)s to %(last)s the station read %(power)d W/m², at least twice as much. The "
        "fall may be a worn anemometer or new shelter, and not the wind, so inspect the station.",
        first=str(years.first),
        last=str(years.last),
        power=round(years.power_density),
    )


def of_shelter(whole: Period) -> Message:
    """Return the caveat for figures above a sheltered anemometer."""
    return message(
        "The anemometer seems sheltered: its mean is %(mean).2f m/s, and %(calm).0f%% of the hours "
        "are calm. It cannot show the wind aloft, so the figures above it are probably too low.",
        mean=whole.mean_speed or 0,
        calm=100 * (whole.calm_share or 0),
    )


def of_night(night: NightCorrection | None) -> Message:
    """Return the caveat for a station without night readings, with its correction if it has one."""
    if night is None:
        return message(
            "The station does not report round the clock, and the missing hours were not "
            "corrected for. These are daytime figures, which usually overstate the wind."
        )
    return message(
        "The station does not report round the clock. From the daily cycle at %(donor)s, its mean "
        "speed was multiplied by %(mean).2f and its power by %(cube).2f. Its calms are still "
        "those of the day, so its hours may be too many.",
        donor=night.donor,
        mean=night.mean_factor,
        cube=night.cube_factor,
    )


def of_unresolved(correction: Correction) -> list[Message]:
    """One sentence for all the steps that are neither corrected nor dismissed."""
    messages, steps = [], correction.unresolved
    if len(steps) == 1:
        messages.append(
            message(
                "The mean speed has an uncorrected step after %(month)s. If an instrument or the "
                "site changed, the figures and the trend are affected.",
                month=steps[0].last_month_before,
            )
        )
    elif steps:
        messages.append(
            message(
                "The mean speed has %(count)d uncorrected steps, the clearest after %(month)s. If "
                "an instrument or the site changed, the figures and the trend are affected.",
                count=len(steps),
                month=max(steps, key=lambda step: step.statistic or 0).last_month_before,
            )
        )
    return messages


def of_steps_elsewhere(whole: Correction) -> list[Message]:
    """Return the caveats for a period that shows no step of its own."""
    if not whole.unresolved:
        return []
    return [
        message(
            "The whole record has an uncorrected step after %(month)s. The level of this period "
            "may be the instrument's or the site's, and not the wind's.",
            month=max(whole.unresolved, key=lambda step: step.statistic or 0).last_month_before,
        )
    ]


def of_level(correction: Correction, series: MonthlySeries) -> list[Message]:
    """Return the caveats for a correction towards fewer than FEWEST_MONTHS_OF_A_LEVEL months."""
    latest = int(np.isfinite(series.means[correction.segment == correction.segment[-1]]).sum())
    if not correction.applied or latest >= FEWEST_MONTHS_OF_A_LEVEL:
        return []
    return [
        message(
            "The whole record is corrected to the level of its last %(count)d months, which "
            "may have been unusual.",
            count=latest,
        )
    ]


def of_vanes(steps: Sequence[DirectionStep]) -> list[Message]:
    """One for each turn that is neither corrected nor dismissed."""
    return [
        message(
            "The directions turn by %(degrees)d° after %(month)s, as they do when a vane is moved. "
            "One side is probably wrong, so do not lay out a site by this rose.",
            degrees=round(abs(step.degrees)),
            month=step.last_month_before,
        )
        for step in steps
        if step.unresolved
    ]


def of_quality(quality: Quality) -> list[Message]:
    """Warn where the checks left out more than NOTABLE_FLAGGED of the readings."""
    if quality.flagged <= NOTABLE_FLAGGED * quality.valid:
        return []
    return [
        message(
            "%(share).1f%% of the readings failed the checks and were left out.",
            share=100 * quality.flagged / quality.valid,
        )
    ]


def of_windy_hours(result: Assessment) -> list[Message]:
    """Leaving calms out raises the power, but the profile's fit may lower it by more."""
    calm = result.whole.calm_share if result.whole else None
    if not (result.profile.calms == "left_out" and calm):
        return []
    own, ours = result.verdict, result.recommended
    if own and ours and own.power_density <= ours.power_density:
        return [
            message(
                "This profile rates the windy hours alone, and %(share).0f%% of the hours are "
                "calm. Even so, its fit gives less power than the readings hold.",
                share=100 * calm,
            )
        ]
    return [
        message(
            "This profile rates the windy hours alone, and %(share).0f%% of the hours are "
            "calm. Its speeds and power density overstate what a year holds.",
            share=100 * calm,
        )
    ]


def of_method(result: Assessment, distributions: Distributions) -> dict[str, list[Message]]:
    """A fit that misses the power, an unknown elevation, and doubtful surroundings."""
    by_kind: dict[str, list[Message]] = {"fit": [], "elevation": [], "surroundings": []}
    profile = result.profile
    error = next(
        (fit.power_error for fit in result.fits if fit.estimator == distributions.estimator), None
    )
    if error and abs(error) > NOTABLE_POWER_ERROR:
        by_kind["fit"].append(
            message(
                "The fitted law holds %(ratio).2f times the power of the speeds it was fitted to.",
                ratio=1 + error,
            )
        )
    if profile.density != "standard" and result.density_source == "standard":
        by_kind["elevation"].append(
            message(
                "The elevation is not known, so the air has its sea-level density. Each 1,000 m "
                "of elevation would lower the power by about 9%%."
            )
        )
    is_rough = distributions.site.roughness and distributions.site.shear_uncertainty is None
    if distributions.height_law == "power" and is_rough and profile.height_law != "power":
        by_kind["surroundings"].append(
            message(
                "The ground is too rough for the logarithmic law at these heights, so the power "
                "law stands in. The station is probably sheltered."
            )
        )
    if distributions.height_law == "atlas" and distributions.site.exposure:
        by_kind["surroundings"] += distributions.site.exposure.warnings
    return by_kind


def of_doubtful_speeds(whole: Period) -> list[Message]:
    """A mean or a shape that points to a wrong unit, or to errors."""
    if (whole.mean_speed or 0) <= HIGHEST_MEAN and (whole.k or 2) >= LOWEST_SHAPE:
        return []
    return [
        message(
            "Hardly any station has winds like these (mean %(mean).1f m/s, shape %(k).2f). Check "
            "the unit of the speeds, and look for errors, before using any figure.",
            mean=whole.mean_speed or 0,
            k=whole.k or 0,
        )
    ]


def of_doubtful_hours(verdict: Verdict, profile: Profile) -> list[Message]:
    """A fit that keeps the power may miss the light winds, which decide the hours."""
    counted = verdict.counted_hours
    if counted is None or (counted >= profile.feasible_hours) == verdict.feasible:
        return []
    return [
        message(
            "Feasibility is in doubt: the fitted law gives %(fitted)d operating hours, and a "
            "count of the readings %(counted)d. They differ in the light winds, which yield "
            "little.",
            fitted=round(verdict.operating_hours),
            counted=round(counted),
        )
    ]
