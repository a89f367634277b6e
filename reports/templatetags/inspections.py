"""`{% load inspections %}`: the stations to inspect, on the site."""

from typing import Any

from django import template

from reports.inspections import current_inspections
from stations.models import Province, Station

register = template.Library()


@register.simple_tag
def to_inspect(station: Station | None, province: Province | None) -> list[tuple[Station, Any]]:
    """Return this station, or else the province's or all, with each one's reasons if it has any."""
    reasons = current_inspections()
    if station:
        return [(station, reasons[station.pk])] if station.pk in reasons else []
    stations = province.stations.all() if province else Station.objects.all()
    return [(one, reasons[one.pk]) for one in stations.filter(pk__in=reasons).order_by("name")]
