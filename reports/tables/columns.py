"""Columns that several tables have, in the active language."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from django.utils.translation import gettext as _

from analysis.wind.profiles import RECOMMENDED, Profile
from reports.formatting import formats, labels
from reports.tables.base import Column, Table, exact, figure, share


def speed(title: str = "", term: str = "") -> Column:
    return figure(title or _("Mean speed"), _("m/s"), 2, term if title else "mean_speed")


def power(title: str = "", profile: Profile = RECOMMENDED) -> Column:
    show, term = partial(formats.power, profile=profile), "" if title else "power_density"
    return Column(title or _("Power density"), _("W/m²"), show, term, numeric=True)


def shape(places: int = 2) -> Column:
    return figure(_("Shape k"), "", places, "weibull")


def scale(places: int = 2) -> Column:
    return figure(_("Scale c"), _("m/s"), places, "weibull")


def with_weibull_note(table: Table, note: str | None = None) -> Table:
    """A table that has k and c says which hours they describe."""
    if not any(column.term == "weibull" for column in table.columns):
        return table
    note = _("k and c describe the windy hours alone.") if note is None else note
    return replace(table, note=f"{table.note} {note}".strip())


def height() -> Column:
    return exact(_("Height"), _("m"))


def hours(profile: Profile = RECOMMENDED) -> Column:
    show = partial(formats.hours, profile=profile)
    return Column(_("Operating hours"), "", show, "operating_hours", numeric=True)


def resource_class() -> Column:
    return Column(_("Class"), term="resource_class")


def base_period() -> Column:
    """Takes `labels.base_period`."""
    return Column(_("Base period"), term="base_period", numeric=True)


def chance_good() -> Column:
    column = share(_("Chance of good or better"), term="chance_good")
    return replace(column, unit="", show=formats.chance, scale=1)


def capacity_factor() -> Column:
    column = share(_("Capacity factor"), term="capacity_factor")
    # The per cent sign is in the heading.
    return replace(column, show=lambda percent: formats.capacity_factor(percent / 100, sign=False))


def calm() -> Column:
    return share(_("Calm"), 1, "calm")


def months(column: Callable[[str], Column]) -> list[Column]:
    return [column(labels.short_month(month)) for month in range(1, 13)]


def turbine(title: str = "") -> Column:
    return Column(title or _("Turbine"), show=formats.isolated)


def energy(title: str, term: str = "") -> Column:
    return Column(title, _("MWh a year"), formats.energy, term, numeric=True)


def clock(title: str) -> Column:
    """Takes hours. A file gets 00:30, which a spreadsheet knows for a time, and not 0.5."""

    def in_files(hours: float) -> str:
        return "{:02}:{:02}".format(*divmod(round(60 * hours), 60))

    return Column(title, show=formats.clock, numeric=True, in_files=in_files)
