"""What an analyst would say of a mast, and of a long-term correction. "" is nothing to say."""

from django.utils.translation import gettext as _

from analysis.masts.cleaning import ODD
from analysis.wind.long_term import USABLE
from analysis.wind.results import Assessment
from reports.formatting.formats import (
    format_message,
    isolated,
    listed,
    month_year,
    number,
    percent,
    plain,
    signed,
    signed_percent,
)


def sensors(assessment: Assessment) -> str:
    if not (mast := assessment.mast):
        return ""
    parts = []
    if mast.height:
        text = _("The figures rest on the cups at %(height)s m, in rows of %(minutes)s minutes.")
        parts.append(text % {"height": plain(mast.height), "minutes": plain(mast.interval_minutes)})
    if dead := dict.fromkeys(isolated(span.sensor) for span in mast.spans if span.reason == "dead"):
        text = _("These stood still for a day or more, and are left out then: %(names)s.")
        parts.append(text % {"names": listed(list(dead))})
    if odd := [isolated(s.sensor) for s in mast.spans if (s.reason, s.state) == (ODD, "automatic")]:
        text = _("These disagree with their neighbours, and are left out: %(names)s.")
        parts.append(text % {"names": listed(odd)})
    if proposed := sum(span.state == "proposed" for span in mast.spans):
        parts.append(
            _("Periods of possible icing to review: %(count)s.") % {"count": number(proposed)}
        )
    return " ".join(parts)


def shear(assessment: Assessment) -> str:
    measured = assessment.mast.shear if assessment.mast else None
    if not measured or measured.exponent is None:
        return ""
    hours = [exponent for exponent in measured.by_hour if exponent is not None]
    return _(
        "The measured shear exponent is %(exponent)s, give or take %(spread)s. Through the day it "
        "runs from %(low)s to %(high)s."
    ) % {
        "exponent": number(measured.exponent, 3),
        "spread": number(measured.uncertainty, 3),
        "low": number(min(hours, default=None), 2),
        "high": number(max(hours, default=None), 2),
    }


def shadow(assessment: Assessment) -> str:
    shadows = assessment.mast.shadows if assessment.mast else []
    shaded = [plain(one.height) for one in shadows if one.shaded != (None, None)]
    if not shaded:
        return _("No pair of cups shows a shadow of the tower.") if shadows else ""
    text = _(
        "The tower shades the cups at %(heights)s m. Each is left out within 30° of its shadow."
    )
    return text % {"heights": listed(shaded)}


def turbulence(assessment: Assessment) -> str:
    if not assessment.mast:
        return ""
    intensity, parts = assessment.mast.turbulence, []
    if not intensity.bins:
        return _("Turbulence takes ten-minute deviations in wind, and the top cups have none.")
    if intensity.representative_at_15 is not None:
        text = _(
            "At 15 m/s the turbulence intensity is %(mean)s, and its representative value %(high)s."
        )
        values = {"mean": intensity.mean_at_15, "high": intensity.representative_at_15}
        parts.append(text % {name: number(value, 3) for name, value in values.items()})
    if intensity.category:
        text = _("That indicates IEC category %(category)s, before any wakes.")
        parts.append(text % {"category": isolated(intensity.category)})
    else:
        parts.append(_("There is too little strong wind to indicate an IEC category."))
    return " ".join(parts)


def long_term(assessment: Assessment) -> str:
    if not (correction := assessment.long_term):
        return ""
    if not (correction.applied and correction.mean_speed and correction.measured_mean_speed):
        text = _("Not corrected to the long term with “%(name)s”.") % {"name": correction.reference}
        return f"{text} {format_message(correction.declined)}"
    text = _(
        "Corrected with “%(name)s” over %(first)s to %(last)s, the long-term mean at %(height)s m "
        "is %(mean)s m/s, %(change)s against the measured %(measured)s. The correction is "
        "uncertain by %(spread)s."
    )
    if assessment.height_assumed:
        text += " " + _("That height is assumed.")
    return text % {
        "name": isolated(correction.reference),
        "first": plain(int((correction.first or "0")[:4])),
        "last": plain(int((correction.last or "0")[:4])),
        "height": plain(assessment.anemometer_height),
        "mean": number(correction.mean_speed, 2),
        "change": signed_percent(correction.mean_speed / correction.measured_mean_speed - 1, 1),
        "measured": number(correction.measured_mean_speed, 2),
        "spread": percent(correction.uncertainty, 1),
    }


def reference_place(assessment: Assessment) -> str:
    correction, parts = assessment.long_term, []
    if correction and correction.height:
        parts.append(
            _("The reference's wind is at %(height)s m.") % {"height": plain(correction.height)}
        )
    if correction and correction.position:
        north, east = (number(degrees, 3) for degrees in correction.position)
        text = _("Its point is at latitude %(north)s and longitude %(east)s.")
        parts.append(text % {"north": north, "east": east})
    return " ".join(parts)


def correlation(assessment: Assessment) -> str:
    correction = assessment.long_term
    if not correction or correction.r2_hourly is None:
        return ""
    values = {
        "days": number(correction.overlap_days),
        "daily": number(correction.r2_daily, 2),
        "hourly": number(correction.r2_hourly, 2),
        "shift": signed(correction.best_shift),
        "shifted": number(correction.r2_shifted, 2),
    }
    fit = _("Over %(days)s days in common, R² is %(daily)s by the day and %(hourly)s by the hour.")
    if correction.best_shift:
        clock = _(
            "Moving the reference's stamps by %(shift)s h would give %(shifted)s. "
            "They were not moved."
        )
    else:
        clock = _("No shift of the clock fits better.")
    return f"{fit} {clock}" % values


def shared_steps(assessment: Assessment) -> str:
    standing = [step for step in assessment.steps if step.unresolved or step.applied]
    is_weak = assessment.long_term and (assessment.long_term.r2_daily or 0) < USABLE
    texts = {
        True: _("The reference shares the steps after %(months)s, so they are probably weather."),
        False: _(
            "The reference does not share the steps after %(months)s, "
            "so they may be the station's own."
        ),
        None: _("The reference does not cover both sides of the steps after %(months)s."),
    }
    parts = [
        text % {"months": listed(months)}
        for shared, text in texts.items()
        if (months := [month_year(s.last_month_before) for s in standing if s.shared is shared])
    ]
    if is_weak and any(step.shared is not None for step in standing):
        parts.append(_("A weak reference is little evidence of that."))
    return " ".join(parts) if assessment.long_term else ""


SENTENCES = (
    sensors,
    shear,
    shadow,
    turbulence,
    long_term,
    reference_place,
    correlation,
    shared_steps,
)


def mast_sentences(assessment: Assessment) -> dict[str, str]:
    return {say.__name__: say(assessment) for say in SENTENCES}
