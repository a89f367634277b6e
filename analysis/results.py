"""Getting a station's `Assessment`: the stored one where it answers, else a fresh one."""

from dataclasses import replace
from datetime import date

from analysis import models
from analysis.models.costs import assumptions_for
from analysis.serialization import pack, unpack
from analysis.stored.assessor import Assessor
from analysis.stored.cache import CachedAssessor
from analysis.wind.costs import with_costs
from analysis.wind.pipeline import step_corrected
from analysis.wind.power_curves import PowerCurve
from analysis.wind.profiles import METHOD_VERSION, RECOMMENDED, Profile
from analysis.wind.results import Assessment
from stations.models import Province, Station
from stations.records import Record
from stations.versions import versions_until
from windsite.core.cache import get_or_compute
from windsite.core.messages import Refusal

CACHE_SECONDS = 7 * 24 * 3600


def assessment_for(
    station: Station,
    profile: Profile | None = None,
    start: date | None = None,
    end: date | None = None,
    height: float | None = None,
    with_hindsight: bool = False,
    turbine: PowerCurve | None = None,
) -> Assessment:
    """Return a station's assessment, by default under the province's profile.

    The dates narrow its period, and are inclusive.

    The record is taken as it stood at `end`, so that later readings never change a past report.
    `with_hindsight` gives the period the corrections and caveats of the later readings too.

    The stored result is given even while it is stale, so that pages stay quick in a recompute.
    Its yields have the province's losses and prices. A `turbine` takes the catalogue's place.
    """
    wanted = (profile or profile_for(station.province_id)).within(start, end).at_height(height)
    assessment = _unpriced(station, wanted, None if with_hindsight else wanted.end, turbine)
    return with_costs(assessment, assumptions_for(station.province_id))


def _unpriced(
    station: Station, wanted: Profile, known_until: date | None, turbine: PowerCurve | None
) -> Assessment:
    details = models.ResultDetails.objects.filter(result__station=station)
    stored = details.select_related("result").first()
    if stored is None:
        return Assessor(station, known_until).assess(wanted, turbine)
    if stored.result.profile == wanted.key and turbine is None:
        assessment = unpack(stored.packed)
        if _answers(assessment, wanted):
            return replace(assessment, profile=wanted)

    state: object = (station.pk, station.version, stored.result.computed_at, METHOD_VERSION)
    if known_until:
        state = versions_until(Station.objects.filter(pk=station.pk), known_until), METHOD_VERSION

    def assess() -> bytes:
        assessor = Assessor(station, known_until) if known_until else CachedAssessor(station)
        return pack(assessor.assess(wanted, turbine))

    return unpack(
        get_or_compute("assessment", (state, wanted, known_until, turbine), assess, CACHE_SECONDS)
    )


def adjusted_record(station: Station) -> Record:
    """The readings that passed the checks, with the steps that staff accepted corrected."""
    assessor = Assessor(station)
    record = assessor.measurements
    if not isinstance(record, Record):
        raise Refusal(
            "%(station)s has means or a frequency table, but no readings.", station=str(station)
        )
    return step_corrected(record, RECOMMENDED, assessor.decisions)


def profile_for(province: Province | int | None) -> Profile:
    chosen = models.Profile.objects.filter(choices__province=province).first() if province else None
    return chosen.settings if chosen else RECOMMENDED


def available_profiles() -> list[Profile]:
    """The built-in ones, then staff's own."""
    return [profile.settings for profile in models.Profile.objects.all()]


def profile_keys() -> list[str]:
    return list(models.Profile.objects.values_list("key", flat=True))


def profile_named(name: str) -> Profile:
    profiles = {profile.key: profile for profile in available_profiles()}
    if name not in profiles:
        raise Refusal(
            "There is no profile “%(name)s”. Choose one of %(known)s.",
            name=name,
            known=", ".join(profiles),
        )
    return profiles[name]


def _answers(stored: Assessment, wanted: Profile) -> bool:
    """Whether the two differ only by an end that cuts nothing off."""
    if stored.profile == wanted:
        return True
    return (
        stored.profile == replace(wanted, end=None)
        and stored.last is not None
        and stored.last.date() <= (wanted.end or date.max)
    )
