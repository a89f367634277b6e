"""Which run readers see."""

from django.db.models import QuerySet

from analysis.models.outlook import OutlookRun
from stations.models import Station


def shown_runs(station: Station) -> QuerySet[OutlookRun]:
    return OutlookRun.objects.filter(station=station, shown=True, projects=True).order_by("-pk")


def shown_run(station: Station) -> OutlookRun | None:
    """The newest. While it is run again, or if that is refused, its last result stands."""
    return shown_runs(station).first()
