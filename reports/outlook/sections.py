"""Everything that a finished run shows, gathered for the templates and the downloads."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

from django.http import HttpRequest
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.translation import gettext_lazy

from analysis.downscaling.results import Outlook
from analysis.models.outlook import OutlookRun
from analysis.outlook.runs import from_json, shown_run
from analysis.wind.results import Assessment
from reports.browsing.responses import Picture, pictures
from reports.browsing.selection import Selection
from reports.charts.station import Captioned
from reports.outlook import sentences
from reports.outlook.charts import change_charts, scenario_charts
from reports.outlook.evidence import evidence_tables
from reports.outlook.tables import scenario_tables
from reports.studies import Study
from reports.tables.base import Table
from stations.models import Station


class Linked(NamedTuple):
    table: Table
    csv_url: str


@dataclass
class Shown:
    """The key of a scenario's table or chart ends in the scenario's number."""

    run: OutlookRun

    @cached_property
    def outlook(self) -> Outlook:
        return from_json(self.run.result or {})

    @property
    def findings(self) -> list[str]:
        computed = self.run.computed_at
        return sentences.findings(self.outlook, computed.year) if computed else []

    @property
    def method(self) -> str:
        return sentences.method(self.outlook)

    @property
    def outdated(self) -> bool:
        return self.run.station_version != self.run.station.version

    @cached_property
    def tables(self) -> dict[str, Table]:
        return self._by_scenario(scenario_tables) | evidence_tables(self.outlook)

    @cached_property
    def charts(self) -> dict[str, Captioned]:
        return change_charts(self.outlook) | self._by_scenario(scenario_charts)

    @cached_property
    def pictures(self) -> dict[str, Picture]:
        return pictures(self.charts, "outlook_chart", [self.run.pk], Selection())

    @cached_property
    def linked(self) -> dict[str, Linked]:
        return {
            key: Linked(table, reverse("outlook_table", args=[self.run.pk, key]))
            for key, table in self.tables.items()
        }

    @property
    def scenarios(self) -> list[dict[str, Any]]:
        """Each scenario's `name`, `tables` and `pictures`, by their keys without the number."""
        return [
            {
                "name": scenario.name,
                "tables": _numbered(self.linked, number),
                "pictures": _numbered(self.pictures, number),
            }
            for number, scenario in enumerate(self.outlook.scenarios, 1)
        ]

    @property
    def on_paper(self) -> dict[str, Any]:
        """The report has no addresses: its charts are within it."""
        tables = [table for key, table in self.tables.items() if key.startswith("summary-")]
        # They share one note, which stands after the last.
        tables[:-1] = [replace(table, note="") for table in tables[:-1]]
        return {"charts": list(change_charts(self.outlook).values()), "tables": tables}

    def _by_scenario(self, make: Any) -> dict[str, Any]:
        return {
            f"{key}-{number}": made
            for number, scenario in enumerate(self.outlook.scenarios, 1)
            for key, made in make(self.outlook, scenario).items()
        }


class OutlookStudy(Study):
    key, title, urls = "outlook", gettext_lazy("Outlook"), "reports.outlook.urls"

    def station_page(self, request: HttpRequest, station: Station) -> str:
        return _rendered("outlook/station.html", station)

    def station_tables(self, station: Station) -> dict[str, Table]:
        return Shown(run).tables if (run := shown_run(station)) else {}

    def report_station(self, station: Station, assessment: Assessment) -> str:
        return _rendered("outlook/report.html", station)


def _rendered(template: str, station: Station) -> str:
    run = shown_run(station)
    return render_to_string(template, {"run": run, "shown": Shown(run)}) if run else ""


def _numbered(parts: dict[str, Any], number: int) -> dict[str, Any]:
    ending = f"-{number}"
    return {key.removesuffix(ending): part for key, part in parts.items() if key.endswith(ending)}
