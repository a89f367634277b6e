"""Keeping every station's stored results current."""

from collections.abc import Callable, Iterable

from django.db.models import F, Q, QuerySet

from analysis.models import Recomputation
from analysis.wind.profiles import METHOD_VERSION
from stations.models import Job, Station
from windsite.core import jobs

BURST_SECONDS = 2  # changes this close together make one run


def stale_stations() -> QuerySet[Station]:
    return Station.objects.filter(
        ~Q(result__version=F("version"), result__method=METHOD_VERSION) | Q(result__isnull=True)
    )


def request(station_ids: Iterable[int], delay: float = BURST_SECONDS) -> None:
    """Have the workers recompute these stations."""
    if ids := list(_jobs_of(list(station_ids)).values_list("pk", flat=True)):
        jobs.submit_all(Recomputation, ids, delay)


def on_change(station_ids: list[int], **_signal: object) -> None:
    request(station_ids)


def request_stale() -> None:
    """The sweep: queue stale stations that nobody is working on. One that failed rests first."""
    ended_badly = Recomputation.objects.filter(state__in=[Job.State.FAILED, Job.State.REFUSED])
    resting = ended_badly.exclude(pk__in=Recomputation.due_for_retry())
    idle = stale_stations().exclude(recomputation__state__in=jobs.UNFINISHED)
    idle = idle.exclude(recomputation__in=resting)
    request(idle.values_list("pk", flat=True), delay=0)


def recompute_now(
    stations: Iterable[Station], progress: Callable[[Station], object] | None = None
) -> list[Recomputation]:
    """Recompute the stale ones in this process, calling `progress` after each station.

    Gives the jobs that failed, each with its `error_text`. One failure does not stop the rest.
    """
    failed = []
    for job in _jobs_of([station.pk for station in stations]):
        if stale_stations().filter(pk=job.station_id).exists():
            jobs.run_now(job)
            if job.error:
                failed.append(job)
        if progress:
            progress(job.station)
    return failed


def recompute(job: Recomputation) -> None:
    # Imported here, so that commands and pages start without the science.
    from analysis import siting
    from analysis.previews import decisive_steps
    from analysis.results import profile_for
    from analysis.stored.assessor import Assessor
    from analysis.stored.cache import keep_if_long, keep_series
    from analysis.stored.saving import store
    from analysis.wind.profiles import RECOMMENDED

    # A second attempt may find the results stored, and the rest undone.
    owed = Station.objects.all() if job.attempts > 1 else stale_stations()
    # The version is read before the data, so a change during the run leaves the station stale.
    station = owed.filter(pk=job.station_id).first()
    if station is None:
        return
    assessor, profile = Assessor(station, store_flags=True), profile_for(station.province_id)
    recommended = assessor.assess(RECOMMENDED)
    own = recommended if profile == RECOMMENDED else assessor.assess(profile)
    store(station, own, recommended, decisive_steps(assessor, recommended))
    siting.refresh(station, recommended)
    keep_if_long(assessor, profile)
    keep_series(assessor)


def _jobs_of(station_ids: list[int]) -> QuerySet[Recomputation]:
    new = Station.objects.filter(pk__in=station_ids, recomputation__isnull=True)
    Recomputation.objects.bulk_create(
        [Recomputation(station_id=pk) for pk in new.values_list("pk", flat=True)],
        ignore_conflicts=True,
    )
    return Recomputation.objects.filter(station__in=station_ids).order_by("station_id")
