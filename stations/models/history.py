"""Which part of a station's record has stayed as it was."""

from django.db import models

from stations.models.places import Station


class Unchanged(models.Model):
    """Nothing that bears on the months before `month` has changed since the station had `version`.

    `stations.versions` keeps these rows, so that new readings leave past reports alone.
    """

    station = models.ForeignKey(Station, models.CASCADE, db_index=False, related_name="+")
    month = models.DateField()
    version = models.PositiveBigIntegerField()

    class Meta:
        default_permissions = ()
        constraints = [models.UniqueConstraint(fields=["station", "month"], name="one_unchanged")]

    def __str__(self) -> str:
        return f"{self.station_id} before {self.month:%Y-%m}: {self.version}"
