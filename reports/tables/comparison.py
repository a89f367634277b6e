"""Tables of many stations: the ranking, a province, and a comparison."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import datetime
from functools import partial

from django.urls import reverse
from django.utils.translation import gettext as _

from analysis.models import Indicator
from analysis.wind.costs import Match, match_of
from analysis.wind.profiles import RECOMMENDED, Profile
from analysis.wind.results import SEASONS, Assessment, Indicators, Verdict
from reports.comparing.ranking import Entry
from reports.comparing.standings import Standing, Standings
from reports.formatting import formats, labels, money
from reports.sentences import caveats
from reports.sentences.economics import doubts
from reports.tables import columns, economics
from reports.tables.base import Cell, Column, Table, Value, attributes, badge, change, exact, share
from reports.tables.resource import indicator_columns, indicators

MONTHS = [f"{month:02}" for month in range(1, 13)]


def ranking_table(
    entries: Iterable[Entry], provinces: Mapping[int, str], height: float, one_turbine: bool = False
) -> Table:
    """Tabulate the ranking, whose matches are the best ones or else all of `one_turbine`."""
    return Table(
        _("Ranking at %(height)s m") % {"height": formats.plain(height)},
        [
            *map(Column, (_("Station"), _("Code"), _("Province"))),
            exact(_("Latitude"), "°"),
            exact(_("Longitude"), "°"),
            columns.height(),
            columns.resource_class(),
            columns.power(),
            columns.speed(),
            columns.hours(),
            columns.base_period(),
            Column(_("Provisional")),
            Column(_("Closed since")),
            Column(_("What weakens the result")),
            *economics.match_columns("", _("Turbine") if one_turbine else ""),
            *map(Column, (_("Currency"), _("Costs"), _("Against the turbine"))),
        ],
        [
            [
                entry.name,
                entry.code,
                provinces.get(entry.province_id or 0),
                entry.latitude,
                entry.longitude,
                height,
                badge(entry.resource_class),
                *attributes(entry, "power_density mean_speed operating_hours"),
                _years(entry),
                _("provisional") if entry.provisional else None,
                f"{entry.closed:%Y-%m-%d}" if entry.closed else None,
                caveats.named(entry.caveat_kinds) or None,
                *_match(entry.match, one_turbine),
            ]
            for entry in entries
        ],
    )


def _years(figures: Verdict | Entry | None) -> str | None:
    return labels.base_period(figures.base_period) if figures and figures.base_period else None


def _match(match: Match | None, is_chosen: bool) -> list[Value]:
    against = doubts(match) if match else ""
    return [
        *economics.match_cells(match),
        money.currency(match.currency) if match else None,
        _("indicative") if match and match.indicative else None,
        _("turbine too weak") if against and is_chosen else against or None,
    ]


def province_tables(standings: Standings) -> dict[str, Table]:
    profile = standings.profile
    height = profile.assessment_height
    at = {"height": formats.plain(height)}
    months = {(name, period): row for name, period, row in standings.rows(MONTHS, height)}
    links = {each.name: _link(each, standings.query) for each in standings.ranked}
    closed = [each for each in standings.stations if each.closed]
    power: list[list[Cell | Value]] = []
    speed: list[list[Cell | Value]] = []
    for name, link in links.items():
        if any(own_months := [months.get((name, month)) for month in MONTHS]):
            power.append([link, *map(_shaded, own_months)])
            speed.append([link, *(row.mean_speed if row else None for row in own_months)])
    tables = {
        "ranking": _province_ranking(standings),
        "costs": economics.costs(
            {link: (standings.matches[name], standings.assumptions) for name, link in links.items()}
        ),
        "power_by_month": _by_month(
            _("Power density at %(height)s m by month") % at, power, profile
        ),
        "speed_by_month": _by_month(_("Mean speed at %(height)s m by month") % at, speed),
        "caveats": _caveats({links[each.name]: each.verdict for each in standings.ranked}),
        "closed": closed_table(
            [(_link(each, standings.query), each.closed, each.verdict) for each in closed], profile
        ),
    }
    return {key: table for key, table in tables.items() if table.rows}


def province_indicators(standings: Standings) -> Table:
    """Every station, period and height: for a workbook, not a page."""
    links = {each.name: _link(each, "") for each in standings.stations}
    places = {key: place for place, key in enumerate(["all", *SEASONS, *MONTHS])}
    rows = sorted(standings.rows(places), key=lambda row: (row[0], places[row[1]], row[2].height))
    table = Table(
        _("Seasons and months at each height"),
        [
            Column(_("Station")),
            Column(_("Period")),
            columns.height(),
            *indicator_columns(standings.profile),
        ],
        [
            [links[name], labels.period(period), row.height, *indicators(row)]
            for name, period, row in rows
        ],
    )
    return _with_weibull_note(table, standings.profile)


def _with_weibull_note(table: Table, profile: Profile) -> Table:
    return table if profile.calms == "fitted" else columns.with_weibull_note(table)


def _by_month(title: str, rows: list[list[Cell | Value]], profile: Profile | None = None) -> Table:
    """Of power densities under a profile, or else of speeds."""
    months = columns.months(partial(columns.power, profile=profile) if profile else columns.speed)
    bare = [replace(month, unit="") for month in months]
    return Table(f"{title} ({months[0].unit})", [Column(_("Station")), *bare], rows)


def _link(each: Standing, query: str) -> Cell:
    url = reverse("station", args=[each.station.pk]) + query
    return Cell(each.name, url, remark=caveats.marks(each.verdict, each.stale))


def _province_ranking(standings: Standings) -> Table:
    beside = standings.profile.key != RECOMMENDED.key
    at = {"height": formats.plain(standings.profile.assessment_height)}
    return Table(
        _("Ranking at %(height)s m") % at,
        [Column(_("Station")), *_verdict_columns(standings.profile)],
        [
            [_link(each, standings.query), *_verdict(each.verdict, each.recommended, beside)]
            for each in standings.ranked
        ],
    )


def _verdict_columns(profile: Profile) -> list[Column]:
    recommended = [
        columns.power(_("Power density, recommended profile")),
        replace(columns.hours(), title=_("Operating hours, recommended profile")),
    ]
    return [
        columns.resource_class(),
        columns.power(profile=profile),
        # xgettext: no-python-format
        columns.power(_("90% range: from"), profile),
        # xgettext: no-python-format
        columns.power(_("90% range: to"), profile),
        columns.chance_good(),
        columns.speed(),
        columns.hours(profile),
        *(recommended if profile.key != RECOMMENDED.key else ()),
        Column(_("Confidence"), term="confidence"),
        columns.base_period(),
        Column(_("Screening"), term="screening"),
    ]


def _verdict(
    verdict: Verdict | None, recommended: Verdict | None, beside: bool
) -> list[Cell | Value]:
    return [
        badge(verdict.resource_class) if verdict else _("no verdict"),
        *attributes(verdict, "power_density power_density_low"),
        _("open")
        if verdict and verdict.sheltered
        else getattr(verdict, "power_density_high", None),
        *attributes(verdict, "chance_good mean_speed operating_hours"),
        *(attributes(recommended, "power_density operating_hours") if beside else ()),
        str(labels.CONFIDENCE[verdict.confidence]) if verdict else None,
        _years(verdict),
        str(labels.USES[verdict.recommendation]) if verdict else None,
    ]


def _caveats(verdicts: Mapping[Cell, Verdict | None]) -> Table:
    rows = [
        [name, Cell(caveats.named(verdict.caveat_kinds), style="wraps")]
        for name, verdict in verdicts.items()
        if verdict and verdict.caveat_kinds
    ]
    return Table(_("What weakens the results"), [Column(_("Station")), Column(_("Caveats"))], rows)


def closed_table(
    stations: Iterable[tuple[Cell | str, datetime | None, Verdict | Entry | None]], profile: Profile
) -> Table:
    """Tabulate closed stations, from each one's name, last reading and figures."""
    return Table(
        _("Closed stations, which are not ranked"),
        [
            Column(_("Station")),
            Column(_("Last reading")),
            columns.resource_class(),
            columns.power(profile=profile),
            columns.hours(profile),
            columns.base_period(),
            Column(_("Caveats")),
        ],
        [
            [
                name,
                formats.day(last),
                badge(figures.resource_class if figures else None),
                *attributes(figures, "power_density operating_hours"),
                _years(figures),
                (figures and caveats.named(figures.caveat_kinds)) or None,
            ]
            for name, last, figures in stations
        ],
    )


