"""A station's charts that the site has and the report has no room for."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from django.utils.translation import gettext as _

from analysis.wind.profiles import RECOMMENDED, Profile
from analysis.wind.results import Assessment, Indicators, ReturnSpeed
from reports.charts import palette
from reports.charts.base import Chart, bars, chart, name_ticks
from reports.charts.roses import wind_rose
from reports.charts.speeds import linearised, month_axis
from reports.charts.station import Captioned
from reports.formatting import formats, labels
from stations.records import Floats

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SHADES = 64  # of a heat map. Its key draws each as a shape


def screen_charts(assessment: Assessment) -> dict[str, Captioned]:
    return {key: Captioned(drawn, title) for key, drawn, title in _charts(assessment)}


def _charts(assessment: Assessment) -> Iterator[tuple[str, Chart, str]]:
    description, extremes = assessment.description, assessment.extremes
    at = partial(labels.at_anemometer, assessment=assessment)
    whole, classes = assessment.whole, description.histogram
    if whole and whole.k and whole.c and classes and any(classes.observed):
        calms = classes.calm_share if assessment.fitted_share == 1 else 0
        place = 0 if assessment.estimator == "graphical_variant" else 0.5
        line = linearised(classes, whole.k, whole.c, calms, place)
        yield "linearised", line, at(_("Linearised Weibull plot at %(height)s m"))
    for other in description.other_roses:
        count = len(other.directions)
        title = _("Wind rose in %(count)s sectors") % {"count": formats.plain(count)}
        yield f"rose_{count}_sectors", wind_rose(other), title
    hours = sorted(description.hours, key=lambda hour: hour.local)
    if len(hours) > 1 and any(speed for hour in hours for speed in hour.by_month):
        heat = month_by_hour([hour.local for hour in hours], [hour.by_month for hour in hours])
        yield "month_by_hour", heat, at(_("Mean speed at %(height)s m by month and hour"))
    shares = [rose.shares if rose else None for rose in description.monthly_roses]
    if any(any(month) for month in shares if month):
        yield "monthly_roses", monthly_roses(shares), _("Wind roses by month, on one scale")
    if assessment.whole and len(assessment.whole.heights) > 1:
        yield (
            "heights",
            by_height(assessment.whole.heights, assessment.profile),
            _("Power density by height"),
        )
    if len(extremes.annual_maxima) > 1:
        maxima = annual_maxima(extremes.annual_maxima, extremes.return_speeds)
        yield "maxima", maxima, at(_("Highest checked speed of each year at %(height)s m"))


@chart(108, 62)
def month_by_hour(figure: Figure, hours: list[float], speeds: list[list[float | None]]) -> None:
    heat_map(figure, hours, np.array(speeds, float), _("Speed (m/s)"))


def heat_map(
    figure: Figure, hours: list[float], table: Floats, unit: str, jalali: bool = False
) -> None:
    """`table` is [hour, month]."""
    from matplotlib.colors import LinearSegmentedColormap

    axes = figure.subplots()
    shades = LinearSegmentedColormap.from_list("speed", palette.RAMP, SHADES)
    cells = axes.pcolormesh(range(1, 13), range(len(hours)), table, cmap=shades, ec="white", lw=0.4)
    every = 1 + (len(hours) - 1) // 12
    name_ticks(axes.yaxis, range(0, len(hours), every), [formats.clock(h) for h in hours[::every]])
    month_axis(axes, jalali)
    axes.invert_yaxis()
    axes.set_ylabel(_("Local standard time"))
    axes.grid(False)
    axes.spines[:].set_visible(False)
    key: Any = figure.colorbar(cells, label=unit, aspect=28, pad=0.02)
    key.outline.set_visible(False)
    key.solids.set(rasterized=False, edgecolor="face")


@chart(225, 78)
def monthly_roses(figure: Figure, months: list[list[float] | None]) -> None:
    """Plain axes: twelve polar ones take ten times as long to draw."""
    from matplotlib.patches import PathPatch
    from matplotlib.path import Path

    axes = figure.subplots()
    across = 6 if figure.bbox.width > figure.bbox.height else 3
    longest = max(max(shares) for shares in months if shares)
    rings, petals = [], []
    for month, shares in enumerate(months):
        x, y = 2.4 * (month % across), -2.7 * (month // across)
        rings += [Path.circle((x, y), radius) for radius in (0.5, 1)]
        if shares:
            bearings = np.arange(len(shares))[:, None] + 0.43 * np.linspace(-1, 1, 7)
            tips = np.exp(2j * np.pi * bearings / len(shares)) * np.divide(shares, longest)[:, None]
            outline = np.pad(tips, ((0, 0), (1, 1))).ravel()  # from the centre and back
            petals.append(Path(np.column_stack([x + outline.imag, y + outline.real])))
        axes.text(x, y + 1.15, labels.period(month + 1), ha="center")
    # Two shapes in all: each of 168 would cost as much as one of these.
    circles, filled = Path.make_compound_path(*rings), Path.make_compound_path(*petals)
    axes.add_artist(PathPatch(circles, fill=False, color=palette.GRID, lw=0.7, in_layout=False))
    axes.add_artist(PathPatch(filled, color=palette.PRIMARY, lw=0, in_layout=False))
    axes.set(xlim=(-1.2, 2.4 * across - 1.2), ylim=(y - 1.1, 1.5), aspect="equal")
    axes.axis("off")
    ring = _("North is up. Outer ring: %(share)s of all hours.")
    figure.supxlabel(ring % {"share": formats.percent(longest)}, size=7, color=palette.MUTED)


@chart(108, 62)
def by_height(figure: Figure, heights: list[Indicators], profile: Profile = RECOMMENDED) -> None:
    axes = figure.subplots()
    drawn = axes.barh(
        range(len(heights)),
        [each.power_density for each in heights],
        0.6,
        color=[palette.CLASS_COLOURS[each.resource_class] for each in heights],
        edgecolor=palette.MUTED,
        linewidth=0.3,
    )
    names = [
        f"{formats.power(each.power_density, profile)} ({labels.CLASSES[each.resource_class]})"
        for each in heights
    ]
    axes.bar_label(drawn, names, padding=3)
    name_ticks(axes.yaxis, range(len(heights)), [formats.plain(each.height) for each in heights])
    axes.set(xlabel=_("Power density (W/m²)"), ylabel=_("Height (m)"))
    axes.margins(x=0.32)
    axes.grid(False)


@chart(108, 62)
def annual_maxima(
    figure: Figure, maxima: list[tuple[int, float]], return_speeds: list[ReturnSpeed]
) -> None:
    axes = figure.subplots()
    years, speeds = zip(*maxima, strict=True)
    bars(axes, years, speeds, 0.7, facecolor=palette.PALE, label=_("Annual maximum"))
    for each in return_speeds:
        if each.years == 50:
            name = _("Once in 50 years, with its interval")
            axes.axhline(each.speed, color=palette.ACCENT, linestyle="--", label=name)
            axes.axhspan(each.low, each.high, color=palette.ACCENT, alpha=0.12, linewidth=0)
    axes.set_ylabel(_("Speed (m/s)"))
    axes.locator_params(axis="x", integer=True, nbins=6)
    figure.legend(loc="outside upper right", ncols=2, borderpad=0, reverse=True)
