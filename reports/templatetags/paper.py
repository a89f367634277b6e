"""`{% load paper %}`: laying out the report."""

from dataclasses import replace
from typing import Any

from django import template
from django.utils.html import format_html
from django.utils.safestring import mark_safe

from reports.charts.station import Captioned
from reports.formatting.glossary import TERMS
from reports.tables.base import Table
from reports.tables.html import head_and_body

FIGURE = (
    '<figure style="width: {width}mm"><img src="{source}" alt="{title}">'
    "<figcaption>{title}</figcaption></figure>"
)

register = template.Library()


@register.simple_tag
def figure(captioned: Captioned | None, width: int, height: int) -> str:
    """A numbered chart of this size in mm, or nothing where the record supports none."""
    if not captioned:
        return ""
    source = replace(captioned.chart, width=width, height=height).data_uri()
    return format_html(FIGURE, width=width, source=mark_safe(source), title=captioned.title)


@register.inclusion_tag("report/table.html")
def paper_table(table: Table | None, style: str = "") -> dict[str, Any]:
    """`style` is its CSS classes."""
    return {"table": table, "style": style, "content": table and head_and_body(table, paper=True)}


@register.simple_tag
def definition(key: str) -> str:
    """A term of the glossary in bold, and then its meaning."""
    return format_html("<b>{}.</b> {}", *TERMS[key])
