"""A farm's tables, and those that set several farms side by side."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from django.urls import reverse
from django.utils.translation import gettext as _

from analysis.farms.pricing import FarmResult, PricedFarm, WaterfallStep
from analysis.projects.stored import Planned
from reports.farms import sentences
from reports.formatting import formats, labels, money
from reports.tables import columns, turbines
from reports.tables.base import Cell, Column, Table, Value, attributes, exact, figure, share
from reports.tables.economics import amount, case_tables

MOST_COMPARED = 4


def all_tables(result: FarmResult) -> dict[str, Table]:
    """Return a farm's tables. The wind's source is in the note of each that rests on P50."""
    net, case = result.net, result.net.case_to_show
    own = {"levels": _levels(net), "waterfall": _waterfall(net), "turbines": _turbines(net)}
    own |= turbines.calendars(net.as_one)
    priced = case_tables(case) if case else {}
    own |= {key: priced.pop(key) for key in ("returns", "cash_flow") if key in priced}
    noted = {k: replace(t, note=f"{t.note} {sentences.wind(net)}".strip()) for k, t in own.items()}
    return noted | {"budget": _budget(net), "sectors": _sectors(net)} | priced


def step_name(step: WaterfallStep) -> str:
    if step.item:
        return money.name_of(step.item)
    return _("Wakes") if step.kind == "wakes" else _("Heat")


def _levels(net: PricedFarm) -> Table:
    hours = net.p50 and net.capacity_factor / net.p50
    return Table(
        _("Net energy"),
        [
            Column(_("Level"), term="exceedance"),
            columns.energy(_("Net energy")),
            columns.capacity_factor(),
        ],
        [
            [name, mwh, mwh * hours]
            for name, mwh in (("P50", net.p50), ("P75", net.p75), ("P90", net.p90))
        ],
    )


def _waterfall(net: PricedFarm) -> Table:
    steps = [[step_name(one), one.share, one.lost, one.left] for one in net.waterfall()]
    gross = net.farm.gross
    return Table(
        _("From gross energy to P50"),
        [
            Column(_("Cause")),
            share(_("Loss"), 1),
            columns.energy(_("Lost")),
            columns.energy(_("Left")),
        ],
        [
            [_("Gross energy"), None, None, gross],
            *steps,  # type: ignore[list-item]
            ["P50", gross and 1 - net.p50 / gross, gross - net.p50, net.p50],
        ],
        marked=len(steps) + 1,
    )


def _turbines(net: PricedFarm) -> Table:
    farm = net.farm
    if farm.turbines[0].latitude is None:
        place, heads = "east north", [figure(title, _("m")) for title in (_("East"), _("North"))]
    else:
        degrees = partial(Column, show=partial(formats.written, spec=".5f"), numeric=True)
        place, heads = "latitude longitude", [degrees(_("Latitude")), degrees(_("Longitude"))]
    if len({one.model for one in farm.turbines}) > 1:
        place, heads = f"model {place}", [columns.turbine(_("Model")), *heads]
    lost = [_("Lost to wakes"), _("Lost to heat"), _("Other losses")]
    return Table(
        _("Turbine by turbine"),
        [
            Column(_("Turbine"), show=formats.digits),
            *heads,
            columns.speed(),
            columns.energy(_("Gross energy")),
            share(_("Wakes"), 1),
            *map(columns.energy, lost),
            columns.energy("P50"),
        ],
        [
            [
                *attributes(one, f"name {place} mean_speed gross wake_loss"),
                one.gross - one.after_wakes,
                one.after_wakes - one.after_heat if farm.is_heat_known else None,
                one.after_heat - net.net_of(one),
                net.net_of(one),
            ]
            for one in farm.turbines
        ],
    )


def _budget(net: PricedFarm) -> Table:
    budget = net.farm.budget
    names = {
        "year_to_year": _("The coming years"),
        "record_length": _("The record's length"),
        "measurement": _("The measurement or the map"),
        "height": _("Carrying the wind to the hub"),
        "wakes": _("Wakes"),
        "total": _("Together"),
    }
    energies = budget.parts | {"total": budget.total}
    rows: list[list[Value]] = [
        [name, vars(budget.speed).get(key), energies[key]]
        for key, name in names.items()
        if energies[key] or key == "total"
    ]
    return Table(
        _("What is uncertain"),
        [Column(_("Cause")), share(_("Of the speed"), 1), share(_("Of the energy"), 1)],
        rows,
        _("Each is a standard deviation. They add up as squares."),
        marked=len(rows) - 1,
    )


def _sectors(net: PricedFarm) -> Table:
    return Table(
        _("Energy and wakes by direction"),
        [
            exact(_("Direction"), "°"),
            share(_("Share of the hours"), 1),
            columns.energy(_("Gross energy")),
            share(_("Wakes"), 1),
        ],
        [attributes(one, "direction share gross wake_loss") for one in net.farm.sectors],
    )


def side_by_side(table: Table) -> Table:
    """Turn a table on its side, with its figures written out, so that a few rows fit a page."""
    first, *others = table.columns
    heads = [Column(first.text(row[0])) for row in table.rows]
    rows: list[list[Cell | Value]] = [
        [column.heading, *(Cell(column.text(row[place]), style="wraps") for row in table.rows)]
        for place, column in enumerate(others, 1)
        if any(row[place] is not None for row in table.rows)
    ]
    return replace(table, columns=[Column(first.title), *heads], rows=rows)


def compared(projects: Sequence[Planned]) -> Table:
    """Make the table of projects. A list on a page leaves out the details, and a file has them."""

    def detail(column: Column) -> Column:
        return replace(column, on_screen=False)

    heads = [
        Column(_("Project")),
        Column(_("Recommendation")),
        figure(_("Size"), _("MW"), 1),
        detail(Column(_("Turbines"))),
        columns.energy("P50", "exceedance"),
        detail(columns.energy("P75")),
        columns.energy("P90", "exceedance"),
        columns.capacity_factor(),
        detail(share(_("Wakes"), 1)),
        amount(_("Cost of a MWh at P50"), term="levelised_cost"),
        detail(amount(_("Cost of a MWh at P90"))),
        detail(amount(_("Capital cost"))),
        detail(amount(_("Net present value"))),
        detail(figure(_("Payback"), _("years"), 1)),
        Column(_("Currency")),
        detail(Column(_("Cost set"))),
        Column(_("Source of the wind")),
        detail(Column(_("Caveats"))),
    ]
    rows = []
    for one in projects:
        url = reverse("farm", args=[one.row.pk])
        remark = _("out of date") if one.is_waiting and one.result else ""
        lacking = _("being worked out") if one.is_waiting else _("cannot be worked out")
        figures = _figures(one.result.net) if one.result else [lacking, *[None] * (len(heads) - 2)]
        rows.append([Cell(one.row.name, url, remark=remark), *figures])
    is_indicative = any(one.result and one.result.net.assumptions.indicative for one in projects)
    note = _("Costs are indicative, and no quotation.") if is_indicative else ""
    return Table(_("Wind farms"), heads, rows, note)


def _figures(net: PricedFarm) -> list[Cell | Value]:
    case = net.case_to_show
    return [
        str(labels.PROSPECTS[net.prospect]),
        net.farm.rated_power / 1000,
        sentences.machines(net),
        *attributes(net, "p50 p75 p90 capacity_factor"),
        net.farm.wake_loss,
        *(level and level.lcoe for level in attributes(case, "p50 p90")),
        *attributes(case, "capital"),
        *attributes(case and case.p50, "npv payback_years"),
        money.currency(net.assumptions.currency),
        money.name_of(net.assumptions),
        Cell(sentences.source(net), style="wraps"),
        " ".join(map(formats.format_message, net.farm.caveats)) or None,
    ]
