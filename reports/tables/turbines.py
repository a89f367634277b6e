"""Tables of what turbines would make, when, and whether they are built for the place."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from analysis.economics.assumptions import Assumptions
from analysis.wind.costs import best_match
from analysis.wind.results import EnergyShares, TurbineYield
from analysis.wind.suitability import is_below_class
from reports.formatting import formats, labels
from reports.sentences.economics import needed_class
from reports.tables import columns
from reports.tables.base import (
    Cell,
    Column,
    Table,
    Value,
    attributes,
    exact,
    figure,
    off_paper,
    share,
)
from reports.tables.economics import cost_columns


def yields(turbines: Sequence[TurbineYield], assumptions: Assumptions | None) -> Table:
    """A place with too little wind, or with a sheltered anemometer, gets no costs."""
    figures = (
        "rated_power hub_height operating_hours gross_energy heat_loss losses p50 p75 p90 "
        "capacity_factor full_load_hours"
    )
    match, costs = assumptions and best_match(turbines, assumptions), []
    if match and match.is_worth_costing:
        figures, costs = f"{figures} cost_p50 cost_p90", cost_columns(match.currency)
    return Table(
        _("Turbine yields"),
        [
            columns.turbine(),
            figure(_("Rated power"), _("kW")),
            exact(_("Hub height"), _("m")),
            columns.hours(),
            columns.energy(_("Gross energy")),
            share(_("Lost to heat"), 1),
            off_paper(share(_("Losses"), 1)),
            *(columns.energy(level, "exceedance") for level in ("P50", "P75", "P90")),
            columns.capacity_factor(),
            off_paper(figure(_("Full-load hours"), term="capacity_factor")),
            *costs,
        ],
        [
            [
                Cell(one.turbine, remark=_("too weak") * is_below_class(one)),
                *attributes(one, figures),
            ]
            for one in turbines
        ],
        _(
            "Each at its own hub height, and rated at no less than its curve's peak. The marked "
            "turbine has the cheapest energy among those that are strong enough."
        ),
        _best(turbines),
    )


def suitability(turbines: Sequence[TurbineYield]) -> Table:
    return Table(
        _("What each turbine would meet at its hub"),
        [
            columns.turbine(),
            exact(_("Hub height"), _("m")),
            figure(_("Mean speed"), _("m/s"), 1),
            figure(_("50-year speed"), _("m/s"), 1),
            Column(_("Class of the site"), term="iec_class"),
            Column(_("Class of the turbine"), term="iec_class"),
            exact(_("Temperature limit"), _("°C")),
            figure(_("Hours a year above it")),
        ],
        [
            [
                *attributes(one, "turbine hub_height mean_speed fifty_year_speed"),
                needed_class(one),
                Cell(one.turbine_class or None, remark=_("too low") * is_below_class(one)),
                one.highest_temperature,
                one.hot_hours,
            ]
            for one in turbines
            if one.site_class
        ],
        _("Indicative: a station does not measure turbulence, and its readings miss most peaks."),
        _best(turbines),
    )


def calendars(one: TurbineYield) -> dict[str, Table]:
    """Tabulate energy by Gregorian and by Jalali month, where the record has all twelve."""
    if not (calendar := one.calendar):
        return {}
    tables = {"energy_by_month": _calendar(one, calendar.hours, calendar.gregorian, jalali=False)}
    if calendar.jalali:
        tables["energy_by_jalali_month"] = _calendar(one, calendar.hours, calendar.jalali, True)
    return tables


def calendar_title(one: TurbineYield, jalali: bool) -> str:
    gregorian = _("%(turbine)s: net MWh by month and time of day")
    title = _("%(turbine)s: net MWh by Jalali month and time of day") if jalali else gregorian
    return title % {"turbine": formats.isolated(one.turbine)}


def _calendar(one: TurbineYield, hours: list[float], shares: EnergyShares, jalali: bool) -> Table:
    name = labels.jalali_month if jalali else labels.period
    times = [formats.clock(hour) for hour in hours] if shares.by_hour else []
    parts = list(zip(shares.months, shares.by_hour or [[]] * 12, strict=True))
    parts.append((1, [sum(hour) for hour in zip(*shares.by_hour, strict=True)]))
    names = [*map(name, range(1, 13)), _("Year")]
    rows: list[list[Value]] = [
        [month, whole, *(one.p50 * part for part in (whole, *by_hour))]
        for month, (whole, by_hour) in zip(names, parts, strict=True)
    ]
    places = 0 if one.p50 >= 2000 else 1 if one.p50 >= 200 else 2
    hourly = _("At P50. Each time, in local standard time, stands for the hours around it.")
    return Table(
        calendar_title(one, jalali),
        [
            Column(_("Month")),
            share(_("Share"), 1),
            *(figure(time, places=places) for time in (_("All day"), *times)),
        ],
        rows,
        hourly if times else _("At P50. The record does not describe every time of day."),
        marked=12,
    )


def _best(turbines: Sequence[TurbineYield]) -> int | None:
    return next((place for place, each in enumerate(turbines) if each.best), None)
