"""A station's page and its downloads."""

from dataclasses import replace
from datetime import date
from functools import lru_cache

import numpy as np
from django.core.exceptions import BadRequest
from django.http import HttpRequest, HttpResponse, StreamingHttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _

from analysis.closed import is_closed, open_since
from analysis.models.steps import BasePeriod, Step, waiting
from analysis.results import adjusted_record, profile_for
from analysis.stored.assessor import Assessor
from analysis.stored.cache import kept_series
from analysis.stored.downsampling import DownsampledRecord
from analysis.wind.costs import match_of
from analysis.wind.profiles import RECOMMENDED
from analysis.wind.results import Assessment
from reports.browsing.economics import Economics
from reports.browsing.responses import chart_response, pictures, table_response, with_addresses
from reports.browsing.selection import Selection, SelectionForm
from reports.charts.series import Unread, time_series
from reports.charts.station import Captioned
from reports.comparing.standings import is_stale
from reports.exports.files import Provenance, download, name_file
from reports.exports.readings import readings_csv, tab_file
from reports.exports.spreadsheets import workbook_response
from reports.formatting import formats
from reports.station_contents import all_charts, station_sentences, station_tables, turns
from reports.studies import all_studies, study_sheets
from reports.tables.about import about_station, method_table
from reports.tables.base import Table
from stations.checks import checked_record
from stations.models import Station
from stations.records import Record
from stations.stored import record_of
from windsite.core.messages import Refusal


def station(request: HttpRequest, pk: int) -> HttpResponse:
    shown, form = _station(pk), SelectionForm(request.GET)
    valid, selection = form.is_valid(), form.selection()
    context = {"station": shown, "form": form, "selection": selection}
    # A comparison would otherwise start from the recommended profile, and not from this one.
    on_show = selection.profile or profile_for(shown.province_id)
    compared = replace(selection.untried, profile=None if on_show == RECOMMENDED else on_show)
    context["compare_query"] = compared.query(station=pk)
    context["province_query"] = selection.untried.query()
    if not valid:
        context["profile"] = on_show
        return render(request, "site/station.html", context, status=400)
    assessment, query = selection.assess(shown), selection.query()
    economics = _economics(shown, assessment, selection)
    charts = pictures(_charts(shown, assessment), "station_chart", [pk], selection.untried)
    charts |= pictures(economics.charts, "station_chart", [pk], selection)
    tables = _tables(shown, assessment) | economics.tables
    context |= {
        "economics": economics,
        "untried": selection.untried.parameters(),
        "untried_query": selection.untried.query(),
        "assessment": assessment,
        "profile": assessment.profile,
        "recommended_profile": RECOMMENDED,
        "heights": selection.heights(assessment.profile),
        "years": selection.years(int(year.key) for year in assessment.years if year.readings),
        "stale": is_stale(shown),
        "closed": is_closed(assessment, open_since(assessment.profile)),
        "recommended_match": match_of(assessment, recommended=True),
        **_decisions(request, shown),
        "says": station_sentences(assessment),
        "studies": [
            (study, card) for study in all_studies() if (card := study.station_page(request, shown))
        ],
        "query": query,
        "charts": charts,
        "turns": turns(assessment, charts),
        "tables": with_addresses(tables, "station_table", [pk], query),
    }
    return render(request, "site/station.html", context, status=400 if economics.problems else 200)


def _decisions(request: HttpRequest, station: Station) -> dict[str, object]:
    """What those who may decide are offered, and asked."""
    if not request.user.has_perm("analysis.change_baseperiod"):
        return {}
    return {
        "base_choice": BasePeriod.objects.filter(station=station).first(),
        "waiting_steps": waiting(Step).filter(station=station),
    }


def chart(request: HttpRequest, pk: int, key: str, kind: str) -> HttpResponse:
    shown, selection = _station(pk), Selection.of(request)
    result = getattr(shown, "result", None)
    assess = _lately_assessed if result else _lately_assessed.__wrapped__
    assessment = assess(shown, selection, shown.version, result and result.computed_at)
    subject = [str(shown), *Provenance.of(assessment).words()]
    if key in (charts := _charts(shown, assessment)):
        selection = selection.untried
    else:
        # Afresh, since a price changes no version.
        economics = _valid(_economics(shown, selection.assess(shown), selection))
        charts, subject = economics.charts, [*subject, economics.trial]
    name = selection.file_name(_subject(shown), assessment.profile)
    return chart_response(request, charts, key, kind, name, subject)


