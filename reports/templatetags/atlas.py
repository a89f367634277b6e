"""`{% load atlas %}`: the wind atlas on pages and in the report. "" means nothing to show."""

from collections.abc import Sequence
from typing import Any

from django import template
from django.template.loader import render_to_string

from analysis.wind.results import Assessment
from reports.atlas import sections, tables
from reports.tables.base import Table
from stations.models import Province, Station

register = template.Library()


@register.simple_tag(takes_context=True)
def atlas_station(context: template.Context, station: Station) -> str:
    section = sections.station_section(station)
    if section is None:
        return ""
    return render_to_string("atlas/station.html", {**section, "perms": context.get("perms")})


@register.simple_tag
def atlas_province(province: Province) -> str:
    rows = list(sections.standard_winds().filter(station__province=province))
    if not rows:
        return ""
    context = {"province": province, "ranking": tables.ranking(rows)}
    return render_to_string("atlas/province.html", context)


@register.simple_tag
def atlas_report_province(pairs: Sequence[tuple[Station, Assessment]]) -> str:
    ranking = sections.report_ranking(pairs)
    return render_to_string("atlas/report_province.html", {"ranking": ranking}) if ranking else ""


@register.simple_tag
def atlas_report_station(station: Station, assessment: Assessment) -> str:
    section = sections.report_section(station, assessment)
    return render_to_string("atlas/report_station.html", section) if section else ""


@register.inclusion_tag("atlas/parts/paper_table.html")
def paper_table(table: Table | None) -> dict[str, Any]:
    if table is None:
        return {}
    rows = [
        [(column, column.text(cell)) for column, cell in zip(table.columns, row, strict=True)]
        for row in table.rows
    ]
    return {"table": table, "rows": rows}
