"""One zip file with every row and stored file, in a form that either database can load.

manifest.json         the format's version, the migrations applied, each table's row count
tables/NAME.jsonl     the column names, then one list of rows a line
files/, inbox/        as in the home
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from rich.console import Console
from rich.progress import Progress, SpinnerColumn, TimeElapsedColumn

FORMAT = 1
MANIFEST = "manifest.json"
FOLDERS = ("files", "inbox")


@contextmanager
def row_counter() -> Iterator[Callable[[int], None]]:
    console = Console(stderr=True)
    columns = (SpinnerColumn(), "{task.completed:,.0f} rows", TimeElapsedColumn())
    with Progress(
        *columns, console=console, transient=True, disable=not console.is_terminal
    ) as bar:
        yield partial(bar.advance, bar.add_task("", total=None))


def contents(manifest: dict[str, Any]) -> str:
    rows = manifest["rows"]
    return (
        f"stations {rows['stations_station']:,}, observations {rows['stations_observation']:,}, "
        f"reports {rows['reports_report']:,}, users {rows['auth_user']:,}, "
        f"files {manifest['files']:,}"
    )
