"""The record through the years: its trend, steps, extremes and quality."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from django.utils.translation import gettext as _

from analysis.wind.results import Assessment, Period, Step, Trend
from reports.formatting import formats, labels
from reports.tables import columns
from reports.tables.base import (
    Column,
    LateRows,
    Table,
    Value,
    attributes,
    change,
    exact,
    figure,
    off_paper,
    probability,
    share,
)


def tables(assessment: Assessment) -> Iterator[tuple[str, Table]]:
    yield "trends", trends(assessment)
    yield "steps", steps(assessment)
    yield "measured_months", _measured_months(assessment)
    yield "measured_years", _measured(_("Years as measured"), assessment.years)
    yield "year_months", _measured(_("Every month as measured"), assessment.year_months)
    yield "monthly_means", _calendar(assessment, _("Mean speed by year and month (m/s)"), _mean)
    yield "return_speeds", return_speeds(assessment)
    yield "maxima", _maxima(assessment)
    yield "rare_speeds", _rare_speeds(assessment)
    yield "checks", _checks(assessment)
    yield "coverage", _calendar(assessment, _("Coverage by year and month (%)"), _coverage, 0)


def trends(assessment: Assessment, per_decade: bool = False) -> Table:
    annual = [(_("Annual mean"), assessment.trend)] if assessment.trend else []
    monthly = [(labels.period(n), trend) for n, trend in enumerate(assessment.monthly_trends, 1)]
    slope = change(_("Sen's slope"), _("m/s a year"), 3, "sen_slope")
    if per_decade:
        slope = replace(change(slope.title, _("m/s a decade"), 2), scale=10)
    # xgettext: no-python-format
    bounds = _("95% low"), _("95% high"), _("99% low"), _("99% high")
    return Table(
        _("Trend tests"),
        [
            Column(_("Period")),
            Column(_("Trend"), term="mann_kendall"),
            exact(_("Years")),
            slope,
            *(replace(slope, title=bound, term="") for bound in bounds),
            change("S", term="mann_kendall"),
            change("Z", places=2, term="mann_kendall"),
            replace(change("τ", places=2, term="mann_kendall"), paper_title=_("Tau")),
            probability("p", "mann_kendall"),
            probability(_("Corrected p"), "mann_kendall"),
        ],
        [[name, *_trend(trend)] for name, trend in annual + monthly],
        _("One star: significant at the 5% level. Two stars: at 1%."),
        marked=0 if annual else None,
    )


def _trend(trend: Trend) -> list[Value]:
    return [
        f"{labels.TRENDS[trend.verdict]} {trend.mark * (trend.verdict != 'undetermined')}".strip(),
        trend.years,
        trend.sen_slope,
        *(trend.interval_95 or (None, None)),
        *(trend.interval_99 or (None, None)),
        *attributes(trend, "s z tau p p_corrected"),
    ]


def steps(assessment: Assessment) -> Table:
    theirs = (
        [off_paper(figure(_("Ratio in the reference"), places=2))] if assessment.long_term else []
    )
    return Table(
        _("Steps in the record"),
        [
            Column(_("Last month before"), show=formats.month_year, term="step"),
            Column(_("Test")),
            Column(_("Staff decision")),
            Column(_("In these figures")),
            figure(_("Ratio, after to before"), places=2),
            change(_("Net of trend"), _("m/s"), 2),
            figure(_("Statistic"), places=1),
            figure(_("Critical value"), places=1),
            *theirs,
        ],
        [_step(step) + [step.reference_ratio] * len(theirs) for step in assessment.steps],
    )


def _step(step: Step) -> list[Value]:
    decisions = {"accepted": _("accepted"), "dismissed": _("dismissed")}
    return [
        step.last_month_before,
        str(labels.STEP_VERDICTS[step.verdict]),
        decisions.get(step.decision),
        _("corrected") if step.applied else _("not corrected"),
        *attributes(step, "ratio size statistic critical"),
    ]


def _measured(title: str, periods: list[Period]) -> Table:
    figures = "mean_speed std calm_share power_density air_density readings coverage"
    return Table(
        title,
        [
            Column(_("Period")),
            columns.speed(),
            columns.speed(_("Standard deviation")),
            columns.calm(),
            columns.power(),
            figure(_("Air density"), _("kg/m³"), 3, "air_density"),
            figure(_("Readings")),
            share(_("Coverage"), term="coverage"),
        ],
        LateRows(periods, lambda period: [labels.period(period.key), *attributes(period, figures)]),
        _("At the anemometer, over all hours, and not from the fit."),
    )


def _measured_months(assessment: Assessment) -> Table:
    table = _measured(_("Months as measured"), assessment.months)
    variation = assessment.description.monthly_variation or [None] * len(table.rows)
    return Table(
        table.title,
        [*table.columns, share(_("Variation between years"), term="variation")],
        [[*row, value] for row, value in zip(table.rows, variation, strict=False)],
        table.note,
    )


def _mean(month: Period) -> float | None:
    return month.mean_speed


def _coverage(month: Period) -> float | None:
    return None if month.coverage is None else 100 * month.coverage


def _calendar(
    assessment: Assessment, title: str, figure_of: Callable[[Period], float | None], places: int = 1
) -> Table:
    values = {month.key: figure_of(month) for month in assessment.year_months}
    years = sorted({key[:4] for key, value in values.items() if value is not None})
    return Table(
        title,
        [exact(_("Year")), *columns.months(lambda name: figure(name, places=places))],
        [[int(year), *(values.get(f"{year}-{n:02}") for n in range(1, 13))] for year in years],
    )


def return_speeds(assessment: Assessment) -> Table:
    # xgettext: no-python-format
    titles = _("Speed"), _("95% low"), _("95% high")
    return Table(
        _("Return speeds at the anemometer"),
        [
            exact(_("Return period"), _("years"), "return_speed"),
            *(figure(title, _("m/s"), 1) for title in titles),
        ],
        [attributes(each, "years speed low high") for each in assessment.extremes.return_speeds],
        _("Readings miss the peaks between them, so these are lower bounds and not design loads."),
    )


def _maxima(assessment: Assessment) -> Table:
    heads = [exact(_("Year")), figure(_("Speed"), _("m/s"), 1)]
    return Table(_("Annual maxima"), heads, assessment.extremes.annual_maxima)


def _rare_speeds(assessment: Assessment) -> Table:
    height = assessment.profile.assessment_height
    rows = [each for each in assessment.extremes.rare_speeds if each.height == height]
    odds = [
        figure(_("1 in %(count)s") % {"count": formats.plain(count)}, _("m/s"), 1, "rare_speed")
        for count in (rows[0].speeds if rows else ())
    ]
    return Table(
        _("Speed of one reading in T, at %(height)s m") % {"height": formats.plain(height)},
        [Column(_("Period")), *odds],
        [[labels.period(each.period), *each.speeds.values()] for each in rows],
        _("The published formula. These speeds come many times a year: they are no design load."),
    )


def _checks(assessment: Assessment) -> Table:
    quality = assessment.quality
    counts = [
        (_("Rows in the record"), quality.rows),
        (_("With a speed"), quality.valid),
        (_("Left out by the checks"), quality.flagged),
        *(
            (_("Flagged: %(check)s") % {"check": labels.CHECKS[check]}, count)
            for check, count in quality.by_check.items()
        ),
    ]
    return Table(
        _("Readings and flags"),
        [Column(_("Readings"), term="flag"), figure(_("Count")), share(_("Share"), 2)],
        [[name, count, count / quality.rows] for name, count in counts] if quality.rows else [],
    )
