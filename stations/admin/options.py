"""The reading options as a form, and the sources that they are saved for."""

from typing import Any

from django import forms
from django.contrib import admin
from django.utils.functional import lazy
from django.utils.translation import gettext_lazy as _

from stations.admin.base import Admin
from stations.forms import NumberField
from stations.inbox import REFUSED, make_folders
from stations.ingest.receiving import given
from stations.models import Source
from stations.readers.files.text import clean
from stations.readers.options import OPTIONS, Option, ReadingOptions, flag_of
from windsite.core.messages import Message
from windsite.core.translation import refusals_as_errors, translated


def _field(option: Option) -> forms.Field:
    def validate(value: Any) -> None:
        with refusals_as_errors():
            option.check(value)

    common: dict[str, Any] = {"label": _lazily(option.label), "required": False}
    if option.choices:
        named = [
            (key, _lazily(label) if isinstance(label, Message) else label)
            for key, label in option.choices.items()
        ]
        return forms.ChoiceField(choices=[("", _("as the file says")), *named], **common)
    if option.limits:
        return NumberField(min_value=option.limits[0], max_value=option.limits[1], **common)
    attributes = {"dir": "auto", "placeholder": option.example or False}
    box = (
        forms.Textarea(attributes | {"rows": 2, "cols": 24})
        if option.has_lines
        else forms.TextInput(attributes)
    )
    return forms.CharField(
        max_length=option.max_length, widget=box, validators=[validate], **common
    )


_lazily = lazy(translated, str)
_Fields: Any = type("_Fields", (forms.Form,), {name: _field(one) for name, one in OPTIONS.items()})


class OptionsForm(_Fields):
    def clean_month(self) -> str:
        return clean(self.cleaned_data["month"])

    @property
    def options(self) -> ReadingOptions:
        return ReadingOptions(**{n: self.cleaned_data.get(n) or None for n in OPTIONS})

    @property
    def flagged_fields(self) -> list[tuple[forms.BoundField, str]]:
        """Each option with its command-line flag."""
        return [(self[name], flag_of(name)) for name in OPTIONS]


class SourceForm(forms.ModelForm[Source], OptionsForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial = self.instance.options | dict(self.initial)

    def clean_name(self) -> str:
        if self.cleaned_data["name"].lower() == REFUSED:
            raise forms.ValidationError(_("The inbox keeps this name for refused files."))
        return self.cleaned_data["name"]

    def save(self, commit: bool = True) -> Source:
        self.instance.options = given(self.options)
        return super().save(commit)


@admin.register(Source)
class SourceAdmin(Admin):
    form = SourceForm
    fieldsets = [
        (None, {"fields": ["name", "pattern"]}),
        (_("Reading options"), {"fields": [*OPTIONS]}),
    ]
    list_display = ["name", "pattern", "saved"]

    def save_model(self, *args: Any, **options: Any) -> None:
        super().save_model(*args, **options)
        make_folders()

    @admin.display(description=_("reading options"))
    def saved(self, source: Source) -> str:
        labels = {name: field.label for name, field in OptionsForm.base_fields.items()}
        return " · ".join(f"{labels[name]}: {value}" for name, value in source.options.items())
