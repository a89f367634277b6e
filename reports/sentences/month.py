"""How a month went, and which stations it gives reason to inspect."""

from collections.abc import Mapping
from datetime import date
from statistics import median

from django.utils.translation import gettext as _

from analysis.wind.inspection import Divergence
from analysis.wind.normals import BrokenRecord, MonthAgainstNormal
from analysis.wind.results import BetterYears
from reports.formatting import labels
from reports.formatting.formats import number, percent, power, signed_percent

NEAR_NORMAL = 0.05


def summary(month: date, stations: Mapping[str, MonthAgainstNormal]) -> str:
    named = {"month": labels.report_month(month)}
    if not any(each.period for each in stations.values()):
        return _("No station has readings for %(month)s.") % named
    departures = {
        name: each.departure for name, each in stations.items() if each.departure is not None
    }
    if not departures:
        text = _("No station has both enough readings for %(month)s and a normal to compare with.")
        return text % named
    typical = median(departures.values())
    if typical > NEAR_NORMAL:
        first = _("On the whole, %(month)s was windier than normal.")
    elif typical < -NEAR_NORMAL:
        first = _("On the whole, %(month)s was calmer than normal.")
    else:
        first = _("On the whole, %(month)s was near its normal.")
    return f"{first % named} {_spread(departures, len(stations))}"


def _spread(departures: dict[str, float], stations: int) -> str:
    lowest, *_others = ordered = sorted(departures, key=departures.__getitem__)
    values = {
        "lowest": lowest,
        "low": signed_percent(departures[lowest]),
        "highest": ordered[-1],
        "high": signed_percent(departures[ordered[-1]]),
        "compared": number(len(departures)),
        "stations": number(stations),
    }
    if len(departures) == 1:
        text = _("At %(lowest)s the departure in mean speed is %(low)s.")
    else:
        text = _(
            "Departures in mean speed run from %(low)s at %(lowest)s to %(high)s at %(highest)s."
        )
    if len(departures) < stations:
        text += " " + _("The comparison covers %(compared)s of the %(stations)s stations.")
    return text % values


def at_station(month: date, own: MonthAgainstNormal) -> str:
    values = {"month": labels.report_month(month)}
    if not own.period:
        return _("It has no readings for %(month)s.") % values
    values["speed"] = number(own.period.mean_speed, 1)
    if own.departure is None:
        return _("In %(month)s its readings averaged %(speed)s m/s.") % values
    text = _("In %(month)s it averaged %(speed)s m/s, against a normal of %(normal)s (%(change)s).")
    return text % (
        values | {"normal": number(own.normal_speed, 1), "change": signed_percent(own.departure)}
    )


def broken(name: str, record: BrokenRecord) -> str:
    if record.is_windiest:
        text = _(
            "%(name)s averaged %(speed)s m/s, the most for this month in %(years)s comparable "
            "years. The record was %(held)s, in %(when)s."
        )
    else:
        text = _(
            "%(name)s averaged %(speed)s m/s, the least for this month in %(years)s comparable "
            "years. The record was %(held)s, in %(when)s."
        )
    return text % {
        "name": name,
        "speed": number(record.speed, 1),
        "years": number(record.years),
        "held": number(record.held_speed, 1),
        "when": labels.report_month(record.held_by),
    }


def diverged(divergence: Divergence, month: date) -> str:
    if divergence.share < 0:
        text = _(
            "In the three months to %(month)s it read %(share)s less than its own normals and its "
            "neighbours suggest. A worn cup or new shelter would do that."
        )
    else:
        text = _(
            "In the three months to %(month)s it read %(share)s more than its own normals and its "
            "neighbours suggest. A new instrument or a wrong unit would do that."
        )
    return text % {"month": labels.report_month(month), "share": percent(abs(divergence.share))}


def fell(better: BetterYears, power_density: float) -> str:
    return _(
        "Its base period holds %(now)s W/m², where %(years)s held %(then)s. The fall may not be "
        "the wind's."
    ) % {
        "now": power(power_density),
        "then": power(better.power_density),
        "years": labels.years(better.first, better.last),
    }
