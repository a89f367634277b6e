"""A province's stations side by side."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from django.utils.translation import gettext as _

from analysis.wind.profiles import Profile
from analysis.wind.results import Verdict
from reports.charts import palette
from reports.charts.base import Chart, chart
from reports.charts.shapes import name_ticks
from reports.wording import formats, labels

if TYPE_CHECKING:
    from matplotlib.figure import Figure

LONGEST_NAME = 24


def ranking(verdicts: list[tuple[str, Verdict]], profile: Profile) -> Chart:
    """Power density with its 90% range, in the order given, against the class limits."""
    limits = list(profile.class_limits)
    return replace(_ranking(verdicts, limits), height=max(46, 18 + 5.2 * len(verdicts)))


@chart(104, 60)
def _ranking(figure: Figure, verdicts: list[tuple[str, Verdict]], limits: list[float]) -> None:
    from matplotlib.patches import Patch

    axes = figure.subplots()
    tops = (each.power_density_high or each.power_density for _name, each in verdicts)
    reach = max(limits[1] * 1.3, *(top * 1.04 for top in tops))
    for row, (_name, verdict) in enumerate(verdicts):
        colour = palette.CLASS_COLOURS[verdict.resource_class]
        axes.barh(row, verdict.power_density, 0.62, color=colour, ec=palette.MUTED, lw=0.3)
        # A range with no upper end is dotted, and runs off the chart.
        ends = [verdict.power_density_low, verdict.power_density_high or 2 * reach]
        line = "|:" if verdict.sheltered else "|-"
        axes.plot(ends, [row, row], line, color=palette.ACCENT, linewidth=0.9, markersize=4)
    names = [_shortened(name) for name, _verdict in verdicts]
    name_ticks(axes.yaxis, range(len(names)), names, color=palette.INK)
    for limit in limits:
        axes.axvline(limit, color=palette.MUTED, linestyle=":", linewidth=0.6)
    key = [
        Patch(
            facecolor=colour,
            edgecolor=palette.MUTED,
            linewidth=0.3,
            label=str(labels.CLASSES[name]),
        )
        for name, colour in palette.CLASS_COLOURS.items()
    ]
    figure.legend(handles=key, loc="outside upper right", ncols=4, handlelength=0.9, borderpad=0)
    axes.locator_params(axis="x", nbins=5)
    axes.set(xlim=(0, reach), ylim=(len(names) - 0.4, -0.6))
    axes.set_xlabel(_("W/m² at %(height)s m") % {"height": formats.plain(verdicts[0][1].height)})
    axes.grid(False)


def _shortened(name: str) -> str:
    return name if len(name) <= LONGEST_NAME else name[: LONGEST_NAME - 1] + "…"
