"""Entering, uploading and correcting turbines."""

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from django import forms
from django.contrib import admin
from django.core.files.uploadedfile import UploadedFile
from django.http import HttpRequest
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from analysis.models.turbines import DESIGN, FIGURES, Turbine, fields_of
from analysis.turbines.curve_table import Draft
from analysis.turbines.reading import LARGEST_FILE, parse_curve, read_curve
from analysis.wind.power_curves import PowerCurve
from stations.admin.base import Admin
from windsite.core.messages import Refusal
from windsite.core.translation import translated

FROM_THE_FILE = ("name", *FIGURES)


class TurbineForm(forms.ModelForm[Turbine]):
    file = forms.FileField(
        label=_("Curve file"),
        required=False,
        help_text=_(
            "A WAsP .wtg file, or a CSV file or workbook with a column of wind speeds and one of "
            "power. It replaces the points below."
        ),
    )
    typed = forms.CharField(
        label=_("Points of the curve"),
        required=False,
        widget=forms.Textarea({"rows": 12, "cols": 30, "dir": "ltr"}),
        help_text=_(
            "A wind speed in m/s and a power in kW on each line, at 1.225 kg/m³. To add thrust "
            "coefficients for wakes, begin with the line: speed, power, Ct."
        ),
    )

    class Meta:
        model = Turbine
        fields = ["name", "active", "source", *FIGURES, *DESIGN]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name in self.fields.keys() & (*FROM_THE_FILE, *DESIGN):
            self.fields[name].required = False
        lines = [f"{speed:.12g}, {power:.12g}" for speed, power in self.instance.points or ()]
        if thrust := self.instance.thrust:
            lines = [f"{line}, {ct:.12g}" for line, ct in zip(lines, thrust, strict=True)]
            lines.insert(0, "speed (m/s), power (kW), Ct")
        self.initial["typed"] = "\n".join(lines)

    def clean(self) -> dict[str, Any]:
        super().clean()
        values = self.cleaned_data
        if self.errors:
            return values
        try:
            draft = _read_upload(values["file"]) if values["file"] else parse_curve(values["typed"])
        except Refusal as refusal:
            self.add_error("file" if values["file"] else "typed", translated(refusal.message))
            return values

        for name in FROM_THE_FILE:
            if values[name] in (None, ""):
                values[name] = getattr(draft, name)
            if values[name] is None and name != "rotor_diameter":
                self.add_error(name, _("The curve does not give this, so please enter it."))
        if values["highest_temperature"] is None:
            values["highest_temperature"] = PowerCurve.highest_temperature
        if not self.errors:
            try:
                given = {name: values[name] for name in (*FROM_THE_FILE, *DESIGN)}
                curve = PowerCurve(
                    speeds=draft.speeds, power=draft.power, thrust=draft.thrust, **given
                )
            except Refusal as refusal:
                raise forms.ValidationError(translated(refusal.message)) from refusal
            self.instance.points = fields_of(curve)["points"]
            self.instance.thrust = list(curve.thrust)
        return values


def _read_upload(upload: UploadedFile) -> Draft:
    with TemporaryDirectory() as folder:
        path = Path(folder) / "curve"
        path.write_bytes(upload.read(LARGEST_FILE + 1))
        return read_curve(path)


@admin.register(Turbine)
class TurbineAdmin(Admin):
    form = TurbineForm
    distinct_names = ("name",)
    list_display = ["name", "active", *FIGURES, "iec_class", "thrust_curve"]
    list_filter = ["active"]
    search_fields = ["name"]
    readonly_fields = ["drawing"]

    def get_fieldsets(self, request: HttpRequest, obj: Turbine | None = None) -> list[Any]:
        editing = obj is None or self.has_change_permission(request, obj)
        curve = [*(["drawing"] if obj else []), *(["file", "typed"] if editing else []), "source"]
        hint = _("Those left empty are taken from the curve, where it gives them.")
        return [
            (None, {"fields": ["name", "active"]}),
            (_("Power curve"), {"fields": curve}),
            (_("The machine"), {"fields": FIGURES, "description": hint if editing else ""}),
            (_("What it is built for"), {"fields": DESIGN}),
        ]

    @admin.display(description=_("thrust curve"))
    def thrust_curve(self, turbine: Turbine) -> str:
        return str(_("given") if turbine.thrust else _("estimated"))

    @admin.display(description=_("As it is used"))
    def drawing(self, turbine: Turbine) -> str:
        # Read afresh, because a form with errors leaves its values on the object.
        curve = Turbine.objects.get(pk=turbine.pk).curve
        fastest, peak = curve.cut_out + 2, max(curve.power)
        speeds = np.linspace(0, fastest, 361)
        heights = 140 - 120 * curve.power_at(speeds) / peak
        return format_html(
            '<svg viewBox="-10 0 390 160" width="390" role="img" aria-label="{}" direction="ltr" '
            'style="max-width: 100%" fill="currentColor" font-size="11">'
            '<path d="M0 10V140H360" fill="none" stroke="currentColor"/>'
            '<polyline points="{}" fill="none" stroke="#1f77b4" stroke-width="2"/>'
            '<text x="4" y="14">{} kW</text><text x="0" y="154">0</text>'
            '<text x="{}" y="154" text-anchor="middle">{} m/s</text></svg>',
            _("Power curve"),
            " ".join(f"{x},{y:.1f}" for x, y in enumerate(heights)),
            f"{round(peak, 1):g}",
            round(360 * curve.cut_out / fastest),
            f"{curve.cut_out:g}",
        )
