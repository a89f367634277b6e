"""Giving the workers work, and waiting for them."""

import time

from analysis.recompute import stale_stations
from benchmarks.synthetic import LAST_DAY
from reports.models import Report, ReportOrder
from reports.publishing import scheduling
from stations.models import Province, Station
from stations.versions import touch
from windsite.core import jobs

POLL_SECONDS = 0.5


def recompute_all() -> float:
    """From the moment that the work may start."""
    from analysis.models import Recomputation

    touch(Station.objects.values_list("pk", flat=True), neighbours=False)
    while not Recomputation.objects.exclude(state=Recomputation.State.WAITING).exists():
        jobs.wake_workers()
        time.sleep(0.05)
    started = time.perf_counter()
    _wait_for(Recomputation)
    assert not stale_stations().exists()
    return time.perf_counter() - started


def issue_all() -> float:
    started = time.perf_counter()
    for province in Province.objects.all():
        scheduling.ask(province, LAST_DAY.replace(day=1))
    _wait_for(ReportOrder)
    assert (
        Report.objects.exclude(pdf="").values("province").distinct().count()
        == Province.objects.count()
    )
    return time.perf_counter() - started


def _wait_for(model: type[jobs.Job]) -> None:
    while model._default_manager.filter(state__in=jobs.UNFINISHED).exists():
        time.sleep(POLL_SECONDS)
