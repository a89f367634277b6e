"""What the station page, the province page and the report say of the wind atlas."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path
from typing import Any

from django.contrib.auth.context_processors import PermWrapper
from django.db.models import QuerySet
from django.http import HttpRequest
from django.template.loader import render_to_string
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from analysis.closed import closed_stations
from analysis.models.siting import CandidateSite, StandardWind, WindMap
from analysis.siting import maps, sites
from analysis.siting.sources import Source
from analysis.siting.standard import standard_wind
from analysis.wind.results import Assessment
from reports.atlas import tables
from reports.atlas.charts import LAYERS, map_chart
from reports.formatting import formats
from reports.studies import Study
from reports.tables.base import Table
from stations.models import Province, Station
from windsite.core import jobs


class AtlasStudy(Study):
    key, title, urls = "atlas", gettext_lazy("Wind atlas"), "reports.atlas.urls"

    def station_page(self, request: HttpRequest, station: Station) -> str:
        if not (section := station_section(station)):
            return ""
        perms = PermWrapper(request.user)
        return render_to_string("atlas/station.html", {**section, "perms": perms})

    def province_page(self, request: HttpRequest, province: Province) -> str:
        context = {"province": province, "ranking": province_ranking(province)}
        return render_to_string("atlas/province.html", context) if context["ranking"] else ""

    def station_tables(self, station: Station) -> dict[str, Table]:
        parts = station_section(station) or {}
        return {key: part for key, part in parts.items() if isinstance(part, Table)}

    def province_tables(self, province: Province) -> dict[str, Table]:
        return {"ranking": ranking} if (ranking := province_ranking(province)) else {}

    def report_station(self, station: Station, assessment: Assessment) -> str:
        section = report_section(station, assessment)
        return render_to_string("atlas/report_station.html", section) if section else ""

    def report_province(self, stations: Sequence[tuple[Station, Assessment]]) -> str:
        sources = [(station, Source.of(station, assessment)) for station, assessment in stations]
        ranking = _ranking([standard_wind(station, one) for station, one in sources if one])
        return (
            render_to_string("atlas/report_province.html", {"ranking": ranking}) if ranking else ""
        )


def standard_winds() -> QuerySet[StandardWind]:
    return StandardWind.objects.select_related("station").defer("source")


def province_ranking(province: Province) -> Table | None:
    rows = standard_winds().filter(station__province=province)
    return _ranking(list(rows.exclude(station__in=closed_stations())))


def _ranking(rows: list[StandardWind], own: int | None = None) -> Table | None:
    """With no station's surroundings or roughness given, it would repeat the readings' ranking."""
    is_known = any(row.basis != StandardWind.Basis.ASSUMED for row in rows)
    return tables.ranking(rows, own) if is_known else None


def peers_of(station: Station) -> list[StandardWind]:
    """The stations that it is ranked among: its province's, or itself alone."""
    closed = closed_stations()
    if not station.province_id or station.pk in closed:
        return list(standard_winds().filter(station=station))
    rows = standard_winds().filter(station__province=station.province_id)
    return tables.ranked(list(rows.exclude(station__in=closed)))


def station_section(station: Station) -> dict[str, Any] | None:
    source, peers = Source.stored(station.pk), peers_of(station)
    own = next((row for row in peers if row.station_id == station.pk), None)
    if source is None or own is None:
        return None
    candidates, wind_maps = list(station.candidate_sites.all()), list(station.wind_maps.all())
    shown = max((one for one in wind_maps if one.file), key=lambda one: one.pk, default=None)
    return {
        **_about(source, sites.outcomes(candidates, source)),
        "station": station,
        "own": own,
        "rank": peers.index(own) + 1,
        "ranked": sum(row.power_density is not None for row in peers),
        "ranking": _ranking(peers, station.pk) if len(peers) > 1 else None,
        "map": shown and shown_map(shown, source, candidates),
        "wind_maps": wind_maps,
    }


def report_section(station: Station, assessment: Assessment) -> dict[str, Any] | None:
    """Return a station's atlas section, from the report's own readings.

    A report never changes, so it waits for no worker.
    """
    candidates = list(station.candidate_sites.all())
    source = Source.of(station, assessment)
    if source is None or not (candidates or source.is_described):
        return None
    outcomes = sites.outcomes(candidates, source, wait=True)
    shown, stored = [], Source.stored(station.pk)
    for wind_map in station.wind_maps.all():
        if stored and not maps.is_current(wind_map, stored):
            jobs.run_now(wind_map)
        if stored and maps.is_current(wind_map, stored):
            shown.append(shown_map(wind_map, stored, candidates))
    return {**_about(source, outcomes), "maps": shown, "outcomes": outcomes}


def shown_map(
    wind_map: WindMap, source: Source | None, candidates: Sequence[CandidateSite]
) -> dict[str, Any]:
    summary = maps.summary_of(wind_map)
    height = {"height": formats.plain(wind_map.height)}
    titles = (_("Mean speed at %(height)s m") % height, _("Power density at %(height)s m") % height)
    last = summary.measured.last if summary else None
    return {
        "row": wind_map,
        "summary": summary,
        "outdated": not (source and maps.is_current(wind_map, source)),
        "last": last and date.fromisoformat(last),
        "version": Path(str(wind_map.file.name)).stem,
        "layers": [
            {"key": key, "title": title, "chart": map_chart(wind_map, key, candidates)}
            for key, title in zip(LAYERS, titles, strict=True)
        ],
    }


def _about(source: Source, outcomes: list[sites.Outcome]) -> dict[str, Any]:
    usable = source.refusal is None
    return {
        "source": source,
        "warnings": source.warnings if usable else [],
        "sectors": tables.station_sectors(source) if usable and source.is_described else None,
        "sites": tables.sites(outcomes, source) if outcomes else None,
    }
