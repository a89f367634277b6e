"""The tables that only the report has. They are denser than the site's, to suit a page."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from datetime import date
from functools import partial
from itertools import zip_longest
from typing import Any

from django.utils.text import Truncator, capfirst
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from analysis.wind.costs import match_of
from analysis.wind.normals import MonthAgainstNormal
from analysis.wind.profiles import RECOMMENDED, Profile
from analysis.wind.results import Assessment, Period, RareSpeeds, Trend, Verdict
from reports.formatting import formats, labels
from reports.sentences import station as sentences
from reports.tables import columns, economics
from reports.tables.base import Cell, Column, Table, Value, attributes, badge, figure, in_parts

Named = Sequence[tuple[str, Assessment]]
Row = list[Cell | Value]
HEIGHTS_A_TABLE = 5


def ranking(stations: Sequence[tuple[Cell, Assessment]], profile: Profile) -> Table:
    """Rank stations, each named by a link to its chapter."""
    currency = next((one.assumptions.currency for _name, one in stations if one.assumptions), "")
    is_ours = profile.key == RECOMMENDED.key
    heads = {
        "name": _station(),
        "class": Column(pgettext("report", "Class"), style="badged"),
        "power": replace(columns.power(profile=profile), style="key"),
        "range": _shown(_("Likely range"), str, _("90 per cent")),
        "hours": replace(
            columns.hours(profile), title=_("Feasibility hours"), unit=pgettext("report", "a year")
        ),
        "confidence": Column(pgettext("report", "Confidence")),
        "base": columns.base_period(),
        "factor": columns.capacity_factor(),
        "cost": economics.amount(_("Cost of a MWh"), currency),
        "advice": Column(_("Recommendation")),
        "ours": _shown(
            pgettext("report", "Recommended profile"), str, _("W/m², hours"), style="beside badged"
        ),
    }
    del heads["ours" if is_ours else "range"]
    if not profile.has_base_period:
        del heads["base"]
    rows: list[Row] = []
    for name, assessment in stations:
        cells: dict[str, Cell | Value] = {"name": name}
        if assessment.verdict:
            cells |= _ranked(assessment.verdict, assessment.recommended, profile)
            if match := match_of(assessment):
                cells["factor"], cells["advice"] = (
                    match.capacity_factor,
                    str(labels.PROSPECTS[match.prospect]),
                )
                cells["cost"] = match.cost_p50 if match.is_worth_costing else None
        else:
            cells["class"] = Cell(sentences.verdict(assessment), fills_row=True)
        rows.append([cells.get(key) for key in heads])
    title = _("The stations ranked by power density at %(height)s m")
    return Table(title % _at(profile.assessment_height), list(heads.values()), rows)


def _ranked(verdict: Verdict, ours: Verdict | None, profile: Profile) -> dict[str, Cell | Value]:
    confidence = str(labels.CONFIDENCE[verdict.confidence])
    return {
        "class": badge(verdict.resource_class),
        "power": verdict.power_density,
        "range": formats.power_span(verdict.power_density_low, verdict.power_density_high, profile),
        "hours": verdict.operating_hours,
        "confidence": pgettext("report", "provisional") if verdict.provisional else confidence,
        "base": labels.base_period(verdict.base_period),
        "ours": Cell(
            f"{formats.power(ours.power_density)} / {formats.hours(ours.operating_hours)}",
            style=f"badge {ours.resource_class}",
        )
        if ours
        else None,
    }


def month_against_normal(stations: Sequence[tuple[str, MonthAgainstNormal]], month: date) -> Table:
    heads = [
        _station(),
        _shown(pgettext("report", "Coverage"), formats.percent),
        figure(_("Mean speed"), _("m/s"), 1),
        figure(_("Normal"), _("m/s"), 1),
        _shown(_("Departure"), formats.signed_percent, style="key"),
        _shown(_("Rank among years"), str, _("1 is the windiest")),
        figure(_("Energy index"), _("normal = 100")),
    ]
    rows: list[Row] = [
        [
            name,
            one.period.coverage if one.period else pgettext("report", "no readings"),
            *attributes(one.period, "mean_speed"),
            one.normal_speed,
            _("after a step") if one.after_step else one.departure,
            _("%(rank)s of %(all)s")
            % {"rank": formats.number(one.rank), "all": formats.number(one.out_of)}
            if one.rank
            else None,
            one.energy_index and 100 * one.energy_index,
        ]
        for name, one in stations
    ]
    title = _("%(month)s against its normal, at the anemometer")
    return Table(title % {"month": labels.report_month(month)}, heads, rows)


def power_by_height(stations: Named) -> Table:
    first = stations[0][1]
    heights = [
        _("%(height)s m") % _at(row.height) for row in (first.whole.heights if first.whole else ())
    ]
    heads = [
        _station(),
        *(replace(columns.power(height, first.profile), unit="") for height in heights),
        figure(_("Mean speed"), _("m/s"), 1),
        _shown(_("Calm"), formats.percent),
        Column(_("Prevailing wind")),
        Column(pgettext("report", "Trend")),
    ]
    rows: list[Row] = []
    for name, one in stations:
        rose, trend = one.description.rose, one.trend
        shaded = (
            Cell(row.power_density, style=f"shade {row.resource_class}")
            for row in (one.whole.heights if one.whole else ())
        )
        rows.append(
            [
                name,
                *shaded,
                *attributes(one.whole, "mean_speed calm_share"),
                labels.compass(rose.prevailing) if rose and any(rose.shares) else None,
                f"{labels.TRENDS[trend.verdict]}{' †' * crosses_step(trend)}" if trend else None,
            ]
        )
    return Table(_("Power density by height (W/m²), with the wind at the anemometer"), heads, rows)


def crosses_step(trend: Trend | None) -> bool:
    """Return whether a trend has a verdict although a step lies within its years."""
    return bool(trend and trend.crosses_step and trend.verdict != "undetermined")


def capacity_factors(stations: Named) -> Table:
    yields = [
        {each.turbine: Cell(each.capacity_factor, style="key" * each.best) for each in one.yields}
        for _name, one in stations
    ]
    names = dict.fromkeys(turbine for own in yields for turbine in own)
    return Table(
        _("Net capacity factor of each turbine; the cheapest that is strong enough is in bold"),
        [
            columns.turbine(),
            *(_shown(_cut(name, 18), formats.capacity_factor) for name, _one in stations),
        ],
        [[turbine, *(own.get(turbine) for own in yields)] for turbine in names],
    )


def month_by_month(assessment: Assessment) -> Table:
    """Tabulate the months, the seasons and the whole, as observed and at the verdict's height."""
    verdict, profile = assessment.verdict, assessment.profile
    observed = (
        _("The long term at %(height)s m")
        if assessment.long_term and assessment.long_term.applied
        else _("Observed at %(height)s m")
    )
    own = [
        *_observed_columns(),
        _shown(pgettext("column", "Calm"), formats.percent),
        _power(profile),
        _shown(_("Variation of years"), formats.percent),
        _shown(_("Trend a decade"), partial(formats.signed, places=2)),
        Column("", style="mark"),
        figure("Z", places=1),
    ]
    heads = [Column(""), *_grouped(own, labels.at_anemometer(observed, assessment))]
    if verdict:
        above = [
            figure("k", places=2),
            figure("c", places=2),
            figure(pgettext("report", "Mean"), places=2),
            replace(_power(profile), style="key"),
            figure(_("Operating hours")),
            Column(pgettext("report", "Class")),
        ]
        windy = (
            " ({})".format(_("k and c of the windy hours")) if sentences.weibull(assessment) else ""
        )
        heads += _grouped(above, _("At %(height)s m") % _at(verdict.height) + windy)
    periods: list[Any] = [
        *zip_longest(
            assessment.months, assessment.description.monthly_variation, assessment.monthly_trends
        ),
        *((season, None, None) for season in assessment.seasons),
        (assessment.whole, None, assessment.trend),
    ]
    rows = [_period(*period)[: len(heads)] for period in periods]
    title = _(
        "Month by month. Speeds are in m/s and power density in W/m²; a trend is significant at "
        "5 (*) or 1 (**) per cent"
    )
    if (base := assessment.base_period) and not base.is_whole:
        years = {"years": labels.base_period(base)}
        title += ". " + _("Variation and trend are of all years, and the rest of %(years)s") % years
    return Table(title, heads, rows, marked=len(rows) - 1)


