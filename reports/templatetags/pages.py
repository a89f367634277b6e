"""Tags that the site's pages share."""

from dataclasses import asdict
from importlib.metadata import version
from typing import Any

from django import template
from django.conf import settings
from django.core.cache import cache
from django.utils.html import format_html_join

from reports.tables.base import Table
from reports.tables.html import head_and_body, term
from reports.wording.glossary import TERMS
from stations.credits import credits_for
from stations.models import UploadPart
from windsite.core.translation import translated

register = template.Library()
VERSION = version("windsite")
CREDITS_SECONDS = 300


@register.simple_tag
def is_demo() -> bool:
    # A tag, because error pages are rendered without context processors.
    return settings.WINDSITE_DEMO


@register.simple_tag
def windsite_version() -> str:
    return VERSION


@register.simple_tag
def data_credits() -> str:
    """Every page may show figures that rest on an archive's data."""
    found = cache.get_or_set(
        "credits", lambda: list(map(asdict, credits_for(UploadPart.objects))), CREDITS_SECONDS
    )
    return format_html_join("", "<span>{}</span>", ([translated(each)] for each in found or ()))


register.simple_tag(term)


@register.inclusion_tag("site/parts/explanations.html")
def explanations(*keys: str) -> dict[str, Any]:
    """Of these terms, or else of all."""
    return {"terms": {key: TERMS[key] for key in keys or TERMS}}


@register.inclusion_tag("site/parts/table.html")
def table(shown: Table | None, csv_url: str = "", folded: bool = False) -> dict[str, Any]:
    """`folded` keeps it behind its title until it is asked for."""
    if not shown:
        return {}
    content = head_and_body(shown)
    return {
        "table": shown,
        "csv_url": csv_url or shown.csv_url,
        "folded": folded,
        "content": content,
    }
