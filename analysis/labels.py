"""What people call the settings of a profile, and the verdicts that are stored."""

from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

CLASSES = {
    "poor": pgettext_lazy("resource class", "poor"),
    "fair": pgettext_lazy("resource class", "fair"),
    "good": pgettext_lazy("resource class", "good"),
    "great": pgettext_lazy("resource class", "great"),
}
TRENDS = {
    "rising": pgettext_lazy("trend", "rising"),
    "falling": pgettext_lazy("trend", "falling"),
    "none": pgettext_lazy("trend", "none"),
    "undetermined": pgettext_lazy("trend", "undetermined"),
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
CALMS = {
    "all_hours": _("counted in every figure"),
    "left_out": _("left out of speeds and power, counted in hours"),
    "fitted": _("fitted along with the other speeds"),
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
}
# What "site" came to at a station.
DENSITY_SOURCES = {
    "measured": _("from measured pressure and temperature"),
    "temperature": _("from measured temperature and the station's elevation"),
    "pressure": _("from measured pressure and the station's elevation"),
    "elevation": _("from the station's elevation"),
}
STEP_RULES = {
    "none": pgettext_lazy("steps corrected", "none"),
    "accepted": _("those that staff have accepted"),
    "detected": _("all that are significant, unless staff have dismissed them"),
}
STEP_VERDICTS = {
    "yes": _("significant"),
    "?": _("doubtful"),
    "possible": pgettext_lazy("step", "possible"),
    "no": _("not significant"),
    "recorded": _("recorded by staff"),
}
# As they follow an amount. Any other currency goes by its code.
CURRENCIES = {"IRR": _("rials"), "IRT": _("tomans"), "USD": _("US dollars"), "EUR": _("euros")}