def _period(period: Period, variation: float | None, trend: Trend | None) -> Row:
    change: Row = [variation, None, "", None] if period.key.isdigit() or trend else [""] * 4
    if trend and trend.verdict != "undetermined":
        change[1:] = formats.per_decade(trend.sen_slope), trend.mark, trend.z
    return [
        labels.period(period.key),
        *attributes(period, "readings mean_speed std calm_share power_density"),
        *change,
        *attributes(period.assessed, "k c mean_speed power_density operating_hours"),
        badge(period.assessed.resource_class if period.assessed else None),
    ]


def year_by_year(stations: Named) -> Table:
    """Tabulate each year that any of the stations has."""
    own = [*_observed_columns(), figure(pgettext("report", "Power"))]
    years = [{year.key: year for year in one.years} for _name, one in stations]
    figures = "readings mean_speed std power_density"
    return Table(
        _(
            "Readings, mean speed and its standard deviation (m/s) and observed power density "
            "(W/m²), at the anemometer"
        ),
        [
            Column(pgettext("report", "Year")),
            *(column for name, _one in stations for column in _grouped(own, _cut(name, 24))),
        ],
        [
            [
                labels.period(key),
                *(value for own in years for value in attributes(own.get(key), figures)),
            ]
            for key in sorted(set().union(*years))
        ],
    )


