"""The profiles that staff can choose from, and each province's choice."""

from dataclasses import asdict, fields
from typing import Any

from django.apps import AppConfig
from django.apps import apps as installed_apps
from django.apps.registry import Apps
from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models.signals import post_delete, post_migrate, post_save, pre_save
from django.dispatch import receiver
from django.utils.translation import gettext_lazy as _

from analysis.wind import profiles
from analysis.wind.profiles import HIGHEST_HEIGHT, LOWEST_HEIGHT, PROFILES, RECOMMENDED
from stations.models import Province, Station
from stations.versions import touch

MOST_HEIGHTS = 8
SETTINGS = [field.name for field in fields(profiles.Profile)]


def _number(label: Any, name: str, low: float, high: float) -> Any:
    limits = [MinValueValidator(low), MaxValueValidator(high)]
    return models.FloatField(label, default=getattr(RECOMMENDED, name), validators=limits)


def _choice(label: Any, name: str, choices: dict[str, Any]) -> Any:
    return models.CharField(
        label, max_length=24, choices=choices, default=getattr(RECOMMENDED, name)
    )


def default_heights() -> list[float]:
    return list(RECOMMENDED.heights)


def validate_heights(heights: Any) -> None:
    if not (
        isinstance(heights, list)
        and 1 <= len(heights) <= MOST_HEIGHTS
        and all(
            isinstance(h, int | float) and LOWEST_HEIGHT <= h <= HIGHEST_HEIGHT for h in heights
        )
    ):
        raise ValidationError(
            _("Give one to %(most)d heights between %(low)d and %(high)d m."),
            params={"most": MOST_HEIGHTS, "low": LOWEST_HEIGHT, "high": HIGHEST_HEIGHT},
        )


class Profile(models.Model):
    """The built-in ones have rows too, so that they can be chosen and copied, but never change."""

    key = models.SlugField(
        _("name"),
        max_length=40,
        unique=True,
        help_text=_("Latin letters, digits and hyphens. Reports, addresses and commands use it."),
    )
    estimator = _choice(
        _("estimator"),
        "estimator",
        {
            "wind_atlas": _("Wind atlas"),
            "maximum_likelihood": _("Maximum likelihood"),
            "moments": _("Moments"),
            "empirical": _("Empirical"),
            "energy_pattern": _("Energy pattern"),
            "graphical": _("Graphical"),
            "graphical_variant": _("Graphical, variant"),
            "best": _("Lowest chi-square"),
        },
    )
    calms = _choice(
        _("calms"),
        "calms",
        {
            "all_hours": _("counted in every figure"),
            "left_out": _("left out of speeds and power, counted in hours"),
            "fitted": _("fitted along with the other speeds"),
        },
    )
    heights = models.JSONField(
        _("heights (m)"), default=default_heights, validators=[validate_heights]
    )
    assessment_height = _number(
        _("assessment height (m)"), "assessment_height", LOWEST_HEIGHT, HIGHEST_HEIGHT
    )
    height_law = _choice(
        _("height law"),
        "height_law",
        {
            "site": _("logarithmic law where the roughness is known, otherwise power law"),
            "power": _("power law"),
            "logarithmic": _("logarithmic law"),
            "justus_mikhail": _("Justus–Mikhail law"),
            "atlas": _("wind-atlas method"),
        },
    )
    standard_roughness = _number(_("standard roughness (m)"), "standard_roughness", 0.0001, 0.4)
    density = _choice(
        _("air density"),
        "density",
        {
            "site": _("from the station's pressure and temperature, otherwise from its elevation"),
            "standard": _("standard"),
            "linear": _("linear in elevation"),
        },
    )
    cut_in = _number(_("cut-in speed (m/s)"), "cut_in", 0.5, 15)
    cut_out = _number(_("cut-out speed (m/s)"), "cut_out", 5, 60)
    fair_from = _number(_("fair from (W/m²)"), "fair_from", 1, 5000)
    good_from = _number(_("good from (W/m²)"), "good_from", 1, 5000)
    great_above = _number(_("great above (W/m²)"), "great_above", 1, 5000)
    feasible_hours = _number(_("feasible from (hours a year)"), "feasible_hours", 1, 8766)
    balanced = models.BooleanField(
        _("balanced"),
        default=True,
        help_text=_("Each calendar month counts by its length, and each time of day equally."),
    )
    steps = _choice(
        _("steps to correct"),
        "steps",
        {
            "accepted": _("those that staff have accepted"),
            "detected": _("every significant one that staff have not dismissed"),
            "none": _("no steps"),
        },
    )
    night_correction = models.BooleanField(_("correct for missing night readings"), default=True)
    start = models.DateField(_("first day"), null=True, blank=True)
    end = models.DateField(_("last day"), null=True, blank=True)

    class Meta:
        ordering = ["pk"]
        verbose_name = _("profile")
        verbose_name_plural = _("profiles")

    def __str__(self) -> str:
        return self.key

    @property
    def built_in(self) -> bool:
        return self.key in PROFILES

    @property
    def settings(self) -> profiles.Profile:
        """What the pipeline takes."""
        values = {name: getattr(self, name) for name in SETTINGS}
        return PROFILES.get(self.key) or profiles.Profile(
            **values | {"heights": tuple(self.heights)}
        )

    def clean(self) -> None:
        errors = {}
        for lower, higher in (
            ("cut_in", "cut_out"),
            ("fair_from", "good_from"),
            ("good_from", "great_above"),
        ):
            if getattr(self, lower) >= getattr(self, higher):
                errors[higher] = _("This must be greater than the value before it.")
        if self.start and self.end and self.end < self.start:
            errors["end"] = _("The last day cannot come before the first.")
        if errors:
            raise ValidationError(errors)


class ProvinceProfile(models.Model):
    """A province without one is assessed by the recommended profile."""

    province = models.OneToOneField(
        Province, models.CASCADE, related_name="profile_choice", verbose_name=_("province")
    )
    profile = models.ForeignKey(
        Profile, models.PROTECT, related_name="choices", verbose_name=_("profile")
    )

    class Meta:
        verbose_name = _("choice of profile")
        verbose_name_plural = _("choices of profile")

    def __str__(self) -> str:
        return f"{self.province}: {self.profile}"


def fields_of(profile: profiles.Profile) -> dict[str, Any]:
    return asdict(profile) | {"heights": list(profile.heights)}


def _make_stale(**lookup: Any) -> None:
    touch(Station.objects.filter(**lookup).values_list("pk", flat=True), neighbours=False)


@receiver(post_save, sender=Profile)
def profile_changed(instance: Profile, raw: bool, **kwargs: Any) -> None:
    if not raw:
        _make_stale(province__profile_choice__profile=instance)


@receiver(pre_save, sender=ProvinceProfile)
def choice_moved(instance: ProvinceProfile, raw: bool, **kwargs: Any) -> None:
    if instance.pk and not raw:
        _make_stale(province__profile_choice=instance)


@receiver([post_save, post_delete], sender=ProvinceProfile)
def choice_changed(instance: ProvinceProfile, raw: bool = False, **kwargs: Any) -> None:
    if not raw:
        _make_stale(province=instance.province_id)


@receiver(post_migrate)
def list_built_in(
    sender: AppConfig, using: str, apps: Apps = installed_apps, **kwargs: Any
) -> None:
    if sender.label != "analysis":
        return
    try:
        model = apps.get_model("analysis", "Profile")
    except LookupError:  # migrated back to before the table
        return
    for key, profile in PROFILES.items():
        model.objects.using(using).update_or_create(key=key, defaults=fields_of(profile))
