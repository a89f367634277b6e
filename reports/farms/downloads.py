"""A project as files."""

from django.conf import settings
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from shapely import Point

from analysis.farms.pricing import FarmResult
from analysis.models.farms import projects
from analysis.projects.stored import Planned, planned
from reports.browsing.responses import chart_response, table_response
from reports.document.pdf import why_no_pdf
from reports.exports.files import download
from reports.exports.places import Place, to_geojson, to_kml
from reports.exports.spreadsheets import csv_response, workbook_response
from reports.farms import charts, document, sentences, tables
from reports.formatting.formats import format_message
from reports.land.files import MEDIA_TYPES
from reports.tables.base import Column, Table


def project_or_404(pk: int) -> Planned:
    return planned([get_object_or_404(projects(), pk=pk)])[0]


def _computed(pk: int) -> tuple[Planned, FarmResult, str]:
    """Return a project that has figures, those figures, and a name for its files."""
    project = project_or_404(pk)
    if project.result is None:
        raise Http404
    return project, project.result, project.row.name + " out of date" * project.is_waiting


def table(request: HttpRequest, pk: int, key: str) -> HttpResponse:
    _project, result, name = _computed(pk)
    return table_response(tables.all_tables(result), key, name)


def chart(request: HttpRequest, pk: int, key: str, kind: str) -> HttpResponse:
    _project, result, name = _computed(pk)
    subject = [result.name, sentences.wind(result.net)]
    return chart_response(request, charts.all_charts(result), key, kind, name, subject)


def file(request: HttpRequest, pk: int, name: str) -> HttpResponse:
    project, result, stem = _computed(pk)
    if name == "report.pdf":
        if reason := why_no_pdf():
            messages.error(request, format_message(reason))
            return redirect("farm", pk)
        content = document.farm_pdf(result, get_language() or "en", project.is_waiting)
        return download(content, "application/pdf", stem, "pdf")
    if name == "workbook.xlsx":
        notes = [sentences.connection(result), *sentences.notes(result.net)]
        about = Table(result.name, [Column(_("What these figures rest on"))], [[n] for n in notes])
        sheets = {
            "summary": tables.compared([project]),
            **tables.all_tables(result),
            "notes": about,
        }
        return workbook_response(sheets, stem)
    places, extension = _places(result), name.removeprefix("positions.")
    if name == "positions.csv":
        return csv_response(_as_table(places), f"{stem} positions")
    if name not in ("positions.geojson", "positions.kml"):
        raise Http404
    if result.boundary:
        places.append(Place(_("Boundary"), result.boundary.in_degrees, {}))
    text = (to_kml if extension == "kml" else to_geojson)(places)
    return download(text, MEDIA_TYPES[extension], f"{stem} positions", extension)


def _places(result: FarmResult) -> list[Place]:
    net = result.net
    return [
        Place(
            one.name,
            Point(one.longitude, one.latitude),
            {
                "model": one.model,
                "hub_height": one.hub_height,
                "p50_mwh": round(net.net_of(one), 1),
                "wake_loss": round(one.wake_loss, 4),
                "wind_source": sentences.source(net),
                **({"synthetic": True} if settings.WINDSITE_DEMO else {}),
            },
        )
        for one in net.farm.turbines
    ]


def _as_table(places: list[Place]) -> Table:
    """Its headings are the same in every language, so that it can be uploaded again."""
    names = ["name", "latitude", "longitude", *places[0].properties]
    rows = [[one.name, one.shape.y, one.shape.x, *one.properties.values()] for one in places]
    return Table("", [Column(name, numeric=True) for name in names], rows)
