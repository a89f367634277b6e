"""The national report's tables."""

from collections.abc import Mapping, Sequence
from datetime import date

from django.utils.text import Truncator
from django.utils.translation import gettext as _

from reports.comparing.country import Place, typical
from reports.sentences import caveats
from reports.sentences.economics import doubts
from reports.tables import columns, economics
from reports.tables.base import Column, Table, Value, attributes, figure, share
from reports.wording import formats, labels, money

Provinces = Mapping[str, Sequence[Place]]
LONGEST_NAME = 24


def _name(title: str) -> Column:
    return Column(title, show=lambda name: Truncator(name).chars(LONGEST_NAME))


def best_sites(places: Sequence[Place], currency: str) -> Table:
    heads = [_name(_("Station")), _name(_("Province")), *economics.match_columns(currency)]
    rows: list[list[Value]] = [
        [one.name, one.province, *attributes(one.match, economics.MATCH_FIGURES)] for one in places
    ]
    title = _("The cheapest energy, in %(currency)s") % {"currency": money.currency(currency)}
    return Table(title, heads, rows)


def how_sure(places: Sequence[Place]) -> Table:
    heads = [
        _name(_("Station")),
        columns.power(),
        columns.power(_("90% range: from")),
        columns.power(_("90% range: to")),
        Column(_("Confidence")),
        Column(_("What weakens the result")),
    ]
    rows: list[list[Value]] = []
    for one in places:
        assert one.verdict and one.match
        weakened = filter(None, (caveats.named(one.verdict.caveat_kinds), doubts(one.match)))
        figures = attributes(one.verdict, "power_density power_density_low power_density_high")
        confidence = str(labels.CONFIDENCE[one.verdict.confidence])
        rows.append([one.name, *figures, confidence, formats.comma().join(weakened) or None])
    return Table(_("How sure each is"), heads, rows)


def provinces(groups: Provinces) -> Table:
    """Each group has its most powerful station first."""
    heads = [
        _name(_("Province")),
        figure(_("Stations")),
        *(figure(str(name).capitalize()) for name in reversed(labels.CLASSES.values())),
        columns.power(_("Median power density")),
        _name(_("Best station")),
        columns.power(),
        Column(_("Confidence")),
    ]
    rows: list[list[Value]] = []
    for name, places in groups.items():
        verdicts, best = [one.verdict for one in places if one.verdict], places[0].verdict
        classes = [verdict.resource_class for verdict in verdicts]
        rows.append(
            [
                name,
                len(places),
                *map(classes.count, reversed(labels.CLASSES)),
                typical(verdict.power_density for verdict in verdicts),
                places[0].name if best else None,
                best.power_density if best else None,
                str(labels.CONFIDENCE[best.confidence]) if best else None,
            ]
        )
    return Table(_("The provinces side by side"), heads, rows)


def month(groups: Provinces, reported: date) -> Table:
    changes = (_("Median departure"), _("Lowest"), _("Highest"))
    heads = [_name(_("Province")), figure(_("Stations compared"))]
    heads += [*(share(title, signed=True) for title in changes), figure(_("Across a step"))]
    rows: list[list[Value]] = []
    for name, places in groups.items():
        found = [one.month.departure for one in places if one.month.departure is not None]
        spread = typical(found), min(found, default=None), max(found, default=None)
        rows.append([name, len(found), *spread, sum(one.month.crosses_step for one in places)])
    title = _("Mean speeds of %(month)s against their normals")
    return Table(title % {"month": formats.month_year(reported)}, heads, rows)


def silent(places: Sequence[Place]) -> Table:
    heads = [_name(_("Station")), _name(_("Province")), Column(_("Last reading"))]
    rows = [[one.name, one.province, formats.day(one.assessment.last)] for one in places]
    return Table(_("Silent stations, the most recent first"), heads, rows)


def unresolved(places: Sequence[Place]) -> Table:
    heads = [_name(_("Station")), _name(_("Province")), columns.power(), figure(_("Steps"))]
    rows: list[list[Value]] = [
        [
            *(one.name, one.province, *attributes(one.verdict, "power_density")),
            len(one.unresolved),
            formats.month_year(one.unresolved[-1]),
        ]
        for one in places
    ]
    title = _("Undecided steps and turned vanes, the windiest stations first")
    return Table(title, [*heads, Column(_("The latest, after"))], rows)
