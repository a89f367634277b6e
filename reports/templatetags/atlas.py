"""`{% load atlas %}`: the wind atlas on pages and in the report. "" means nothing to show."""

from django import template
from django.template.loader import render_to_string

from reports.atlas import sections
from reports.paper.studies import atlas_report_province, atlas_report_station
from reports.templatetags.paper import paper_table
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
    if not (ranking := sections.province_ranking(province)):
        return ""
    context = {"province": province, "ranking": ranking}
    return render_to_string("atlas/province.html", context)


register.simple_tag(atlas_report_province)
register.simple_tag(atlas_report_station)
register.inclusion_tag("report/tables/table.html")(paper_table)
