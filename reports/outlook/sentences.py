"""What an outlook says, in words."""

from django.utils.translation import gettext as _

from analysis.downscaling.daily import Years
from analysis.downscaling.results import Climate, Outlook, Scenario
from reports.formatting import formats, labels

TURBINE_LIFE = 20  # years


def span(years: Years) -> str:
    """Gregorian in every language, like all statistics."""
    first, last = map(formats.plain, years)
    return _("%(first)s–%(last)s") % {"first": first, "last": last}


def findings(outlook: Outlook, year: int) -> list[str]:
    """Describe, for each scenario, the period in which a turbine built in `year` ends its life."""
    baseline, then = outlook.baseline, year + TURBINE_LIFE
    return [_finding(one, baseline, then) for one in outlook.scenarios] if baseline else []


def _finding(scenario: Scenario, baseline: Climate, year: int) -> str:
    period = min(scenario.periods, key=lambda period: abs(sum(period.years) / 2 - year))
    parts = [
        _(
            "Under %(scenario)s, the mean speed of %(years)s differs by %(change)s from the "
            "model's own baseline of %(baseline)s."
        )
        % {
            "scenario": scenario.name,
            "years": span(period.years),
            "change": formats.signed_percent(period.mean_speed.change, 1),
            "baseline": span(baseline.years),
        },
        _("That is more than the variation between years explains.")
        if period.beyond_chance
        else _("That is within the variation between years."),
    ]
    if (then := period.assessed) and (now := baseline.assessed):
        values = {
            "height": formats.plain(then.height),
            "change": formats.signed_percent(then.power_density.change),
            "before": labels.CLASSES[now.resource_class],
            "after": labels.CLASSES[then.resource_class],
        }
        text = (
            _(
                "At %(height)s m the power density differs by %(change)s, and the class "
                "stays %(after)s."
            )
            if then.resource_class == now.resource_class
            else _(
                "At %(height)s m the power density differs by %(change)s, and the class goes "
                "from %(before)s to %(after)s."
            )
        )
        parts.append(text % values)
    return " ".join(parts)


def method(outlook: Outlook) -> str:
    """Enough to repeat the run."""
    settings, validation = outlook.settings, outlook.validation
    values = {
        "reference": outlook.reference,
        "predictors": formats.listed(outlook.predictors),
        "calibration": span(settings.calibration),
        "validation": span(settings.validation),
        "rmse": formats.number(validation.rmse, 2),
        "climatology": formats.number(validation.climatology.rmse, 2),
        "simulated": formats.number(validation.simulated.mean, 2),
        "observed": formats.number(validation.observed.mean, 2),
        "profile": labels.profile(outlook.profile),
        "seed": formats.plain(settings.seed),
    }
    if outlook.method == "regression":
        text = _(
            "Regression on %(predictors)s of %(reference)s, calibrated on %(calibration)s. In "
            "%(validation)s its daily RMSE is %(rmse)s m/s, against %(climatology)s for "
            "climatology. Profile: %(profile)s. Random seed: %(seed)s."
        )
    else:
        text = _(
            "Quantile delta mapping of %(reference)s, calibrated on %(calibration)s. In "
            "%(validation)s its mean is %(simulated)s m/s, against %(observed)s observed. "
            "Profile: %(profile)s. Random seed: %(seed)s."
        )
    return text % values
