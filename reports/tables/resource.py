"""The energy in the wind: by season, hour and height, and through a turbine."""

from collections.abc import Iterator, Sequence

from django.utils.translation import gettext as _

from analysis.models import Indicator
from analysis.wind.profiles import RECOMMENDED, Profile
from analysis.wind.results import Assessment, Indicators, Period
from reports.formatting import formats, labels
from reports.tables import columns
from reports.tables.base import (
    Cell,
    Column,
    LateRows,
    Table,
    Value,
    attributes,
    badge,
    exact,
    figure,
    off_paper,
    share,
)
from reports.tables.turbines import suitability, yields


def tables(assessment: Assessment) -> Iterator[tuple[str, Table]]:
    profile = assessment.profile
    at = {"height": formats.plain(profile.assessment_height)}
    whole = [assessment.whole] if assessment.whole else []
    yield "months", _periods(_("Months at %(height)s m") % at, assessment.months, profile)
    yield "seasons", _periods(_("Seasons at %(height)s m") % at, assessment.seasons, profile)
    yield "years", _periods(_("Years at %(height)s m") % at, assessment.years, profile)
    yield "hours", _hours(assessment)
    yield "month_by_hour", _month_by_hour(assessment)
    yield "heights", heights(assessment)
    yield "all_heights", _all_heights([*whole, *assessment.seasons, *assessment.months], profile)
    yield "duration", _duration(assessment)
    yield "turbines", turbines(assessment)
    yield "suitability", suitability(assessment.yields)
    yield "uncertainty", _uncertainty(assessment)


def indicator_columns(profile: Profile = RECOMMENDED) -> list[Column]:
    return [
        columns.resource_class(),
        columns.power(profile=profile),
        columns.speed(),
        off_paper(columns.speed(_("Standard deviation"))),
        columns.shape(),
        columns.scale(),
        columns.speed(_("Most probable speed"), "most_probable_speed"),
        columns.speed(_("Speed of most energy"), "most_probable_speed"),
        figure(_("Energy density"), _("kWh/m²"), term="energy_density"),
        off_paper(figure(_("Wind-existence hours"), term="existence_hours")),
        columns.hours(profile),
    ]


def indicators(row: Indicators | Indicator | None) -> list[Cell | Value]:
    figures = (
        "power_density mean_speed std k c most_probable_speed max_energy_speed energy_density "
        "existence_hours operating_hours"
    )
    return [badge(row.resource_class if row else None), *attributes(row, figures)]


def _periods(title: str, periods: Sequence[Period], profile: Profile) -> Table:
    rows = [[labels.period(period.key), *indicators(period.assessed)] for period in periods]
    fitted = any(period.assessed for period in periods)
    return Table(title, [Column(_("Period")), *indicator_columns(profile)], rows if fitted else [])


def heights(assessment: Assessment) -> Table:
    rows = assessment.whole.heights if assessment.whole else []
    assessed = assessment.profile.assessment_height
    observed = {
        "observed_mean": figure(_("Observed mean"), _("m/s"), 3),
        "observed_share": share(_("Windy readings above cut-in")),
    }
    observed = observed if rows and rows[0].observed_mean is not None else {}
    return Table(
        _("The wind at each height"),
        [
            columns.height(),
            *indicator_columns(assessment.profile),
            exact(_("PNL class"), term="pnl_class"),
            *observed.values(),
        ],
        [
            [row.height, *indicators(row), row.pnl_class, *attributes(row, " ".join(observed))]
            for row in rows
        ],
        marked=next((place for place, row in enumerate(rows) if row.height == assessed), None),
    )


def _all_heights(periods: Sequence[Period], profile: Profile) -> Table:
    return Table(
        _("Seasons and months at each height"),
        [Column(_("Period")), columns.height(), *indicator_columns(profile)],
        LateRows(
            [(period.key, row) for period in periods for row in period.heights],
            lambda each: [labels.period(each[0]), each[1].height, *indicators(each[1])],
        ),
    )


def _clock() -> Column:
    return columns.clock(_("Local standard time"))


def _hours(assessment: Assessment) -> Table:
    utc = columns.clock("UTC")
    return Table(
        _("Hours of the day, at the anemometer"),
        [_clock(), utc, columns.speed(), columns.calm(), figure(_("Readings"))],
        sorted(
            attributes(hour, "local utc mean_speed calm_share readings")
            for hour in assessment.description.hours
        ),
    )


def _month_by_hour(assessment: Assessment) -> Table:
    hours = sorted(assessment.description.hours, key=lambda hour: hour.local)
    return Table(
        _("Mean speed by month and hour (m/s)"),
        [_clock(), *columns.months(lambda name: figure(name, places=1))],
        [[hour.local, *hour.by_month] for hour in hours],
    )


def _duration(assessment: Assessment) -> Table:
    curves = assessment.durations
    heads = [figure(_("%(height)s m") % {"height": formats.plain(c.height)}) for c in curves]
    rows = zip(curves[0].speeds, *(curve.hours for curve in curves), strict=True) if curves else []
    return Table(
        _("Hours a year above each speed"),
        [exact(_("Speed"), _("m/s"), "duration"), *heads],
        [row for row in rows if row[0] % 1 == 0 and max(row[1:]) >= 0.5],
    )


def turbines(assessment: Assessment) -> Table:
    return yields(assessment.yields, assessment.assumptions)


def _uncertainty(assessment: Assessment) -> Table:
    spread = assessment.uncertainty
    causes = {
        "year_to_year": _("Variation between years"),
        "record_length": _("Length of the record"),
        "measurement": _("Measurement"),
        "height": _("Carrying the wind to this height"),
        "total": _("Together"),
    }
    if spread and not spread.record_length:  # the wander of a base period allows for it
        del causes["record_length"]
    return Table(
        _("Uncertainty of the mean speed"),
        [Column(_("Cause")), share(_("Standard deviation"), 1)],
        [[name, getattr(spread, key)] for key, name in causes.items()] if spread else [],
        marked=len(causes) - 1,
    )
