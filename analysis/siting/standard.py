"""Bringing stations to the same conditions, and keeping what depends on their wind current."""

from django.db import transaction

from analysis.models.siting import StandardWind
from analysis.serialization import to_json
from analysis.siting import maps, sites
from analysis.siting.sources import STANDARD_HEIGHT, Source
from analysis.wind.prediction import Figures
from analysis.wind.results import Assessment
from stations.models import Station


def refresh(station: Station, assessment: Assessment) -> None:
    """Store the standard wind of a new assessment, and ask for the sites and maps it outdates."""
    source = Source.of(station, assessment)
    row = source and standard_wind(station, source)
    if row and assessment.whole and assessment.whole.mean_speed:
        row.measured_speed = assessment.whole.mean_speed  # counted, as on the station's page
    with transaction.atomic():
        # Locking the station makes two runs take turns, so that the older cannot win.
        if not Station.objects.select_for_update(no_key=True).filter(pk=station.pk).exists():
            return
        stored = StandardWind.objects.filter(station=station)
        if stored.filter(version__gt=station.version).exists():
            return
        stored.delete()
        if row:
            row.save()
    sites.request_outdated(station, source)
    maps.request_outdated(station, source)


def standard_wind(station: Station, source: Source) -> StandardWind:
    """An unsaved row."""
    row = StandardWind(
        station=station,
        version=station.version,
        basis=source.basis,
        measured_speed=float(source.measured.climate.mean_speed),
        source=to_json(source),
    )
    if source.refusal is None:
        figures = Figures.of(source.over_open_ground(), STANDARD_HEIGHT)
        row.mean_speed, row.power_density = figures.mean_speed, figures.power_density
        row.k, row.c = figures.k, figures.c
        row.exposure_effect, row.has_cautions = source.exposure_effect, bool(source.warnings)
    return row
