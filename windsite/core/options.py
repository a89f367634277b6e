"""Messages name an option by its command-line flag. Pages and the API have other names for it."""

import re
from collections.abc import Callable

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

LABELS = {
    "station": _("Station code"),
    "unit": _("Unit of speed"),
    "timezone": _("Time zone"),
    "date_order": _("Order of the date"),
    "speed_column": _("Speed column"),
    "direction_column": _("Direction column"),
    "time_column": _("Time column"),
    "month": _("Month of SYNOP or METAR reports"),
    "years": _("Years in a frequency table"),
    "interval": _("Hours between its readings"),
    "anemometer_height": _("Anemometer height (m)"),
    "direction_unit": _("Directions in"),
    "holds": _("The file holds"),
    "column": _("What a mast's columns hold"),
    "crs": _("coordinate system"),
}
_FLAG = re.compile(r"(?<!-)--([a-z]+(?:-[a-z]+)*)( (?=m/s|dmy|YYYY|Asia/|\+\d|%\(order))?")


def with_labels(template: str) -> str:
    """A template in the active language, with each flag as its field's label."""
    return _renamed(template, lambda name: gettext("“%(field)s”") % {"field": LABELS[name]}, ": ")


def with_parameters(template: str) -> str:
    return _renamed(template, lambda name: f"`{name}`", " ")


def _renamed(template: str, rename: Callable[[str], str], before_value: str) -> str:
    def renamed(flag: re.Match[str]) -> str:
        name = flag[1].replace("-", "_")
        return rename(name) + (before_value if flag[2] else "") if name in LABELS else flag[0]

    return _FLAG.sub(renamed, gettext(template))
