"""What people call the keys that the pipeline uses."""

from datetime import date

import jdatetime
from django.utils.dates import MONTHS, MONTHS_3
from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from analysis import months
from analysis.labels import (  # noqa: F401 - so that templates find all names here
    CALMS,
    CLASSES,
    DENSITY_SOURCES,
    ESTIMATORS,
    HEIGHT_LAWS,
    STEP_RULES,
    STEP_VERDICTS,
    TRENDS,
)
from analysis.labels import DENSITIES as DENSITY_SETTINGS
from analysis.wind.results import Assessment, BasePeriod
from reports.formatting import formats
from stations.models.masts import SENSOR_KINDS  # noqa: F401
from stations.models.observations import FLAG_NAMES

# The recommendation, by `analysis.economics.assumptions`: as a heading, and for a table.
ADVICE = {
    "pays": _("A turbine would pay"),
    "promising": _("Worth pursuing for turbines"),
    "marginal": _("Marginal for turbines"),
    "unlikely": _("A turbine is unlikely to pay"),
    "does_not_pay": _("A turbine would not pay"),
    "sheltered": _("Too sheltered to judge"),
    "hopeless": _("Too little wind for turbines"),
}
PROSPECTS = {
    "pays": _("pays"),
    "promising": _("worth pursuing"),
    "marginal": _("marginal"),
    "unlikely": _("unlikely to pay"),
    "does_not_pay": _("does not pay"),
    "sheltered": _("cannot be judged"),
    "hopeless": _("too little wind"),
}
# The screening by class and hours, likewise.
RECOMMENDATIONS = {
    "utility": _("Utility-scale turbines"),
    "small": _("Small turbines"),
    "pumping": _("Pumping and battery charging"),
    "unsuitable": _("Unsuitable for wind power"),
}
USES = {
    "utility": _("utility-scale turbines"),
    "small": _("small turbines"),
    "pumping": _("pumping, batteries"),
    "unsuitable": _("no use of wind"),
}
CONFIDENCE = {
    "high": pgettext_lazy("confidence", "high"),
    "medium": pgettext_lazy("confidence", "medium"),
    "low": pgettext_lazy("confidence", "low"),
}
# The kinds of `analysis.wind.caveats`.
CAVEATS = {
    "speeds": _("speeds that are hard to believe"),
    "provisional": _("a short or patchy record"),
    "sheltered": _("a sheltered anemometer"),
    "fall": _("a great fall in the readings"),
    "provisional_record": _("doubts about the rest of the record"),
    "daytime": _("missing night readings"),
    "lost_calms": _("calms that vanish from the record"),
    "steps": _("uncorrected steps in the speeds"),
    "short_level": _("a correction that rests on few months"),
    "reference": _("a doubtful long-term reference"),
    "mast": _("doubts about the mast's sensors"),
    "calm_nights": _("many calm nights"),  # in results stored under method 5
    "flagged": _("many readings that failed the checks"),
    "table": _("an unchecked frequency table"),
    "hours": _("hours that the readings contradict"),
    "windy_hours": _("calms left out by the profile"),
    "fit": _("a fit that misses the power"),
    "elevation": _("an unknown elevation"),
    "surroundings": _("the station's surroundings"),
    "vane": _("a turned vane"),
}
SOURCES = {
    "readings": _("readings"),
    "frequencies": _("frequency table"),
    "daily_means": _("daily means"),
    "monthly_means": _("monthly means"),
    "none": _("no data"),
}
DENSITIES = DENSITY_SETTINGS | DENSITY_SOURCES
CHECKS = {str(flag.name).lower(): name for flag, name in FLAG_NAMES.items()}
PROFILES = {
    "recommended": _("Recommended"),
    "east-azerbaijan": _("East Azerbaijan study"),
    "east-azerbaijan.moments": _("East Azerbaijan study, by moments"),
    "yazd": _("Yazd study"),
    "sistan": _("Sistan and Baluchestan study"),
    "kermanshah": _("Kermanshah study"),
    "ardabil": _("Ardabil study"),
}
# Named by their months, which is true in either hemisphere.
SEASONS = {
    "djf": _("December–February"),
    "mam": _("March–May"),
    "jja": _("June–August"),
    "son": _("September–November"),
}
COMPASS = (
    _("north"),
    _("north-northeast"),
    _("northeast"),
    _("east-northeast"),
    _("east"),
    _("east-southeast"),
    _("southeast"),
    _("south-southeast"),
    _("south"),
    _("south-southwest"),
    _("southwest"),
    _("west-southwest"),
    _("west"),
    _("west-northwest"),
    _("northwest"),
    _("north-northwest"),
)
LINES = {
    "least_squares": _("Least squares"),
    "variance_ratio": _("Variance ratio"),
    "orthogonal": _("Orthogonal"),
}
SPAN_STATES = {
    "proposed": _("to review"),
    "automatic": _("left out by rule"),
    "accepted": _("left out"),
    "dismissed": _("kept"),
}
REASONS = {
    "flat": _("a flat line"),
    "dead": _("a dead sensor"),
    "icing": _("icing"),
    "disagrees": _("disagrees with its neighbours"),
}
SWINGS = {
    "wind": _("Wind"),
    "capital": _("Capital cost"),
    "running_cost": _("Running cost"),
    "rate": _("Discount rate"),
    "losses": _("Losses"),
}


def period(key: str | int | None) -> str:
    """The name of a `Period.key`, or of a month's number."""
    text = str(key or "")
    if not text:
        return formats.ABSENT
    if text == "all":
        return gettext("All year")
    if text in SEASONS:
        return str(SEASONS[text])
    if "-" in text:
        return formats.month_year(text)
    return str(MONTHS[int(text)]) if len(text) <= 2 else formats.digits(text)


def base_period(period: BasePeriod | None) -> str:
    """Return a base period's years, such as 2019–2024."""
    if not period:
        return formats.ABSENT
    return years(period.first[:4], period.last[:4])


def years(first: int | str, last: int | str) -> str:
    """Format years as 2019–2024, in that order in both languages."""
    return formats.isolated(formats.digits("–".join(dict.fromkeys(map(str, (first, last))))))


def at_anemometer(text: str, assessment: Assessment) -> str:
    """A title with the anemometer's `%(height)s` filled in, which says so if that was assumed."""
    title = text % {"height": formats.plain(assessment.anemometer_height)}
    assumed = gettext("height assumed")
    return f"{title} ({assumed})" if assessment.height_assumed else title


def short_month(month: int | str) -> str:
    """Persian has no short names."""
    return str((MONTHS if formats.is_persian() else MONTHS_3)[int(month)]).title()


def reason(text: str) -> str:
    """Return the reason for a period of cleaning: a rule's, or what a person wrote."""
    return str(REASONS.get(text, text))


def jalali_month(month: int) -> str:
    names = jdatetime.date.j_months_fa if formats.is_persian() else jdatetime.date.j_months_en
    return str(names[month - 1])


def compass(degrees: float | None) -> str:
    """The nearest of sixteen points."""
    return formats.ABSENT if degrees is None else str(COMPASS[round(degrees / 22.5) % 16])


def profile(key: str) -> str:
    """An office's own profile goes by its key."""
    return str(PROFILES.get(key, key))


def report_month(month: date) -> str:
    """Name a month in its own calendar, such as April 2024 or Farvardin 1403."""
    year, number = months.year_and_number(month)
    if months.is_jalali(month):
        return f"{jalali_month(number)} {formats.digits(year)}"
    return formats.month_year(month)
