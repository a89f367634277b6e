"""A province's page, its downloads and its issued reports."""

from dataclasses import replace
from typing import Any

from django.core.paginator import Paginator
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from analysis.results import profile_for
from analysis.wind.profiles import RECOMMENDED
from reports.browsing.map import Marker, map_of
from reports.browsing.responses import (
    chart_response,
    pictures,
    table_response,
    with_addresses,
)
from reports.browsing.selection import Selection, SelectionForm, unread
from reports.charts.comparison import ranking
from reports.charts.station import Captioned
from reports.comparing.standings import Standings
from reports.document.pdf import why_no_pdf
from reports.exports.files import Provenance
from reports.exports.geojson import geojson_response
from reports.exports.spreadsheets import workbook_response
from reports.formatting import formats
from reports.models import Report
from reports.sentences.province import answer, provisional_at
from reports.sentences.station import class_bands
from reports.studies import all_studies, study_answers, study_sheets
from reports.tables.about import about_province, province_answer
from reports.tables.comparison import province_indicators, province_tables
from reports.tables.economics import assumption_tables
from stations.models import Province

REPORTS_A_PAGE = 12
# A report's HTML carries its own styles, fonts and pictures, and may load nothing else.
REPORT_POLICY = (
    "sandbox; default-src 'none'; style-src 'unsafe-inline'; img-src data:; font-src data:"
)


def province(request: HttpRequest, pk: int) -> HttpResponse:
    form = SelectionForm(request.GET)
    valid, selection = form.is_valid(), form.selection().untried
    if not valid:
        shown = _province(pk)
        context: dict[str, Any] = {"province": shown, "form": form, "selection": selection}
        context["profile"] = selection.profile or profile_for(shown)
        return render(request, "site/province.html", context, status=400)
    standings, query = _standings(pk, selection), selection.query()
    markers = [Marker.of_standing(one, standings.matches[one.name]) for one in standings.stations]
    context = {
        "province": standings.province,
        "standings": standings,
        "form": form,
        "selection": selection,
        "query": query,
        "profile": standings.profile,
        "heights": selection.heights(standings.profile),
        "unread": unread(standings.assessments or {}),
        "answer": province_answer(standings) + study_answers(standings.province),
        "recommended_answer": _recommended_answer(standings),
        "stale": sum(each.stale for each in standings.stations),
        "map": map_of(markers, standings.profile, pk, query),
        "bands": class_bands(standings.profile),
        "charts": pictures(_charts(standings), "province_chart", [pk], selection),
        "tables": with_addresses(province_tables(standings), "province_table", [pk], query),
        "studies": [study.province_page(request, standings.province) for study in all_studies()],
        **_archive(request, standings.province),
    }
    return render(request, "site/province.html", context)


def national_reports(request: HttpRequest) -> HttpResponse:
    own = Report.objects.filter(province=None, language=get_language())
    context = {"latest": own.defer("figures").first(), **_archive(request, None)}
    return render(request, "site/national.html", context)


def chart(request: HttpRequest, pk: int, key: str, kind: str) -> HttpResponse:
    standings, name, of = _for_files(request, pk)
    subject = [str(standings.province), *of.words(), *provisional_at(dict(standings.verdicts))]
    return chart_response(request, _charts(standings), key, kind, name, subject)


def table(request: HttpRequest, pk: int, key: str) -> HttpResponse:
    standings, name, of = _for_files(request, pk)
    return table_response(province_tables(standings), key, name, of)


def workbook(request: HttpRequest, pk: int) -> HttpResponse:
    standings, name, of = _for_files(request, pk)
    sheets = {
        "about": about_province(standings),
        **province_tables(standings),
        "all_heights": province_indicators(standings),
        **assumption_tables(standings.assumptions),
        **study_sheets(standings.province),
    }
    return workbook_response(sheets, name, of)


def geojson(request: HttpRequest, pk: int) -> HttpResponse:
    standings, name, of = _for_files(request, pk)
    profile, period = standings.profile, of.period if of.first or of.last else None
    figures = {each.station.pk: each.verdict for each in standings.stations}
    closed = [each.station.pk for each in standings.stations if each.closed]
    return geojson_response(figures, closed, profile.key, profile.assessment_height, name, period)


def report_file(request: HttpRequest, pk: int, html: bool = False) -> FileResponse:
    """The PDF as a download, or else the HTML to read in the browser."""
    report = get_object_or_404(Report, pk=pk)
    html = html or not report.pdf
    try:
        content = (report.html if html else report.pdf).open("rb")
    except FileNotFoundError:
        raise Http404 from None
    if not html:
        return FileResponse(content, as_attachment=True, filename=report.file_name)
    response = FileResponse(content, filename=f"{report.file_stem}.html")
    response["Content-Type"] = "text/html; charset=utf-8"
    response["Content-Security-Policy"] = REPORT_POLICY
    return response


def _province(pk: int) -> Province:
    return get_object_or_404(Province.objects.defer("boundary"), pk=pk)


def _standings(pk: int, selection: Selection) -> Standings:
    shown = _province(pk)
    if selection == Selection():
        return Standings.of(shown)
    profile = (selection.profile or profile_for(shown)).within(selection.start, selection.end)
    standings = Standings.chosen(shown, profile.at_height(selection.height), selection.assess)
    return replace(standings, query=selection.query())


def _for_files(request: HttpRequest, pk: int) -> tuple[Standings, str, Provenance]:
    selection = Selection.of(request).untried
    standings = _standings(pk, selection)
    name = selection.file_name(standings.province.name, standings.profile)
    return standings, name, Provenance.of_many(standings.profile)


def _archive(request: HttpRequest, of: Province | None) -> dict[str, Any]:
    reports = Report.objects.filter(province=of).defer("figures")
    page = Paginator(reports, REPORTS_A_PAGE).get_page(request.GET.get("page"))
    return {"page": page, "no_pdf": None if all(report.pdf for report in page) else why_no_pdf()}


def _charts(standings: Standings) -> dict[str, Captioned]:
    if not standings.verdicts:
        return {}
    at = {"height": formats.plain(standings.profile.assessment_height)}
    title = _("Power density at %(height)s m, with its 90%% range") % at
    return {"ranking": Captioned(ranking(standings.verdicts, standings.profile), title)}


def _recommended_answer(standings: Standings) -> list[str]:
    if standings.profile.key == RECOMMENDED.key or not standings.verdicts:
        return []
    verdicts = {each.name: each.recommended for each in standings.stations}
    matches = standings.matches_under(recommended=True)
    return answer(verdicts, RECOMMENDED, matches, standings.closed)[:2]
