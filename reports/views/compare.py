"""Two to six stations on one page."""

from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import Self

from django.core.exceptions import BadRequest
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from analysis.closed import is_closed, open_since
from analysis.wind.profiles import RECOMMENDED, Profile
from analysis.wind.results import Assessment
from reports.browsing.responses import chart_response, pictures, table_response, with_addresses
from reports.browsing.selection import Selection, SelectionForm, station_ids, unread
from reports.charts.comparison import comparison_charts
from reports.charts.roses import wind_rose
from reports.charts.station import Captioned
from reports.comparing import ranking
from reports.comparing.order import by_distinct_name
from reports.comparing.standings import is_stale
from reports.exports.files import Provenance
from reports.exports.spreadsheets import workbook_response
from reports.sentences.caveats import marks
from reports.sentences.province import provisional_at
from reports.tables.about import about_comparison
from reports.tables.base import Cell, Table
from reports.tables.comparison import comparison_tables
from stations.models import Station

FEWEST, MOST = 2, 6


@dataclass(frozen=True)
class Comparison:
    stations: dict[str, Station]
    selection: Selection
    assessments: dict[str, Assessment]

    @classmethod
    def of(cls, stations: list[Station], selection: Selection) -> Self:
        # One profile for all, whatever their provinces have chosen.
        selection = replace(selection, profile=selection.profile or RECOMMENDED)
        named = by_distinct_name(stations)
        return cls(named, selection, {name: selection.assess(s) for name, s in named.items()})

    @property
    def profile(self) -> Profile:
        return next(iter(self.assessments.values())).profile

    @cached_property
    def open_since(self) -> date:
        return open_since(self.profile)

    def charts(self) -> dict[str, Captioned]:
        charts = comparison_charts(self.assessments)
        for place, (name, each) in enumerate(self.assessments.items(), 1):
            if rose := each.description.rose:
                charts[f"rose_{place}"] = Captioned(wind_rose(rose), name)
        return charts

    def tables(self) -> dict[str, Table]:
        return comparison_tables(self.linked)

    @cached_property
    def linked(self) -> dict[Cell, Assessment]:
        """The assessments, by their stations' links and marks."""
        return {self._link(name): each for name, each in self.assessments.items()}

    def subject(self, chart: str) -> list[str]:
        """Return what the chart with this key is of. A rose is of one station alone."""
        for place, each in enumerate(self.assessments.values(), 1):
            if chart == f"rose_{place}":
                return Provenance.of(each).words()
        verdicts = {name: each.verdict for name, each in self.assessments.items()}
        return [*self.provenance.words(), *provisional_at(verdicts)]

    @property
    def provenance(self) -> Provenance:
        return Provenance.of_many(self.profile)

    def file_name(self) -> str:
        return self.selection.file_name("comparison", self.profile)

    def _link(self, name: str) -> Cell:
        station, assessment = self.stations[name], self.assessments[name]
        url = reverse("station", args=[station.pk]) + self.selection.query()
        closed = is_closed(assessment, self.open_since)
        return Cell(name, url, remark=marks(assessment.verdict, is_stale(station), closed))


def compare(request: HttpRequest) -> HttpResponse:
    asked, form = _asked(request), SelectionForm(request.GET)
    valid, selection, stations = form.is_valid(), form.selection(), asked[:MOST]
    ids = [station.pk for station in stations]
    context = {
        "form": form,
        "selection": selection,
        "profile": selection.profile or RECOMMENDED,
        "ids": ids,
        "chosen": [(s, selection.query(station=[i for i in ids if i != s.pk])) for s in stations],
        "others": _others(ids) if len(ids) < MOST else [],
        "too_many": len(asked) > MOST,
    }
    if valid and len(stations) >= FEWEST:
        comparison = Comparison.of(stations, selection)
        charts = pictures(comparison.charts(), "compare_chart", [], selection, station=ids)
        query = selection.query(station=ids)
        context |= {
            "profile": comparison.profile,
            "heights": selection.heights(comparison.profile, station=ids),
            "stale": sum(map(is_stale, stations)),
            "unread": unread(comparison.assessments),
            "query": query,
            "charts": charts,
            "roses": [picture for key, picture in charts.items() if key.startswith("rose")],
            "tables": with_addresses(comparison.tables(), "compare_table", [], query),
        }
    return render(request, "site/compare.html", context, status=200 if valid else 400)


def chart(request: HttpRequest, key: str, kind: str) -> HttpResponse:
    comparison = _comparison(request)
    name, subject = comparison.file_name(), comparison.subject(key)
    return chart_response(request, comparison.charts(), key, kind, name, subject)


def table(request: HttpRequest, key: str) -> HttpResponse:
    comparison = _comparison(request)
    return table_response(comparison.tables(), key, comparison.file_name(), comparison.provenance)


def workbook(request: HttpRequest) -> HttpResponse:
    comparison = _comparison(request)
    sheets = {"about": about_comparison(comparison.linked), **comparison.tables()}
    return workbook_response(sheets, comparison.file_name(), comparison.provenance)


def _comparison(request: HttpRequest) -> Comparison:
    stations = _asked(request)
    if not FEWEST <= len(stations) <= MOST:
        raise BadRequest("Two to six stations can be compared.")
    return Comparison.of(stations, Selection.of(request))


def _asked(request: HttpRequest) -> list[Station]:
    """In the order of the address, without repeats or stations that do not exist."""
    ids = station_ids(request)
    by_id = Station.objects.select_related("result").in_bulk(ids)
    return [by_id[pk] for pk in ids if pk in by_id]


def _others(chosen: list[int]) -> list[tuple[str, list[ranking.Entry]]]:
    """The stations that can be added, under the names of their provinces."""
    provinces = ranking.province_names()
    groups: dict[int | None, list[ranking.Entry]] = {pk: [] for pk in (*provinces, None)}
    for entry in ranking.ordered(ranking.ranked(ranking.Filter()), "name"):
        if entry.pk not in chosen:
            groups.get(entry.province_id, groups[None]).append(entry)
    return [(provinces.get(pk or 0, _("No province")), some) for pk, some in groups.items() if some]
