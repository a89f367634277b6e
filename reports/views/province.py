"""A province's page, its downloads and its issued reports."""

from django.core.paginator import Paginator
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _

from analysis.wind.profiles import RECOMMENDED
from reports.browsing.charts import chart_response, pictures
from reports.browsing.selection import Selection
from reports.browsing.tables import table_response, with_addresses
from reports.charts.province import ranking
from reports.charts.station import Captioned
from reports.comparing.standings import Standings
from reports.exports.geojson import geojson_response
from reports.exports.spreadsheets import workbook_response
from reports.models import Report
from reports.paper.pdf import why_no_pdf
from reports.sentences.province import answer
from reports.sentences.station import class_bands
from reports.tables.about import about_province, province_answer
from reports.tables.economics import assumption_tables
from reports.tables.many import province_indicators, province_tables
from reports.views.maps import map_of
from reports.wording import formats, labels
from stations.models import Province

REPORTS_A_PAGE = 12
# A report's HTML carries its own styles, fonts and pictures, and may load nothing else.
REPORT_POLICY = (
    "sandbox; default-src 'none'; style-src 'unsafe-inline'; img-src data:; font-src data:"
)


def province(request: HttpRequest, pk: int) -> HttpResponse:
    standings = _standings(pk)
    places = [
        (
            each.station.pk,
            each.name,
            each.station.latitude,
            each.station.longitude,
            each.verdict.resource_class if each.verdict else None,
        )
        for each in standings.stations
    ]
    reports = Paginator(standings.province.reports.defer("figures"), REPORTS_A_PAGE)
    page = reports.get_page(request.GET.get("page"))
    context = {
        "province": standings.province,
        "standings": standings,
        "answer": province_answer(standings),
        "recommended_answer": _recommended_answer(standings),
        "stale": sum(each.stale for each in standings.stations),
        "map": map_of(places, pk),
        "bands": class_bands(standings.profile),
        "charts": pictures(_charts(standings), "province_chart", [pk], Selection()),
        "tables": with_addresses(province_tables(standings), "province_table", [pk]),
        "page": page,
        "no_pdf": None if all(report.pdf for report in page) else why_no_pdf(),
    }
    return render(request, "site/province.html", context)


def chart(request: HttpRequest, pk: int, key: str, kind: str) -> HttpResponse:
    standings = _standings(pk)
    subject = [str(standings.province), labels.profile(standings.profile.key)]
    return chart_response(request, _charts(standings), key, kind, _file_name(standings), subject)


def table(request: HttpRequest, pk: int, key: str) -> HttpResponse:
    standings = _standings(pk)
    return table_response(province_tables(standings), key, _file_name(standings))


def workbook(request: HttpRequest, pk: int) -> HttpResponse:
    standings = _standings(pk)
    sheets = {
        "about": about_province(standings),
        **province_tables(standings),
        "all_heights": province_indicators(standings),
        **assumption_tables(standings.assumptions),
    }
    return workbook_response(sheets, _file_name(standings))


def geojson(request: HttpRequest, pk: int) -> HttpResponse:
    standings = _standings(pk)
    profile = standings.profile
    figures = {each.station.pk: each.verdict for each in standings.stations}
    return geojson_response(figures, profile.key, profile.assessment_height, _file_name(standings))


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


def _standings(pk: int) -> Standings:
    return Standings.of(get_object_or_404(Province.objects.defer("boundary"), pk=pk))


def _file_name(standings: Standings) -> str:
    return Selection().file_name(standings.province.name, standings.profile)


def _charts(standings: Standings) -> dict[str, Captioned]:
    if not standings.verdicts:
        return {}
    at = {"height": formats.plain(standings.profile.assessment_height)}
    title = _("Power density at %(height)s m, with its 90%% range") % at
    return {"ranking": Captioned(ranking(standings.verdicts, standings.profile), title)}


def _recommended_answer(standings: Standings) -> str:
    if standings.profile.key == RECOMMENDED.key or not standings.verdicts:
        return ""
    return answer({each.name: each.recommended for each in standings.stations})[0]
