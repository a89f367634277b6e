"""Tags that the site's pages share."""

from importlib.metadata import version

from django import template
from django.conf import settings

register = template.Library()
VERSION = version("windsite")


@register.simple_tag
def is_demo() -> bool:
    # A tag, because error pages are rendered without context processors.
    return settings.WINDSITE_DEMO


@register.simple_tag
def windsite_version() -> str:
    return VERSION
