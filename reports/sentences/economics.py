"""What a planner would ask: what a MWh costs, whether it pays, and whether the turbine suits."""

from django.utils.translation import gettext as _

from analysis.economics.appraisal import Appraisal
from analysis.economics.assumptions import Assumptions
from analysis.wind.costs import Case, Match, match_of
from analysis.wind.power_curves import REFERENCE_SPEEDS, SPECIAL_CLASS
from analysis.wind.results import Assessment, TurbineYield
from analysis.wind.suitability import is_below_class, is_too_hot
from reports.formatting import labels, money
from reports.formatting.formats import (
    capacity_factor,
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
    match, verdict = match_of(assessment), assessment.verdict
    is_provisional = match and match.is_worth_costing and verdict and verdict.provisional
    return f"{energy_and_cost(match)} {provisional() if is_provisional else ''}".strip()


def provisional() -> str:
    """Say that sums of money are no surer than the record behind them."""
    return _("These sums are provisional, because the record is short or patchy.")


def energy_and_cost(match: Match | None, tried: bool = False) -> str:
    """The capacity factor leads until the office has costs of its own.

    A turbine that a reader has `tried` always gets its cost, and has its warnings elsewhere.
    """
    if match is None:
        return ""
    values = {
        "turbine": isolated(match.turbine),
        "factor": capacity_factor(match.capacity_factor),
        "p50": energy(match.p50),
        "p90": energy(match.p90),
        "likely": money.money(match.cost_p50, match.currency),
        "low": money.amount(match.cost_p90),
    }
    if match.prospect == "sheltered" and not tried:
        text = _(
            "The readings give the %(turbine)s a net capacity factor of %(factor)s. That is "
            "probably too low, so no cost is given."
        )
    elif not (match.cost_p90 and (match.is_worth_costing or tried)):
        text = _(
            "The %(turbine)s would run at a net capacity factor of only %(factor)s, which is too "
            "little to be worth a cost estimate."
        )
    elif match.indicative:
        text = _(
            "The %(turbine)s would run at a net capacity factor of %(factor)s, making %(p50)s MWh "
            "a year at P50 and %(p90)s at P90. By indicative costs, a MWh would cost %(likely)s "
            "at P50, and %(low)s at P90."
        )
    else:
        text = _(
            "A MWh from the %(turbine)s would cost %(likely)s at P50, and %(low)s at P90. It would "
            "make %(p50)s MWh a year at P50 and %(p90)s at P90, a net capacity factor of "
            "%(factor)s."
        )
    if match.below_class and not tried:
        text += " " + _("No turbine in the catalogue is strong enough here; this is the strongest.")
    return text % values


def doubts(match: Match) -> str:
    """Return what speaks against a best match, in a few words for a list."""
    return _("no turbine is strong enough") if match.below_class else ""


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
        [verdict % {"price": money.price(terms.price, code)}, value, *_returns(case.p50)]
    )


def _returns(appraisal: Appraisal) -> list[str]:
    parts = []
    if appraisal.irr is not None:
        parts.append(
            _("The internal rate of return is %(rate)s.") % {"rate": percent(appraisal.irr, 1)}
        )
    years = {
        "plain": number(appraisal.payback_years, 1),
        "discounted": number(appraisal.discounted_payback_years, 1),
    }
    if appraisal.discounted_payback_years is not None:
        parts.append(_("It pays back in %(plain)s years, or %(discounted)s discounted.") % years)
    elif appraisal.payback_years is not None:
        parts.append(_("It pays back in %(plain)s years.") % years)
    return [*parts, *map(format_message, appraisal.notes)]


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
    invitation = _(
        "They are indicative: an administrator can enter the office's own, and a tariff."
    )
    return f"{text} {invitation}" if assumptions.indicative else text


def tariff(assumptions: Assumptions) -> str:
    """Say at what price, and of whose money, a payback is worked out."""
    terms = assumptions.terms
    if terms.price is None:
        return ""
    if terms.is_financed:
        text = _(
            "Payback is undiscounted, of the owner's money after loan and tax, at %(price)s a MWh."
        )
    else:
        text = _("Payback is undiscounted, at a tariff of %(price)s a MWh.")
    return text % {"price": money.price(terms.price, assumptions.currency)}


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
        "name": needed_class(one),
    }


def needed_class(one: TurbineYield) -> str:
    """A site beyond class I needs a design of its own, which is not just any turbine of class S."""
    return _("beyond I") if one.site_class == SPECIAL_CLASS else isolated(one.site_class)


def unsuited(one: TurbineYield, instead: str = "") -> str:
    """Say what would change the choice of turbine. `instead` follows too low a class."""
    parts, values = [], {"turbine": isolated(one.turbine), "needed": needed_class(one)}
    if is_below_class(one) and one.turbine_class in REFERENCE_SPEEDS:
        text = _("The %(turbine)s is of class %(own)s, and its hub needs class %(needed)s.")
        parts += [text % {"own": isolated(one.turbine_class), **values}, instead]
    elif is_below_class(one):
        text = _("The %(turbine)s has no standard class, and its hub needs class %(needed)s.")
        parts += [text % values, instead]
    if is_too_hot(one):
        text = _(
            "The %(turbine)s would stand still above %(limit)s °C for %(hours)s hours a year, and "
            "the yield is %(share)s lower for that. Ask the maker for a hot-climate version."
        )
        heat = {"limit": plain(one.highest_temperature), "hours": number(one.hot_hours)}
        parts.append(text % {"share": percent(one.heat_loss), **heat, **values})
    return " ".join(filter(None, parts))


def stronger(other: Match | None) -> str:
    """Names the best match, for a reader who has tried a turbine that is too weak."""
    if other is None or other.below_class:
        return _("No turbine in the catalogue is known to be strong enough.")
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
