"""The tables of a scenario's periods."""

from collections.abc import Callable, Iterator

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from analysis.downscaling.results import AtHeight, Climate, Figure, Outlook, Scenario
from reports.formatting import formats
from reports.outlook.sentences import span
from reports.tables import columns
from reports.tables.base import Cell, Column, Table, Value, badge, exact, figure, share

Row = list[Cell | Value]
Named = list[tuple[str, Climate]]


def scenario_tables(outlook: Outlook, scenario: Scenario) -> dict[str, Table]:
    """Return a scenario's tables by key. The first is the summary."""
    named = named_periods(outlook, scenario)
    tables = {"summary": _summary(outlook, scenario.name, named)}
    for key, make in (("heights", _heights), ("rose", _rose), ("duration", _duration)):
        if (table := make(scenario.name, named)).rows:
            tables[key] = table
    return tables


def named_periods(outlook: Outlook, scenario: Scenario) -> Named:
    """The baseline, then the scenario's periods."""
    named = [(span(period.years), period) for period in scenario.periods]
    if baseline := outlook.baseline:
        named.insert(0, (_("Baseline %(years)s") % {"years": span(baseline.years)}, baseline))
    return named


def _summary(outlook: Outlook, scenario: str, named: Named) -> Table:
    at = next((climate.assessed for _name, climate in named if climate.assessed), None)
    heads = [Column(_("Period")), *_changing(columns.speed()), share(_("Natural variation"), 1)]
    notes = [
        _(
            "All rows are simulated. Changes are from the model's own baseline, and nine members "
            "in ten lie between “from” and “to”. A change of speed within the natural variation "
            "could come from windy and quiet years alone."
        )
    ]
    if at:
        heads += [*_changing(columns.power()), columns.hours(), _change(), columns.resource_class()]
        notes.append(
            _("Speeds are at the anemometer; power, hours and class are at %(height)s m.")
            % {"height": formats.plain(at.height)}
        )
    if seen := outlook.observed:
        values = {"years": span(seen.years), "speed": formats.number(seen.mean_speed.value, 2)}
        if seen.assessed:
            values["power"] = formats.number(seen.assessed.power_density.value)
            notes.append(_("Observed in %(years)s: %(speed)s m/s and %(power)s W/m².") % values)
        else:
            notes.append(_("Observed in %(years)s: %(speed)s m/s.") % values)
    rows = []
    for name, climate in named:
        row: Row = [name, *_cells(climate.mean_speed), climate.chance_change]
        if own := climate.assessed:
            hours = own.operating_hours
            row += [
                *_cells(own.power_density),
                hours.value,
                hours.change,
                badge(own.resource_class),
            ]
        rows.append(row + [None] * (len(heads) - len(row)))
    title = _("%(scenario)s: period by period") % {"scenario": scenario}
    return Table(title, heads, rows, " ".join(notes))


def _heights(scenario: str, named: Named) -> Table:
    figures: dict[str, Callable[[], Column]] = {
        "power_density": columns.power,
        "mean_speed": columns.speed,
        "operating_hours": columns.hours,
        "k": columns.shape,
        "c": columns.scale,
    }

    def cells(row: AtHeight) -> Iterator[Value]:
        return (cell for name in figures for cell in _cells(getattr(row, name)))

    return Table(
        _("%(scenario)s: every height") % {"scenario": scenario},
        [
            *(Column(_("Period")), columns.height(), columns.resource_class()),
            *(head for column in figures.values() for head in _changing(column())),
        ],
        [
            [name, row.height, badge(row.resource_class), *cells(row)]
            for name, climate in named
            for row in climate.heights
        ],
        _("k and c describe the windy hours alone, unless the profile fits calms too."),
    )


def _rose(scenario: str, named: Named) -> Table:
    return Table(
        _("%(scenario)s: directions") % {"scenario": scenario},
        [
            Column(_("Period")),
            exact(_("Direction"), "°"),
            *_changing(share(_("Share of all hours"), 1)),
        ],
        [
            [name, direction, *_cells(part)]
            for name, climate in named
            if climate.rose
            for direction, part in zip(climate.rose.directions, climate.rose.shares, strict=True)
        ],
    )


def _duration(scenario: str, named: Named) -> Table:
    heads = [Column(_("Period")), columns.height(), exact(_("Speed"), _("m/s"))]
    return Table(
        _("%(scenario)s: duration curves") % {"scenario": scenario},
        [*heads, *_changing(figure(_("Hours a year above")))],
        [
            [name, row.height, speed, *_cells(hours)]
            for name, climate in named
            if (row := climate.assessed)
            for speed, hours in zip(row.duration_speeds, row.duration_hours, strict=True)
            if hours.value >= 1
        ],
    )


def _change(title: str = "") -> Column:
    return share(title or pgettext("difference", "Change"), 1, signed=True)


def _changing(column: Column) -> list[Column]:
    return [column, _change(), _change(pgettext("range", "from")), _change(pgettext("range", "to"))]


def _cells(of: Figure) -> list[Value]:
    spread = [of.change_low, of.change_high] if of.low < of.high else [None, None]
    return [of.value, of.change, *spread]
