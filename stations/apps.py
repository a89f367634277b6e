from django.apps import AppConfig
from django.db.models.signals import post_save
from django.utils.translation import gettext_lazy as _


class StationsConfig(AppConfig):
    name = "stations"
    verbose_name = _("Stations and readings")

    def ready(self) -> None:
        from stations import versions  # noqa: F401 - it connects to the saving of a station
        from stations.masts import periods  # noqa: F401 - and this to the setting of a clock

        post_save.connect(_release_waiting_rows, sender="stations.Station")


def _release_waiting_rows(**_signal: object) -> None:
    from stations.models import UnknownStation

    if UnknownStation.objects.exists():
        from stations.ingest.receiving import release_on_commit  # which needs pandas

        release_on_commit()
