"""The admin's forms, which refuse at once what a worker would refuse later."""

from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext as _

from analysis.downscaling.daily import Daily, Years
from analysis.models.outlook import ClimateSet, OutlookRun
from analysis.outlook.work import check_sets, read_set
from stations.readers.files import limits
from windsite.core.translation import refusals_as_errors

SPANS = ("calibration", "validation", "baseline")


class ClimateSetForm(forms.ModelForm[ClimateSet]):
    class Meta:
        model = ClimateSet
        fields = [
            *("name", "kind", "role", "climate_model", "file"),
            *("part", "start", "calendar", "variable"),
        ]

    def clean(self) -> None:
        super().clean()
        if self.errors:
            return
        # A saved set's form lacks the fields that can no longer change.
        if "file" not in self.fields:
            return
        draft = ClimateSet(**self.cleaned_data)
        if draft.role != ClimateSet.Role.REANALYSIS and not draft.climate_model:
            self.add_error("climate_model", _("Name the climate model that made this run."))
        if (draft.role, draft.kind) == (ClimateSet.Role.REANALYSIS, ClimateSet.Kind.WIND):
            self.add_error("role", _("A model's wind is a historical run or a scenario."))
        with refusals_as_errors("file"):
            days = _read_upload(draft, self.cleaned_data["file"])
        self.cleaned_data["calendar"] = days.calendar
        self.instance.years, self.instance.variables = str(days.years), list(days.columns)


def _read_upload(draft: ClimateSet, upload: UploadedFile) -> Daily:
    limits.check_size(upload.size or 0, limits.FILE_BYTES)
    with NamedTemporaryFile() as copy:
        copy.writelines(upload.chunks())
        copy.flush()
        return read_set(draft, Path(copy.name))


class OutlookRunForm(forms.ModelForm[OutlookRun]):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name in self.fields.keys() & {"predictors", "periods", *SPANS}:
            self.fields[name].widget.attrs["dir"] = "ltr"

    def clean(self) -> None:
        super().clean()
        if self.errors:
            return
        values = dict(self.cleaned_data)
        scenarios = list(values.pop("scenarios"))
        for name in SPANS:
            if values[name]:
                with refusals_as_errors(name):
                    Years.parse(values[name])
        draft = OutlookRun(**values)
        with refusals_as_errors():
            draft.read_settings()
            check_sets(draft.reanalysis, draft.historical, scenarios)
