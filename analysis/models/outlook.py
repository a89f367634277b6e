"""Climate data that staff upload, and the downscaling runs made from them."""

from pathlib import Path
from typing import Any
from uuid import uuid4

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models, transaction
from django.db.models.signals import post_delete
from django.dispatch import receiver
from django.utils.translation import gettext_lazy as _

from analysis.downscaling.daily import FIRST_YEAR, LAST_YEAR, Years
from analysis.downscaling.settings import MOST_MEMBERS, Settings, parse_names, parse_periods
from stations.models import Job, Station


def climate_path(climate_set: "ClimateSet", name: str) -> str:
    # A folder of its own, because the name may tell the years and must not change.
    return f"climate/{uuid4().hex}/{Path(name).name}"


class ClimateSet(models.Model):
    class Kind(models.TextChoices):
        PREDICTORS = "predictors", _("large-scale predictors")
        WIND = "wind", _("a model's near-surface wind")

    class Role(models.TextChoices):
        REANALYSIS = "reanalysis", _("reanalysis")
        HISTORICAL = "historical", _("historical run")
        SCENARIO = "scenario", _("scenario")

    class Calendar(models.TextChoices):
        REAL = "real", _("real calendar")
        NO_LEAP = "365", _("365 days")
        THIRTY_DAYS = "360", _("360 days")

    name = models.CharField(
        _("name"),
        max_length=80,
        unique=True,
        help_text=_("As readers will see it: CanESM2 RCP4.5."),
    )
    kind = models.CharField(_("content"), max_length=12, choices=Kind, default=Kind.PREDICTORS)
    role = models.CharField(_("source of the days"), max_length=12, choices=Role)
    climate_model = models.CharField(
        _("climate model"),
        max_length=80,
        blank=True,
        help_text=_("A scenario is compared only with the historical run of the same model."),
    )
    file = models.FileField(
        _("file"),
        upload_to=climate_path,
        max_length=300,
        help_text=_("A zip of SDSM .dat files, a table with dates, or NetCDF (one file or a zip)."),
    )
    part = models.CharField(
        _("folder in the zip"),
        max_length=200,
        blank=True,
        help_text=_("Only for a zip that holds several sets."),
    )
    start = models.PositiveSmallIntegerField(
        _("year of the first line"),
        null=True,
        blank=True,
        validators=[MinValueValidator(FIRST_YEAR), MaxValueValidator(LAST_YEAR)],
        help_text=_("For .dat files, which have no dates. They start on 1 January."),
    )
    calendar = models.CharField(
        _("calendar"),
        max_length=4,
        choices=Calendar,
        blank=True,
        help_text=_("If left empty, the one that the data fit."),
    )
    variable = models.CharField(
        _("wind variable"),
        max_length=80,
        blank=True,
        help_text=_("Only if the file has several, or an unusual name."),
    )
    # What reading the file found.
    years = models.CharField(_("years"), max_length=9, blank=True, editable=False)
    variables = models.JSONField(_("variables"), default=list, editable=False)

    class Meta:
        ordering = ["name"]
        verbose_name = _("climate data set")
        verbose_name_plural = _("climate data sets")

    def __str__(self) -> str:
        return self.name


@receiver(post_delete, sender=ClimateSet)
def _remove_file(instance: ClimateSet, **_signal: Any) -> None:
    transaction.on_commit(lambda: instance.file.delete(save=False), robust=True)


def _years(label: Any, **options: Any) -> Any:
    return models.CharField(label, max_length=20, **options)


def _climate_set(label: Any, roles: list[str], help_text: Any) -> Any:
    return models.ForeignKey(
        ClimateSet,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=label,
        limit_choices_to={"role__in": roles},
        help_text=help_text,
    )


