"""The national report's tables."""

from collections.abc import Mapping, Sequence
from datetime import date

from django.utils.text import Truncator
from django.utils.translation import gettext as _

from reports.comparing.country import Place, typical
from reports.formatting import formats, labels, money
from reports.sentences import caveats
from reports.sentences.economics import doubts
from reports.tables import columns, economics
from reports.tables.base import Column, Table, Value, attributes, figure, share

Provinces = Mapping[str, Sequence[Place]]
LONGEST_NAME = 24


def _name(title: str) -> Column:
    return Column(title, show=lambda name: Truncator(name).chars(LONGEST_NAME))


def best_sites(places: Sequence[Place], currency: str) -> Table:
    heads = [_name(_("Station")), *economics.match_columns(currency)]
    rows: list[list[Value]] = [[one.name, *economics.match_cells(one.match)] for one in places]
    title = _("The cheapest energy, in %(currency)s") % {"currency": money.currency(currency)}
    return Table(title, heads, rows)


def how_sure(places: Sequence[Place]) -> Table:
    heads = [
        _name(_("Station")),
        _name(_("Province")),
        columns.base_period(),
        columns.power(),
        # xgettext: no-python-format
        Column(_("90% range"), _("W/m²"), numeric=True),
        columns.chance_good(),
        Column(_("Confidence")),
        Column(_("What weakens the result")),
    ]
    rows: list[list[Value]] = []
    for one in places:
        assert one.verdict and one.match
        weakened = filter(None, (caveats.named(one.verdict.caveat_kinds), doubts(one.match)))
        figures: list[Value] = [
            labels.base_period(one.verdict.base_period),
            one.verdict.power_density,
            formats.power_span(one.verdict.power_density_low, one.verdict.power_density_high),
            one.verdict.chance_good,
        ]
        confidence = str(labels.CONFIDENCE[one.verdict.confidence])
        caveat = formats.comma().join(weakened) or None
        rows.append([one.name, one.province, *figures, confidence, caveat])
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
        columns.base_period(),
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
                labels.base_period(places[0].assessment.base_period),
                str(labels.CONFIDENCE[best.confidence]) if best else None,
            ]
        )
    return Table(_("The provinces side by side"), heads, rows)


def month(groups: Provinces, reported: date) -> Table:
    changes = (_("Median departure"), _("Lowest"), _("Highest"))
    heads = [_name(_("Province")), figure(_("Stations compared"))]
    heads += [share(title, signed=True) for title in changes]
    rows: list[list[Value]] = []
    for name, places in groups.items():
        departures = [one.month.departure for one in places if one.month.departure is not None]
        spread = typical(departures), min(departures, default=None), max(departures, default=None)
        rows.append([name, len(departures), *spread])
    title = _("Mean speeds of %(month)s against their normals")
    return Table(title % {"month": labels.report_month(reported)}, heads, rows)


def silent(places: Sequence[Place]) -> Table:
    heads = [_name(_("Station")), _name(_("Province")), Column(_("Last reading"))]
    rows = [[one.name, one.province, formats.day(one.assessment.last)] for one in places]
    return Table(_("Silent stations, the most recent first"), heads, rows)


def waiting(decisions: Sequence[tuple[Place, Sequence[str], bool]]) -> Table:
    """Tabulate the steps and base periods that wait for a decision at each station."""
    rows: list[list[Value]] = []
    for one, months, base_period in decisions:
        steps = (_("the step after %(month)s") % {"month": formats.month_year(m)} for m in months)
        asked = [_("the base period")] * base_period + list(steps)
        power = attributes(one.verdict, "power_density")
        rows.append([one.name, one.province, *power, formats.comma().join(asked)])
    return Table(
        _("Decisions by staff that would change a class or its screening"),
        [_name(_("Station")), _name(_("Province")), columns.power(), Column(_("To decide"))],
        rows,
    )
