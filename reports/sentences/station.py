"""What an analyst would say of a station. Each function gives "" where there is nothing to say."""

from math import floor

from django.utils.translation import gettext as _

from analysis.wind.costs import match_of
from analysis.wind.profiles import Profile
from analysis.wind.results import Assessment, Verdict
from reports.charts.station import standing_steps
from reports.formatting import formats, labels
from reports.formatting.formats import (
    day,
    energy,
    format_message,
    isolated,
    listed,
    month_year,
    number,
    per_decade,
    percent,
    plain,
    signed,
)

SIGNIFICANT = 0.05


def verdict(assessment: Assessment) -> str:
    """The class and why, or why there is none."""
    own = assessment.verdict
    if not own:
        return " ".join([_("No verdict."), format_message(assessment.no_verdict)]).strip()
    return _(
        "The resource is %(name)s: %(power)s W/m² at %(height)s m, where that class is %(band)s."
    ) % {
        "name": labels.CLASSES[own.resource_class],
        "power": formats.power(own.power_density, assessment.profile),
        "height": plain(own.height),
        "band": class_bands(assessment.profile)[own.resource_class],
    }


def class_bands(profile: Profile) -> dict[str, str]:
    fair, good, great = map(plain, profile.class_limits)
    between = _("%(low)s to %(high)s W/m²")
    return {
        "poor": _("less than %(high)s W/m²") % {"high": fair},
        "fair": between % {"low": fair, "high": good},
        "good": between % {"low": good, "high": great},
        "great": _("more than %(low)s W/m²") % {"low": great},
    }


def feasibility(assessment: Assessment) -> str:
    own, profile = assessment.verdict, assessment.profile
    if not own:
        return ""
    values = {
        "cut_in": plain(profile.cut_in),
        "hours": formats.hours(own.operating_hours, profile),
        "needed": number(profile.feasible_hours),
        # Rounded down: a turbine that starts any later falls short.
        "highest": number(floor(10 * (own.highest_cut_in or 0) + 1e-9) / 10, 1),
    }
    if own.feasible:
        first = _(
            "A turbine that starts at %(cut_in)s m/s would run %(hours)s hours a year, which "
            "passes the screening test of %(needed)s. That does not mean that it would pay."
        )
    else:
        first = _(
            "A turbine that starts at %(cut_in)s m/s would run %(hours)s hours a year, short of "
            "the %(needed)s that the screening test asks for."
        )
    if own.highest_cut_in is None:
        second = _("No cut-in speed is low enough to pass the test.")
    else:
        second = _("The highest cut-in speed that passes the test is %(highest)s m/s.")
    return f"{first} {second}" % values


def screening(assessment: Assessment) -> str:
    if not assessment.verdict:
        return ""
    text = _("The screening by class and hours, which ignores cost, gives: %(use)s.")
    return text % {"use": labels.RECOMMENDATIONS[assessment.verdict.recommendation].lower()}


def advice(assessment: Assessment) -> str:
    """The recommendation, as a heading. With no turbine in use there is only the screening."""
    if match := match_of(assessment):
        return str(labels.ADVICE[match.prospect])
    return screening(assessment)


def base_period(assessment: Assessment) -> str:
    """Say which years the verdict describes, unless a long-term correction says so."""
    base = assessment.base_period
    if not base or base.basis == "long_term":
        return ""
    if base.basis == "staff" and base.is_whole:
        text = _("The base period is the whole record, %(years)s, which staff have found sound.")
    elif base.is_whole:
        text = _("The base period, %(years)s, takes in all the readings.")
    elif base.basis == "staff":
        text = _(
            "The base period is %(first)s to %(last)s, as staff have fixed it. The whole record "
            "gives %(power)s W/m²."
        )
    else:
        text = _(
            "The base period is %(years)s, the recent years that agree. The whole record gives "
            "%(power)s W/m²."
        )
    return text % {
        "years": labels.base_period(base),
        "first": month_year(base.first),
        "last": month_year(base.last),
        "power": formats.power(base.whole_record, assessment.profile),
    }


def certainty(assessment: Assessment) -> str:
    own = assessment.verdict
    if not own:
        return ""
    provisional = " " + _("The figures are provisional.") if own.provisional else ""
    return range_and_chance(own, assessment.profile) + provisional


