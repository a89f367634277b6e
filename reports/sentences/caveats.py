"""What must be said wherever a verdict is: its caveats, and its figures since the last step."""

from collections.abc import Sequence
from datetime import date

from django.utils.translation import gettext as _

from analysis.wind.profiles import Profile
from analysis.wind.results import DirectionStep, Verdict
from reports.wording import formats, labels


def named(kinds: Sequence[str]) -> str:
    """For a table's cell."""
    return formats.comma().join(str(labels.CAVEATS[kind]) for kind in kinds)


def latest_period(verdict: Verdict | None, profile: Profile, name: str = "") -> str:
    """With a name where the sentence stands among other stations'."""
    if not (verdict and verdict.latest_period):
        return ""
    since = verdict.latest_period.verdict
    values = {
        "name": name,
        "first": formats.day(date.fromisoformat(verdict.latest_period.first)),
        "power": formats.power(since.power_density, profile),
        "class": labels.CLASSES[since.resource_class],
        "hours": formats.hours(since.operating_hours, profile),
        "use": labels.RECOMMENDATIONS[since.recommendation].lower(),
    }
    if name:
        text = _(
            "Since its last uncorrected step, from %(first)s, %(name)s has %(power)s W/m² "
            "(%(class)s) and %(hours)s operating hours."
        )
    else:
        text = _(
            "Since the last uncorrected step, from %(first)s, the readings give %(power)s W/m² "
            "(%(class)s) and %(hours)s operating hours."
        )
    if depends_on_step(verdict):
        text += " " + _("That would change the recommendation: %(use)s.")
    if since.provisional and not verdict.provisional:
        text += " " + _("So short or patchy a period is provisional.")
    return text % values


def depends_on_step(verdict: Verdict) -> bool:
    latest = verdict.latest_period
    return latest is not None and latest.verdict.recommendation != verdict.recommendation


def turn(step: DirectionStep) -> str:
    if step.degrees > 0:
        text = _("After %(month)s the rose turns %(degrees)s° clockwise.")
    else:
        text = _("After %(month)s the rose turns %(degrees)s° anticlockwise.")
    if step.applied and step.decision == "earlier":
        state = _("The earlier directions are corrected in every other figure.")
    elif step.applied:
        state = _("The later directions are corrected in every other figure.")
    elif step.unresolved:
        state = _("The readings cannot say which side is right, and the other roses mix both.")
    else:
        state = _("Staff found that it is real weather.")
    values = {
        "month": formats.month_year(step.last_month_before),
        "degrees": formats.number(abs(step.degrees)),
    }
    return f"{text % values} {state}"
