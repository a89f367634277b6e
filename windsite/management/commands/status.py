import json
from typing import Any

from django.conf import settings
from django.core.management import CommandParser
from django.db import connection

from analysis.recompute import stale_stations
from stations.models import Observation
from windsite.core.command import WindsiteCommand
from windsite.core.translation import translated
from windsite.operations import periodic, status

SHOWN = 10


class Command(WindsiteCommand):
    help = "Show counts, stale and silent stations, failed work and the last reports."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--json", action="store_true", help="print JSON")

    def handle(self, *args: Any, **options: Any) -> None:
        facts = gather()
        if options["json"]:
            self.stdout.write(json.dumps(facts, indent=2, ensure_ascii=False))
        else:
            self.stdout.write("\n".join(as_lines(facts)))


def gather() -> dict[str, Any]:
    return {
        **status.counts(),
        "observations": Observation.objects.count(),
        **status.vital_signs(),
        "stale": [station.name for station in stale_stations()[:SHOWN]],
        "silent": [station.name for station in status.silent_stations()[:SHOWN]],
        "failures": [
            {"kind": str(job._meta.verbose_name), "name": str(job), "error": job.error_text}
            for job in status.latest_failures(SHOWN)
        ],
        "periodic_tasks": [
            {
                "name": each.name,
                "title": each.title,
                "failing": each.is_failing,
                "last_success": each.succeeded_at and each.succeeded_at.isoformat(),
                "last_error": translated(each.error) or None,
            }
            for each in periodic.outcomes()
        ],
        "last_reports": [report.file_name for report in status.last_reports()[:SHOWN]],
    }


def as_lines(facts: dict[str, Any]) -> list[str]:
    def count(key: str, names: str | None = None) -> str:
        listed = facts[names] if names else []
        more = ", ..." if len(listed) < facts[key] else ""
        return f"{facts[key]:,}" + (f" ({', '.join(listed)}{more})" if listed else "")

    rows = {
        "Home": f"{settings.WINDSITE_HOME} ({facts['free_disk_bytes'] / 1e9:,.1f} GB free)",
        "Database": connection.display_name,
        "Worker": "running" if facts["worker"] else "not running",
        "Schedule": "running" if facts["schedule"] else "not running",
        "Stations": count("stations"),
        "Observations": count("observations"),
        "Stale stations": count("stale_stations", "stale"),
        "Silent stations": count("silent_stations", "silent"),
        "Waiting tasks": count("waiting_tasks"),
        "Failed uploads": count("failed_uploads"),
        "Failed tasks": count("failed_tasks"),
        "Reports": count("reports"),
    }
    lines = [f"{label:<17}{value}" for label, value in rows.items()]
    failures = ["{kind} {name}: {error}".format(**failure) for failure in facts["failures"]]
    tasks = facts.get("periodic_tasks", [])
    failures += ["{title}: {last_error}".format(**task) for task in tasks if task["failing"]]
    for heading, entries in (("Failures", failures), ("Last reports", facts["last_reports"])):
        if entries:
            lines += ["", heading, *(f"  {entry}" for entry in entries)]
    return lines
