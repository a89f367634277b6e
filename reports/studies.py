"""The one interface through which a study adds to the pages, the workbooks and the report.

To add a study, subclass `Study` and list the class in `STUDIES`.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cache

from django.http import HttpRequest
from django.urls import reverse
from django.utils.module_loading import import_string
from django_stubs_ext import StrOrPromise

from analysis.wind.results import Assessment
from reports.tables.base import Table
from stations.models import Province, Station

STUDIES = (
    "reports.land.sections.LandStudy",
    "reports.farms.sections.FarmsStudy",
    "reports.atlas.sections.AtlasStudy",
    "reports.outlook.sections.OutlookStudy",
)


@dataclass(frozen=True)
class Layer:
    """A layer of the site's map, which the reader can switch on and off.

    `url` is one of our own addresses, and gives GeoJSON. A feature's property `name` is its popup,
    and its property `style` outranks the layer's. With {z}, {x} and {y}, it gives tiles instead.
    """

    title: str
    url: str
    style: dict[str, str | float] = field(default_factory=dict)  # Leaflet's path options
    shown: bool = False  # when the page opens
    legend: Sequence[tuple[str, str]] = ()  # each colour, and what it means
    explains: str = ""  # an address that gives the `lines` of a popup for any clicked point

    @property
    def is_tiled(self) -> bool:
        return "{z}" in self.url


def tile_url(route: str, *args: object) -> str:
    """Return the address of a route that ends in z/x/y.png, as a `Layer` takes it."""
    return reverse(route, args=[*args, 0, 0, 0]).replace("/0/0/0.png", "/{z}/{x}/{y}.png")


class Study:
    """Each method gives HTML or tables, and by default has nothing to show."""

    key: str  # of its addresses, its anchors and its sheets
    title: StrOrPromise
    urls: str  # the module of its own pages

    def station_page(self, request: HttpRequest, station: Station) -> str:
        """Return its card on a station's page: a `details.card.fold` whose id is `key`."""
        return ""

    def province_page(self, request: HttpRequest, province: Province) -> str:
        """Return its card on a province's page."""
        return ""

    def map_layers(self, province: int | None) -> list[Layer]:
        """Return its layers of the map of the province with this id, or else of all stations."""
        return []

    def station_tables(self, station: Station) -> dict[str, Table]:
        """Return its sheets of a station's workbook."""
        return {}

    def province_tables(self, province: Province) -> dict[str, Table]:
        """Return its sheets of a province's workbook."""
        return {}

    def answer(self, province: Province) -> list[str]:
        """Return its paragraphs of a province's answer, on the page, in the report and by mail."""
        return []

    def next_steps(self, province: Province) -> list[str]:
        """Return what it advises a province to do next."""
        return []

    def month_news(self, province: Province, month: date) -> list[str]:
        """Return what it says of one month, in a province's issue and by mail."""
        return []

    def prepare(self, province: Province | None) -> None:
        """Bring its results up to date for a report, which waits for no worker."""

    def report_chapter(self, province: Province) -> str:
        """Return its chapter of a province's full assessment, before any station's part."""
        return ""

    def report_country(self) -> str:
        """Return its section of the national report."""
        return ""

    def report_station(self, station: Station, assessment: Assessment) -> str:
        """Return a station's part of its chapter in the report."""
        return ""

    def report_province(self, stations: Sequence[tuple[Station, Assessment]]) -> str:
        """Return its part of the report's comparison of the stations."""
        return ""


@cache
def all_studies() -> list[Study]:
    return [import_string(name)() for name in STUDIES]


def study_answers(province: Province | None) -> list[str]:
    return [text for study in all_studies() for text in study.answer(province)] if province else []


def study_sheets(place: Station | Province) -> dict[str, Table]:
    """Return every study's tables for a workbook, each under its study's key."""
    return {
        f"{study.key}_{key}": table
        for study in all_studies()
        for key, table in (
            study.station_tables(place)
            if isinstance(place, Station)
            else study.province_tables(place)
        ).items()
    }