def table(request: HttpRequest, pk: int, key: str) -> HttpResponse:
    shown, selection, assessment, economics = _assessed(request, pk)
    selection = selection if key in economics.tables else selection.untried
    name = selection.file_name(_subject(shown), assessment.profile)
    return table_response(
        _tables(shown, assessment) | economics.tables, key, name, Provenance.of(assessment)
    )


def workbook(request: HttpRequest, pk: int) -> HttpResponse:
    shown, selection, assessment, economics = _assessed(request, pk)
    sheets = {"about": about_station(shown, assessment, economics.trial)}
    sheets |= station_tables(assessment) | economics.tables | study_sheets(shown)
    name = selection.file_name(_subject(shown), assessment.profile)
    return workbook_response(sheets, name, Provenance.of(assessment))


def readings(request: HttpRequest, pk: int) -> StreamingHttpResponse:
    shown, selection = _station(pk), Selection.of(request)
    record = _checked(shown, selection.start, selection.end)
    response = StreamingHttpResponse(readings_csv(record), content_type="text/csv; charset=utf-8")
    name_file(response, f"{_subject(shown)} readings {selection.period_name()}", "csv")
    return response


def wasp_tab(request: HttpRequest, pk: int) -> HttpResponse:
    shown, selection = _station(pk), Selection.of(request)
    try:
        text = tab_file(shown, _between(adjusted_record(shown), *_base_period(shown, selection)))
    except Refusal as refusal:
        return render(
            request, "400.html", {"problems": [formats.format_message(refusal.message)]}, status=400
        )
    name = f"{_subject(shown)} {selection.period_name()}"
    return download(text, "text/plain; charset=us-ascii", name, "tab")


def _base_period(station: Station, selection: Selection) -> tuple[date | None, date | None]:
    """The days behind the recommended verdict of the period on show."""
    base = Selection(RECOMMENDED, None, selection.start, selection.end).assess(station).base_period
    if base and not base.is_whole:
        return date.fromisoformat(base.first), date.fromisoformat(base.last)
    return selection.start, selection.end


def _station(pk: int) -> Station:
    stations = Station.objects.select_related("province", "result").defer("province__boundary")
    return get_object_or_404(stations, pk=pk)


@lru_cache(maxsize=8)
def _lately_assessed(station: Station, selection: Selection, *_state: object) -> Assessment:
    """A page's charts are asked for one after another."""
    return selection.assess(station)


def _subject(station: Station) -> str:
    return f"{station.code} {station.name[:60]}"


def _assessed(request: HttpRequest, pk: int) -> tuple[Station, Selection, Assessment, Economics]:
    """Return the station, the address's selection, and the figures that it selects."""
    shown, selection = _station(pk), Selection.of(request)
    assessment = selection.assess(shown)
    economics = _valid(_economics(shown, assessment, selection))
    return shown, selection, assessment, economics


def _valid(economics: Economics) -> Economics:
    if economics.problems:
        raise BadRequest(" ".join(economics.problems))
    return economics


def _economics(station: Station, assessment: Assessment, selection: Selection) -> Economics:
    return Economics.of(selection.place(station, assessment), dict(selection.tried))


def _tables(station: Station, assessment: Assessment) -> dict[str, Table]:
    return {**station_tables(assessment), "method": method_table(station, assessment)}


def _charts(station: Station, assessment: Assessment) -> dict[str, Captioned]:
    charts = all_charts(assessment)
    if assessment.source == "readings":
        profile = assessment.profile
        result = getattr(station, "result", None)
        identity = station.pk, station.version, result and result.computed_at
        period = profile.start, profile.end
        series = time_series(Unread((*identity, *period), lambda: _charted(station, *period)))
        charts["series"] = Captioned(
            series,
            _("Readings and their flags; faster ones than the chart holds lie on its top edge"),
        )
    return charts


def _charted(station: Station, start: date | None, end: date | None) -> Record | DownsampledRecord:
    kept = None if start or end else kept_series(station)
    return kept or _checked(station, start, end)


def _checked(station: Station, start: date | None, end: date | None) -> Record:
    """Checked afresh while a station is stale, since its stored flags then lag behind."""
    if mast := Assessor(station).mast:
        return _between(mast.record, start, end)
    if is_stale(station):
        return _between(checked_record(station, store=False), start, end)
    return record_of(station, start, end)


def _between(record: Record, start: date | None, end: date | None) -> Record:
    days = record.time.astype("datetime64[D]")
    return record[
        (days >= np.datetime64(start or date.min)) & (days <= np.datetime64(end or date.max))
    ]
