"""What a planner would ask: what a MWh costs, whether it pays, and whether the turbine suits."""

from django.utils.translation import gettext as _

from analysis.economics.appraisal import Appraisal
from analysis.economics.assumptions import Assumptions
from analysis.wind.costs import Case, Match, match_of
from analysis.wind.results import Assessment, TurbineYield
from analysis.wind.suitability import is_below_class, is_too_hot
from reports.wording import labels, money
from reports.wording.formats import (
    comma,
    day,
    energy,
    format_message,
    isolated,
    number,
    percent,
    plain,
)

# The four months from the start of summer's heat: June in one calendar, Khordad in the other.
FIRST_OF_SUMMER, FIRST_OF_JALALI_SUMMER, SUMMER_MONTHS = 5, 2, 4


def best_match(assessment: Assessment) -> str:
    return energy_and_cost(match_of(assessment))


def energy_and_cost(match: Match | None, place: str = "", warn: bool = True) -> str:
    if match is None:
        return ""
    if place:
        made = _(
            "At %(place)s the %(turbine)s would make %(p50)s MWh a year at P50, and %(p90)s at P90."
        )
    else:
        made = _("The %(turbine)s would make %(p50)s MWh a year at P50, and %(p90)s at P90.")
    if match.indicative:
        cost = _("By indicative costs, a MWh would cost %(likely)s at P50, and %(low)s at P90.")
    else:
        cost = _("A MWh would cost %(likely)s at P50, and %(low)s at P90.")
    values = {
        "place": place,
        "turbine": isolated(match.turbine),
        "p50": energy(match.p50),
        "p90": energy(match.p90),
        "likely": money.money(match.cost_p50, match.currency),
        "low": money.amount(match.cost_p90),
    }
    parts = [made % values, cost % values if match.cost_p90 else ""]
    if warn and match.below_class:
        parts.append(_("That turbine is built for less wind than this."))
        parts.append(stronger(match.stronger))
    if warn and match.hot_hours:
        hot = _("The air is too hot for the %(turbine)s for %(hours)s hours a year.")
        parts.append(hot % {"turbine": values["turbine"], "hours": number(match.hot_hours)})
    return " ".join(filter(None, parts))


def doubts(match: Match) -> str:
    """In a word or two, for a list."""
    hot = _("%(hours)s h too hot") % {"hours": number(match.hot_hours)}
    found = {_("turbine class too low"): match.below_class, hot: match.hot_hours}
    return comma().join(doubt for doubt, applies in found.items() if applies)


def pays(case: Case | None) -> str:
    if case is None:
        return ""
    terms, code = case.assumptions.terms, case.assumptions.currency
    if terms.price is None:
        return _(
            "No tariff has been entered. The turbine would pay at a price above %(likely)s a MWh, "
            "or %(low)s at P90."
        ) % {
            "likely": money.money(case.p50.break_even_price, code),
            "low": money.amount(case.p90.break_even_price if case.p90 else None),
        }
    if (case.p50.npv or 0) < 0:
        verdict = _("At %(price)s a MWh it does not pay.")
    elif case.p90 is None or (case.p90.npv or 0) < 0:
        verdict = _("At %(price)s a MWh it pays at P50, but not at P90.")
    else:
        verdict = _("At %(price)s a MWh it pays, at P90 too.")
    value = _("Its net present value is %(likely)s at P50, and %(low)s at P90.") % {
        "likely": money.money(case.p50.npv, code),
        "low": money.amount(case.p90.npv if case.p90 else None),
    }
    return " ".join(
        [verdict % {"price": money.money(terms.price, code)}, value, *_returns(case.p50)]
    )


def _returns(found: Appraisal) -> list[str]:
    parts = []
    if found.irr is not None:
        parts.append(
            _("The internal rate of return is %(rate)s.") % {"rate": percent(found.irr, 1)}
        )
    years = {
        "plain": number(found.payback_years, 1),
        "discounted": number(found.discounted_payback_years, 1),
    }
    if found.discounted_payback_years is not None:
        parts.append(_("It pays back in %(plain)s years, or %(discounted)s discounted.") % years)
    elif found.payback_years is not None:
        parts.append(_("It pays back in %(plain)s years.") % years)
    return [*parts, *map(format_message, found.notes)]


