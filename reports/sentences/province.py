"""The answer for a province: which stations are worth pursuing, and how sure that is."""

from collections.abc import Mapping
from math import inf

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from analysis.wind.costs import Match
from analysis.wind.profiles import RECOMMENDED, Profile
from analysis.wind.results import Verdict
from reports.comparing.order import by_power
from reports.sentences.caveats import depends_on_step, latest_period
from reports.sentences.economics import energy_and_cost
from reports.wording import labels
from reports.wording.formats import hours, is_persian, listed, number, plain, power

NAMED_AT_MOST = 6
MOST_LATEST_PERIODS = 3


def answer(
    verdicts: Mapping[str, Verdict | None],
    profile: Profile = RECOMMENDED,
    matches: Mapping[str, Match | None] | None = None,
) -> list[str]:
    """From each station's name and verdict. The first sentence can stand alone."""
    judged = {name: verdict for name, verdict in verdicts.items() if verdict}
    if not judged:
        return [_("No station has enough data for a verdict, so none is given.")]
    judged = dict(sorted(judged.items(), key=lambda each: by_power(each[1], "")))
    uses = {
        use: [name for name, verdict in judged.items() if verdict.recommendation == use]
        for use in labels.RECOMMENDATIONS
    }
    # The headline is often read alone, so it carries its own warning.
    marked = {use: [_marked(name, judged[name]) for name in names] for use, names in uses.items()}
    sentences = [_headline(marked), *_best(judged, profile)]
    sentences += [*_cheapest(uses, matches or {}), *_other_uses(uses)]
    sentences += _since_steps(judged, profile)
    if provisional := [name for name, verdict in judged.items() if verdict.provisional]:
        sentences.append(
            _("Short or patchy records make the figures provisional at %(names)s.")
            % _names(provisional)
        )
    sentences += _caveats(judged)
    if unjudged := [name for name in verdicts if name not in judged]:
        sentences.append(_("The data allow no verdict at %(names)s.") % _names(unjudged))
    return sentences


def provisional_at(verdicts: Mapping[str, Verdict | None]) -> list[str]:
    """For the heading of a chart of several stations."""
    names = [name for name, verdict in verdicts.items() if verdict and verdict.provisional]
    return [": ".join([_("provisional"), some_of(names, 3)])] if names else []


def _marked(name: str, verdict: Verdict) -> str:
    return _("%(name)s (provisionally)") % {"name": name} if verdict.provisional else name


def _since_steps(judged: dict[str, Verdict], profile: Profile) -> list[str]:
    """For the stations besides the best whose recommendation depends on a step."""
    names = [name for name, verdict in list(judged.items())[1:] if depends_on_step(verdict)]
    told, others = names[:MOST_LATEST_PERIODS], names[MOST_LATEST_PERIODS:]
    sentences = [latest_period(judged[name], profile, name) for name in told]
    if others:
        text = _("The recommendation also depends on an uncorrected step at %(names)s.")
        sentences.append(text % _names(others))
    return sentences


def _caveats(judged: dict[str, Verdict]) -> list[str]:
    named, sentences = [], []
    for kind, caveat in labels.CAVEATS.items():
        names = [name for name, verdict in judged.items() if kind in verdict.caveat_kinds]
        if names and kind != "provisional":  # which has a sentence of its own
            named.append(_("%(caveat)s at %(names)s") % {"caveat": caveat, **_names(names)})
    if named:
        joined = ("؛ " if is_persian() else "; ").join(named)
        sentences.append(_("What weakens the results: %(caveats)s.") % {"caveats": joined})
    if unsure := [name for name, verdict in judged.items() if verdict.confidence == "low"]:
        sentences.append(_("Confidence is low at %(names)s.") % _names(unsure))
    return sentences


def _headline(uses: dict[str, list[str]]) -> str:
    if large := uses["utility"]:
        return ngettext(
            "%(names)s is worth pursuing for utility-scale turbines.",
            "%(names)s are worth pursuing for utility-scale turbines.",
            len(large),
        ) % _names(large)
    if small := uses["small"]:
        return _(
            "No station supports utility-scale turbines; small ones are worth considering at "
            "%(names)s."
        ) % _names(small)
    return _("No station assessed is worth pursuing for wind turbines.")


def _best(judged: dict[str, Verdict], profile: Profile) -> list[str]:
    name, best = next(iter(judged.items()))
    values = {
        "name": name,
        "power": power(best.power_density, profile),
        "height": plain(best.height),
        "class": labels.CLASSES[best.resource_class],
        "hours": hours(best.operating_hours, profile),
        "low": power(best.power_density_low, profile),
        "high": power(best.power_density_high, profile),
        "confidence": labels.CONFIDENCE[best.confidence],
    }
    figures = _(
        "%(name)s has %(power)s W/m² at %(height)s m (%(class)s) and %(hours)s operating hours a "
        "year. The 90%% range is %(low)s to %(high)s W/m², and confidence is %(confidence)s."
    )
    return list(filter(None, [figures % values, latest_period(best, profile, name)]))


def _cheapest(uses: dict[str, list[str]], matches: Mapping[str, Match | None]) -> list[str]:
    """Of the stations that the headline names."""
    named = uses["utility"] or uses["small"]
    costs = {name: match.cost_p50 for name in named if (match := matches.get(name))}
    name = min(costs, key=lambda name: costs[name] or inf, default=None)
    return [energy_and_cost(matches[name], name)] if name else []


def _other_uses(uses: dict[str, list[str]]) -> list[str]:
    wording = {
        "small": _("Small turbines are worth considering at %(names)s."),
        "pumping": _("The wind suits only pumping and battery charging at %(names)s."),
        "unsuitable": _("The wind is too weak to use at %(names)s."),
    }
    if not uses["utility"]:
        del wording["small"]  # the headline has said it
    return [text % _names(uses[use]) for use, text in wording.items() if uses[use]]


def some_of(names: list[str], most: int = NAMED_AT_MOST) -> str:
    """The names, or the first of them and a count of the rest."""
    if len(names) > most:
        others = _("%(count)s other stations") % {"count": number(len(names) - most + 1)}
        names = [*names[: most - 1], others]
    return listed(names)


def _names(names: list[str]) -> dict[str, str]:
    return {"names": some_of(names)}
