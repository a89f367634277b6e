"""The one pipeline: a station's measurements and a profile in, an `Assessment` out.

It has two halves. `counting.count` reads the readings, and its cost follows their number.
`conclude` makes the fits, the verdict and the yields from its counts, so another height or turbine
needs only that.
"""

from collections.abc import Sequence
from copy import deepcopy
from dataclasses import replace

from analysis.masts.survey import Surveyed
from analysis.wind import caveats, description
from analysis.wind.corrected import add_long_term
from analysis.wind.counting import Counted, count, usable, with_mast
from analysis.wind.figures import figures
from analysis.wind.history import History
from analysis.wind.inputs import Decision, Neighbours, Reference, Site, no_neighbours
from analysis.wind.power_curves import PowerCurve
from analysis.wind.profiles import RECOMMENDED, Profile
from analysis.wind.recent import add_base_period
from analysis.wind.results import Assessment
from analysis.wind.summaries import assess_table
from stations.records import Measurements, Record
from windsite.core.messages import Message, message

UNDESCRIBED = Site()


def assess(
    measurements: Measurements | Surveyed | None,
    site: Site = UNDESCRIBED,
    profile: Profile = RECOMMENDED,
    turbines: Sequence[PowerCurve] = (),
    decisions: Sequence[Decision] = (),
    neighbours: Neighbours = no_neighbours,
    brief: bool = False,
    reference: Reference | None = None,
) -> Assessment:
    """Everything that the measurements support, within the profile's period.

    Under any profile but the recommended one, its verdict is worked out too, to stand beside.
    `brief` is for simulated readings: it leaves out that, the steps, the trends and single years.
    """
    others = decisions, neighbours, brief, reference
    result = conclude(count(measurements, site, profile, *others), profile, turbines)
    if ours := comparison_profile(result):
        beside = (
            None if brief else conclude(count(measurements, site, ours, *others), ours, turbines)
        )
        set_beside(result, beside)
    return result


def conclude(counted: Counted, profile: Profile, turbines: Sequence[PowerCurve] = ()) -> Assessment:
    """The assessment, but for a recommended verdict beside it. `counted` is left as it was."""
    if counted.tally:
        is_replaced = counted.base and counted.base.tally
        result = figures(counted.tally, profile, () if is_replaced else turbines)
    else:
        result = replace(deepcopy(counted.facts), profile=profile)
    if counted.observed:
        result.observed = description.observed(counted.observed, profile.cut_in)
    if counted.table:
        assess_table(result, counted.table, counted.site, turbines)
    if result.verdict and counted.base:
        add_base_period(result, counted.base, turbines)
    if result.verdict and counted.extended:
        add_long_term(result, counted.extended, turbines)
    if result.verdict is None:
        result.no_verdict = result.no_verdict or _why_empty(counted.years)
    return with_mast(result, counted.mast) if counted.mast else result


def comparison_profile(result: Assessment) -> Profile | None:
    """The recommended profile for the same period and height, unless the result needs none."""
    own = result.profile
    if result.verdict is None or own.key == RECOMMENDED.key:
        return None
    return RECOMMENDED.within(own.start, own.end).at_height(own.assessment_height)


def set_beside(result: Assessment, recommended: Assessment | None) -> None:
    """Give a result the recommended verdict and yields, and say what leaving out calms does."""
    if recommended:
        result.recommended = recommended.verdict
        result.recommended_yields = [replace(one, calendar=None) for one in recommended.yields]
    caveats.add(result, "windy_hours", caveats.of_windy_hours(result))


def step_corrected(record: Record, profile: Profile, decisions: Sequence[Decision]) -> Record:
    """The usable readings, with the steps that the profile corrects taken out."""
    record = usable(record)
    return History(record, profile, decisions).corrected if len(record) else record


def _why_empty(years: str) -> Message:
    if not years:
        return message("There are no readings to assess.")
    return message(
        "There are no readings in this period. The record has the years %(years)s.", years=years
    )