def range_and_chance(own: Verdict, profile: Profile) -> str:
    values = {
        "low": formats.power(own.power_density_low, profile),
        "high": formats.power(own.power_density_high, profile),
        "lowest": labels.CLASSES[own.class_low],
        "highest": labels.CLASSES.get(own.class_high or ""),
        "chance": formats.chance(own.chance_good),
        "confidence": labels.CONFIDENCE[own.confidence],
    }
    if own.power_density_high is None:
        text = _(
            "Confidence is %(confidence)s. The range starts at %(low)s W/m², and has no upper end."
        )
    elif own.class_low == own.class_high:
        text = _(
            "Confidence is %(confidence)s. The 90%% range, %(low)s to %(high)s W/m², stays within "
            "the class."
        )
    else:
        text = _(
            "Confidence is %(confidence)s. The 90%% range, %(low)s to %(high)s W/m², runs from "
            "%(lowest)s to %(highest)s."
        )
    if own.chance_good is not None:
        text += " " + _("The chance that the site is good or better is %(chance)s.")
    return text % values


def weibull(assessment: Assessment) -> str:
    """Return what k and c describe, lest they be typed into a tool that knows nothing of calms."""
    share = assessment.fitted_share
    if share is None or share == 1:
        return ""
    return _(
        "k and c describe the windy hours alone, %(share)s of all hours. Multiply a power "
        "or an energy made from them by the windy share, %(factor)s."
    ) % {"share": percent(share), "factor": number(share, 2)}


def beside_recommended(assessment: Assessment) -> str:
    """Say, under any other profile, what the recommended one makes of the same record."""
    ours = assessment.recommended
    if not assessment.verdict or not ours:
        return ""
    text = _(
        "These figures follow the profile “%(profile)s”. From the same record the recommended "
        "profile gives %(power)s W/m² (%(name)s) and %(hours)s operating hours."
    )
    if ours.base_period:
        text += " " + _("Its base period is %(years)s.")
    if match := match_of(assessment, recommended=True):
        text += f" {labels.ADVICE[match.prospect]}."
    return text % {
        "profile": labels.profile(assessment.profile.key),
        "power": formats.power(ours.power_density),
        "name": labels.CLASSES[ours.resource_class],
        "hours": formats.hours(ours.operating_hours),
        "years": labels.base_period(ours.base_period),
    }


def season(assessment: Assessment) -> str:
    power = {each.key: each.assessed.power_density for each in assessment.seasons if each.assessed}
    own = assessment.verdict
    # The best of some of the seasons is not the best season.
    if not own or not own.best_month or len(power) < len(labels.SEASONS):
        return ""
    best, worst = max(power, key=power.__getitem__), min(power, key=power.__getitem__)
    return _(
        "The best season is %(best)s, with %(most)s W/m², and the weakest %(worst)s, with "
        "%(least)s. The best month is %(month)s."
    ) % {
        "best": labels.period(best),
        "most": formats.power(power[best], assessment.profile),
        "worst": labels.period(worst),
        "least": formats.power(power[worst], assessment.profile),
        "month": labels.period(own.best_month),
    }


def directions(assessment: Assessment) -> str:
    rose = assessment.description.rose
    if not rose or not any(rose.shares):
        return ""
    most = max(rose.energy_shares)
    richest = rose.directions[rose.energy_shares.index(most)]
    if richest == rose.prevailing:
        text = _(
            "The wind blows most often from the %(prevailing)s, which also brings %(energy)s of "
            "its energy. It is calm %(calm)s of the time."
        )
    else:
        text = _(
            "The wind blows most often from the %(prevailing)s, but the %(richest)s brings the "
            "most energy, %(energy)s. It is calm %(calm)s of the time."
        )
    return text % {
        "prevailing": labels.compass(rose.prevailing),
        "richest": labels.compass(richest),
        "energy": percent(most),
        "calm": percent(rose.calm_share),
    }


