"""A province's answer, and what to do next."""

from collections.abc import Mapping, Sequence
from datetime import date

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from analysis.economics.assumptions import WORTH_PURSUING
from analysis.wind.costs import Match
from analysis.wind.profiles import RECOMMENDED, Profile
from analysis.wind.results import Verdict
from reports.comparing.order import by_power
from reports.formatting import formats, labels, money
from reports.formatting.formats import (
    hours,
    is_persian,
    listed,
    number,
    plain,
    power,
)
from reports.sentences.economics import energy_and_cost
from reports.sentences.station import range_and_chance

NAMED_AT_MOST, IN_HEADLINE = 6, 3
FAR_KM = 50  # beyond which a station says little of the ground


def answer(
    verdicts: Mapping[str, Verdict | None],
    profile: Profile = RECOMMENDED,
    matches: Mapping[str, Match | None] | None = None,
    closed: Mapping[str, date] | None = None,
    far_share: float | None = None,
    brief: bool = False,
) -> list[str]:
    """Write a province's answer: a headline that can stand alone, and then short paragraphs.

    `closed` has the last day of each station that no longer reports. `far_share` is the share of
    the land that is far from every station. `brief` leaves out what a ranking beside it shows.
    """
    matches, closed = matches or {}, closed or {}
    rated = {name: verdict for name, verdict in verdicts.items() if verdict}
    if not rated:
        return [_("No station has enough data for a verdict, so none is given.")]
    rated = dict(sorted(rated.items(), key=lambda each: by_power(each[1], "")))
    judged = {name: verdict for name, verdict in rated.items() if name not in closed}
    if not judged:
        best = next(iter(rated))
        figures = f"{_figures(best, rated[best], profile)} {range_and_chance(rated[best], profile)}"
        return [_("No station that still reports has a verdict."), figures, _closed(closed)]
    prospects = {name: match.prospect for name in judged if (match := matches.get(name))}
    headline, named = _headline(judged, prospects)
    best, *others = leading(judged, matches)
    unjudged = [name for name in verdicts if name not in rated and name not in closed]
    no_verdict = _("The data allow no verdict at %(names)s.") % _names(unjudged)
    rest = [
        " ".join(_others({name: kind for name, kind in prospects.items() if name not in named})),
        " ".join(_caveats(judged)),
        f"{_closed(closed)} {no_verdict if unjudged else ''}",
    ]
    paragraphs = [
        headline,
        f"{_figures(best, judged[best], profile)} {range_and_chance(judged[best], profile)}",
        energy_and_cost(matches.get(best)),
        *(f"{_figures(one, judged[one], profile)} {_cost(matches.get(one))}" for one in others),
        *(rest[1:] if brief else rest),
        _unseen(far_share),
    ]
    return [one.strip() for one in paragraphs if one.strip()]


def leading(judged: Mapping[str, Verdict], matches: Mapping[str, Match | None]) -> list[str]:
    """Return the stations that the headline names, or else the first of the ranked ones."""
    prospects = {name: match.prospect for name in judged if (match := matches.get(name))}
    named = _worth_naming(prospects) or list(judged)[:1]
    return named if len(named) <= IN_HEADLINE else named[: IN_HEADLINE - 1]


def next_steps(
    judged: Mapping[str, Verdict],
    matches: Mapping[str, Match | None],
    to_inspect: list[str],
    silent: list[str],
    height_assumed: list[str],
    masts: list[str],
    of_studies: Sequence[str] = (),
) -> list[str]:
    """Say what to do next, the most important first."""
    prospects = {name: match.prospect for name in judged if (match := matches.get(name))}
    worth = [name for name, prospect in prospects.items() if prospect in WORTH_PURSUING]
    named = _worth_naming(prospects)
    advice = [
        (
            [one for one in worth if one in masts],
            _("Take the mast's results at %(names)s on to a feasibility study."),
        ),
        (
            [one for one in worth if one not in masts],
            _("Measure at hub height for a year near %(names)s before committing money."),
        ),
        (
            [] if worth else named,
            _("Look for more exposed ground near %(names)s, and measure there."),
        ),
        (to_inspect, _("Inspect the anemometer and its surroundings at %(names)s.")),
        (silent, _("Find out why no readings came from %(names)s.")),
        (
            [name for name in named if name in height_assumed],
            _("Confirm the anemometer's assumed height of 10 m at %(names)s."),
        ),
    ]
    if of_studies:  # they say where to measure
        del advice[1:3]
    steps = [*of_studies, *(text % _names(names) for names, text in advice if names)]
    if judged and not (named or of_studies):
        steps.insert(0, _("Search a wind map for ridges and passes before ruling turbines out."))
    if any(match and match.indicative for match in map(matches.get, named)):
        steps.append(_("Enter the office's own costs and a tariff, to learn whether it would pay."))
    return steps


def _unseen(far_share: float | None) -> str:
    text = _(
        "A station shows only the wind around it, and ridges or passes between stations may be far "
        "windier."
    )
    return f"{text} {far_from_stations(far_share)}"


def far_from_stations(share: float | None) -> str:
    if share is None or share < 0.005:
        return ""
    far = _("Of the province's land, %(share)s is more than %(distance)s km from these stations.")
    return far % {"share": formats.percent(share), "distance": plain(FAR_KM)}


def _cost(match: Match | None) -> str:
    if not (match and match.is_worth_costing):
        return ""
    return _("Its best turbine has a net capacity factor of %(factor)s, at %(cost)s a MWh.") % {
        "factor": formats.capacity_factor(match.capacity_factor),
        "cost": money.money(match.cost_p50, match.currency),
    }


def _worth_naming(prospects: Mapping[str, str]) -> list[str]:
    worth = [name for name, prospect in prospects.items() if prospect in WORTH_PURSUING]
    return worth or [name for name, prospect in prospects.items() if prospect == "marginal"]


def provisional_at(verdicts: Mapping[str, Verdict | None]) -> list[str]:
    """Name the provisional stations, for the heading of a chart of several stations."""
    names = [name for name, verdict in verdicts.items() if verdict and verdict.provisional]
    return [": ".join([_("provisional"), some_of(names, 3)])] if names else []


def _marked(name: str, verdict: Verdict) -> str:
    return _("%(name)s (provisionally)") % {"name": name} if verdict.provisional else name


def _headline(judged: dict[str, Verdict], prospects: dict[str, str]) -> tuple[str, list[str]]:
    """The sentence, and the stations that it names."""
    worth = [name for name, prospect in prospects.items() if prospect in WORTH_PURSUING]
    named = _worth_naming(prospects)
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
    marked = [_marked(name, judged[name]) for name in named]
    return text % {"names": some_of(marked, IN_HEADLINE)}, named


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
    return figures % values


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
