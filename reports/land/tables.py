"""A screening's tables."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from django.urls import reverse
from django.utils.translation import gettext as _

from analysis.land.pricing import PricedLand, RankedZone
from analysis.screening.stored import Comparison, ProvinceLand
from reports.formatting import formats, money
from reports.land import sentences
from reports.tables.base import Cell, Column, LateRows, Table, Value, figure, off_paper, share
from reports.tables.economics import amount

SHORTLIST = 10


def all_tables(priced: PricedLand, comparisons: Sequence[Comparison] = ()) -> dict[str, Table]:
    """Return the tables that have rows. A page shows the best zones, and a file has them all."""
    tables = {
        "totals": totals(priced),
        "zones": zones(priced),
        "mast_sites": mast_sites(priced),
        "exclusions": exclusions(priced),
        "stations": stations(comparisons, priced.land.height),
    }
    return {key: table for key, table in tables.items() if table.rows}


def shortlisted(tables: dict[str, Table]) -> dict[str, Table]:
    if "zones" not in tables or len(whole := tables["zones"].rows) <= SHORTLIST:
        return tables
    counts = {"shown": formats.number(SHORTLIST), "all": formats.number(len(whole))}
    title = _("The best %(shown)s of %(all)s zones") % counts
    return tables | {"zones": replace(tables["zones"], title=title, rows=whole[:SHORTLIST])}


def totals(priced: PricedLand) -> Table:
    land = priced.land
    columns = [
        figure(_("Area"), _("km²")),
        figure(_("Eligible"), _("km²")),
        figure(_("Unknown"), _("km²")),
        figure(_("Room for"), _("MW")),
        figure(_("Net energy"), _("GWh a year")),
        Column(_("Not checked")),
    ]
    figures = land.region_km2, land.eligible_km2, land.unknown_km2, priced.mw, priced.net_gwh
    return Table(_("Developable land"), columns, [[*figures, sentences.unchecked(land)]])


def _degrees(title: str) -> Column:
    return Column(title, "", partial(formats.written, spec=".4f"), numeric=True)


def zones(priced: PricedLand) -> Table:
    def row(one: RankedZone) -> list[Cell | Value]:
        zone = one.zone
        weak = _("turbine too weak") if zone.below_class else ""
        return [
            Cell(formats.plain(one.rank), remark=weak),
            sentences.place(zone),
            zone.km2,
            one.mw,
            zone.mean_speed,
            one.capacity_factor,
            one.net_gwh,
            one.cost,
            zone.km_to_grid,
            zone.km_to_road,
            zone.turbine,
            zone.hub_height,
            one.cumulative_mw,
            zone.latitude,
            zone.longitude,
        ]

    at = _("Mean speed at %(height)s m") % {"height": formats.plain(priced.land.height)}
    columns = [
        Column(_("Zone")),
        Column(_("Where")),
        figure(_("Area"), _("km²")),
        figure(_("Room for"), _("MW")),
        figure(at, _("m/s"), 1),
        share(_("Net capacity factor")),
        off_paper(figure(_("Net energy"), _("GWh a year"))),
        amount(_("Cost of a MWh"), priced.assumptions.currency),
        figure(_("To the grid"), _("km")),
        figure(_("To a road"), _("km")),
        Column(_("Turbine")),
        *map(
            in_files,
            [
                figure(_("Hub height"), _("m")),
                figure(_("With all cheaper zones"), _("MW")),
                _degrees(_("Latitude")),
                _degrees(_("Longitude")),
            ],
        ),
    ]
    land, note = priced.land, ""
    if land.scattered and land.scattered.km2 >= 1:
        note = _("Patches too small for a zone add %(area)s km² to the total.") % {
            "area": formats.number(land.scattered.km2)
        }
    note = f"{note} {sentences.not_checked(land)}".strip()
    return Table(_("Zones, the cheapest first"), columns, LateRows(priced.zones, row), note)


def in_files(column: Column) -> Column:
    return replace(column, on_paper=False, on_screen=False)


def mast_sites(priced: PricedLand) -> Table:
    columns = [
        Column(_("Mast")),
        Column(_("Where")),
        _degrees(_("Latitude")),
        _degrees(_("Longitude")),
        figure(_("Mean speed"), _("m/s"), 1),
        Column(_("Why")),
    ]
    rows: list[list[Cell | Value]] = [
        [
            formats.plain(number),
            sentences.place(zone := site.zone.zone),
            zone.latitude,
            zone.longitude,
            zone.mean_speed,
            Cell(sentences.reasons(site, priced), style="wraps"),
        ]
        for number, site in enumerate(priced.mast_sites, 1)
    ]
    return Table(_("Where to put the next masts"), columns, rows, sentences.how_masts_are_chosen())


def exclusions(priced: PricedLand) -> Table:
    land = priced.land
    columns = [
        Column(_("Check")),
        Column(_("Rule")),
        figure(_("Alone"), _("km²"), 1),
        figure(_("In this order"), _("km²"), 1),
        figure(_("Left"), _("km²"), 1),
    ]
    rows: list[list[Value]] = []
    left = land.region_km2
    for check in land.exclusions:
        left = max(left - check.in_order_km2, 0)
        named = sentences.check_name(check), sentences.rule(check, land)
        rows.append([*named, check.alone_km2, check.in_order_km2, left])
    rows += [
        [str(sentences.CHECKS[kind]), _("not checked"), None, None, None]
        for kind in land.not_checked
    ]
    return Table(_("What rules ground out"), columns, rows)


def stations(comparisons: Sequence[Comparison], height: float) -> Table:
    columns = [
        Column(_("Station")),
        figure(_("Measured"), _("m/s"), 1),
        figure(_("On the map"), _("m/s"), 1),
        figure(_("Map over measured"), "", 2),
    ]
    rows: list[list[Cell | Value]] = [
        [
            Cell(str(one.station), reverse("station", args=[one.station.pk])),
            one.measured,
            one.mapped,
            one.ratio,
        ]
        for one in comparisons
    ]
    title = _("The wind map beside the stations, at %(height)s m") % {
        "height": formats.plain(height)
    }
    note = _(
        "A station's speed is carried up from its anemometer, and a sheltered one reads low. A "
        "mast is the better test of the map."
    )
    return Table(title, columns, rows, note)


def provinces(lands: Sequence[ProvinceLand]) -> Table:
    """Rank provinces by the MW that their land has room for."""
    columns = [
        Column(_("Province")),
        figure(_("Room for"), _("MW")),
        figure(_("Net energy"), _("GWh a year")),
        figure(_("Eligible"), _("km²")),
        figure(_("Unknown"), _("km²")),
        Column(_("Cost of a MWh in the best zone"), numeric=True),
        Column(_("Not checked")),
    ]
    rows: list[list[Cell | Value]] = []
    for one in sorted(lands, key=lambda one: -one.priced.mw):
        priced, land, province = one.priced, one.priced.land, one.row.province
        best = next(iter(priced.zones), None)
        remark = "" if one.row.state == one.row.State.DONE else _("out of date")
        rows.append(
            [
                Cell(
                    str(province), reverse("province", args=[province.pk]) + "#land", remark=remark
                ),
                *(priced.mw, priced.net_gwh, land.eligible_km2, land.unknown_km2),
                money.money(best.cost, priced.assumptions.currency) if best else None,
                Cell(sentences.unchecked(land) or None, style="wraps"),
            ]
        )
    note = _("These are technical ceilings from a wind map, and not plans.")
    return Table(_("The provinces, by the MW that their land has room for"), columns, rows, note)
