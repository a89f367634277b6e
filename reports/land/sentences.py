"""What an analyst would say of a screening."""

from collections.abc import Sequence
from statistics import median

from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext

from analysis.land import results
from analysis.land.pricing import REPRESENTED_KM, MastSite, PricedLand, RankedZone
from analysis.land.results import Excluded, Land, Point, Zone
from analysis.models.land import LandLayer, RuleSet
from analysis.screening.stored import Comparison
from reports.formatting import formats, labels, money
from reports.formatting.formats import number, plain

CHECKS = dict(LandLayer.Kind.choices) | {
    results.SLOPE: gettext_lazy("slope"),
    results.LOW_WIND: gettext_lazy("too little wind"),
    results.NO_WIND: gettext_lazy("no wind data"),
    results.NO_ELEVATION: gettext_lazy("no elevation data"),
    results.NO_COVER: gettext_lazy("no land-cover data"),
    "grid": gettext_lazy("the grid"),
    "air_density": gettext_lazy("air density"),
}
NAMED_ZONES = 3


def check_name(check: Excluded) -> str:
    """Return a check's name in words. A layer that is no kind of ours keeps its own."""
    return str(CHECKS[check.kind]) if check.name == check.kind else check.name


def rule(check: Excluded, land: Land) -> str:
    if check.kind == results.SLOPE:
        return _("steeper than %(slope)s") % {"slope": money.rate(land.rules.steepest / 100)}
    if check.kind == results.LOW_WIND:
        return _("under %(speed)s m/s at 100 m") % {"speed": plain(land.rules.least_speed)}
    if check.setback is None:
        return _("unknown, and never eligible")
    if not check.setback:
        return _("no setback")
    return _("within %(distance)s m") % {"distance": number(check.setback)}


def unchecked(land: Land) -> str:
    """Return the missing layers as a list, or an empty text."""
    return formats.listed([str(CHECKS[kind]) for kind in land.not_checked])


def not_checked(land: Land) -> str:
    return _("Not checked: %(layers)s.") % {"layers": unchecked(land)} if land.not_checked else ""


def position(latitude: float, longitude: float) -> str:
    return formats.isolated(
        f"{formats.written(latitude, '.4f')}, {formats.written(longitude, '.4f')}"
    )


def place(zone: Zone) -> str:
    """Say where a zone is, as “12 km northwest of Zabol”."""
    if zone.near is None:
        return _("at %(position)s") % {"position": position(zone.latitude, zone.longitude)}
    return _("%(distance)s km %(direction)s of %(name)s") % {
        "distance": number(max(zone.near.km, 1)),
        "direction": labels.compass(45 * round(zone.near.bearing / 45)),
        "name": zone.near.name,
    }


def zone_name(one: RankedZone) -> str:
    return _("Zone %(rank)s") % {"rank": plain(one.rank)}


def ceiling(priced: PricedLand) -> str:
    land = priced.land
    if not land.eligible_km2:
        text = _("The wind map shows no land that passes the siting rules.")
    else:
        text = _(
            "By the wind map, %(area)s km² could be developed, which is %(share)s of the land and "
            "has room for at most %(mw)s MW and %(gwh)s GWh a year."
        )
    return text % {
        "area": number(land.eligible_km2),
        "share": _share(land.eligible_km2 / land.region_km2),
        "mw": number(priced.mw),
        "gwh": number(priced.net_gwh),
    }


def unknown(land: Land) -> str:
    if land.unknown_km2 < 0.5:
        return ""
    return _("Another %(area)s km² is unknown, because the maps have no data there.") % {
        "area": number(land.unknown_km2)
    }


def best_zones(priced: PricedLand) -> list[str]:
    if not priced.zones:
        too_small = _("No patch is large enough for a zone of %(mw)s MW.")
        least = {"mw": plain(priced.land.rules.least_zone)}
        return [too_small % least] if priced.land.eligible_km2 else []
    best, *others = priced.zones[:NAMED_ZONES]
    code = priced.assumptions.currency
    said = [
        _(
            "The best zone lies %(place)s: %(mw)s MW at a net capacity factor of %(factor)s, for "
            "%(cost)s a MWh."
        )
        % {
            "place": place(best.zone),
            "mw": number(best.mw),
            "factor": formats.capacity_factor(best.capacity_factor),
            "cost": money.money(best.cost, code),
        }
    ]
    if others:
        each = _("%(place)s (%(mw)s MW, %(cost)s)")
        named = [
            each % {"place": place(o.zone), "mw": number(o.mw), "cost": money.money(o.cost, code)}
            for o in others
        ]
        text = ngettext("The next lies %(zones)s.", "The next lie %(zones)s.", len(named))
        said.append(text % {"zones": formats.listed(named)})
    if best.zone.below_class:
        said.append(_("No turbine in the catalogue is known to be strong enough for the best."))
    if (paying := priced.paying_mw) is not None:
        text = (
            _("At the tariff of %(price)s, zones of %(mw)s MW would pay, by the map's wind.")
            if paying
            else _("At the tariff of %(price)s, no zone would pay.")
        )
        price = money.price(priced.assumptions.terms.price or 0, code)
        said.append(text % {"price": price, "mw": number(paying)})
    return said


def answer(priced: PricedLand) -> list[str]:
    """Return two short paragraphs: how much land there is, and where the best of it lies."""
    land = priced.land
    paragraphs = [[ceiling(priced), unknown(land), not_checked(land)], best_zones(priced)]
    return [text for each in paragraphs if (text := " ".join(filter(None, each)))]


