"""The admin's list of pages, in the order of a day's work."""

from typing import Any

from django import template
from django.utils.translation import gettext as _

from analysis.models.steps import BasePeriod, Step, waiting

register = template.Library()
WORK = ("stations", "analysis", "reports")
ACCESS = ("auth", "windsite")


@register.simple_tag
def waiting_decisions() -> dict[str, int]:
    """How many steps and base periods wait for staff."""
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
