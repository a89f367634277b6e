"""What was done to a record to reach its result, in words."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from analysis.wind.distributions import ASSUMED_LATITUDE, Distributions
from analysis.wind.results import DirectionStep
from analysis.wind.steps import Correction
from stations.records import Times
from windsite.core.messages import Message, message


def on_steps(correction: Correction, matched: bool = False) -> list[Message]:
    """`matched` is true where quantiles were matched, and false where speeds were multiplied."""
    if not (steps := correction.applied):
        return [correction.untested] if correction.untested else []
    if matched:
        return [
            message(
                "Speeds up to %(month)s were given the distribution of the later ones, season by "
                "season and calms included, to correct a step.",
                month=steps[-1].last_month_before,
            )
        ]
    return [
        message(
            "Speeds up to %(month)s were multiplied by %(ratio).2f to correct a step.",
            month=step.last_month_before,
            ratio=float(before / after),
        )
        for step, (before, after) in zip(steps, pairwise(correction.factors), strict=True)
    ]


def on_temperatures(replaced: int, readings: int) -> list[Message]:
    """Note replaced temperatures, only where there are enough of them to move the air's density."""
    note = message(
        "%(count)d temperatures could not be believed, and the usual ones for their month and "
        "time of day stand in for them.",
        count=replaced,
    )
    return [note] if replaced >= readings / 100 else []


def on_pressures(median: float, expected: float) -> Message:
    """Note pressures, in hPa, that belie the elevation and would move the power unseen."""
    return message(
        "The pressures are about %(median).0f hPa, where the station's elevation calls for "
        "%(expected).0f, so they were not used. Check the elevation, and that they are not "
        "sea-level pressures.",
        median=median,
        expected=expected,
    )


def on_vanes(steps: Sequence[DirectionStep]) -> list[Message]:
    """One for each turn that was corrected."""
    return [
        message(
            "Directions up to %(month)s were turned by %(degrees)d° to match the later ones.",
            month=step.last_month_before,
            degrees=round(abs(step.degrees)),
        )
        if step.decision == "earlier"
        else message(
            "Directions after %(month)s were turned by %(degrees)d° to match the earlier ones.",
            month=step.last_month_before,
            degrees=round(abs(step.degrees)),
        )
        for step in steps
        if step.applied
    ]


def on_heights(distributions: Distributions, heights: list[float]) -> list[Message]:
    """Return which height law carried the speeds to these heights (m), and what it assumed."""
    site = distributions.site
    if distributions.height_law == "atlas":
        return _on_atlas(distributions)
    if distributions.height_law == "justus_mikhail" or heights == [site.anemometer_height]:
        return []
    height = message("%(height)g m", height=site.anemometer_height)
    if site.height_assumed:
        height = message("an assumed height of %(height)g m", height=site.anemometer_height)
    if distributions.height_law == "logarithmic":
        return [
            message(
                "Speeds were carried from %(height)s by the logarithmic law, with a roughness "
                "length of %(roughness)g m.",
                height=height,
                roughness=distributions.roughness,
            )
        ]
    return [
        message(
            "Speeds were carried from %(height)s by the power law, with an exponent of "
            "%(shear).3f.",
            height=height,
            shear=distributions.shear,
        )
    ]


def _on_atlas(distributions: Distributions) -> list[Message]:
    notes = []
    if distributions.site.exposure is None:
        notes.append(
            message(
                "The station's surroundings are not described, so they are taken to be flat and "
                "open, with a roughness length of %(roughness)g m.",
                roughness=distributions.roughness,
            )
        )
    if distributions.site.latitude is None:
        notes.append(
            message(
                "The latitude is not known, and is taken to be %(latitude)d°.",
                latitude=ASSUMED_LATITUDE,
            )
        )
    return notes


def on_stray_means(starts: Times) -> Message:
    """Note means that were left out because of their dates."""
    return message(
        "Means dated in the future, or over ten years from the rest, were left out: %(count)d, "
        "the first of %(date)s.",
        count=len(starts),
        date=str(starts[0]),
    )


def runs_of_years(times: Times) -> str:
    """Return the years of ordered times as text, such as “2000–2004, 2009”."""
    if not len(times):
        return ""
    first, last = times[[0, -1]].astype("datetime64[Y]")
    years = np.arange(first, last + 2)
    years = years[:-1][np.diff(np.searchsorted(times, years.astype(times.dtype))) > 0]
    runs = np.split(years, np.flatnonzero(np.diff(years).astype(int) > 1) + 1)
    return ", ".join("–".join(dict.fromkeys(map(str, run[[0, -1]]))) for run in runs)
