"""What recomputation stores. Nothing else writes these tables."""

from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from analysis.labels import CLASSES, TRENDS
from analysis.wind.profiles import METHOD_VERSION
from stations.models import Job, Station

PERIOD_HELP = _("“all”, a season such as “djf”, a calendar month such as “01”, or a year.")


class Recomputation(Job):
    station = models.OneToOneField(Station, models.CASCADE, verbose_name=_("station"))

    class Meta:
        verbose_name = _("recomputation")
        verbose_name_plural = _("recomputations")

    def __str__(self) -> str:
        return str(self.station)


class Result(models.Model):
    """A station's headline figures, under its province's profile and at its assessment height."""

    station = models.OneToOneField(Station, models.CASCADE, verbose_name=_("station"))
    version = models.PositiveBigIntegerField(_("version of the station's data"))
    method = models.PositiveIntegerField(_("version of the method"))
    computed_at = models.DateTimeField(_("computed"))
    profile = models.CharField(_("profile"), max_length=40)
    source = models.CharField(_("source"), max_length=16)
    first = models.DateTimeField(_("first reading"), null=True)
    last = models.DateTimeField(_("last reading"), null=True)
    # `closed.last_reading`, which a profile's period does not cut short.
    reported_until = models.DateTimeField(null=True, editable=False)
    readings = models.PositiveIntegerField(_("readings"))  # with a speed, flagged or not
    flagged = models.PositiveIntegerField(_("flagged"))
    height = models.FloatField(_("height (m)"))
    resource_class = models.CharField(_("class"), max_length=8, choices=CLASSES, blank=True)
    mean_speed = models.FloatField(_("mean speed (m/s)"), null=True)
    power_density = models.FloatField(_("power density (W/m²)"), null=True)
    operating_hours = models.FloatField(_("operating hours"), null=True)
    feasible = models.BooleanField(_("feasible"), null=True)
    provisional = models.BooleanField(_("provisional"), null=True)
    # The `Assessment` fields of these names, for pages that list many stations.
    verdict = models.JSONField(null=True, editable=False)
    recommended = models.JSONField(null=True, editable=False)
    no_verdict = models.JSONField(null=True, editable=False)

    class Meta:
        verbose_name = _("result")
        verbose_name_plural = _("results")

    def __str__(self) -> str:
        return str(self.station)

    @property
    def is_stale(self) -> bool:
        return self.version != self.station.version or self.method != METHOD_VERSION


class ResultDetails(models.Model):
    """The whole `Assessment`, apart from the result so that lists never fetch it."""

    result = models.OneToOneField(Result, models.CASCADE, primary_key=True, related_name="details")
    packed = models.BinaryField()  # see `analysis.serialization`
    # ln(mean speed / normal) under the recommended profile, by calendar and each month's first day.
    departures = models.JSONField(default=dict)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return str(self.result)


class Figure(models.Model):
    """One row of a table of results. The columns are the fields of the same name in memory."""

    station = models.ForeignKey(Station, models.CASCADE, verbose_name=_("station"))
    profile = models.CharField(_("profile"), max_length=40)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return f"{self.station}, {self.profile}"


def _period() -> Any:
    return models.CharField(_("period"), max_length=4, help_text=PERIOD_HELP)


class Indicator(Figure):
    """Kept under the recommended profile too, so that all stations can be ranked alike."""

    period = _period()
    height = models.FloatField(_("height (m)"))
    k = models.FloatField(_("shape k"))
    c = models.FloatField(_("scale c (m/s)"))
    mean_speed = models.FloatField(_("mean speed (m/s)"))
    std = models.FloatField(_("standard deviation (m/s)"))
    most_probable_speed = models.FloatField(_("most probable speed (m/s)"))
    max_energy_speed = models.FloatField(_("speed of most energy (m/s)"))
    power_density = models.FloatField(_("power density (W/m²)"))
    energy_density = models.FloatField(_("energy density (kWh/m²)"))
    existence_hours = models.FloatField(_("wind-existence hours"))
    operating_hours = models.FloatField(_("operating hours"))
    resource_class = models.CharField(_("class"), max_length=8, choices=CLASSES)
    pnl_class = models.PositiveSmallIntegerField(_("PNL class"), null=True)

    class Meta:
        verbose_name = _("energy indicator")
        verbose_name_plural = _("energy indicators")
        # For the ranking of all stations.
        indexes = [
            models.Index(fields=["height"], condition=models.Q(period="all"), name="ranking")
        ]


class Fit(Figure):
    period = _period()
    estimator = models.CharField(_("estimator"), max_length=24)
    k = models.FloatField(_("shape k"), null=True)
    c = models.FloatField(_("scale c (m/s)"), null=True)
    chi_square = models.FloatField("χ²", null=True)
    degrees_of_freedom = models.PositiveSmallIntegerField(_("degrees of freedom"), null=True)
    p = models.FloatField("p", null=True)
    ks_distance = models.FloatField(_("Kolmogorov–Smirnov distance"), null=True)
    rmse = models.FloatField("RMSE", null=True)
    r_squared = models.FloatField("R²", null=True)
    power_error = models.FloatField(_("error in power density"), null=True)
    rank = models.PositiveSmallIntegerField(_("rank"), null=True)

    class Meta:
        verbose_name = _("Weibull fit")
        verbose_name_plural = _("Weibull fits")


class Trend(Figure):
    period = _period()
    years = models.PositiveSmallIntegerField(_("years"))
    verdict = models.CharField(_("trend"), max_length=12, choices=TRENDS)
    s = models.IntegerField("S", null=True)
    z = models.FloatField("Z", null=True)
    tau = models.FloatField("τ", null=True)
    p = models.FloatField("p", null=True)
    p_corrected = models.FloatField(_("p corrected for autocorrelation"), null=True)
    sen_slope = models.FloatField(_("Sen's slope (m/s a year)"), null=True)
    crosses_step = models.BooleanField(_("crosses an uncorrected step"))

    class Meta:
        verbose_name = _("trend")
        verbose_name_plural = _("trends")


class TurbineYield(Figure):
    """A turbine's stored yield, at the default losses and prices.

    `analysis.stored.best_turbine` applies a province's own.
    """

    turbine = models.CharField(_("turbine"), max_length=120)
    hub_height = models.FloatField(_("hub height (m)"))
    operating_hours = models.FloatField(_("operating hours"))
    gross_energy = models.FloatField(_("gross energy (MWh a year)"))
    p50 = models.FloatField("P50 (MWh)")
    p75 = models.FloatField("P75 (MWh)")
    p90 = models.FloatField("P90 (MWh)")
    capacity_factor = models.FloatField(_("capacity factor"))
    best = models.BooleanField(_("best match"))
    rated_power = models.FloatField(_("rated power (kW)"), null=True)
    site_class = models.CharField(_("IEC class of the site"), max_length=3, default="")
    turbine_class = models.CharField(_("IEC class"), max_length=3, default="")
    hot_hours = models.FloatField(_("hours too hot"), null=True)
    sheltered = models.BooleanField(_("above a sheltered anemometer"), default=False)

    class Meta:
        verbose_name = _("turbine yield")
        verbose_name_plural = _("turbine yields")
