"""An office's named sets of cost assumptions, and each province's choice.

No stored result depends on them, so a change makes no station stale.
"""

from collections.abc import Iterable
from typing import Any

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models, transaction
from django.utils.translation import gettext_lazy as _

from analysis.economics import assumptions
from analysis.economics.assumptions import INDICATIVE, MOST_LOSS, Assumptions
from analysis.economics.terms import MOST_YEARS, RATES, Terms
from analysis.models.seeding import seeds
from stations.models import Province
from windsite.core.formats import is_persian

DESCRIPTION = ("name", "name_fa", "currency", "dated", "source", "indicative")
PLAIN_TERMS = ("years", "price", "loan_years", "depreciation_years")
CONNECTION = ("substation", "line", "road")
FROM_ZERO = [MinValueValidator(0)]


def _percent(label: Any, name: str, **options: Any) -> Any:
    """Stored in per cent, as it is typed."""
    _title, low, high = RATES[name]
    limits = [MinValueValidator(round(100 * low)), MaxValueValidator(round(100 * high))]
    return models.FloatField(label, validators=limits, **options)


def _years(label: Any, least: int = 1, **options: Any) -> Any:
    limits = [MinValueValidator(least), MaxValueValidator(MOST_YEARS)]
    return models.PositiveSmallIntegerField(label, validators=limits, **options)


def _connection(label: Any) -> Any:
    return models.FloatField(label, null=True, blank=True, validators=FROM_ZERO)


class CostSet(models.Model):
    name = models.CharField(_("name"), max_length=60, unique=True)
    name_fa = models.CharField(_("Persian name"), max_length=60, blank=True)
    currency = models.CharField(_("currency"), max_length=3)
    dated = models.DateField(_("date of the prices"))
    source = models.CharField(_("source"), max_length=200)
    indicative = models.BooleanField(
        _("indicative"),
        default=False,
        help_text=_("These are published or assumed figures, and not quotations for a project."),
    )
    is_default = models.BooleanField(
        _("the office's default"),
        default=False,
        help_text=_("Use it for every province that has chosen none, in place of any other."),
    )
    built_in = models.BooleanField(default=False, editable=False)
    rate = _percent(
        _("discount rate (%)"),
        "rate",
        help_text=_("A real rate if prices and costs do not grow; a nominal one if they do."),
    )
    years = _years(_("project's life (years)"), default=INDICATIVE.terms.years)
    price = models.FloatField(
        _("price of a MWh"),
        null=True,
        blank=True,
        validators=FROM_ZERO,
        help_text=_("In the first year. With none, the price at which a site would pay is shown."),
    )
    price_growth = _percent(_("growth of the price (% a year)"), "price_growth", default=0)
    cost_growth = _percent(_("growth of the running cost (% a year)"), "cost_growth", default=0)
    ageing = _percent(_("loss of energy by ageing (% a year)"), "ageing", default=0)
    # xgettext: no-python-format
    loan_share = _percent(_("loan (% of the capital)"), "loan_share", default=0)
    loan_rate = _percent(_("loan's interest (%)"), "loan_rate", default=0)
    loan_years = _years(_("loan's term (years)"), null=True, blank=True)
    tax_rate = _percent(_("tax on profit (%)"), "tax_rate", default=0)
    depreciation_years = _years(_("depreciation period (years)"), null=True, blank=True)
    substation = _connection(_("substation, for a MW"))
    line = _connection(_("power line, for a MW and km"))
    road = _connection(_("road, for a km"))

    class Meta:
        ordering = ["pk"]
        verbose_name = _("set of cost assumptions")
        verbose_name_plural = _("sets of cost assumptions")

    def __str__(self) -> str:
        return (is_persian() and self.name_fa) or self.name

    def save(self, *args: Any, **kwargs: Any) -> None:
        with transaction.atomic():
            if self.is_default:
                CostSet.objects.exclude(pk=self.pk).update(is_default=False)
            super().save(*args, **kwargs)

    @property
    def assumptions(self) -> Assumptions:
        return self.with_parts(self.sizes.all(), self.losses.all(), self.later_prices.all())

    def with_parts(
        self, sizes: Iterable["SizeCost"], losses: Iterable["Loss"], prices: Iterable["LaterPrice"]
    ) -> Assumptions:
        """Refuses a whole that makes no sense."""
        terms = {name: getattr(self, name) / 100 for name in RATES}
        terms |= {name: getattr(self, name) for name in PLAIN_TERMS}
        return Assumptions(
            **{name: getattr(self, name) for name in DESCRIPTION},
            sizes=tuple(assumptions.Size(s.from_power, s.capital, s.running_cost) for s in sizes),
            losses=tuple(assumptions.Loss(s.name, s.percent / 100, s.name_fa) for s in losses),
            terms=Terms(later_prices=tuple((one.year, one.price) for one in prices), **terms),
            connection=assumptions.Connection(*(getattr(self, name) for name in CONNECTION)),
        )


