"""A province's answer, and how its month went."""

from collections.abc import Mapping
from datetime import date
from statistics import median

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from analysis.economics.assumptions import WORTH_PURSUING
from analysis.wind.costs import Match
from analysis.wind.profiles import RECOMMENDED, Profile
from analysis.wind.results import Verdict
from reports.comparing.normals import MonthAgainstNormal
from reports.comparing.order import by_power
from reports.formatting import formats, labels
from reports.formatting.formats import (
    hours,
    is_persian,
    listed,
    month_year,
    number,
    plain,
    power,
    signed_percent,
)
from reports.sentences.economics import energy_and_cost
from reports.sentences.station import range_and_chance

NAMED_AT_MOST = 6
NEAR_NORMAL = 0.05


def answer(
    verdicts: Mapping[str, Verdict | None],
    profile: Profile = RECOMMENDED,
    matches: Mapping[str, Match | None] | None = None,
    closed: Mapping[str, date] | None = None,
) -> list[str]:
    """Write a province's answer from each station's name, verdict and best match.

    The first sentence can stand alone.

    `closed` has the last day of each station that no longer reports.
    """
    matches, closed = matches or {}, closed or {}
    own_judged = {name: verdict for name, verdict in verdicts.items() if verdict}
    if not own_judged:
        return [_("No station has enough data for a verdict, so none is given.")]
    own_judged = dict(sorted(own_judged.items(), key=lambda each: by_power(each[1], "")))
    judged = {name: verdict for name, verdict in own_judged.items() if name not in closed}
    if not judged:
        best = next(iter(own_judged))
        headline = _("No station that still reports has a verdict.")
        return [headline, _closed(closed), _figures(best, own_judged[best], profile)]
    prospects = {name: match.prospect for name in judged if (match := matches.get(name))}
    headline, named = _headline(judged, prospects)
    best = next(iter(named or judged))
    sentences = [
        headline,
        _figures(best, judged[best], profile),
        energy_and_cost(matches.get(best)),
        *_others({name: kind for name, kind in prospects.items() if name not in named}),
        *_caveats(judged),
        _closed(closed),
    ]
    if unjudged := [name for name in verdicts if name not in own_judged and name not in closed]:
        sentences.append(_("The data allow no verdict at %(names)s.") % _names(unjudged))
    return list(filter(None, sentences))


def provisional_at(verdicts: Mapping[str, Verdict | None]) -> list[str]:
    """Name the provisional stations, for the heading of a chart of several stations."""
    names = [name for name, verdict in verdicts.items() if verdict and verdict.provisional]
    return [": ".join([_("provisional"), some_of(names, 3)])] if names else []


def _marked(name: str, verdict: Verdict) -> str:
    return _("%(name)s (provisionally)") % {"name": name} if verdict.provisional else name


def _headline(judged: dict[str, Verdict], prospects: dict[str, str]) -> tuple[str, list[str]]:
    """The sentence, and the stations that it names."""
    worth = [name for name, prospect in prospects.items() if prospect in WORTH_PURSUING]
    named = worth or [name for name, prospect in prospects.items() if prospect == "marginal"]
    if worth:
        text = ngettext(
            "%(names)s is worth pursuing for wind turbines.",
            "%(names)s are worth pursuing for wind turbines.",
            len(worth),
        )
    elif named:
        text = _("No station is clearly worth pursuing; turbines would be marginal at %(names)s.")
    elif not prospects:
        text = _("No turbine is in use, so the stations are only screened.")
    elif set(prospects.values()) == {"sheltered"}:
        text = _("No station can be judged, since every anemometer seems sheltered.")
    else:
        text = _("No station's readings make a case for wind turbines.")
    # The headline is often read alone, so it carries its own warning.
    return text % _names([_marked(name, judged[name]) for name in named]), named


def _figures(name: str, verdict: Verdict, profile: Profile) -> str:
    values = {
        "name": name,
        "power": power(verdict.power_density, profile),
        "height": plain(verdict.height),
        "class": labels.CLASSES[verdict.resource_class],
        "hours": hours(verdict.operating_hours, profile),
        "years": labels.base_period(verdict.base_period),
    }
    if verdict.base_period:
        figures = _(
            "Over its base period, %(years)s, %(name)s has %(power)s W/m² at %(height)s m "
            "(%(class)s) and %(hours)s operating hours a year."
        )
    else:
        figures = _(
            "%(name)s has %(power)s W/m² at %(height)s m (%(class)s) and %(hours)s operating hours "
            "a year."
        )
    return f"{figures % values} {range_and_chance(verdict, profile)}"


def _others(prospects: dict[str, str]) -> list[str]:
    wording = {
        "marginal": _("Turbines would be marginal at %(names)s."),
        "unlikely": _("Turbines are unlikely to pay at %(names)s."),
        "does_not_pay": _("At the tariff, turbines would not pay at %(names)s."),
        "hopeless": _("The readings show too little wind for turbines at %(names)s."),
    }
    groups = {kind: [name for name in prospects if prospects[name] == kind] for kind in wording}
    return [wording[kind] % _names(names) for kind, names in groups.items() if names]


def _caveats(judged: dict[str, Verdict]) -> list[str]:
    at = {
        kind: names
        for kind in labels.CAVEATS
        if (names := [name for name, verdict in judged.items() if kind in verdict.caveat_kinds])
    }
    own = {
        "fall": _(
            "Inspect the anemometer at %(names)s: earlier years had twice the power or more, and "
            "the fall may not be the wind's."
        ),
        "sheltered": _(
            "The anemometer seems sheltered at %(names)s, so the wind aloft is probably stronger "
            "than it shows."
        ),
        "provisional": _("Short or patchy records make the figures provisional at %(names)s."),
    }
    sentences = [text % _names(at.pop(kind)) for kind, text in own.items() if kind in at]
    if at:
        text = _("%(caveat)s at %(names)s")
        parts = [text % {"caveat": labels.CAVEATS[kind], **_names(at[kind])} for kind in at]
        joined = ("؛ " if is_persian() else "; ").join(parts)
        sentences.append(_("What weakens the results: %(caveats)s.") % {"caveats": joined})
    return sentences


def _closed(closed: Mapping[str, date]) -> str:
    if not closed:
        return ""
    text = _("%(name)s (last reading %(month)s)")
    names = [
        text % {"name": name, "month": formats.month_year(day)} for name, day in closed.items()
    ]
    return _("Closed, and not ranked: %(names)s.") % _names(names)


def some_of(names: list[str], most: int = NAMED_AT_MOST) -> str:
    """The names, or the first of them and a count of the rest."""
    if len(names) > most:
        others = _("%(count)s other stations") % {"count": number(len(names) - most + 1)}
        names = [*names[: most - 1], others]
    return listed(names)


def _names(names: list[str]) -> dict[str, str]:
    return {"names": some_of(names)}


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
