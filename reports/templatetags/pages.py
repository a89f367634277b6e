"""Tags that the site's pages share."""

from collections.abc import Iterator
from html import escape
from importlib.metadata import version
from typing import Any

from django import template
from django.conf import settings
from django.utils.html import format_html
from django.utils.safestring import SafeString, mark_safe

from reports.glossary import TERMS
from reports.tables.base import Cell, Column, Table, Value

register = template.Library()
VERSION = version("windsite")


@register.simple_tag
def is_demo() -> bool:
    # A tag, because error pages are rendered without context processors.
    return settings.WINDSITE_DEMO


@register.simple_tag
def windsite_version() -> str:
    return VERSION


@register.simple_tag
def term(key: str, text: str = "") -> SafeString:
    """A term that opens its explanation. The page must also have `{% explanations %}`."""
    button = '<button type="button" class="term" popovertarget="term-{}">{}</button>'
    return format_html(button, key, text or TERMS[key][0])


@register.inclusion_tag("site/parts/explanations.html")
def explanations(*keys: str) -> dict[str, Any]:
    """Of these terms, or else of all."""
    return {"terms": {key: TERMS[key] for key in keys or TERMS}}


@register.inclusion_tag("site/parts/table.html")
def table(shown: Table | None, csv_url: str = "", folded: bool = False) -> dict[str, Any]:
    """`folded` keeps it behind its title until it is asked for."""
    if not shown:
        return {}
    return {
        "table": shown,
        "csv_url": csv_url or shown.csv_url,
        "folded": folded,
        # Not in the template, whose loops would take most of a station page's time.
        "headings": mark_safe("".join(map(_heading, shown.columns))),
        "rows": mark_safe("".join(_rows(shown))),
    }


def _heading(column: Column) -> str:
    title = term(column.term, column.title) if column.term else escape(column.title)
    unit = f"<small>{escape(str(column.unit))}</small>" if column.unit else ""
    return f'<th scope="col"{_side(column)}>{title}{unit}</th>'


def _side(column: Column) -> str:
    return "" if column.numeric else ' class="text"'


def _rows(shown: Table) -> Iterator[str]:
    for place, row in enumerate(shown.rows):
        first, *others = zip(shown.columns, row, strict=True)
        yield '<tr class="best">' if place == shown.marked else "<tr>"
        yield f'<th scope="row">{_content(*first)}</th>'
        yield from (f"<td{_side(column)}>{_content(column, cell)}</td>" for column, cell in others)
        yield "</tr>\n"


def _content(column: Column, cell: Cell | Value) -> str:
    html = escape(column.text(cell))
    if not column.numeric:
        html = f"<bdi>{html}</bdi>"
    if not isinstance(cell, Cell):
        return html
    if cell.url:
        html = f'<a href="{escape(cell.url)}">{html}</a>'
    if cell.style:
        html = f'<span class="{escape(cell.style)}">{html}</span>'
    return f'{html} <span class="pill warn">{escape(cell.remark)}</span>' if cell.remark else html