def measure(priced: PricedLand) -> list[str]:
    """Advise where the next mast should stand."""
    text = _(
        "Put a mast %(place)s, at %(position)s, and measure for a year before committing money."
    )
    sites = [one.zone.zone for one in priced.mast_sites[:1] if priced.is_worth_measuring(one)]
    return [
        text % {"place": place(one), "position": position(one.latitude, one.longitude)}
        if one.near
        else _("Put a mast %(place)s, and measure for a year before committing money.")
        % {"place": place(one)}
        for one in sites
    ]


def reasons(site: MastSite, priced: PricedLand) -> str:
    """Say why a mast should stand there."""
    zone = _("It is in zone %(rank)s of %(count)s by cost, with room for %(mw)s MW.") % {
        "rank": plain(site.zone.rank),
        "count": number(len(priced.zones)),
        "mw": number(site.zone.mw),
    }
    if site.nearest is None:
        return zone
    text = (
        _("%(name)s is %(distance)s km away, and would show how far the map can be trusted.")
        if site.is_represented
        else _("Nothing measures this ground: the nearest is %(name)s, %(distance)s km away.")
    )
    return f"{zone} {text % {'name': site.nearest.name, 'distance': number(site.km_to_nearest)}}"


def how_masts_are_chosen() -> str:
    return _(
        "Sites are spread over the cheapest zones, and ground more than %(distance)s km from any "
        "station or mast goes first. Visit each before choosing the exact spot."
    ) % {"distance": plain(REPRESENTED_KM)}


def disagreement(comparisons: Sequence[Comparison]) -> str:
    """Say how far the wind map is from what was measured."""
    if not comparisons:
        return _("No station or mast stands on the map, so nothing checks its wind.")
    ratios = [one.ratio for one in comparisons]
    text = _("The map's mean speed is %(median)s times that measured at %(name)s.")
    if len(ratios) > 1:
        text = _(
            "At %(count)s stations and masts, the map's mean speed is %(low)s to %(high)s times "
            "the measured one, with a median of %(median)s."
        )
    figures = {"low": min(ratios), "high": max(ratios), "median": median(ratios)}
    values = {name: number(ratio, 2) for name, ratio in figures.items()}
    values |= {"count": number(len(ratios)), "name": str(comparisons[0].station)}
    return " ".join([text % values, _("The map is not scaled to them.")])


def assumed(priced: PricedLand, rule_set: RuleSet | None) -> list[str]:
    """Return the paragraphs on what the figures rest on."""
    land, assumptions = priced.land, priced.assumptions
    wind = _(
        "The wind is that of %(files)s, at %(height)s m. Such maps are commonly a tenth off in "
        "speed, and twice that in energy. The total is a technical ceiling at %(density)s MW a "
        "km², and not a plan."
    ) % {
        "files": formats.listed([formats.isolated(name) for name in land.wind_files]),
        "height": plain(land.height),
        "density": plain(land.rules.density),
    }
    rules = _("The siting rules are the set “%(name)s”.") % {"name": rule_set} if rule_set else ""
    if rule_set is None or rule_set.indicative:
        rules += " " + _("The rules are indicative, and not the country's regulations.")
    costs = {
        k: money.money(v, assumptions.currency) for k, v in assumptions.connection_costs.items()
    }
    connection = _(
        "A zone is priced as a wind farm that loses %(losses)s, wakes included. A MW's substation "
        "costs %(substation)s, its line %(line)s a km, and a road for 50 MW %(road)s a km. A line "
        "or road that no layer shows is left out, and a near line may have no spare capacity."
    ) % (costs | {"losses": money.rate(priced.loss)})
    prices = _(
        "Costs follow the set “%(name)s” of %(day)s, with a discount rate of %(rate)s and a life "
        "of %(years)s years."
    ) % {
        "name": money.name_of(assumptions),
        "day": formats.day(assumptions.dated),
        "rate": money.rate(assumptions.terms.rate),
        "years": plain(assumptions.terms.years),
    }
    if assumptions.indicative:
        prices += " " + _("These costs are indicative.")
    notes = " ".join(map(formats.format_message, land.notes))
    return [*filter(None, [wind, notes, rules.strip(), prices, connection])]


def why(point: Point, ranked: RankedZone | None, priced: PricedLand) -> list[str]:
    """Say why the ground at a point is in or out."""
    land = priced.land
    if point.state == "outside":
        return [_("This point is outside the province.")]
    headings = {"eligible": _("Eligible."), "excluded": _("Ruled out."), "unknown": _("Unknown.")}
    lines = [headings[point.state]]
    lines += [f"{capfirst(check_name(one))}: {rule(one, land)}" for one in point.reasons]
    if ranked:
        text = _("%(zone)s: %(mw)s MW at a net capacity factor of %(factor)s, for %(cost)s a MWh.")
        figures = {
            "zone": zone_name(ranked),
            "mw": number(ranked.mw),
            "factor": formats.capacity_factor(ranked.capacity_factor),
            "cost": money.money(ranked.cost, priced.assumptions.currency),
        }
        lines.append(text % figures)
    elif point.state == "eligible":
        lines.append(_("This patch is too small for a zone."))
    if point.mean_speed:
        speed = {"speed": number(point.mean_speed, 1), "height": plain(land.height)}
        lines.append(_("The map's mean speed is %(speed)s m/s at %(height)s m.") % speed)
    return [*filter(None, [*lines, not_checked(land) if point.state == "eligible" else ""])]


def _share(share: float) -> str:
    return formats.percent(share, 1 if share < 0.1 else 0)