class OutlookRun(Job):
    """One study of one station. Only its figures are kept: no simulated reading is ever stored."""

    OWN_SLIPS = models.Q()

    class Grouping(models.TextChoices):
        MONTHLY = "monthly", _("one for each month")
        SEASONAL = "seasonal", _("one for each season")
        ANNUAL = "annual", _("one for the whole year")

    class Transform(models.TextChoices):
        NONE = "none", _("no transform")
        TWO_THIRDS = "two_thirds", _("two-thirds power")
        SQUARE_ROOT = "square_root", _("square root")
        FOURTH_ROOT = "fourth_root", _("fourth root")

    station = models.ForeignKey(
        Station, models.CASCADE, related_name="outlook_runs", verbose_name=_("station")
    )
    reanalysis = _climate_set(
        _("reanalysis"),
        [ClimateSet.Role.REANALYSIS],
        _("For a regression. Leave it empty to correct a model's own wind by quantile mapping."),
    )
    historical = _climate_set(
        _("historical run"),
        [ClimateSet.Role.HISTORICAL, ClimateSet.Role.SCENARIO],
        _("The model's baseline. A scenario that begins in the past can serve as its own."),
    )
    scenarios = models.ManyToManyField(
        ClimateSet,
        blank=True,
        related_name="scenario_runs",
        verbose_name=_("scenarios"),
        limit_choices_to={"role": ClimateSet.Role.SCENARIO},
    )
    calibration = _years(_("calibration years"), help_text=_("Gregorian, such as 1961-1990."))
    validation = _years(_("validation years"), help_text=_("Other years, on which it is tested."))
    baseline = _years(
        _("baseline years"), blank=True, help_text=_("If empty, the historical run up to 2014.")
    )
    periods = models.CharField(
        _("future periods"),
        max_length=400,
        blank=True,
        help_text=_("Such as 2021-2030, 2031-2040. If empty, every decade of each scenario."),
    )
    profile = models.ForeignKey(
        "analysis.Profile",
        models.SET_NULL,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("profile"),
        help_text=_("If empty, the province's."),
    )
    predictors = models.CharField(
        _("predictors"),
        max_length=400,
        blank=True,
        help_text=_("Codes with commas between. If empty, they are chosen stepwise."),
    )
    grouping = models.CharField(
        _("regression models"), max_length=8, choices=Grouping, default=Settings.grouping
    )
    transform = models.CharField(
        _("transform"), max_length=12, choices=Transform, default=Settings.transform
    )
    lag = models.BooleanField(_("use the day before's speed"), default=Settings.lag)
    shift = models.SmallIntegerField(
        _("shift (days)"), default=0, help_text=_("1 pairs a day with the day before's predictors.")
    )
    calm_threshold = models.FloatField(
        _("calm days up to (m/s)"),
        null=True,
        blank=True,
        help_text=_("For a station with many calm days: they get a model of their own."),
    )
    members = models.PositiveSmallIntegerField(
        _("ensemble members"),
        default=Settings.members,
        validators=[MinValueValidator(1), MaxValueValidator(MOST_MEMBERS)],
    )
    seed = models.PositiveIntegerField(_("random seed"), default=Settings.seed)
    shown = models.BooleanField(
        _("show to readers"),
        default=True,
        help_text=_(
            "The station's page and the report show its newest such run that has scenarios."
        ),
    )

    # Written by the worker alone, in one statement.
    result = models.JSONField(null=True, editable=False)
    projects = models.BooleanField(
        default=False, editable=False
    )  # whether the result has scenarios
    computed_at = models.DateTimeField(_("computed"), null=True, editable=False)
    station_version = models.PositiveBigIntegerField(null=True, editable=False)

    class Meta:
        ordering = ["-pk"]
        verbose_name = _("outlook run")
        verbose_name_plural = _("outlook runs")

    def __str__(self) -> str:
        return f"{self.station} #{self.pk}"

    def read_settings(self) -> Settings:
        """Raises a `Refusal` for settings that cannot be used."""
        as_they_are = ("members", "seed", "grouping", "transform", "lag", "shift", "calm_threshold")
        return Settings(
            calibration=Years.parse(self.calibration),
            validation=Years.parse(self.validation),
            baseline=Years.parse(self.baseline) if self.baseline else None,
            periods=parse_periods(self.periods),
            predictors=parse_names(self.predictors),
            **{name: getattr(self, name) for name in as_they_are},
        )
