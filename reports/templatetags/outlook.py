"""`{% load outlook %}`: the outlook's part of a station's page and of the report."""

from django import template
from django.template.loader import render_to_string

from analysis.outlook.runs import shown_run
from reports.outlook.sections import Shown
from stations.models import Station

register = template.Library()


@register.simple_tag
def outlook_station(station: Station, paper: bool = False) -> str:
    """Nothing for a station without a run to show."""
    run = shown_run(station)
    if run is None:
        return ""
    name = "outlook/report.html" if paper else "outlook/station.html"
    return render_to_string(name, {"run": run, "shown": Shown(run)})
