"""The pipeline on real readings: against the studies, and against the readings themselves."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from datetime import date
from functools import cache
from pathlib import Path

import numpy as np

from analysis.files import read_stations
from analysis.turbines.catalogue import built_in
from analysis.wind.inputs import Site
from analysis.wind.pipeline import assess
from analysis.wind.profiles import PROFILES, RECOMMENDED
from analysis.wind.results import Assessment, Period
from analysis.wind.weibull import HOURS_A_YEAR
from scripts.validation.comparison import Comparison, comparison_table
from scripts.validation.markdown import table
from stations.readers.types import ReadingOptions
from stations.records import Record

Records = Mapping[str, Record]
SISTAN_STUDY = {
    "ZAHEDAN": (1.949, 4.603, 3.255),
    "IRANSHAHR": (2.017, 3.680, 2.535),
    "SARAVAN": (2.133, 4.330, 2.829),
}
NEAR_TABRIZ = ("AHAR", "MARAGHEH", "SARAB", "MEYANEH")
DAYTIME_HOURS = (3, 6, 9, 12, 15)  # UTC, of a supplementary station
# Every reading counts once, as it does in a sum over the readings.
UNWEIGHTED = replace(RECOMMENDED, balanced=False)


@cache
def iran(shared: Path) -> Records:
    """The checked records, by the names that the files use."""
    files = sorted((shared / "data/iran/observations").iterdir())
    found = {name: one.measurements for name, one in read_stations(files, ReadingOptions()).items()}
    return {name: record for name, record in found.items() if isinstance(record, Record)}


def studies(records: Records) -> Iterator[Comparison]:
    profile = PROFILES["sistan"].within(date(2005, 1, 1), date(2014, 12, 31))
    for name, (k, c, mean) in SISTAN_STUDY.items():
        whole = _whole(assess(records[name], profile=profile))
        yield Comparison(f"{name.title()}, 2005–2014: k", whole.k or 0, k, 0.02)
        yield Comparison("c", whole.c or 0, c, 0.01)
        yield Comparison("mean speed", whole.mean_speed or 0, mean, 0.01)
    profile = PROFILES["kermanshah"].within(date(2009, 1, 1), date(2013, 12, 31))
    calm = assess(records["KERMANSHAH"], profile=profile).observed.calm_share or 0
    yield Comparison("Kermanshah, 2009–2013: calm share", calm, 0.29, 0.01, relative=False)


def yields(records: Records, names: Iterable[str] = ("ZABOL", "ARDEBIL")) -> Iterator[Comparison]:
    """Gross MWh a year, at standard density and with the 1/7 law."""
    for name in names:
        record = records[name]
        found = assess(record, Site(), UNWEIGHTED, built_in()).yields
        for curve in built_in():
            at_hub = record.speed[record.usable] * (curve.hub_height / 10) ** (1 / 7)
            summed = float(curve.power_at(at_hub).mean()) * HOURS_A_YEAR / 1000
            fitted = next(one.gross_energy for one in found if one.turbine == curve.name)
            yield Comparison(f"{name.title()}, {curve.name}", fitted, summed, 0.05)


def night_trial(records: Records) -> dict[str, Assessment]:
    """Tabriz whole, with its nights removed, and then corrected from its neighbours."""
    tabriz = records["TABRIZ"]
    by_day = tabriz[np.isin(tabriz.time.astype("datetime64[h]").astype(int) % 24, DAYTIME_HOURS)]
    neighbours = {name: records[name] for name in NEAR_TABRIZ}
    return {
        "true": assess(tabriz),
        "uncorrected": assess(by_day),
        "corrected": assess(by_day, neighbours=lambda: neighbours),
    }


def night_errors(trial: Mapping[str, Assessment], which: str) -> tuple[float, float]:
    """In mean speed and in power density."""
    true, other = _whole(trial["true"]), _whole(trial[which])
    mean, power = (
        getattr(other, name) / getattr(true, name) - 1 for name in ("mean_speed", "power_density")
    )
    return mean, power


def section(shared: Path) -> str:
    records = iran(shared)
    trial = night_trial(records)
    night = [
        (which.capitalize(), *(f"{error:+.1%}" for error in night_errors(trial, which)))
        for which in ("uncorrected", "corrected")
    ]
    donor = getattr(trial["corrected"].night_correction, "donor", "").title()
    steps = [
        (step.last_month_before, f"{step.ratio:.2f}", f"{step.statistic:.1f}", step.verdict)
        for step in assess(records["ZABOL"]).steps
    ]
    worst = max(yields(records, records), key=lambda one: abs(one.error))
    return f"""## From raw readings

The readings are SYNOP reports of 18 Iranian stations from 2000 to May 2024, as meteomanz.com
decoded them. They are a copy independent of the studies' own.

{comparison_table(studies(records))}

### Turbine yield

Gross MWh a year from the fit, beside the power curve summed over every reading at hub height.

{comparison_table(yields(records), "Summed")}

At weak sites the energy lies in the tail, where a Weibull law fits less well. Over all 18 stations
and all turbines the largest difference is {worst.error:+.1%} ({worst.what}).

### The night-time correction

Tabriz with only its readings of 03 to 15 UTC, against its whole record. Of four neighbours, the
method chose {donor}.

{table(["", "Error in mean speed", "Error in power density"], night)}

### Zabol's steps

Zabol's annual mean falls to about 5.4 m/s from 2009 to 2017, and then recovers. On the plain
means PMFred finds the rise, and takes the fall for a trend. On their logarithms it finds both.

{table(["Last month before", "Ratio", "Statistic", "Verdict"], steps)}"""


def _whole(assessment: Assessment) -> Period:
    return assessment.whole or Period("all", None, None, None)
