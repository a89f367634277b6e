"""An assessment for programs. docs/assess.md promises its keys."""

from dataclasses import asdict, replace
from typing import Any

from analysis.files import FileStation
from analysis.serialization import to_json
from analysis.wind.costs import match_of
from analysis.wind.periods import all_heights
from analysis.wind.results import Assessment, Fit, Indicators, Trend

# The variant is one way of drawing the graphical estimator, and goes by that name here.
VARIANT, GRAPHICAL = "graphical_variant", "graphical"
SHORT_FIGURES = ("k", "c", "mean_speed", "power_density", "operating_hours", "resource_class")


def station_json(name: str, station: FileStation, assessment: Assessment) -> dict[str, Any]:
    """All the fields of the `Assessment`, with the figures most asked for brought to the top."""
    fields = to_json(assessment)
    match = match_of(assessment)
    rows: list[Indicators] = assessment.whole.heights if assessment.whole else []
    heights = {f"{h:g}": dict.fromkeys(SHORT_FIGURES) for h in all_heights(assessment.profile)}
    verdict = fields["verdict"] or {}
    if verdict and not station.dated:  # its days were made up
        verdict["base_period"] = None
    return {
        "name": name,
        **fields,
        "first": fields["first"] if station.dated else None,
        "last": fields["last"] if station.dated else None,
        "rows": {**asdict(station.rows), "flagged": assessment.quality.flagged},
        "estimator": GRAPHICAL if assessment.estimator == VARIANT else assessment.estimator,
        "fits": _fits(assessment.fits),
        "heights": heights | {f"{row.height:g}": asdict(row) for row in rows},
        "trend": asdict(assessment.trend or Trend(0, "undetermined")),
        # What RHtests would list; `steps` has the further ones too.
        "change_points": [step for step in fields["steps"] if step["verdict"] != "possible"],
        "base_period": verdict.get("base_period"),
        "best_match": match and asdict(match),
        "no_verdict": assessment.no_verdict and str(assessment.no_verdict),
        "caveats": [str(caveat) for caveat in assessment.caveats],
        "notes": [str(note) for note in (*station.notes, *assessment.notes)],
        "rejects": [
            {"file": file, "line": reject.line, "reason": str(reject.reason)}
            for file, reject in station.rejects
        ],
    }


def _fits(fits: list[Fit]) -> dict[str, Any]:
    if any(fit.estimator == VARIANT for fit in fits):
        fits = [fit for fit in fits if fit.estimator != GRAPHICAL]
        fits = [replace(fit, rank=fit.rank and rank) for rank, fit in enumerate(fits, 1)]
    return {GRAPHICAL if fit.estimator == VARIANT else fit.estimator: asdict(fit) for fit in fits}