def rare_speeds(name: str, assessment: Assessment) -> list[Table]:
    """Tabulate the speed of one reading in T by period, a few heights to a table."""
    heights: dict[float, dict[str, RareSpeeds]] = {}
    for each in assessment.extremes.rare_speeds:
        heights.setdefault(each.height, {})[each.period] = each
    title = _("%(name)s: the speed of one reading in T (m/s)") % {"name": name}
    return [_rare_speeds(title, group) for group in in_parts([*heights.values()], HEIGHTS_A_TABLE)]


def _rare_speeds(title: str, heights: Sequence[Mapping[str, RareSpeeds]]) -> Table:
    heads = [Column("T")]
    for whole in (height["all"] for height in heights):
        odds = [figure(formats.digits(one_in), places=1) for one_in in whole.speeds]
        heads += _grouped(odds, _("%(height)s m") % _at(whole.height))
    rows: list[Row] = [
        [
            labels.period(key),
            *(speed for height in heights for speed in height[key].speeds.values()),
        ]
        for key in sorted(set.intersection(*map(set, heights)))
    ]
    return Table(title, heads, rows)


def profile_settings(profile: Profile) -> Table:
    law = capfirst(str(labels.HEIGHT_LAWS[profile.height_law]))
    if profile.height_law == "atlas":
        roughness = {"roughness": formats.plain(profile.standard_roughness)}
        ground = _("over a roughness length of %(roughness)s m") % roughness
        law = f"{law} ({ground})"
    bands = sentences.class_bands(profile).items()
    feasible = {
        "hours": formats.number(profile.feasible_hours),
        "low": formats.plain(profile.cut_in),
        "high": formats.plain(profile.cut_out),
    }
    rows: list[tuple[str, Any]] = [
        (_("Estimator"), labels.ESTIMATORS[profile.estimator]),
        (pgettext("report", "Calms"), capfirst(labels.CALMS[profile.calms])),
        (
            _("Weighting"),
            _("Months by their length, and times of day equally")
            if profile.balanced
            else _("Every reading equally"),
        ),
        (
            pgettext("report", "Assessment height"),
            _("%(height)s m") % _at(profile.assessment_height),
        ),
        (_("Height law"), law),
        (_("Air density"), capfirst(labels.DENSITIES[profile.density])),
        (
            pgettext("report", "Classes"),
            " ".join(f"{capfirst(labels.CLASSES[key])}: {band}." for key, band in bands),
        ),
        (
            pgettext("report", "Feasibility"),
            _("%(hours)s hours a year between %(low)s and %(high)s m/s") % feasible,
        ),
        (pgettext("report", "Steps corrected"), capfirst(labels.STEP_RULES[profile.steps])),
        (
            _("Missing night hours"),
            _("Corrected from a neighbouring station")
            if profile.night_correction
            else _("Not corrected"),
        ),
        (_("Data from"), profile.start and formats.day(profile.start)),
        (_("Data up to"), profile.end and formats.day(profile.end)),
    ]
    title = _("Settings of the profile “%(name)s”") % {"name": labels.profile(profile.key)}
    return Table(title, [Column(_("Item")), Column(_("Value"))], [row for row in rows if row[1]])


def data_used(stations: Named) -> Table:
    heads = [
        _station(),
        *map(Column, (_("Kind of record"), pgettext("date", "First"), pgettext("date", "Last"))),
        figure(_("With a speed")),
        figure(pgettext("report", "Flagged")),
        _shown(pgettext("report", "Coverage"), formats.percent),
    ]
    rows: list[Row] = [
        [
            name,
            str(labels.SOURCES[one.source]),
            *map(formats.day, (one.first, one.last)),
            *attributes(one.quality, "valid flagged coverage"),
        ]
        for name, one in stations
    ]
    return Table(_("The data behind this report"), heads, rows)


def _observed_columns() -> list[Column]:
    return [
        figure(pgettext("report", "Count")),
        figure(pgettext("report", "Mean"), places=2),
        figure(pgettext("report", "SD"), places=2),
    ]


def _station() -> Column:
    return Column(_("Station"), show=partial(_cut, letters=28))


def _power(profile: Profile) -> Column:
    return replace(columns.power(pgettext("report", "Power"), profile), unit="")


def _shown(title: str, show: Callable[[Any], str], unit: str = "", style: str = "") -> Column:
    return Column(title, unit, show, numeric=True, style=style)


def _grouped(own: Sequence[Column], group: str) -> list[Column]:
    return [replace(column, group=group) for column in own]


def _cut(name: str, letters: int) -> str:
    return Truncator(name).chars(letters)


def _at(height: float) -> dict[str, str]:
    return {"height": formats.plain(height)}
