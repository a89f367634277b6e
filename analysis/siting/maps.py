"""Maps of the wind around a station: when one is owed, and making it."""

from dataclasses import dataclass
from typing import TYPE_CHECKING
from uuid import uuid4

import numpy as np
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.db import transaction

from analysis.atlas import caveats
from analysis.fitting import weibull
from analysis.models.atlas import Surroundings
from analysis.models.siting import StandardWind, WindMap, discard
from analysis.serialization import from_json, key_of, to_json
from analysis.siting.sources import Source
from analysis.siting.surveys import entered, surroundings_of
from analysis.wind.prediction import Measured
from stations.models import Station
from windsite.core import jobs
from windsite.core.messages import Message, Refusal

if TYPE_CHECKING:
    from analysis.atlas.frame import Frame
    from analysis.atlas.maps import WindField

# New readings remake a map only once they have moved this share of the power, within or between
# sectors. Otherwise every bulletin would cost a map.
DRIFT = 0.005
FORMAT = "1"


@dataclass(frozen=True)
class Summary:
    key: str  # of the surroundings and the map's size
    measured: Measured
    mean_speeds: tuple[float, float]  # the lowest and the highest
    power_densities: tuple[float, float]
    warnings: list[Message]


def summary_of(wind_map: WindMap) -> Summary | None:
    return from_json(Summary, wind_map.summary) if wind_map.summary else None


def has_file(wind_map: WindMap) -> bool:
    return bool(wind_map.file) and default_storage.exists(str(wind_map.file.name))


def is_current(wind_map: WindMap, source: Source) -> bool:
    summary = summary_of(wind_map)
    if summary is None or summary.key != _key(wind_map, source):
        return False
    if not has_file(wind_map):
        return False
    then, now = _sector_power(summary.measured), _sector_power(source.measured)
    return bool(np.abs(now - then).sum() <= DRIFT * now.sum())


def request_outdated(station: Station, source: Source | None) -> None:
    """A station with terrain maps always has a wind map."""
    wind_maps = list(station.wind_maps.all())
    if wind_maps and not _is_mappable(surroundings_of(station)):
        station.wind_maps.all().delete()  # they went with the ground that they showed
        return
    if not wind_maps and source and source.basis == StandardWind.Basis.DESCRIBED:
        surroundings = Surroundings.objects.filter(station=station).defer("survey").first()
        if surroundings and surroundings.has_maps:
            wind_maps = [WindMap.objects.get_or_create(station=station)[0]]
    for wind_map in wind_maps:
        if source is None or not is_current(wind_map, source):
            jobs.submit(wind_map)


def _is_mappable(surroundings: Surroundings | None) -> bool:
    return bool(surroundings and (surroundings.has_maps or surroundings.zones.exists()))


def check_mappable(surroundings: Surroundings | None) -> None:
    if not _is_mappable(surroundings):
        raise Refusal(
            "A wind map needs an elevation map, a land-cover map or roughness zones. Add one to "
            "the station's surroundings."
        )


def make_map(wind_map: WindMap) -> None:
    """Make a wind map from the station's stored wind. If that fails, its old file goes."""
    try:
        content, summary = _drawn(wind_map)
    except Refusal:
        _store(wind_map, "", None)
        raise
    name = default_storage.save(f"maps/{uuid4().hex}.tif", ContentFile(content))
    if not _store(wind_map, name, summary):
        default_storage.delete(name)


def read_field(name: str) -> "tuple[WindField, Frame, float]":
    """A stored map's layers, their origin and their radius in metres."""
    from analysis.atlas.maps import from_geotiff

    with default_storage.open(name) as file:
        return from_geotiff(file.read())


def _drawn(wind_map: WindMap) -> tuple[bytes, Summary]:
    from analysis.atlas.maps import to_geotiff, wind_field
    from analysis.siting.landscapes import frame_of, landscape_of

    station, stored = wind_map.station, Source.stored(wind_map.station_id)
    frame, surroundings = frame_of(station), surroundings_of(station)
    check_mappable(surroundings)
    if stored is None:
        raise Refusal("The station has no assessed wind yet. The map is made once it has.")
    source = Source.measuring(station, stored.measured)
    if source.refusal:
        raise Refusal(source.refusal.template, **source.refusal.values)
    landscape, radius = landscape_of(station, surroundings), 1000 * wind_map.radius
    size = (wind_map.height, radius, wind_map.nodes)
    field = wind_field(source.wind, landscape, *size, source.density_at, wind_map.report_progress)
    tags = {
        "WINDSITE_FORMAT": FORMAT,
        "STATION": station.code,
        "HEIGHT_M": f"{wind_map.height:g}",
        "LAST_READING": source.measured.last or "",
    }
    speeds, powers = (
        (float(np.nanmin(layer)), float(np.nanmax(layer)))
        for layer in (field.mean_speed, field.power_density)
    )
    warnings = caveats.about_map(field.mean_speed, field.ruggedness_difference)
    summary = Summary(_key(wind_map, source), source.measured, speeds, powers, warnings)
    return to_geotiff(field, frame, radius, tags), summary


def _store(wind_map: WindMap, name: str, summary: Summary | None) -> bool:
    """False if the row has been deleted meanwhile."""
    with transaction.atomic():
        row = WindMap.objects.filter(pk=wind_map.pk)
        if before := row.select_for_update().first():
            discard(before.file)
        return bool(row.update(file=name, summary=summary and to_json(summary)))


def _key(wind_map: WindMap, source: Source) -> str:
    return key_of(source.survey.key, float(source.measured.height), entered(wind_map))


def _sector_power(measured: Measured) -> np.ndarray:
    climate, air = measured.climate, measured.air_density or weibull.STANDARD_DENSITY
    power = climate.frequency * weibull.power_density(climate.shape, climate.scale, air)
    return np.nan_to_num(power)
