"""The figures that a report keeps of itself, and what has changed between two sets of them."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from analysis.wind.costs import match_of
from analysis.wind.profiles import METHOD_VERSION
from reports.charts.station import standing_steps
from reports.document.contents import Chapter
from reports.formatting import labels
from reports.formatting.formats import (
    isolated,
    listed,
    month_year,
    number,
    plain,
    power,
    signed_percent,
)
from reports.formatting.money import money

NOTABLE_POWER = 0.02
# Fine enough to notice one corrected reading, and coarser than the noise of arithmetic.
PLACES = 6

# By station code. Stored with each report: add keys, and never rename one.
Figures = dict[str, dict[str, Any]]


def figures_of(chapters: Iterable[Chapter]) -> Figures:
    """Return the figures of the stations that have data."""
    return {
        chapter.code: _figures(chapter)
        for chapter in chapters
        if chapter.assessment.source != "none"
    }


def _figures(chapter: Chapter) -> dict[str, Any]:
    assessment = chapter.assessment
    whole, verdict, rose = assessment.whole, assessment.verdict, assessment.description.rose
    match = match_of(assessment)
    costed = match if match and match.is_worth_costing else None
    speeds = [month.mean_speed or 0 for month in assessment.year_months]
    return {
        "readings": assessment.quality.valid,
        "flagged": assessment.quality.flagged,
        "mean_speed": _rounded(whole and whole.mean_speed),
        "sum_of_monthly_means": _rounded(sum(speeds)),
        "energy_by_direction": rose and [_rounded(share) for share in rose.energy_shares],
        "height": verdict and verdict.height,
        "power_density": _rounded(verdict and verdict.power_density),
        "operating_hours": _rounded(verdict and verdict.operating_hours),
        "resource_class": verdict and verdict.resource_class,
        "recommendation": verdict and verdict.recommendation,
        "steps": [step.last_month_before for step in standing_steps(assessment)],
        "caveat_kinds": verdict and verdict.caveat_kinds,
        "method": METHOD_VERSION,
        "cost": costed and [costed.turbine, _significant(costed.cost_p50), costed.currency],
        "prospect": match and match.prospect,
        "base_period": verdict and verdict.base_period and verdict.base_period.first[:7],
        "closed": chapter.closed,
    }


def _rounded(value: Any) -> float | None:
    return None if value is None else round(float(value), PLACES)


def _significant(value: float | None) -> float | None:
    return value and float(f"{value:.{PLACES}g}")


def differences(before: Figures, after: Figures, names: Mapping[str, str]) -> list[str]:
    """Sentences: first the sum of it, then each station's news."""
    news = [
        sentence
        for code in dict.fromkeys([*names, *sorted(before)])
        for sentence in _news(names.get(code, code), before.get(code), after.get(code))
    ]
    total = [_readings(before, after), _verdicts(before, after)]
    if any(each.get("method", 1) != METHOD_VERSION for each in before.values()):
        total.insert(0, _("Windsite's method has changed since, which moves the figures."))
    return [" ".join(total), *news]


def _readings(before: Figures, after: Figures) -> str:
    old, new = (sum(each["readings"] for each in side.values()) for side in (before, after))
    if new == old:
        return _("The number of readings is the same.")
    count = abs(new - old)
    if new > old:
        text = ngettext("%(count)s reading was added.", "%(count)s readings were added.", count)
    else:
        text = ngettext("%(count)s reading was removed.", "%(count)s readings were removed.", count)
    return text % {"count": number(count)}


def _verdicts(before: Figures, after: Figures) -> str:
    changed = sum(_has_changed(before.get(code), after.get(code)) for code in before | after)
    if not changed:
        return _("No verdict has changed.")
    return ngettext(
        "The verdict has changed at %(count)s station.",
        "The verdict has changed at %(count)s stations.",
        changed,
    ) % {"count": number(changed)}


def _has_changed(old: dict[str, Any] | None, new: dict[str, Any] | None) -> bool:
    return _verdict(old) != _verdict(new) or bool(old and new and _moved("prospect", old, new))


def _moved(key: str, old: dict[str, Any], new: dict[str, Any]) -> bool:
    """An older report may not have kept the figure."""
    return bool(old.get(key) and new.get(key) and old[key] != new[key])


def _verdict(figures: dict[str, Any] | None) -> str:
    if not figures or not figures["resource_class"]:
        return _("no verdict")
    use = labels.RECOMMENDATIONS[figures["recommendation"]].lower()
    name = labels.CLASSES[figures["resource_class"]]
    return _("%(name)s (screening: %(use)s)") % {"name": name, "use": use}


def _news(name: str, old: dict[str, Any] | None, new: dict[str, Any] | None) -> Iterator[str]:
    values = {"name": name, "old": _verdict(old), "new": _verdict(new)}
    if old and new:
        if values["old"] != values["new"]:
            yield _("%(name)s went from %(old)s to %(new)s.") % values
        if _moved("prospect", old, new):
            was, now = (labels.PROSPECTS[each["prospect"]] for each in (old, new))
            text = _("At %(name)s the recommendation went from “%(old)s” to “%(new)s”.")
            yield text % {"name": name, "old": was, "new": now}
        if _moved("base_period", old, new):
            began, begins = (month_year(each["base_period"]) for each in (old, new))
            text = _("At %(name)s the base period now begins in %(new)s, and not in %(old)s.")
            yield text % {"name": name, "old": began, "new": begins}
        if new["closed"] and not old.get("closed"):
            yield _("%(name)s is now listed as closed.") % values
        yield from _power_news(name, old, new)
        yield from _cost_news(name, old.get("cost"), new.get("cost"))
        if steps := [month_year(month) for month in new["steps"] if month not in old["steps"]]:
            text = _("%(name)s shows a step not reported before, after %(months)s.")
            yield text % {"name": name, "months": listed(steps)}
    elif new:
        yield _("%(name)s is new in the report: %(new)s.") % values
    elif old:
        yield _("%(name)s no longer has figures in the report.") % values


def _power_news(name: str, old: dict[str, Any], new: dict[str, Any]) -> Iterator[str]:
    if not (old["power_density"] and new["power_density"]):
        return
    change = new["power_density"] / old["power_density"] - 1
    if old["height"] != new["height"]:
        text = _("%(name)s is now assessed at %(new)s m instead of %(old)s m.")
        yield text % {"name": name, "old": plain(old["height"]), "new": plain(new["height"])}
    elif abs(change) >= NOTABLE_POWER:
        yield _("At %(name)s the power density went from %(old)s to %(new)s W/m² (%(change)s).") % {
            "name": name,
            "old": power(old["power_density"]),
            "new": power(new["power_density"]),
            "change": signed_percent(change),
        }


def _cost_news(name: str, old: list[Any] | None, new: list[Any] | None) -> Iterator[str]:
    """Each is a turbine, the cost of its MWh and the currency."""
    if not (old and new and old[1] and new[1]):
        return
    if old[0] != new[0]:
        text = _("At %(name)s the best match is now the %(turbine)s.")
        yield text % {"name": name, "turbine": isolated(new[0])}
    if old[2] != new[2] or abs(new[1] / old[1] - 1) >= NOTABLE_POWER:
        text = _("At %(name)s the cost of a MWh went from %(old)s to %(new)s.")
        yield text % {"name": name, "old": money(*old[1:]), "new": money(*new[1:])}
