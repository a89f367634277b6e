"""What the surroundings do to a station's wind. Reading maps is slow, so the answer is kept."""

from dataclasses import dataclass, field, replace

from django.db.models import Model

from analysis.atlas import caveats
from analysis.atlas.exposure import OPEN_GROUND, Exposure
from analysis.atlas.transform import check_height
from analysis.models.atlas import Surroundings
from analysis.serialization import from_json, key_of, to_json
from analysis.wind.profiles import RECOMMENDED
from stations.masts.describing import measuring_height
from stations.models import Station
from windsite.core.messages import Message, Refusal, message

MAP_READING = 2  # raised when maps come to be read otherwise, so that stored surveys are redone


@dataclass(frozen=True)
class Survey:
    """One point at several heights, or why it cannot be described."""

    key: str  # of everything that it was made from
    exposures: dict[float, Exposure] = field(default_factory=dict)
    refusal: Message | None = None
    distance: float = 0  # m from the station


def exposure_of(station: Station) -> Exposure | None:
    """Return a station's exposure at the anemometer.

    None with no surroundings; unusable ones are left out, with a warning.
    """
    surroundings = surroundings_of(station)
    if surroundings is None:
        return None
    survey = survey_of(station, surroundings)
    if survey.refusal is None:
        return survey.exposures[measuring_height(station)]
    left_out = message("The station's surroundings cannot be used, so they were left out.")
    level = Exposure.flat(station.roughness or OPEN_GROUND)
    return replace(level, warnings=(left_out, survey.refusal))


def surroundings_of(station: Station) -> Surroundings | None:
    rows = Surroundings.objects.select_related("elevation_map", "cover_map__table")
    # Fetched together, so that a survey and its key are made from the same rows.
    return rows.prefetch_related("zones", "obstacles").filter(station=station).first()


def survey_of(station: Station, surroundings: Surroundings | None) -> Survey:
    """Survey the surroundings at the anemometer, and at the heights that sites are given at."""
    key = station_key(station, surroundings)
    if surroundings and surroundings.survey and surroundings.survey["key"] == key:
        return from_json(Survey, surroundings.survey)
    try:
        survey = Survey(key, _exposures(station, surroundings))
    except Refusal as refusal:
        survey = Survey(key, refusal=refusal.message)
    if surroundings and survey.refusal is None:  # a refused map may only be missing for now
        surroundings.survey = to_json(survey)
        Surroundings.objects.filter(pk=surroundings.pk).update(survey=surroundings.survey)
    return survey


def station_key(station: Station, surroundings: Surroundings | None) -> str:
    others = (getattr(station, name) for name in ("roughness", *Station.POSITION))
    own = [_comparable(value) for value in (measuring_height(station), *others)]
    if surroundings is None:
        return key_of(own)
    own += [MAP_READING] if surroundings.has_maps else []
    cover = surroundings.cover_map
    maps = [surroundings.elevation_map, cover, cover and cover.table]
    rows = [surroundings, *maps, *surroundings.zones.all(), *surroundings.obstacles.all()]
    return key_of(own, [row and entered(row) for row in rows])


def entered(row: Model) -> list[object]:
    """The values that people gave a row, but for its name."""
    columns = [one for one in row._meta.concrete_fields if one.editable and one.name != "name"]
    return [_comparable(one.value_from_object(row)) for one in columns if not one.primary_key]


def _comparable(value: object) -> object:
    """The same before and after a trip through the database."""
    return float(value) if isinstance(value, int | float) else str(value)


def _exposures(station: Station, surroundings: Surroundings | None) -> dict[float, Exposure]:
    measured_at = float(measuring_height(station))
    heights = [measured_at, *(float(z) for z in RECOMMENDED.heights if z != measured_at)]
    if surroundings is None:
        roughness = station.roughness or OPEN_GROUND
        caveats.check_reach(measured_at)
        check_height(measured_at, roughness)
        return dict.fromkeys(heights, Exposure.flat(roughness))

    from analysis.atlas.survey import survey_station
    from analysis.siting.landscapes import landscape_of

    exposures = survey_station(landscape_of(station, surroundings), heights, station.elevation)
    return dict(zip(heights, exposures, strict=True))
