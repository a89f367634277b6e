"""What the national report says. Every list is cut, so that it stays short."""

from dataclasses import replace
from typing import Any

from django.utils.translation import gettext as _

from analysis.economics.assumptions import WORTH_PURSUING
from reports.comparing import country
from reports.comparing.country import Place
from reports.document.contents import Chapter, Document
from reports.formatting.formats import number
from reports.formatting.labels import report_month
from reports.sentences.economics import basis
from reports.tables import country as tables
from reports.tables.base import Table, in_pages
from reports.tables.comparison import closed_table

BEST_SITES, LISTED, NEWS, ROWS_A_PAGE = 15, 18, 18, 48


def context(document: Document, named: dict[str, Chapter]) -> dict[str, Any]:
    month = document.month
    assert month
    places = [
        Place.of(name, _province(chapter), chapter.assessment, month, chapter.closed)
        for name, chapter in named.items()
    ]
    reporting = [place for place in places if not place.closed]
    closed = [(one.name, one.assessment.last, one.verdict) for one in places if one.closed]
    groups, ranked = country.by_province(reporting), country.cheapest_first(reporting)
    best = {
        code: cheapest[: max(BEST_SITES // len(ranked), 3)] for code, cheapest in ranked.items()
    }
    shown = [place for cheapest in best.values() for place in cheapest]
    silent = [place for place in reporting if place.is_silent(month)]
    silent.sort(key=lambda place: str(place.assessment.last), reverse=True)
    waiting = [
        (place, chapter.waiting_steps, chapter.base_period_waits)
        for place, chapter in zip(places, named.values(), strict=True)
        if not place.closed and (chapter.waiting_steps or chapter.base_period_waits)
    ]
    listed = tables.waiting(waiting), tables.silent(silent)
    prices = (place.assessment.assumptions for place in reporting if place.match)
    counts = {
        "all": len(places),
        "judged": sum(bool(place.verdict) for place in places),
        "reporting": sum(bool(place.month.period) for place in places),
        "silent": len(silent),
        "closed": len(closed),
        "waiting": len(waiting),
    }
    return {
        "best_sites": [tables.best_sites(cheapest, code) for code, cheapest in best.items()],
        "how_sure": tables.how_sure(shown) if shown else None,
        "worth_pursuing": sum(
            bool(one.match and one.match.prospect in WORTH_PURSUING) for one in reporting
        ),
        "bases": list(dict.fromkeys(basis(each) for each in prices if each)),
        "provinces": in_pages(tables.provinces(groups), ROWS_A_PAGE),
        "months": in_pages(tables.month(groups, month), ROWS_A_PAGE),
        "health": _health({name: number(n) for name, n in counts.items()}, report_month(month)),
        "failed": [name for name, chapter in named.items() if chapter.failed][:LISTED],
        "listed": [_cut(each) for each in (*listed, closed_table(closed, document.profile))],
        "most_news": f"1:{NEWS + 1}",
    }


def _province(chapter: Chapter) -> str:
    return str((chapter.station and chapter.station.province) or _("No province"))


def _health(counts: dict[str, str], month: str) -> str:
    return _(
        "Stations: %(all)s. With a verdict: %(judged)s. With readings in %(month)s: %(reporting)s. "
        "Silent since before then: %(silent)s. Closed: %(closed)s. Waiting for a decision by "
        "staff: %(waiting)s."
    ) % (counts | {"month": month})


def _cut(table: Table) -> Table | None:
    if len(table.rows) <= LISTED:
        return table if table.rows else None
    note = _("These are the first %(shown)s of %(all)s stations.")
    counts = {"shown": number(LISTED), "all": number(len(table.rows))}
    return replace(table, rows=table.rows[:LISTED], note=note % counts)
