"""The wind atlas as files: tables, pictures, GeoTIFF and .lib."""

from collections.abc import Mapping
from dataclasses import replace

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _

from analysis.atlas.generalised import generalise, to_lib
from analysis.models.siting import CandidateSite, WindMap
from analysis.siting import maps, sites
from analysis.siting.sources import Source
from analysis.wind.profiles import RECOMMENDED
from reports.atlas import tables
from reports.atlas.charts import LAYERS, map_chart
from reports.atlas.sections import standard_winds, station_section
from reports.atlas.views import site_economics, site_tables
from reports.browsing.economics import Economics
from reports.browsing.responses import chart_response
from reports.browsing.what_if import trial_name, tried_in
from reports.exports.files import Provenance, download
from reports.exports.spreadsheets import csv_response
from reports.tables.base import Table
from stations.models import Province, Station

MEDIA_TYPES = {"svg": "image/svg+xml", "png": "image/png"}
SCREEN_WIDTH, SCREEN_HEIGHT = 100, 88  # mm


def province_table(request: HttpRequest, pk: int) -> HttpResponse:
    province = get_object_or_404(Province, pk=pk)
    rows = list(standard_winds().filter(station__province=province))
    return csv_response(
        tables.ranking(rows), f"{province.name} standard ranking", Provenance(RECOMMENDED)
    )


def station_table(request: HttpRequest, pk: int, key: str) -> HttpResponse:
    station = get_object_or_404(Station, pk=pk)
    return _csv(station_section(station) or {}, key, station.name)


def site_table(request: HttpRequest, pk: int, key: str) -> HttpResponse:
    outcome, economics = _site(request, pk)
    own_tables = site_tables(outcome.prediction) if outcome.prediction else {}
    trial = trial_name(tried_in(request.GET)) if key in economics.tables else ""
    # With no provenance a file has no note, and the note says what was tried.
    of = Provenance(RECOMMENDED) if key in economics.tables else None
    return _csv(own_tables | economics.tables, key, f"{outcome.site.name} {trial}", of)


def site_chart(request: HttpRequest, pk: int, key: str, kind: str) -> HttpResponse:
    outcome, economics = _site(request, pk)
    name = f"{outcome.site.name} {trial_name(tried_in(request.GET))}"
    subject = [
        outcome.site.name,
        _("provisional") if economics.provisional else "",
        economics.trial,
    ]
    return chart_response(request, economics.charts, key, kind, name, subject)


def station_lib(request: HttpRequest, pk: int) -> HttpResponse:
    station, source = get_object_or_404(Station, pk=pk), Source.stored(pk)
    if source is None or source.refusal:
        raise Http404
    title = f"{station.name}, generalised by Windsite; surroundings: {source.basis}"
    longitude = None if station.latitude is None else station.longitude
    text = to_lib(generalise(source.wind, title, longitude))
    return download(text, "text/plain; charset=utf-8", station.name, "lib")


def map_file(request: HttpRequest, pk: int) -> HttpResponse:
    wind_map = _finished_map(pk)
    with wind_map.file.open() as file:
        return download(file.read(), "image/tiff", _name(wind_map), "tif")


def map_picture(request: HttpRequest, pk: int, key: str, kind: str) -> HttpResponse:
    if key not in LAYERS or kind not in MEDIA_TYPES:
        raise Http404
    wind_map = _finished_map(pk)
    chart = map_chart(wind_map, key, list(wind_map.station.candidate_sites.all()))
    chart = replace(chart, width=SCREEN_WIDTH, height=SCREEN_HEIGHT)
    content = chart.svg() if kind == "svg" else chart.png()
    return download(content, MEDIA_TYPES[kind], f"{_name(wind_map)} {key}", kind)


def _site(request: HttpRequest, pk: int) -> tuple[sites.Outcome, Economics]:
    site = get_object_or_404(CandidateSite, pk=pk)
    source = Source.stored(site.station_id)
    (outcome,) = sites.outcomes([site], source)
    return outcome, site_economics(request, outcome, source)


def _csv(
    by_key: Mapping[str, object], key: str, name: str, of: Provenance | None = None
) -> HttpResponse:
    if not isinstance(table := by_key.get(key), Table):
        raise Http404
    return csv_response(table, f"{name} {key}", of)


def _finished_map(pk: int) -> WindMap:
    wind_map = get_object_or_404(WindMap, pk=pk)
    if not maps.has_file(wind_map):
        raise Http404
    return wind_map


def _name(wind_map: WindMap) -> str:
    return f"{wind_map.station.name} wind {wind_map.height:g} m"
