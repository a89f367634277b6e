"""Wind farms that staff are planning."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from analysis.models.atlas import measure
from analysis.models.costs import CostSet
from analysis.models.siting import CandidateSite
from analysis.models.turbines import Turbine
from analysis.wind.power_curves import HIGHEST_HUB, LOWEST_HUB
from stations.models import Province, Station
from windsite.core.job_model import Job


class FarmProject(Job):
    """The job lays the farm out and stores its yield. Prices are applied when it is shown."""

    OWN_SLIPS = models.Q()

    class Unit(models.TextChoices):
        MW = "mw", _("MW")
        TURBINES = "turbines", _("turbines")

    class Arrangement(models.TextChoices):
        ROWS = "rows", _("rows across the prevailing wind")
        BEST = "best", _("the best layout that was found")
        GIVEN = "given", _("positions given by staff")

    name = models.CharField(_("name"), max_length=120, unique=True)
    # The place is a station or mast; or a candidate site; or the zone at a point of a province,
    # whose directions are then the station's. Zones are numbered anew at each screening.
    station = models.ForeignKey(Station, models.PROTECT, null=True, blank=True)
    site = models.ForeignKey(CandidateSite, models.PROTECT, null=True, blank=True)
    zone_province = models.ForeignKey(Province, models.PROTECT, null=True, blank=True)
    zone_latitude = models.FloatField(null=True, blank=True)
    zone_longitude = models.FloatField(null=True, blank=True)
    turbine = models.ForeignKey(Turbine, models.PROTECT, verbose_name=_("turbine"))
    hub_height = measure(
        _("hub height (m)"),
        LOWEST_HUB,
        HIGHEST_HUB,
        null=True,
        blank=True,
        help_text=_("Left empty, it is the turbine's own."),
    )
    size = measure(_("size"), 0.001, 100_000, default=50)
    unit = models.CharField(_("unit of the size"), max_length=8, choices=Unit, default=Unit.MW)
    cost_set = models.ForeignKey(
        CostSet,
        models.PROTECT,
        null=True,
        blank=True,
        verbose_name=_("set of cost assumptions"),
        help_text=_("Left empty, it is the province's."),
    )
    grid_km = measure(
        _("distance to the grid (km)"),
        0,
        500,
        null=True,
        blank=True,
        help_text=_("Left empty, it is measured on the map layers, if they show power lines."),
    )
    arrangement = models.CharField(
        _("layout"), max_length=5, choices=Arrangement, default=Arrangement.ROWS
    )
    spacing = measure(_("least spacing (diameters)"), 1, 50, default=3)
    boundary = models.JSONField(_("boundary"), null=True, blank=True)  # a GeoJSON geometry
    positions = models.JSONField(_("positions"), default=list, blank=True)  # [name, lat, lon] each
    # Raised by each person's change, so that a run that began before it stores nothing.
    revision = models.PositiveIntegerField(default=0, editable=False)
    # Keys of the inputs: of the positions, of the run last asked for, and of the result.
    laid_out = models.CharField(max_length=24, blank=True, editable=False)
    asked = models.CharField(max_length=24, blank=True, editable=False)
    made = models.CharField(max_length=24, blank=True, editable=False)
    result = models.JSONField(null=True, editable=False)  # an `analysis.projects.stored.Computed`

    class Meta:
        ordering = ["name", "pk"]
        default_related_name = "farm_projects"
        verbose_name = _("farm project")
        verbose_name_plural = _("farm projects")

    def __str__(self) -> str:
        return self.name

    @property
    def wind_station(self) -> Station:
        """The station whose readings are used."""
        station = self.site.station if self.site else self.station
        assert station
        return station

    @property
    def province_id(self) -> int | None:
        return self.zone_province_id or self.wind_station.province_id

    @property
    def origin(self) -> tuple[float, float] | None:
        """The place's latitude and longitude."""
        if self.zone_latitude is not None and self.zone_longitude is not None:
            return self.zone_latitude, self.zone_longitude
        return (
            (self.site.latitude, self.site.longitude) if self.site else self.wind_station.position
        )


def projects(province: int | None = None) -> models.QuerySet[FarmProject]:
    """Return all the projects, or a province's, each with its place and its turbine."""
    rows = FarmProject.objects.select_related("station", "site__station", "turbine", "cost_set")
    if province is None:
        return rows
    at_station = models.Q(station__province=province) | models.Q(site__station__province=province)
    return rows.filter(models.Q(zone_province=province) | at_station & models.Q(zone_province=None))


def zone_place(province: int, latitude: float, longitude: float) -> str:
    """Return the zone at a point as a place, in a form or an address."""
    return f"zone:{province}:{latitude:.5f}:{longitude:.5f}"
