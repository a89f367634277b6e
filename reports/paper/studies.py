"""The wind atlas's and the outlook's parts of a report, as HTML. "" means nothing to show."""

from collections.abc import Sequence

from django.template.loader import render_to_string

from analysis.wind.results import Assessment
from reports.atlas import sections
from stations.models import Station


def atlas_report_province(pairs: Sequence[tuple[Station, Assessment]]) -> str:
    ranking = sections.report_ranking(pairs)
    return render_to_string("atlas/report_province.html", {"ranking": ranking}) if ranking else ""


def atlas_report_station(station: Station, assessment: Assessment) -> str:
    section = sections.report_section(station, assessment)
    return render_to_string("atlas/report_station.html", section) if section else ""