def comparison_tables(compared: Mapping[Cell, Assessment]) -> dict[str, Table]:
    """Return the tables that compare assessments of one profile and height, by linked names."""
    profile = next(iter(compared.values())).profile
    beside = profile.key != RECOMMENDED.key
    at = {"height": formats.plain(profile.assessment_height)}
    tables = {
        "verdicts": Table(
            _("Verdicts at %(height)s m") % at,
            [Column(_("Station")), *_verdict_columns(profile)],
            [[name, *_verdict(a.verdict, a.recommended, beside)] for name, a in compared.items()],
        ),
        "costs": economics.costs(
            {name: (match_of(each), each.assumptions) for name, each in compared.items()}
        ),
        "power_by_month": power_by_month(compared),
        "caveats": _caveats({name: each.verdict for name, each in compared.items()}),
        "records": _with_weibull_note(_records(compared), profile),
    }
    return {key: table for key, table in tables.items() if table.rows}


def power_by_month(compared: Mapping[Cell, Assessment]) -> Table:
    profile = next(iter(compared.values())).profile
    rows: list[list[Cell | Value]] = [
        [name, *(_shaded(month.assessed) for month in each.months)]
        for name, each in compared.items()
        if any(month.assessed for month in each.months)
    ]
    at = {"height": formats.plain(profile.assessment_height)}
    return _by_month(_("Power density at %(height)s m by month") % at, rows, profile)


def _shaded(row: Indicator | Indicators | None) -> Cell | None:
    return Cell(row.power_density, style=f"shade {row.resource_class}") if row else None


def _records(compared: Mapping[Cell, Assessment]) -> Table:
    heads = [
        Column(_("Station")),
        exact(_("First year")),
        exact(_("Last year")),
        share(_("Coverage"), term="coverage"),
        columns.calm(),
        columns.shape(),
        columns.scale(),
        Column(_("Prevailing")),
        Column(_("Trend"), term="mann_kendall"),
        change(_("Sen's slope"), _("m/s a year"), 3, "sen_slope"),
    ]
    rows = [[name, *_record(assessment)] for name, assessment in compared.items()]
    return Table(_("The records, at the anemometer"), heads, rows)


def _record(assessment: Assessment) -> list[Value]:
    rose, trend = assessment.description.rose, assessment.trend
    tested = str(labels.TRENDS[trend.verdict]) if trend else None
    if trend and trend.crosses_step:
        tested = _("%(trend)s, across a step") % {"trend": tested}
    return [
        *(moment.year if moment else None for moment in (assessment.first, assessment.last)),
        *attributes(assessment.whole, "coverage calm_share k c"),
        labels.compass(rose.prevailing) if rose else None,
        tested,
        trend.sen_slope if trend else None,
    ]
