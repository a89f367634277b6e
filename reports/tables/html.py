"""A table's head and body as HTML, for the site and the report alike.

Not in a template, whose loops would take most of a station page's time.
"""

from collections.abc import Iterator
from html import escape
from itertools import groupby

from django.utils.html import format_html
from django.utils.safestring import SafeString, mark_safe
from django.utils.text import Truncator

from reports.formatting.glossary import TERMS
from reports.tables.base import Cell, Column, Table, Value
from windsite.core.formats import in_one_language

LONGEST_NAME = 34  # letters, of a row on paper, which cannot scroll


@in_one_language()
def head_and_body(table: Table, paper: bool = False) -> SafeString:
    """Render a table's head and body. On `paper` it has no links and may have fewer columns."""
    fits = (column.on_paper if paper else column.on_screen for column in table.columns)
    shown = [place for place, is_shown in enumerate(fits) if is_shown]
    columns = [table.columns[place] for place in shown]
    head = _groups(columns) + "".join(_heading(column, paper) for column in columns)
    body = "".join(_rows(table, shown, paper))
    return mark_safe(f"<thead><tr>{head}</tr></thead><tbody>{body}</tbody>")


def term(key: str, text: str = "") -> SafeString:
    """A term that opens its explanation. The page must also have `{% explanations %}`."""
    button = '<button type="button" class="term" popovertarget="term-{}">{}</button>'
    return format_html(button, key, text or TERMS[key][0])


def _groups(columns: list[Column]) -> str:
    """Return a first row of headings where columns are grouped, up to the start of the second."""
    if not any(column.group for column in columns):
        return ""
    spans = [(group, len(list(run))) for group, run in groupby(one.group for one in columns)]
    cells = (
        f'<th colspan="{n}" class="group">{escape(group)}</th>' if group else "<th></th>" * n
        for group, n in spans
    )
    return f"{''.join(cells)}</tr><tr>"


def _heading(column: Column, paper: bool) -> str:
    title = escape(str((paper and column.paper_title) or column.title))
    if column.term and not paper:
        title = term(column.term, column.title)
    unit = f"<small>{escape(str(column.unit))}</small>" if column.unit else ""
    return f'<th scope="col"{_side(column)}>{title}{unit}</th>'


def _side(column: Column) -> str:
    classes = f"{'' if column.numeric else 'text'} {column.style}".strip()
    return f' class="{classes}"' if classes else ""


def _rows(table: Table, shown: list[int], paper: bool) -> Iterator[str]:
    content = _on_paper if paper else _on_screen
    first, *others = shown
    cells = [(place, table.columns[place], _side(table.columns[place])) for place in others]
    for number, row in enumerate(table.rows):
        if len(row) != len(table.columns):
            raise ValueError(f"A row of “{table.title}” does not fit its columns.")
        named = table.columns[first], row[first]
        yield '<tr class="best">' if number == table.marked else "<tr>"
        yield f'<th scope="row">{(_name if paper else content)(*named)}</th>'
        if others and isinstance(second := row[others[0]], Cell) and second.fills_row:
            reason = escape(str(second.value))
            yield f'<td colspan="{len(others)}" class="text reason">{reason}</td>'
        else:
            yield "".join(f"<td{side}>{content(one, row[at])}</td>" for at, one, side in cells)
        yield "</tr>\n"


def _name(column: Column, cell: Cell | Value) -> str:
    name = Truncator(column.text(cell)).chars(LONGEST_NAME)
    if not isinstance(cell, Cell):
        return escape(name)
    html = escape(f"{name} ({cell.remark})" if cell.remark else name)
    return f'<a href="{escape(cell.url)}">{html}</a>' if cell.url.startswith("#") else html


def _on_paper(column: Column, cell: Cell | Value) -> str:
    html = escape(column.text(cell))
    style = cell.style if isinstance(cell, Cell) else ""
    if style.startswith(("shade", "key")):
        return f'<div class="{escape(style)}">{html}</div>'
    if style.startswith("badge") and "badged" in column.style:
        return f'<span class="{escape(style)}"></span>{html}'
    return html


def _on_screen(column: Column, cell: Cell | Value) -> str:
    html = escape(column.text(cell))
    if not column.numeric:
        html = f"<bdi>{html}</bdi>"
    if not isinstance(cell, Cell):
        return html
    if cell.url:
        html = f'<a href="{escape(cell.url)}">{html}</a>'
    if cell.style:
        html = f'<span class="{escape(cell.style)}">{html}</span>'
    return (
        f'{html} <span class="pill warn">{escape(str(cell.remark))}</span>' if cell.remark else html
    )
