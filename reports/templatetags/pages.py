"""Tags that the site's pages and the admin's frame share."""

from dataclasses import asdict
from importlib.metadata import version
from typing import Any

from django import template
from django.conf import settings
from django.core.cache import cache
from django.utils.html import conditional_escape, format_html_join
from django.utils.safestring import mark_safe
from django.utils.translation import gettext as _

from analysis.models.steps import BasePeriod, Step, waiting
from reports.browsing.selection import Selection, station_ids
from reports.formatting.glossary import TERMS
from reports.formatting.paragraphs import in_paragraphs
from reports.tables.base import Table
from reports.tables.html import head_and_body, term
from stations.credits import credits_for
from stations.models import UploadPart
from windsite.core.translation import translated

register = template.Library()
VERSION = version("windsite")
CREDITS_SECONDS = 300
WORK = ("stations", "analysis", "reports")
ACCESS = ("auth", "windsite")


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
    credits = cache.get_or_set(
        "credits", lambda: list(map(asdict, credits_for(UploadPart.objects))), CREDITS_SECONDS
    )
    return format_html_join("", "<span>{}</span>", ([translated(each)] for each in credits or ()))


register.simple_tag(term)


@register.simple_tag(takes_context=True)
def ticked_query(context: template.Context) -> str:
    """Return the end of an address that keeps the stations that are ticked for comparing."""
    return Selection().query(station=station_ids(context["request"]))


@register.filter
def paragraphs(text: str, style: str = "") -> str:
    """Render a text of unknown length as paragraphs of a few sentences, with this CSS class."""
    parts = in_paragraphs(conditional_escape(text))
    return format_html_join("", '<p class="{}">{}</p>', ((style, mark_safe(p)) for p in parts))


@register.inclusion_tag("site/parts/explanations.html")
def explanations(*keys: str) -> dict[str, Any]:
    """Render the explanations of these terms, or else of all."""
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


@register.simple_tag
def waiting_decisions() -> dict[str, int]:
    """Return how many steps and base periods wait for staff."""
    return {"steps": waiting(Step).count(), "base_periods": waiting(BasePeriod).count()}


@register.filter
def in_sections(apps: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Users and API tokens, which two apps keep, make one section."""
    by_label = {app["app_label"]: app for app in apps}
    sections = [by_label.pop(label) for label in WORK if label in by_label]
    if access := [by_label.pop(label) for label in ACCESS if label in by_label]:
        models = [model for app in access for model in app["models"]]
        sections.append({**access[0], "name": _("Users and access"), "models": models})
    return [*sections, *by_label.values()]
