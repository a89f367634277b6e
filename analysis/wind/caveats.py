"""What weakens a result, and what was done to reach it, in words."""

from analysis.wind import estimators
from analysis.wind.counts import Counts
from analysis.wind.laws import ASSUMED_LATITUDE, Laws
from analysis.wind.results import Assessment, NightCorrection, Quality
from analysis.wind.steps import Correction
from stations.messages import Message, message

LEAST_COVERAGE = 0.7
NOTABLE_FLAGGED = 0.01
NOTABLE_POWER_ERROR = 0.1


def why_no_fit(counts: Counts) -> Message:
    """For one row of counts."""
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
    reasons = []
    if days < 364:
        reasons.append(
            message(
                "Provisional: the record spans %(days)d days, less than one full year.",
                days=max(round(days), 1),
            )
        )
    elif months_seen < 12:
        reasons.append(
            message(
                "Provisional: only %(count)d of the twelve calendar months have readings.",
                count=months_seen,
            )
        )
    if coverage is not None and coverage < LEAST_COVERAGE:
        reasons.append(
            message(
                "Provisional: only %(share)d%% of the expected readings are present.",
                share=int(100 * coverage),
            )
        )
    return reasons


def of_night(night: NightCorrection | None) -> Message:
    if night is None:
        return message(
            "The station does not report round the clock, and the missing hours were not "
            "corrected for. These are daytime figures, which usually overstate the wind."
        )
    return message(
        "The station does not report round the clock. From the daily cycle at %(donor)s, its mean "
        "speed was multiplied by %(mean).2f and its power by %(cube).2f.",
        donor=night.donor,
        mean=night.mean_factor,
        cube=night.cube_factor,
    )


def of_steps(correction: Correction) -> list[Message]:
    """One sentence for them all, which names the largest."""
    steps = [step for step in correction.unresolved if step.ratio]
    if not steps:
        return []
    largest = max(steps, key=lambda step: max(step.ratio or 1, 1 / (step.ratio or 1)))
    month, ratio = largest.last_month_before, largest.ratio or 1
    if len(steps) == 1:
        return [
            message(
                "The mean speed steps to %(ratio).2f times its level after %(month)s, and this is "
                "not corrected. If an instrument or the site changed, the figures and the trend "
                "are affected.",
                month=month,
                ratio=ratio,
            )
        ]
    return [
        message(
            "The mean speed has %(count)d uncorrected steps, the largest to %(ratio).2f times its "
            "level after %(month)s. If an instrument or the site changed, the figures and the "
            "trend are affected.",
            count=len(steps),
            month=month,
            ratio=ratio,
        )
    ]


def notes_on_steps(correction: Correction) -> list[Message]:
    notes = [
        message(
            "Speeds up to %(month)s were multiplied by %(ratio).2f to correct a step.",
            month=step.last_month_before,
            ratio=step.ratio or 1,
        )
        for step in correction.steps
        if step.applied
    ]
    return [correction.untested] if correction.untested and not notes else notes


def of_quality(quality: Quality) -> list[Message]:
    if quality.flagged <= NOTABLE_FLAGGED * quality.valid:
        return []
    return [
        message(
            "%(share).1f%% of the readings failed the checks and were left out.",
            share=100 * quality.flagged / quality.valid,
        )
    ]


def of_method(result: Assessment, laws: Laws) -> list[Message]:
    found, profile = [], result.profile
    calm = result.whole.calm_share if result.whole else None
    if profile.calms == "left_out" and calm:
        found.append(
            message(
                "This profile rates the windy hours alone, and %(share).0f%% of the hours are "
                "calm. Its speeds and power density overstate what a year holds.",
                share=100 * calm,
            )
        )
    error = next((fit.power_error for fit in result.fits if fit.estimator == laws.estimator), None)
    if error and abs(error) > NOTABLE_POWER_ERROR:
        found.append(
            message(
                "The fitted law holds %(ratio).2f times the power of the speeds it was fitted to.",
                ratio=1 + error,
            )
        )
    if profile.density != "standard" and result.density_source == "standard":
        found.append(
            message(
                "The elevation is not known, so the air has its sea-level density. Each 1,000 m "
                "of elevation would lower the power by about 9%%."
            )
        )
    if laws.height_law == "atlas" and laws.site.exposure:
        found += laws.site.exposure.warnings
    return found


def notes_on_heights(laws: Laws, heights: list[float]) -> list[Message]:
    site = laws.site
    if laws.height_law == "atlas":
        return _notes_on_atlas(laws)
    if laws.height_law == "justus_mikhail" or heights == [site.anemometer_height]:
        return []
    if laws.height_law == "logarithmic":
        return [
            message(
                "Speeds were carried from %(height)g m by the logarithmic law, with a roughness "
                "length of %(roughness)g m.",
                height=site.anemometer_height,
                roughness=laws.roughness,
            )
        ]
    return [
        message(
            "Speeds were carried from %(height)g m by the power law, with an exponent of "
            "%(shear).3f.",
            height=site.anemometer_height,
            shear=laws.shear,
        )
    ]


def _notes_on_atlas(laws: Laws) -> list[Message]:
    notes = []
    if laws.site.exposure is None:
        notes.append(
            message(
                "The station's surroundings are not described, so they are taken to be flat and "
                "open, with a roughness length of %(roughness)g m.",
                roughness=laws.roughness,
            )
        )
    if laws.site.latitude is None:
        notes.append(
            message(
                "The latitude is not known, and is taken to be %(latitude)d°.",
                latitude=ASSUMED_LATITUDE,
            )
        )
    return notes
