"""What people call the keys that the pipeline uses."""

from django.utils.dates import MONTHS, MONTHS_3
from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from reports import formats

CLASSES = {
    "poor": pgettext_lazy("resource class", "poor"),
    "fair": pgettext_lazy("resource class", "fair"),
    "good": pgettext_lazy("resource class", "good"),
    "great": pgettext_lazy("resource class", "great"),
}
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
STEP_RULES = {
    "none": pgettext_lazy("steps corrected", "none"),
    "accepted": _("those that staff have accepted"),
    "detected": _("all that are significant, unless staff have dismissed them"),
}
CONFIDENCE = {
    "high": pgettext_lazy("confidence", "high"),
    "medium": pgettext_lazy("confidence", "medium"),
    "low": pgettext_lazy("confidence", "low"),
}
ESTIMATORS = {
    "maximum_likelihood": _("Maximum likelihood"),
    "moments": _("Moments"),
    "empirical": _("Empirical"),
    "energy_pattern": _("Energy pattern"),
    "graphical": _("Graphical"),
    "graphical_variant": _("Graphical, variant"),
    "wind_atlas": _("Wind atlas"),
    "best": _("Lowest chi-square"),
}
HEIGHT_LAWS = {
    "site": _("logarithmic law where the roughness is known, otherwise power law"),
    "power": _("power law"),
    "logarithmic": _("logarithmic law"),
    "justus_mikhail": _("Justus–Mikhail law"),
    "atlas": _("wind-atlas method"),
}
DENSITIES = {
    "site": _("from the station's pressure and temperature, otherwise from its elevation"),
    "standard": _("standard"),
    "linear": _("linear in elevation"),
    "measured": _("from measured pressure and temperature"),
    "elevation": _("from the station's elevation"),
}
CALMS = {
    "all_hours": _("counted in every figure"),
    "left_out": _("left out of speeds and power, counted in hours"),
    "fitted": _("fitted along with the other speeds"),
}
SOURCES = {
    "readings": _("readings"),
    "frequencies": _("frequency table"),
    "daily_means": _("daily means"),
    "monthly_means": _("monthly means"),
    "none": _("no data"),
}
TRENDS = {
    "rising": pgettext_lazy("trend", "rising"),
    "falling": pgettext_lazy("trend", "falling"),
    "none": pgettext_lazy("trend", "none"),
    "undetermined": pgettext_lazy("trend", "undetermined"),
}
STEP_VERDICTS = {
    "yes": _("significant"),
    "?": _("doubtful"),
    "possible": pgettext_lazy("step", "possible"),
    "no": _("not significant"),
    "recorded": _("recorded by staff"),
}
CHECKS = {
    "speed_range": _("impossible speed"),
    "direction_range": _("impossible direction"),
    "spike": _("spike"),
    "stuck": _("stuck sensor"),
    "off_schedule": _("off schedule"),
    "by_hand": _("confirmed as an error"),
}
PROFILES = {
    "recommended": _("Recommended"),
    "east-azerbaijan": _("East Azerbaijan study"),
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


def period(key: str | int | None) -> str:
    """The name of a `Period.key`, or of a month's number."""
    text = str(key or "")
    if not text:
        return formats.ABSENT
    if text == "all":
        return gettext("Whole record")
    if text in SEASONS:
        return str(SEASONS[text])
    if "-" in text:
        return formats.month_year(text)
    return str(MONTHS[int(text)]) if len(text) <= 2 else formats.digits(text)


def short_month(month: int | str) -> str:
    """Persian has no short names."""
    return str((MONTHS if formats.is_persian() else MONTHS_3)[int(month)]).title()


def compass(degrees: float | None) -> str:
    """The nearest of sixteen points."""
    return formats.ABSENT if degrees is None else str(COMPASS[round(degrees / 22.5) % 16])


def profile(key: str) -> str:
    """An office's own profile goes by its key."""
    return str(PROFILES.get(key, key))