def basis(assumptions: Assumptions | None) -> str:
    if assumptions is None:
        return ""
    text = _(
        "Costs follow the set “%(name)s” of %(day)s, with a discount rate of %(rate)s, a life of "
        "%(years)s years and losses of %(losses)s."
    ) % {
        "name": money.name_of(assumptions),
        "day": day(assumptions.dated),
        "rate": money.rate(assumptions.terms.rate),
        "years": plain(assumptions.terms.years),
        "losses": money.rate(assumptions.loss),
    }
    caution = _("They are indicative, and no quotation.") if assumptions.indicative else ""
    return f"{text} {caution}".strip()


def site_class(one: TurbineYield | None) -> str:
    if not (one and one.site_class):
        return ""
    if one.fifty_year_speed is None:
        text = _(
            "At %(hub)s m the mean of %(mean)s m/s indicates IEC class %(name)s. The record gives "
            "no 50-year speed, which may call for a stronger class."
        )
    else:
        text = _(
            "At %(hub)s m the mean of %(mean)s m/s and the 50-year speed of %(fifty)s m/s indicate "
            "IEC class %(name)s. That speed is weak evidence: it rests on few storms, and "
            "three-hourly readings miss most peaks. The true class may be stronger."
        )
    return text % {
        "hub": plain(one.hub_height),
        "mean": number(one.mean_speed, 1),
        "fifty": number(one.fifty_year_speed),
        "name": isolated(one.site_class),
    }


def unsuited(one: TurbineYield, instead: str = "") -> str:
    """What speaks against a turbine here. `instead` follows a class that is too low."""
    parts = []
    if is_below_class(one):
        text = _("The %(turbine)s is of class %(own)s, and its hub needs class %(needed)s.")
        classes = {"own": isolated(one.turbine_class), "needed": isolated(one.site_class)}
        parts += [text % {"turbine": isolated(one.turbine), **classes}, instead]
    elif one.site_class and not one.turbine_class:
        parts.append(_("The catalogue does not give this turbine's class."))
    if is_too_hot(one):
        text = _(
            "The air is hotter than the turbine's limit of %(limit)s °C for %(hours)s hours a "
            "year. The yield does not allow for stopping then."
        )
        parts.append(
            text % {"limit": plain(one.highest_temperature), "hours": number(one.hot_hours)}
        )
    return " ".join(filter(None, parts))


def stronger(other: Match | None) -> str:
    if other is None:
        return _("No turbine of its size in the catalogue is known to be strong enough.")
    text = _("The cheapest that is strong enough is the %(turbine)s at %(hub)s m: %(cost)s a MWh.")
    return text % {
        "turbine": isolated(other.turbine),
        "hub": plain(other.hub_height),
        "cost": money.money(other.cost_p50, other.currency),
    }


def summer(one: TurbineYield | None, jalali: bool = False) -> str:
    calendar = one.calendar if one else None
    shares = calendar and (calendar.jalali if jalali else calendar.gregorian)
    if not (calendar and shares):
        return ""
    first = (FIRST_OF_JALALI_SUMMER if jalali else FIRST_OF_SUMMER) + 6 * calendar.is_southern
    months = [(first + later) % 12 for later in range(SUMMER_MONTHS)]
    name = labels.jalali_month if jalali else labels.period
    gregorian = _("%(share)s of the yield comes in the four months from %(first)s to %(last)s.")
    text = (
        _("By Jalali months, %(share)s comes from %(first)s to %(last)s.") if jalali else gregorian
    )
    return text % {
        "share": percent(sum(shares.months[month] for month in months)),
        "first": name(months[0] + 1),
        "last": name(months[-1] + 1),
    }
