"""How a month went across a province."""

from collections.abc import Mapping
from datetime import date
from statistics import median

from django.utils.translation import gettext as _

from reports.comparing.normals import MonthAgainstNormal
from reports.wording.formats import month_year, number, signed_percent

NEAR_NORMAL = 0.05


def summary(month: date, stations: Mapping[str, MonthAgainstNormal]) -> str:
    named = {"month": month_year(month)}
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