class SizeCost(models.Model):
    cost_set = models.ForeignKey(CostSet, models.CASCADE, related_name="sizes")
    from_power = models.FloatField(_("turbines from (kW)"), validators=FROM_ZERO)
    capital = models.FloatField(_("capital cost of a kW"), validators=FROM_ZERO)
    running_cost = models.FloatField(_("running cost of a kW, a year"), validators=FROM_ZERO)

    class Meta:
        ordering = ["from_power"]
        verbose_name = _("size of turbine")
        verbose_name_plural = _("costs by size of turbine")

    def __str__(self) -> str:
        return f"≥ {self.from_power:g} kW"


class Loss(models.Model):
    cost_set = models.ForeignKey(CostSet, models.CASCADE, related_name="losses")
    name = models.CharField(_("name"), max_length=60)
    name_fa = models.CharField(_("Persian name"), max_length=60, blank=True)
    percent = models.FloatField(
        _("loss (%)"), validators=[*FROM_ZERO, MaxValueValidator(round(100 * MOST_LOSS))]
    )

    class Meta:
        ordering = ["pk"]
        verbose_name = _("loss")
        verbose_name_plural = _("losses, which multiply")

    def __str__(self) -> str:
        return (is_persian() and self.name_fa) or self.name


class LaterPrice(models.Model):
    cost_set = models.ForeignKey(CostSet, models.CASCADE, related_name="later_prices")
    year = _years(_("from the project's year"), least=2)
    price = models.FloatField(_("price of a MWh, before any growth"), validators=FROM_ZERO)

    class Meta:
        ordering = ["year"]
        verbose_name = _("later price")
        verbose_name_plural = _("later prices")

    def __str__(self) -> str:
        return str(self.year)


class ProvinceCosts(models.Model):
    province = models.OneToOneField(
        Province, models.CASCADE, related_name="cost_choice", verbose_name=_("province")
    )
    cost_set = models.ForeignKey(
        CostSet, models.PROTECT, related_name="choices", verbose_name=_("set of cost assumptions")
    )

    class Meta:
        verbose_name = _("choice of cost assumptions")
        verbose_name_plural = _("choices of cost assumptions")

    def __str__(self) -> str:
        return f"{self.province}: {self.cost_set}"


def assumptions_for(province: int | None) -> Assumptions:
    return assumptions_by_province([province])[province]


def assumptions_by_province(provinces: Iterable[int | None]) -> dict[int | None, Assumptions]:
    chosen = chosen_assumptions()
    return {province: chosen.get(province, chosen[None]) for province in provinces}


def chosen_assumptions() -> dict[int | None, Assumptions]:
    """Return the cost assumptions of each province that has chosen some.

    The key `None` has the office's default, or else the published figures.
    """
    chosen = list(ProvinceCosts.objects.values_list("province", "cost_set"))
    rows = list(CostSet.objects.order_by("-is_default", "-built_in", "-pk"))
    # Nearly every page asks, and prefetching takes twice as long as reading these few rows whole.
    parts: list[list[Any]] = [list(kind.objects.all()) for kind in (SizeCost, Loss, LaterPrice)]
    made = {
        row.pk: row.with_parts(*([p for p in kind if p.cost_set_id == row.pk] for kind in parts))
        for row in rows
    }
    usual = next((made[row.pk] for row in rows if row.is_default or row.built_in), INDICATIVE)
    return {None: usual} | {province: made.get(pk, usual) for province, pk in chosen}


@seeds("CostSet")
def start_with_published_figures(sets: models.QuerySet[CostSet]) -> None:
    if sets.exists():
        return
    with transaction.atomic(using=sets.db):
        described = {name: getattr(INDICATIVE, name) for name in DESCRIPTION}
        row = sets.create(**described, built_in=True, rate=100 * INDICATIVE.terms.rate)
        for size in INDICATIVE.sizes:
            row.sizes.create(**vars(size))
        for loss in INDICATIVE.losses:
            row.losses.create(
                name=loss.name, name_fa=loss.name_fa, percent=round(100 * loss.share, 9)
            )
