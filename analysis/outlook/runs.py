"""Which run of an outlook readers see, and its result as JSON."""

from typing import Any

from analysis import serialization
from analysis.downscaling.results import Outlook
from analysis.models.outlook import OutlookRun
from stations.models import Station

FORMAT = 1


def shown_run(station: Station) -> OutlookRun | None:
    """The newest. While it is run again, or if that is refused, its last result stands."""
    return station.outlook_runs.filter(shown=True, projects=True).first()


def to_json(outlook: Outlook) -> dict[str, Any]:
    return {"format": FORMAT, **serialization.to_json(outlook)}


def from_json(data: dict[str, Any]) -> Outlook:
    return serialization.from_json(Outlook, data)