def trend(assessment: Assessment) -> str:
    tested = assessment.trend
    if not tested:
        return ""
    if tested.verdict == "undetermined" and tested.sen_slope is not None:
        return _(
            "The trend is undetermined: these years have a step of a tenth or more, which may be a "
            "change of instrument."
        )
    if tested.verdict == "undetermined" or tested.sen_slope is None:
        return _(
            "The trend is undetermined: it takes ten well-covered years, and the record has "
            "%(years)s."
        ) % {"years": number(tested.years)}
    low, high = tested.interval_95 or (None, None)
    wording = {
        "rising": _("Over %(years)s years the annual mean speed rose by %(size)s m/s a decade"),
        "falling": _("Over %(years)s years the annual mean speed fell by %(size)s m/s a decade"),
        "none": _("Over %(years)s years the annual mean speed shows no significant trend"),
    }[tested.verdict] % {
        "years": number(tested.years),
        "size": number(abs(per_decade(tested.sen_slope) or 0), 2),
    }
    interval = _("95%% interval %(low)s to %(high)s m/s a decade") % {
        "low": signed(per_decade(low), 2),
        "high": signed(per_decade(high), 2),
    }
    parts = [f"{wording} ({interval})." if low is not None else f"{wording}."]
    if tested.verdict != "none" and (tested.p_corrected or 0) >= SIGNIFICANT:
        parts.append(
            _("It is not significant once the likeness of successive years is allowed for.")
        )
    if tested.crosses_step:
        parts.append(
            _("An uncorrected step lies in these years, so the trend may be the station's own.")
        )
    return " ".join(parts)


def steps(assessment: Assessment) -> str:
    standing = standing_steps(assessment)
    parts = []
    if applied := [month_year(step.last_month_before) for step in standing if step.applied]:
        parts.append(_("Corrected steps: after %(months)s.") % {"months": listed(applied)})
    if left := [month_year(step.last_month_before) for step in standing if not step.applied]:
        parts.append(_("Uncorrected steps: after %(months)s.") % {"months": listed(left)})
    return " ".join(parts)


def turbine(assessment: Assessment) -> str:
    if not ((best := assessment.best_yield) and assessment.verdict):
        return ""
    text = _(
        "The best match is the %(turbine)s at %(height)s m, with a net capacity factor of "
        "%(factor)s: %(p50)s MWh a year, and a 90%% chance of %(p90)s or more."
    )
    return text % {
        "turbine": isolated(best.turbine),
        "height": plain(best.hub_height),
        "factor": formats.capacity_factor(best.capacity_factor),
        "p50": energy(best.p50),
        "p90": energy(best.p90),
    }


def extremes(assessment: Assessment) -> str:
    fifty = next((each for each in assessment.extremes.return_speeds if each.years == 50), None)
    if not fifty:
        return ""
    return _(
        "The speed expected once in 50 years is %(speed)s m/s at the anemometer (95%% interval "
        "%(low)s to %(high)s). Readings miss the peaks between them, so this is a lower bound and "
        "not a design load."
    ) % {
        "speed": number(fifty.speed, 1),
        "low": number(fifty.low, 1),
        "high": number(fifty.high, 1),
    }


def record(assessment: Assessment) -> str:
    """Return what the figures rest on."""
    quality = assessment.quality
    span = {"first": day(assessment.first), "last": day(assessment.last)}
    if assessment.source == "frequencies":
        return _("The record is a frequency table, which tells nothing of seasons or trends.")
    if assessment.source in ("daily_means", "monthly_means"):
        return _(
            "The record holds %(kind)s from %(first)s to %(last)s. Means serve for trends and "
            "steps, but not for power."
        ) % {"kind": labels.SOURCES[assessment.source], **span}
    if not quality.valid:
        return ""
    if quality.valid == 1:
        return _("The record is a single reading, of %(first)s.") % span
    parts = [
        _("The record has %(count)s readings from %(first)s to %(last)s.")
        % {"count": number(quality.valid), **span}
    ]
    if quality.coverage is not None:
        share = percent(quality.coverage)
        parts.append(_("They cover %(share)s of the expected times.") % {"share": share})
    if quality.flagged:
        left_out = {
            "count": number(quality.flagged),
            "share": percent(quality.flagged / quality.valid, 2),
        }
        parts.append(_("The checks left out %(count)s (%(share)s).") % left_out)
    return " ".join(parts)
