"""`{% load figures %}`: numbers, dates and names in the active language."""

from django import template

from analysis.wind.costs import match_of
from analysis.wind.results import Assessment
from reports.formatting import formats, labels, money
from reports.sentences import caveats, economics

register = template.Library()

for function in (
    formats.capacity_factor,
    formats.chance,
    formats.clock,
    formats.day,
    formats.digits,
    formats.energy,
    formats.hours,
    formats.power,
    formats.isolated,
    formats.large,
    formats.per_decade,
    formats.logger_time,
    formats.stamp,
    labels.reason,
    formats.moment,
    formats.month_year,
    formats.number,
    formats.p_value,
    formats.percent,
    formats.plain,
    formats.format_message,
    formats.signed,
    formats.signed_percent,
    labels.base_period,
    labels.compass,
    labels.period,
    labels.report_month,
    labels.short_month,
    money.amount,
    money.currency,
):
    register.filter(function.__name__, function)
register.simple_tag(formats.span)
register.simple_tag(formats.power_span)
register.filter("profile_name", labels.profile)
register.filter("turbine_doubts", economics.doubts)
register.filter("caveat_names", caveats.named)


@register.filter
def label(key: str | None, names: str) -> str:
    """`{{ verdict.resource_class|label:"CLASSES" }}` looks in that table of `labels`."""
    return str(getattr(labels, names).get(key, key or formats.ABSENT))


@register.filter
def prospect(assessment: Assessment) -> str | None:
    """The key of its recommendation."""
    match = match_of(assessment)
    return match.prospect if match else None
