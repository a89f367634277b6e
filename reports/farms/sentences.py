"""What an analyst would tell a director of a wind farm."""

from datetime import date

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from analysis import months
from analysis.farms.pricing import FarmResult, PricedFarm
from analysis.wind.costs import Case
from reports.formatting import formats, labels, money
from reports.formatting.formats import energy, format_message, number, percent, plain
from reports.sentences import economics

ADVICE = {
    "pays": gettext_lazy("The farm would pay."),
    "promising": gettext_lazy("The farm is worth pursuing."),
    "marginal": gettext_lazy("The farm is marginal."),
    "unlikely": gettext_lazy("The farm is unlikely to pay."),
    "does_not_pay": gettext_lazy("The farm would not pay."),
    "sheltered": gettext_lazy("The anemometer is too sheltered to judge the farm by."),
    "hopeless": gettext_lazy("There is too little wind for a farm."),
}
WHOLE_MONTH = 0.9  # of its readings
HEAT_TO_ACT_ON = 0.02


def megawatts(net: PricedFarm) -> str:
    power = net.farm.rated_power / 1000
    return number(power, 1 if power >= 1 else 3)


def source(net: PricedFarm) -> str:
    return format_message(net.farm.source)


def wind(net: PricedFarm) -> str:
    return _("Source of the wind: %(source)s.") % {"source": source(net)}


def machines(net: PricedFarm) -> str:
    """Return the turbines, as “14 × V112 at 100 m”."""
    kinds = [(one.model, one.hub_height) for one in net.farm.turbines]
    return formats.listed(
        [
            _("%(count)s × %(turbine)s at %(hub)s m")
            % {
                "count": plain(kinds.count(kind)),
                "turbine": formats.isolated(kind[0]),
                "hub": plain(kind[1]),
            }
            for kind in dict.fromkeys(kinds)
        ]
    )


def production(net: PricedFarm) -> str:
    text = _(
        "A farm of %(mw)s MW would make %(p50)s MWh a year at P50, a net capacity factor of "
        "%(factor)s. There are nine chances in ten that its yearly mean is at least %(p90)s "
        "(P90)."
    )
    return text % {
        "mw": megawatts(net),
        "p50": energy(net.p50),
        "p90": energy(net.p90),
        "factor": formats.capacity_factor(net.capacity_factor),
    }


def pays(case: Case) -> str:
    code, low = case.assumptions.currency, case.p90
    cost = _(
        "It would cost %(capital)s to build, and a MWh would cost %(likely)s, or %(low)s at P90."
    )
    figures = {
        "capital": money.money(case.capital, code),
        "likely": money.money(case.p50.lcoe, code),
        "low": money.amount(low.lcoe if low else None),
    }
    if case.assumptions.terms.price is not None:
        return f"{cost % figures} {economics.pays(case)}"
    text = _("No tariff has been entered. It would pay at a price above %(price)s a MWh.")
    return f"{cost % figures} {text % {'price': money.money(case.p50.break_even_price, code)}}"


def heat(net: PricedFarm) -> str:
    if (loss := net.farm.heat_loss or 0) < HEAT_TO_ACT_ON:
        return ""
    text = _("Heat takes %(share)s of the energy. Ask the maker for a hot-climate version.")
    return text % {"share": percent(loss)}


def layout(net: PricedFarm) -> str:
    farm = net.farm
    said = [
        _("Most of the energy comes from the %(direction)s (%(degrees)s°).")
        % {
            "direction": labels.compass(45 * round(farm.prevailing / 45)),
            "degrees": plain(round(farm.prevailing) % 360),
        }
    ]
    if farm.least_spacing:
        text = _("The turbines stand at least %(distance)s m apart, and wakes take %(loss)s.")
        said.append(
            text % {"distance": number(farm.least_spacing), "loss": percent(farm.wake_loss, 1)}
        )
    return " ".join(said)


def how_sure(net: PricedFarm) -> str:
    budget = net.farm.budget
    text = _(
        "The mean speed is uncertain by %(speed)s. That makes the energy uncertain by %(wind)s, "
        "and the wakes add %(wakes)s. The wind's error is common to all the turbines."
    )
    shares = {"speed": budget.speed.total, "wind": budget.wind, "wakes": budget.wakes}
    return text % {name: percent(share, 1) for name, share in shares.items()}


def connection(result: FarmResult) -> str:
    if (connected := result.connected) is None:
        return _("Nothing is added for a substation, a line to the grid or a road.")
    parts = [_("a substation")]
    if connected.km_to_grid is not None:
        parts.append(_("%(distance)s km of line") % {"distance": number(connected.km_to_grid, 1)})
    if connected.km_to_road is not None:
        parts.append(_("%(distance)s km of road") % {"distance": number(connected.km_to_road, 1)})
    cost = money.money(result.net.grid_cost, result.net.assumptions.currency)
    text = _("The capital includes %(cost)s for %(parts)s.")
    unknown = _("The distance to the grid is not known, so no line is included.")
    text %= {"cost": cost, "parts": formats.listed(parts)}
    return f"{text} {unknown}" if connected.km_to_grid is None else text


def notes(net: PricedFarm) -> list[str]:
    method = _(
        "Wakes follow the Park2 model, solved for every degree of direction. They take the place "
        "of the cost set's loss for wakes. The air's density is %(density)s kg/m³."
    ) % {"density": number(net.farm.air_density, 3)}
    no_heat = _("There are no temperatures, so nothing is taken off for heat.")
    return [method, *[no_heat] * (not net.farm.is_heat_known), *map(format_message, net.farm.notes)]


def in_month(result: FarmResult, month: date) -> str:
    """Say what the farm would have made in a past month. Nothing, unless its wind is readings."""
    net, calendar = result.net, result.net.farm.calendar
    if not net.farm.past_months:
        return ""
    made, values = net.made_in(month), {"name": result.name, "mw": megawatts(net)}
    if made is None or made.energy is None:
        return (
            _("%(name)s: the month has too few readings to say what it would have made.") % values
        )
    text = _("%(name)s (%(mw)s MW) would have made %(energy)s MWh in this month.")
    said = [text % (values | {"energy": energy(made.energy)})]
    if shares := calendar and (calendar.jalali if months.is_jalali(month) else calendar.gregorian):
        usual = net.p50 * shares.months[months.year_and_number(month)[1] - 1]
        said.append(_("Its P50 for the month is %(energy)s.") % {"energy": energy(usual)})
    if made.coverage < WHOLE_MONTH:
        text = _("That is scaled up from %(share)s of the month's readings.")
        said.insert(1, text % {"share": percent(made.coverage)})
    return " ".join([*said, wind(net)])
