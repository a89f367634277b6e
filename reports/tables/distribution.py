"""How the speeds and directions are distributed at the anemometer."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import zip_longest

from django.utils.translation import gettext as _

from analysis.wind.results import Assessment, Fit, Rose
from reports.formatting import formats, labels
from reports.tables import columns
from reports.tables.base import (
    Column,
    LateRows,
    Table,
    attributes,
    exact,
    figure,
    off_paper,
    probability,
    share,
)


def tables(assessment: Assessment) -> Iterator[tuple[str, Table]]:
    description = assessment.description
    yield "estimators", estimators(assessment)
    yield "estimators_by_period", _estimators_by_period(assessment)
    yield "frequencies", _frequencies(assessment)
    yield "percentiles", _percentiles(assessment)
    if description.rose:
        yield "sectors", _sectors(assessment, description.rose)
        yield "directions", _directions(assessment)
        yield "roses", _by_month(assessment, "shares", _("Share of all hours, by month"))
        yield "energy_roses", _by_month(assessment, "energy_shares", _("Share of energy, by month"))
    yield from other_sectors(assessment)


def other_sectors(assessment: Assessment) -> Iterator[tuple[str, Table]]:
    for rose in assessment.description.other_roses:
        count, table = len(rose.directions), _sectors(replace(assessment, sectors=None), rose)
        title = _("Wind by direction, in %(count)s sectors") % {"count": formats.plain(count)}
        unfitted = [row[:-2] for row in table.rows]
        yield f"sectors_{count}", Table(title, table.columns[:-2], unfitted, table.note)


def _fit_columns() -> list[Column]:
    return [
        Column(_("Estimator"), term="estimator"),
        off_paper(exact(_("Rank"))),
        columns.shape(places=3),
        columns.scale(places=3),
        share(_("Error in power density"), 1, signed=True),
        Column("χ²", "", formats.large, "goodness_of_fit", True, paper_title=_("Chi-square")),
        exact(_("Degrees of freedom")),
        probability("p"),
        figure("KS", places=3, term="goodness_of_fit"),
        figure("RMSE", places=4, term="goodness_of_fit"),
        figure("R²", places=3, term="goodness_of_fit"),
    ]


def _fit(fit: Fit) -> list[str | float | None]:
    figures = "rank k c power_error chi_square degrees_of_freedom p ks_distance rmse r_squared"
    return [str(labels.ESTIMATORS[fit.estimator]), *attributes(fit, figures)]


def estimators(assessment: Assessment) -> Table:
    fits = [fit for fit in assessment.fits if fit.k is not None]
    used = [fit.estimator for fit in fits]
    return Table(
        _("Estimators compared"),
        _fit_columns(),
        [_fit(fit) for fit in fits],
        _("Ranked by chi-square, at the anemometer. The marked one is used."),
        used.index(assessment.estimator) if assessment.estimator in used else None,
    )


def _estimators_by_period(assessment: Assessment) -> Table:
    periods = *assessment.seasons, *assessment.months, *assessment.years
    fits = [(period.key, fit) for period in periods for fit in period.fits if fit.k is not None]
    rows = LateRows(fits, lambda each: [labels.period(each[0]), *_fit(each[1])])
    title = _("Estimators by season, month and year")
    return Table(title, [Column(_("Period")), *_fit_columns()], rows)


def _frequencies(assessment: Assessment) -> Table:
    heads = [exact(_("Class centre"), _("m/s")), share(_("Observed"), 2), share(_("Fitted"), 2)]
    classes = assessment.description.histogram
    if not classes:
        return Table(_("Frequency table"), heads, [])
    note = _("Shares of all hours, in classes of 1 m/s. Calms are apart: %(share)s.")
    return Table(
        _("Frequency table"),
        heads,
        list(zip_longest(classes.speeds, classes.observed, classes.fitted or [])),
        note % {"share": formats.percent(classes.calm_share, 1)},
    )


def _percentiles(assessment: Assessment) -> Table:
    by_day = assessment.description.daytime_percentiles
    return Table(
        _("Percentiles"),
        [
            exact(_("Percentile"), term="percentile"),
            columns.speed(_("All hours")),
            columns.speed(_("Daytime")),
        ],
        [
            [int(level), speed, by_day.get(level)]
            for level, speed in assessment.description.percentiles.items()
        ],
    )


def _sectors(assessment: Assessment, rose: Rose) -> Table:
    fits, absent = assessment.sectors, [None] * len(rose.directions)
    note = _("Calm: %(calm)s. Windy with no direction: %(undirected)s.") % {
        "calm": formats.percent(rose.calm_share, 1),
        "undirected": formats.percent(rose.undirected_share, 1),
    }
    return Table(
        _("Wind by direction"),
        [
            Column(_("Wind from"), term="rose"),
            off_paper(exact(_("Direction"), "°")),
            share(_("Share of all hours"), 1),
            share(_("Share of energy"), 1),
            columns.speed(),
            columns.shape(),
            columns.scale(),
        ],
        [
            [labels.compass(figures[0]), *figures]
            for figures in zip(
                rose.directions,
                rose.shares,
                rose.energy_shares,
                rose.mean_speeds,
                fits.k if fits else absent,
                fits.c if fits else absent,
                strict=True,
            )
        ],
        note,
    )


def _roses(assessment: Assessment) -> list[tuple[str, Rose]]:
    description = assessment.description
    keys = ["all", *map(str, range(1, 13))]
    named = zip(keys, [description.rose, *description.monthly_roses], strict=False)
    return [(labels.period(key), rose) for key, rose in named if rose]


def _directions(assessment: Assessment) -> Table:
    titles = _("Prevailing"), _("Second prevailing"), _("Strongest"), _("Weakest")
    figures = "prevailing second_prevailing strongest weakest calm_share"
    return Table(
        _("Prevailing directions"),
        [Column(_("Period")), *(exact(title, "°") for title in titles), columns.calm()],
        [[name, *attributes(rose, figures)] for name, rose in _roses(assessment)],
    )


def _by_month(assessment: Assessment, shares: str, title: str) -> Table:
    roses = _roses(assessment)
    sectors = [share(f"{formats.plain(degrees)}°", 1) for degrees in roses[0][1].directions]
    rows = [[name, *getattr(rose, shares)] for name, rose in roses]
    return Table(title, [Column(_("Period")), *sectors], rows)
