"""`{% load paper %}`: laying out the report."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from django import template
from django.utils.html import format_html
from django.utils.safestring import mark_safe

from reports.charts.station import Captioned
from reports.tables.base import Table, in_parts
from reports.tables.html import head_and_body

FIGURE = (
    '<figure style="width: {width}mm"><img src="{source}" alt="{title}">'
    "<figcaption>{title}</figcaption></figure>"
)

register = template.Library()
register.filter(in_parts)


@register.simple_tag
def figure(captioned: Captioned | None, width: int, height: int) -> str:
    """A numbered chart of this size in mm, or nothing where the record supports none."""
    if not captioned:
        return ""
    source = replace(captioned.chart, width=width, height=height).data_uri()
    return format_html(FIGURE, width=width, source=mark_safe(source), title=captioned.title)


@register.inclusion_tag("report/tables/table.html")
def paper_table(table: Table | None, style: str = "") -> dict[str, Any]:
    """`style` is its CSS classes."""
    return {"table": table, "style": style, "content": table and head_and_body(table, paper=True)}


@register.filter
def by_year(stations: Sequence[Mapping[str, Any]]) -> list[tuple[str, list[Any]]]:
    """Each year that any of the stations has, with every station's period or None."""
    years = sorted({year for station in stations for year in station["years"]})
    return [(year, [station["years"].get(year) for station in stations]) for year in years]


@register.filter
def by_period(heights: Sequence[Mapping[str, Any]]) -> list[tuple[str, list[Any]]]:
    """The months and then the whole record, each with its entry at every height."""
    periods = sorted(set.intersection(*map(set, heights)))
    return [(period, [height[period] for height in heights]) for period in periods]


@register.filter
def by_turbine(stations: Sequence[Mapping[str, Any]]) -> list[tuple[str, list[Any]]]:
    """Each turbine, with its yield at every station or None."""
    yields = [{each.turbine: each for each in one["assessment"].yields} for one in stations]
    names = dict.fromkeys(name for station in yields for name in station)
    return [(name, [station.get(name) for station in yields]) for name in names]
