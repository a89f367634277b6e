"""What was done to a record to reach its result, in words."""

from analysis.wind.laws import ASSUMED_LATITUDE, Laws
from analysis.wind.steps import Correction
from stations.messages import Message, message


def on_steps(correction: Correction) -> list[Message]:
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


def on_heights(laws: Laws, heights: list[float]) -> list[Message]:
    site = laws.site
    if laws.height_law == "atlas":
        return _on_atlas(laws)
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


def _on_atlas(laws: Laws) -> list[Message]:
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
