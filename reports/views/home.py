"""The first page: every station on a map and in a ranking."""

from collections.abc import Container
from contextlib import suppress
from dataclasses import replace

from django.conf import settings
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from analysis.models import Result
from analysis.models.turbines import Turbine
from analysis.recompute import stale_stations
from analysis.wind.profiles import RECOMMENDED
from reports.browsing.map import Marker, map_of
from reports.browsing.selection import station_ids
from reports.comparing import ranking
from reports.exports.files import Provenance
from reports.exports.geojson import geojson_response
from reports.exports.spreadsheets import csv_response
from reports.formatting import labels, money
from reports.formatting.glossary import TERMS
from reports.sentences.station import class_bands
from reports.tables.base import Cell
from reports.tables.comparison import closed_table, ranking_table
from stations.models import Station

ROWS_A_PAGE = 25
LONGEST_SEARCH = 100
USUAL_ORDER = "-power_density"


def home(request: HttpRequest) -> HttpResponse:
    stations = Station.objects.count()
    has_data = Result.objects.exclude(source="none").exists()
    context = {"stations": stations, "has_data": has_data, "home": settings.WINDSITE_HOME}
    if not stations:
        return render(request, "site/empty.html", context)

    turbines = _turbines()
    provinces, wanted = ranking.province_names(), _filter(request, turbines)
    entries, order = ranking.ranked(wanted), _order(request, wanted)
    listed, closed = _apart(entries if order == USUAL_ORDER else ranking.ordered(entries, order))
    page = Paginator(listed, ROWS_A_PAGE).get_page(request.GET.get("page"))
    # The figures here are the recommended profile's, whatever a province has chosen.
    query = f"?profile={RECOMMENDED.key}&height={wanted.height:g}"
    currencies, column = ranking.currencies(listed), order.removeprefix("-")
    currency = money.currency(min(currencies)) if len(currencies) == 1 else ""
    ticked = station_ids(request)
    elsewhere = set(ticked) - {entry.pk for entry in page}
    context |= {
        "ticked": ticked,
        "ticked_elsewhere": Station.objects.filter(pk__in=elsewhere) if elsewhere else [],
        "province_query": "" if wanted.height == RECOMMENDED.assessment_height else query,
        "wanted": wanted,
        "order": order,
        "page": page,
        "rows": [(entry, provinces.get(entry.province_id or 0)) for entry in page],
        "closed": closed_table(
            [(Cell(e.name, reverse("station", args=[e.pk]) + query), e.closed, e) for e in closed],
            RECOMMENDED,
        ),
        "indicative": any(entry.match and entry.match.indicative for entry in page),
        "headings": _headings(order, currency),
        "turbines": turbines,
        "by_turbine": bool(wanted.turbine) or column in ("capacity_factor", "cost"),
        "currency": currency,
        "currencies_apart": column == "cost" and len(currencies) > 1,
        "provinces": provinces,
        "classes": labels.CLASSES,
        "heights": RECOMMENDED.heights,
        "bands": class_bands(RECOMMENDED),
        "station_query": query,
        "map": map_of(map(Marker.of_entry, entries), RECOMMENDED, wanted.province, query),
        "stale": stale_stations().count(),
    }
    return render(request, "site/home.html", context)


def ranking_csv(request: HttpRequest) -> HttpResponse:
    provinces, wanted = ranking.province_names(), _filter(request, _turbines())
    listed, closed = _apart(ranking.ordered(ranking.ranked(wanted), _order(request, wanted)))
    table = ranking_table(listed + closed, provinces, wanted.height, bool(wanted.turbine))
    name = f"ranking {RECOMMENDED.key} {wanted.height:g}m {wanted.turbine}"
    return csv_response(table, name, Provenance(RECOMMENDED))


def ranking_geojson(request: HttpRequest) -> HttpResponse:
    wanted = _filter(request)
    figures = {entry.pk: entry for entry in ranking.ranked(wanted)}
    closed = [pk for pk, entry in figures.items() if entry.closed]
    return geojson_response(figures, closed, RECOMMENDED.key, wanted.height, "stations")


def glossary(request: HttpRequest) -> HttpResponse:
    terms = sorted(TERMS.values(), key=lambda entry: ranking.alphabetical(str(entry[0])))
    return render(request, "site/glossary.html", {"terms": terms})


def _apart(entries: list[ranking.Entry]) -> tuple[list[ranking.Entry], list[ranking.Entry]]:
    """Those that are ranked, and those that are closed."""
    return [e for e in entries if not e.closed], [e for e in entries if e.closed]


def _turbines() -> list[str]:
    return list(Turbine.objects.filter(active=True).values_list("name", flat=True))


def _filter(request: HttpRequest, turbines: Container[str] = ()) -> ranking.Filter:
    """A value that the form does not offer is ignored, and the form shows what was used."""
    asked = request.GET
    wanted = ranking.Filter(asked.get("q", "").strip()[:LONGEST_SEARCH])
    if asked.get("class") in (*labels.CLASSES, ranking.NO_CLASS):
        wanted = replace(wanted, resource_class=str(asked["class"]))
    if (turbine := asked.get("turbine", "")) in turbines:
        wanted = replace(wanted, turbine=turbine)
    with suppress(ValueError):
        if (height := float(asked.get("height", ""))) in RECOMMENDED.heights:
            wanted = replace(wanted, height=height)
    with suppress(ValueError):
        wanted = replace(wanted, province=int(asked.get("province", "")[:18]))
    return wanted


def _order(request: HttpRequest, wanted: ranking.Filter) -> str:
    order = request.GET.get("sort", "")
    if order.removeprefix("-") in ranking.ORDERS:
        return order
    return "-capacity_factor" if wanted.turbine else USUAL_ORDER


def _headings(order: str, currency: str) -> dict[str, dict[str, str]]:
    """Each column's title, how it is sorted now, and the order that its link asks for."""
    titles = {
        "name": (_("Station"), ""),
        "power_density": (_("Power density"), _("W/m²")),
        "mean_speed": (_("Mean speed"), _("m/s")),
        "operating_hours": (_("Operating hours"), ""),
        "capacity_factor": (_("Capacity factor"), ""),
        "cost": (_("Cost of a MWh at P50"), currency),
    }
    headings = {}
    for column, (title, unit) in titles.items():
        state = {column: "ascending", f"-{column}": "descending"}.get(order, "")
        descend = state == "ascending" or (not state and column not in ("name", "cost"))
        following = f"-{column}" if descend else column
        headings[column] = {"title": title, "unit": unit, "state": state, "sort": following}
    return headings
