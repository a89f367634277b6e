"""A mast's sensors, profile and turbulence, and a long-term correction."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from analysis.masts.levels import BIN
from analysis.masts.results import LongTerm, MastFigures
from analysis.wind.results import Assessment
from reports.formatting import formats, labels
from reports.tables import columns
from reports.tables.base import Column, Table, Value, attributes, exact, figure, share


def tables(assessment: Assessment) -> Iterator[tuple[str, Table]]:
    if mast := assessment.mast:
        yield "sensors", _sensors(mast)
        yield "sensors_by_month", _sensors_by_month(mast)
        yield "cleaning", _cleaning(mast)
        yield "levels", _levels(mast)
        yield from _shear(mast)
        yield "shadow", _shadow(mast)
        yield "turbulence", _turbulence(mast)
    if correction := assessment.long_term:
        yield "long_term", _long_term(assessment, correction)
        yield "budget", _budget(assessment, correction)


def _name(title: str) -> Column:
    return Column(title, show=formats.isolated)


def _sensors(mast: MastFigures) -> Table:
    return Table(
        _("Sensors"),
        [
            _name(_("Sensor")),
            Column(_("Kind")),
            columns.height(),
            exact(_("Boom"), "°"),
            figure(_("Valid readings")),
            figure(_("Left out")),
            share(_("Coverage"), 1, "coverage"),
            figure(_("Mean"), places=2),
        ],
        [
            [
                one.name,
                str(labels.SENSOR_KINDS[one.kind]),
                *attributes(one, "height bearing valid flagged coverage mean"),
            ]
            for one in mast.sensors
        ],
        _("After cleaning, with any tower shadow left in. Means are m/s, degrees, °C or hPa."),
    )


def _sensors_by_month(mast: MastFigures) -> Table:
    months = zip(mast.months, *(one.monthly_coverage for one in mast.sensors), strict=True)
    return Table(
        _("Coverage by sensor and month"),
        [Column(_("Month"), show=formats.month_year), *(share(one.name) for one in mast.sensors)],
        list(months),
    )


def _cleaning(mast: MastFigures) -> Table:
    return Table(
        _("Cleaning"),
        [
            _name(_("Sensor")),
            *(Column(title, show=formats.logger_time) for title in (_("From"), _("Until"))),
            *map(Column, (_("Reason"), _("State"))),
        ],
        [
            [
                span.sensor or _("All"),
                *(f"{moment:%Y-%m-%d %H:%M}" for moment in (span.start, span.end)),
                labels.reason(span.reason),
                str(labels.SPAN_STATES[span.state]),
            ]
            for span in mast.spans
        ],
        _("Times are the logger's. A period includes its start, and not its end."),
    )


def _levels(mast: MastFigures) -> Table:
    return Table(
        _("The profile"),
        [columns.height(), _name(_("Cups")), columns.speed()],
        [[level.height, ", ".join(level.cups), level.mean_speed] for level in mast.levels],
        _("Over the rows that all heights have, outside the tower's lee."),
    )


def _shear(mast: MastFigures) -> Iterator[tuple[str, Table]]:
    exponent = figure(_("Shear exponent"), places=3)
    sectors = [[30 * place, value] for place, value in enumerate(mast.shear.by_sector)]
    yield (
        "shear_by_sector",
        Table(_("Shear by direction"), [exact(_("Direction"), "°"), exponent], sectors),
    )
    clock = columns.clock(_("The logger's clock"))
    yield (
        "shear_by_hour",
        Table(_("Shear by hour"), [clock, exponent], list(enumerate(mast.shear.by_hour))),
    )


def _shadow(mast: MastFigures) -> Table:
    pairs = [figure(" / ".join(one.cups), places=3) for one in mast.shadows]
    ratios = zip(*(one.ratios for one in mast.shadows), strict=True)
    return Table(
        _("Ratio of paired cups, by direction"),
        [exact(_("Direction"), "°"), *pairs],
        [[BIN * place, *row] for place, row in enumerate(ratios)],
    )


def _turbulence(mast: MastFigures) -> Table:
    return Table(
        _("Turbulence intensity by speed"),
        [
            exact(_("Speed"), _("m/s")),
            figure(_("Readings")),
            figure(_("Mean"), places=3, term="turbulence"),
            figure(_("Representative"), places=3, term="turbulence"),
        ],
        [attributes(one, "speed readings mean representative") for one in mast.turbulence.bins],
    )


def _long_term(assessment: Assessment, correction: LongTerm) -> Table:
    rows: list[list[Value]] = [
        [str(labels.LINES[line.method]), *attributes(line, "slope offset mean_speed power_density")]
        for line in correction.lines
    ]
    if correction.applied:
        used = _("Least squares with scatter")
        rows.insert(0, [used, *rows[0][1:3], correction.mean_speed, correction.power_density])
    return Table(
        labels.at_anemometer(_("The long term at %(height)s m"), assessment),
        [
            Column(_("Method"), term="long_term"),
            figure(_("Slope"), places=3),
            figure(_("Offset"), _("m/s"), 3),
            columns.speed(),
            columns.power(),
        ],
        rows if correction.applied else [],
        _("Fitted to hourly means, and at 1.225 kg/m³. Only the marked row is used."),
        marked=0,
    )


def _budget(assessment: Assessment, correction: LongTerm) -> Table:
    spread, rows = assessment.uncertainty, []
    if spread and correction.applied:
        rows = [
            (_("The correction"), correction.uncertainty),
            (_("Length of the reference"), correction.reference_uncertainty),
            (_("Variation between years"), spread.year_to_year),
            (_("Measurement"), spread.measurement),
            (_("Carrying the wind to this height"), spread.height),
            (_("Together"), spread.total),
        ]
    at = {"height": formats.plain(assessment.profile.assessment_height)}
    return Table(
        _("Uncertainty of the long-term mean at %(height)s m") % at,
        [Column(_("Cause")), share(_("Standard deviation"), 1)],
        rows,
        _("The correction's is the site's own hold-out error, %(error)s, or the method's floor.")
        % {"error": formats.percent(correction.hold_out_error, 1)},
        marked=len(rows) - 1,
    )
