"""Charts and tables, on a page and as files."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from django.conf import settings
from django.http import Http404, HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.cache import patch_cache_control
from django.utils.translation import gettext as _

from reports.browsing.selection import Selection
from reports.charts.base import Chart
from reports.charts.caption import titled
from reports.charts.station import Captioned
from reports.exports.files import Provenance, name_file
from reports.exports.spreadsheets import csv_response
from reports.tables.base import Table
from windsite.core.version import __version__

# Width and height in mm. The page scales them up, so a smaller size means larger lettering.
HALF, WIDE, PHONE = (104, 60), (214, 62), (70, 56)
SIZES = {
    "series": WIDE,
    "month_by_hour": (214, 56),
    "monthly_roses": (214, 80),
    "plan": (104, 88),
    "rose": (104, 70),
    "energy_rose": (104, 70),
}
PHONE_SIZES = {"monthly_roses": (70, 108), "energy_rose": (70, 60), "rose": (70, 56)}
GROWS_WITH_ITS_ROWS = {"ranking"}
A_YEAR = 365 * 24 * 3600


@dataclass(frozen=True)
class Picture:
    title: str
    source: str
    phone_source: str
    size: tuple[int, int]
    phone_size: tuple[int, int]
    svg: str
    png: str


def pictures(
    charts: Mapping[str, Captioned], route: str, args: list[int], selection: Selection, **query: Any
) -> dict[str, Picture]:
    """The addresses of the charts. A chart's fingerprint is in them, so browsers may keep it."""
    by_key = {}
    for key, (chart, title) in charts.items():
        svg, png = (reverse(route, args=[*args, key, kind]) for kind in ("svg", "png"))
        version = _fingerprint(chart)
        by_key[key] = Picture(
            title,
            svg + selection.query(**query, v=version),
            svg + selection.query(**query, v=version, size="phone"),
            _size(key, chart, phone=False),
            _size(key, chart, phone=True),
            svg + selection.query(**query, download=1),
            png + selection.query(**query, download=1),
        )
    return by_key


def chart_response(
    request: HttpRequest,
    charts: Mapping[str, Captioned],
    key: str,
    kind: str,
    name: str,
    subject: Sequence[str] = (),
) -> HttpResponse:
    """A download is parted from its page, so it carries its title and what it is of."""
    if key not in charts or kind not in ("svg", "png"):
        raise Http404
    chart = charts[key].chart
    width, height = _size(key, chart, request.GET.get("size") == "phone")
    sized = replace(chart, width=width, height=height)
    if "download" in request.GET:
        demo = [_("Synthetic data")] if settings.WINDSITE_DEMO else []
        sized = titled(sized, charts[key].title, [*demo, *subject])
    if kind == "svg":
        response = HttpResponse(sized.svg(), content_type="image/svg+xml")
    else:
        response = HttpResponse(sized.png(), content_type="image/png")
    name_file(response, f"{name} {key}", kind, attach="download" in request.GET)
    lasting = request.GET.get("v") == _fingerprint(chart)
    patch_cache_control(response, private=True, max_age=A_YEAR if lasting else 0)
    return response


def _size(key: str, chart: Chart, phone: bool) -> tuple[int, int]:
    if key.removeprefix("rose_").isdecimal():  # one of a comparison's, three abreast
        return PHONE
    key = "rose" if key.startswith(("turn-", "rose_")) else key
    width, height = PHONE_SIZES.get(key, PHONE) if phone else SIZES.get(key, HALF)
    return width, round(chart.height) if key in GROWS_WITH_ITS_ROWS else height


def _fingerprint(chart: Chart) -> str:
    drawn = __version__, chart.language, chart.data, chart.options
    return hashlib.sha256(repr(drawn).encode()).hexdigest()[:12]


def with_addresses(
    tables: Mapping[str, Table], route: str, args: list[int], query: str = ""
) -> dict[str, Table]:
    return {
        key: replace(table, csv_url=reverse(route, args=[*args, key]) + query)
        for key, table in tables.items()
    }


def table_response(
    tables: Mapping[str, Table], key: str, name: str, of: Provenance | None = None
) -> HttpResponse:
    if key not in tables:
        raise Http404
    return csv_response(tables[key], f"{name} {key}", of)
