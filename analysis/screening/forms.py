"""Uploading layers, and saying what one holds."""

from typing import Any

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from analysis.land.rules import parse_classes
from analysis.models.land import LandLayer
from stations.forms import GuardedForm, SetbackField, form_field
from windsite.core.messages import Refusal
from windsite.core.translation import refusals_as_errors

MOST_FILES = 60
FROM_THE_NAME = [("", gettext_lazy("as its name says")), *LandLayer.Kind.choices]


class FilesInput(forms.FileInput):
    allow_multiple_selected = True


class FilesField(forms.FileField):
    widget = FilesInput

    def clean(self, data: Any, initial: Any = None) -> Any:
        clean = super().clean
        return [clean(one, initial) for one in data or [None]]


def _checked_crs(code: str) -> str:
    from analysis.atlas.frame import named_crs

    with refusals_as_errors():
        return code and ":".join(named_crs(code).to_authority() or [code])


class UploadForm(forms.Form):
    files = FilesField(label=gettext_lazy("Files"), max_length=150)  # type: ignore[assignment]
    kind = forms.ChoiceField(
        label=gettext_lazy("What they hold"), choices=FROM_THE_NAME, required=False
    )

    def clean_files(self) -> Any:
        from stations.readers.files.limits import FILE_BYTES, MEGABYTE

        files = self.cleaned_data["files"]
        with refusals_as_errors():
            if len(files) > MOST_FILES or any(file.size > FILE_BYTES for file in files):
                raise Refusal(
                    "Give at most %(most)d files at a time, each of at most %(limit)d MB. Crop a "
                    "larger one to the country.",
                    most=MOST_FILES,
                    limit=FILE_BYTES // MEGABYTE,
                )
        return files


class LayerForm(GuardedForm):
    class Meta:
        model = LandLayer
        fields = ["name", "kind", "quantity", "height", "classes", "setback", "crs", "active"]
        formfield_callback = form_field

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        own = self.fields["setback"]
        self.fields["setback"] = SetbackField(
            **{name: getattr(own, name) for name in ("label", "help_text", "required")},
            min_value=0,
        )

    def clean_crs(self) -> str:
        return _checked_crs(self.cleaned_data["crs"])

    def clean_classes(self) -> str:
        with refusals_as_errors():
            parse_classes(self.cleaned_data["classes"])
        return self.cleaned_data["classes"]

    def clean(self) -> Any:
        kind, values = self.cleaned_data.get("kind"), self.cleaned_data
        used_by = {
            "quantity": [LandLayer.Kind.WIND],
            "height": [LandLayer.Kind.WIND],
            "classes": [LandLayer.Kind.LAND_COVER],
            "setback": LandLayer.WITH_OWN_SETBACK,
        }
        for name, kinds in used_by.items():
            if values.get(name) and kind not in kinds:
                self.add_error(name, _("This kind of layer does not use this. Leave it empty."))
        return super().clean()
