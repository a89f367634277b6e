"""Columns that several tables have, in the active language."""

from collections.abc import Callable

from django.utils.translation import gettext as _

from reports import labels
from reports.tables.base import Column, exact, figure, share


def speed(title: str = "", term: str = "") -> Column:
    return figure(title or _("Mean speed"), _("m/s"), 2, term if title else "mean_speed")


def power(title: str = "") -> Column:
    return figure(title or _("Power density"), _("W/m²"), 0, "" if title else "power_density")


def shape() -> Column:
    return figure(_("Shape k"), "", 2, "weibull")


def scale() -> Column:
    return figure(_("Scale c"), _("m/s"), 2, "weibull")


def height() -> Column:
    return exact(_("Height"), _("m"))


def hours() -> Column:
    return figure(_("Operating hours"), term="operating_hours")


def resource_class() -> Column:
    return Column(_("Class"), term="resource_class")


def calm() -> Column:
    return share(_("Calm"), 1, "calm")


def months(column: Callable[[str], Column]) -> list[Column]:
    return [column(labels.short_month(month)) for month in range(1, 13)]
