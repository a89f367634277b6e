"""Which run readers see."""

from analysis.models.outlook import OutlookRun
from stations.models import Station


def shown_run(station: Station) -> OutlookRun | None:
    """The newest. While it is run again, or if that is refused, its last result stands."""
    return station.outlook_runs.filter(shown=True, projects=True).first()
