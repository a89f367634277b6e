"""Pages and reports."""

from datetime import date

from django.db import connection
from django.test.utils import CaptureQueriesContext
from pypdf import PdfReader

from analysis.models import Result
from benchmarks.measure import typical
from benchmarks.probes.readers import addresses, logged_in
from reports.models import Report
from stations.models import Station


def timings() -> dict[str, tuple[float, int]]:
    """Seconds and queries, by page."""
    client, found = logged_in(), {}
    for name, address in addresses(Station.objects.earliest("pk")).items():
        took = typical(lambda address=address: client.get(address), times=15)
        with CaptureQueriesContext(connection) as queries:
            assert client.get(address).status_code == 200, address
        found[name] = took, len(queries)
    return found


def national(month: date) -> tuple[int, int]:
    """Its pages, and how many of its stations differ from their own stored results."""
    report = Report.objects.get(province=None, month=month)
    own = dict(Result.objects.values_list("station__code", "verdict"))
    differing = sum(
        abs(report.figures[code]["power_density"] - verdict["power_density"]) > 0.5
        or report.figures[code]["resource_class"] != verdict["resource_class"]
        for code, verdict in own.items()
    )
    return len(PdfReader(report.pdf.path).pages), differing
