"""The profiles that staff can choose from, and each province's choice."""

from dataclasses import asdict, fields
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models.signals import post_delete, post_save, pre_save
from django.dispatch import receiver
from django.utils.translation import gettext_lazy as _

from analysis import labels
from analysis.models.seeding import seeds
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
    estimator = _choice(_("estimator"), "estimator", labels.ESTIMATORS)
    calms = _choice(_("calms"), "calms", labels.CALMS)
    heights = models.JSONField(
        _("heights (m)"), default=default_heights, validators=[validate_heights]
    )
    assessment_height = _number(
        _("assessment height (m)"), "assessment_height", LOWEST_HEIGHT, HIGHEST_HEIGHT
    )
    height_law = _choice(_("height law"), "height_law", labels.HEIGHT_LAWS)
    standard_roughness = _number(_("standard roughness (m)"), "standard_roughness", 0.0001, 0.4)
    density = _choice(_("air density"), "density", labels.DENSITIES)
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
    steps = _choice(_("steps to correct"), "steps", labels.STEP_RULES)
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
        """Return what the pipeline takes."""
        values = {name: getattr(self, name) for name in SETTINGS}
        values["heights"] = tuple(self.heights)
        return PROFILES.get(self.key) or profiles.Profile(**values)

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


@seeds("Profile")
def list_built_in(rows: models.QuerySet[Profile]) -> None:
    for key, profile in PROFILES.items():
        rows.update_or_create(key=key, defaults=fields_of(profile))
