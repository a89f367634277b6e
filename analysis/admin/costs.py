"""Entering sets of cost assumptions, and choosing one for a province."""

from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from analysis.economics.assumptions import INDICATIVE
from analysis.economics.terms import RATES
from analysis.labels import CURRENCIES
from analysis.models.costs import CONNECTION, CostSet, LaterPrice, Loss, ProvinceCosts, SizeCost
from stations.admin.base import Admin, TypedFields
from stations.forms import AmountField, PercentField, refuse_future
from windsite.core.formats import format_message
from windsite.core.messages import Refusal

AMOUNTS = ("price", "capital", "running_cost", *CONNECTION)
NEVER_UNDER_ONE = ("rate", "loan_share", "loan_rate", "tax_rate")  # per cent, unless 0
MOST_PARTS = 100
LOAN_AND_TAX = ("loan_share", "loan_rate", "loan_years", "tax_rate", "depreciation_years")


def _currencies() -> list[tuple[str, Any]]:
    from babel.core import get_global
    from babel.numbers import get_territory_currencies

    countries = get_global("territory_currencies")
    in_use = {code for country in countries for code in get_territory_currencies(country)}
    return [("", ""), *CURRENCIES.items(), *((c, c) for c in sorted(in_use - CURRENCIES.keys()))]


class MoneyFields(TypedFields):
    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **options: Any) -> Any:
        if db_field.name in AMOUNTS:
            options |= {"form_class": AmountField, "widget": AmountField.widget}
        elif db_field.name in (*RATES, "percent"):
            options |= {"form_class": PercentField, "whole": db_field.name in NEVER_UNDER_ONE}
        return super().formfield_for_dbfield(db_field, request, **options)


class PartFormSet(forms.BaseInlineFormSet[Any, CostSet, Any]):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        vars(self.instance).setdefault("formsets", []).append(self)  # for `CostSetForm`

    def kept_rows(self) -> list[Any]:
        filled = (form for form in self.forms if form.instance.pk or form.has_changed())
        return [form.instance for form in filled if form not in self.deleted_forms]


class LossForm(forms.ModelForm[Loss]):
    def has_changed(self) -> bool:
        """One that a new set is offered is kept, though nobody has touched it."""
        is_offered = self.instance.pk is None and self.initial and self["percent"].data
        return bool(is_offered) or super().has_changed()


class Part(MoneyFields, admin.TabularInline[Any, CostSet]):
    formset = PartFormSet
    extra = 0
    max_num = MOST_PARTS


class Sizes(Part):
    model = SizeCost
    min_num = 1


class Losses(Part):
    model = Loss
    form = LossForm

    def get_extra(self, request: HttpRequest, obj: Any = None, **kwargs: Any) -> int:
        return 0 if obj else len(INDICATIVE.losses)


class LaterPrices(Part):
    model = LaterPrice


class CostSetForm(forms.ModelForm[CostSet]):
    currency = forms.ChoiceField(label=_("Currency"), choices=_currencies)

    def clean_dated(self) -> Any:
        refuse_future(self.cleaned_data["dated"])
        return self.cleaned_data["dated"]

    @property
    def formsets(self) -> list[PartFormSet]:
        return vars(self.instance).get("formsets", [])

    @property
    def changed_parts(self) -> list[str]:
        changed = (formset.model for formset in self.formsets if formset.has_changed())
        return [str(model._meta.verbose_name_plural) for model in changed if model]

    def full_clean(self) -> None:
        """The set and its parts must also make sense together."""
        super().full_clean()
        if self.is_bound and not self.errors and all(each.is_valid() for each in self.formsets):
            try:
                self.instance.with_parts(*(each.kept_rows() for each in self.formsets))
            except Refusal as refusal:
                self.add_error(None, format_message(refusal.message))


@admin.register(CostSet)
class CostSetAdmin(MoneyFields, Admin):
    form = CostSetForm
    inlines = [Sizes, Losses, LaterPrices]
    distinct_names = ("name", "name_fa")
    save_as = True
    list_display = ["__str__", "currency", "dated", "indicative", "is_default", "provinces"]
    fieldsets = [
        (
            None,
            {
                "fields": ["name", "name_fa", "currency", "dated", "source"],
                "description": _(
                    "Pages show a change at once. Issued reports keep the figures that they used. "
                    "To start from an existing set, rename it and press “Save as new”."
                ),
            },
        ),
        (None, {"fields": ["indicative", "is_default"]}),
        (
            _("Terms"),
            {"fields": ["rate", "years", "price", "price_growth", "cost_growth", "ageing"]},
        ),
        (
            _("Loan and tax"),
            {
                "fields": LOAN_AND_TAX,
                "description": _("Optional. An empty term or period is the project's life."),
            },
        ),
        (
            _("Connecting a wind farm"),
            {
                "fields": CONNECTION,
                "description": _(
                    "Optional. An empty cost takes its published share of the capital cost. Enter "
                    "0 where the capital cost includes it."
                ),
            },
        ),
    ]

    def get_queryset(self, request: HttpRequest) -> QuerySet[CostSet]:
        return super().get_queryset(request).prefetch_related("choices__province")

    def get_formset_kwargs(self, request: HttpRequest, obj: Any, inline: Any, prefix: str) -> Any:
        options = super().get_formset_kwargs(request, obj, inline, prefix)
        if isinstance(inline, Losses) and obj.pk is None:
            options["initial"] = [
                {"name": loss.name, "name_fa": loss.name_fa, "percent": round(100 * loss.share, 9)}
                for loss in INDICATIVE.losses
            ]
        return options

    def stored_state(self, obj: CostSet) -> object:
        parts = obj.sizes, obj.losses, obj.later_prices
        return super().stored_state(obj), [list(part.values_list()) for part in parts]

    def has_delete_permission(self, request: HttpRequest, obj: CostSet | None = None) -> bool:
        return not (obj and obj.built_in) and super().has_delete_permission(request, obj)

    @admin.display(description=_("provinces"))
    def provinces(self, row: CostSet) -> str:
        return ", ".join(str(choice.province) for choice in row.choices.all())


@admin.register(ProvinceCosts)
class ProvinceCostsAdmin(Admin):
    list_display = ["province", "cost_set"]
    list_select_related = ["province", "cost_set"]
