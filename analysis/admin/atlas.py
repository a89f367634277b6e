"""The wind atlas in the admin: surroundings, roughness tables, candidate sites and maps."""

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.core.files.uploadedfile import UploadedFile
from django.db import models
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.text import capfirst
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from analysis.atlas.land_cover import parse_table
from analysis.models.atlas import Obstacle, Raster, RoughnessTable, RoughnessZone, Surroundings
from analysis.models.siting import CandidateSite, WindMap, discard
from analysis.siting.forms import CandidateSiteForm, WindMapForm
from analysis.siting.surveys import surroundings_of, survey_of
from stations.admin.base import Admin, TypedFields
from stations.forms import NumberField
from stations.masts.describing import measuring_height
from stations.models import Station
from windsite.core import jobs
from windsite.core.formats import format_message
from windsite.core.messages import Refusal
from windsite.core.translation import refusals_as_errors

LARGEST_RASTER = 1_000_000_000  # bytes
FLUXES = [("land_mean", "land_spread"), ("water_mean", "water_spread")]


class RoughnessTableForm(forms.ModelForm[RoughnessTable]):
    class Meta:
        model = RoughnessTable
        fields = ["name", "classes"]
        widgets = {"classes": forms.Textarea({"rows": 24, "cols": 70, "dir": "ltr"})}

    def clean_classes(self) -> str:
        with refusals_as_errors():
            parse_table(self.cleaned_data["classes"])
        return self.cleaned_data["classes"]


@admin.register(RoughnessTable)
class RoughnessTableAdmin(Admin):
    form = RoughnessTableForm
    distinct_names = ("name",)
    save_as = True


class RasterForm(forms.ModelForm[Raster]):
    class Meta:
        model = Raster
        fields = ["name", "kind", "file", "crs", "table"]
        widgets = {"file": forms.FileInput}  # stored files have no address to link to

    def clean(self) -> dict[str, Any]:
        values = self.cleaned_data
        if self.errors:
            return values
        holds_classes = values["kind"] == Raster.Kind.LAND_COVER
        if holds_classes and not values["table"]:
            self.add_error("table", _("Choose the table that gives each class its roughness."))
        elif self._changes_its_use():
            self.add_error("kind", _("Stations use this map as it is. Add a new one instead."))
        else:
            values["table"] = values["table"] if holds_classes else None
            with refusals_as_errors("file"):
                self.instance.bounds = _inspect(Raster(**values), values["file"])
        return values

    def _changes_its_use(self) -> bool:
        kinds = {self.instance.kind, self.cleaned_data["kind"]}
        if not (self.instance.pk and len(kinds) == 2 and Raster.Kind.ELEVATION in kinds):
            return False
        users = models.Q(elevation_map=self.instance) | models.Q(cover_map=self.instance)
        return Surroundings.objects.filter(users).exists()


def _inspect(raster: Raster, file: Any) -> list[float]:
    from analysis.atlas.layers import inspect
    from analysis.siting.landscapes import map_file

    with TemporaryDirectory() as folder:
        path = None
        if isinstance(file, UploadedFile):
            if (file.size or 0) > LARGEST_RASTER:
                raise Refusal("The map is larger than 1 GB. Crop it to the area that is needed.")
            path = Path(folder) / Path(file.name or "map").name
            with path.open("wb") as copy:
                copy.writelines(file.chunks())
        return list(inspect(map_file(raster, path), elevation=raster.kind == Raster.Kind.ELEVATION))


@admin.register(Raster)
class RasterAdmin(Admin):
    form = RasterForm
    distinct_names = ("name",)
    list_display = ["name", "kind", "file_name", "table", "covers"]
    list_filter = ["kind"]
    search_fields = ["name"]
    readonly_fields = ["file_name", "covers"]

    def get_fields(self, request: HttpRequest, obj: Raster | None = None) -> list[Any]:
        upload = ["file"] if obj is None or self.has_change_permission(request, obj) else []
        return ["name", "kind", *upload, "crs", "table", *(self.readonly_fields if obj else [])]

    def save_model(self, request: HttpRequest, obj: Raster, form: Any, change: bool) -> None:
        if change and "file" in form.changed_data:
            discard(Raster.objects.get(pk=obj.pk).file)
        super().save_model(request, obj, form, change)

    @admin.display(description=_("stored file"))
    def file_name(self, raster: Raster) -> str:
        return Path(raster.file.name or "").name

    @admin.display(description=_("covers"))
    def covers(self, raster: Raster) -> str:
        if not raster.bounds:
            return ""
        limits = dict(zip(("west", "south", "east", "north"), raster.bounds, strict=True))
        return (
            gettext("latitudes %(south).2f to %(north).2f, longitudes %(west).2f to %(east).2f")
            % limits
        )


class ZoneForm(forms.ModelForm[RoughnessZone]):
    def clean(self) -> dict[str, Any]:
        from analysis.atlas.ground import Zone

        return _made_into(Zone, self, RoughnessZone)


class ObstacleForm(forms.ModelForm[Obstacle]):
    def clean(self) -> dict[str, Any]:
        from analysis.atlas import shelter

        return _made_into(shelter.Obstacle, self, Obstacle)


def _made_into(kind: type, form: forms.ModelForm[Any], model: type[models.Model]) -> dict[str, Any]:
    """Let the method's own type say whether the values make sense together."""
    from analysis.siting.landscapes import copied

    if not form.errors:
        values = {name: form.cleaned_data[name] for name in form._meta.fields or ()}
        with refusals_as_errors():
            copied(kind, model(**values | {"surroundings": None}))
    return form.cleaned_data


class NarrowInline(TypedFields, admin.TabularInline[Any, Surroundings]):
    extra = 0
    max_num = 200

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **options: Any) -> Any:
        field = super().formfield_for_dbfield(db_field, request, **options)
        if isinstance(field, forms.CharField | NumberField):
            field.widget.attrs["style"] = f"width: {4.5 if isinstance(field, NumberField) else 7}em"
        return field


class ZoneInline(NarrowInline):
    model = RoughnessZone
    form = ZoneForm


class ObstacleInline(NarrowInline):
    model = Obstacle
    form = ObstacleForm


class SurroundingsForm(forms.ModelForm[Surroundings]):
    roughness = NumberField(
        label=_("One roughness length (m)"),
        required=False,
        min_value=0.0001,
        max_value=4,
        help_text=_(
            "The station's own. Water is 0.0002, open ground 0.03, farmland 0.1 and a town 0.5. It "
            "overrides the land-cover map, and the zones below override both."
        ),
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk:
            self.initial["roughness"] = self.instance.station.roughness

    def clean(self) -> dict[str, Any]:
        values = self.cleaned_data
        if not self.errors:
            station = values.get("station") or self.instance.station
            for name in ("elevation_map", "cover_map"):
                if values[name] and name in self.changed_data:
                    with refusals_as_errors(name):
                        _check_serves(values[name], station)
        return super().clean() or values


def _check_serves(raster: Raster, station: Station) -> None:
    from analysis.atlas.layers import check_serves
    from analysis.siting.landscapes import frame_of, map_file

    elevation = raster.kind == Raster.Kind.ELEVATION
    check_serves(map_file(raster), frame_of(station), elevation=elevation)


@admin.register(Surroundings)
class SurroundingsAdmin(Admin):
    form = SurroundingsForm
    inlines = [ZoneInline, ObstacleInline]
    list_display = ["station", "elevation_map", "cover_map"]
    list_select_related = ["station", "elevation_map", "cover_map"]
    search_fields = ["station__name", "station__name_fa", "station__code"]

    def get_readonly_fields(self, request: HttpRequest, obj: Surroundings | None = None) -> Any:
        return ["station"] if obj else []

    def get_fieldsets(self, request: HttpRequest, obj: Surroundings | None = None) -> list[Any]:
        editing = obj is None or self.has_change_permission(request, obj)
        about = _(
            "Every part is optional. An obstacle is a box: give the two corners of the side that "
            "faces the anemometer. The shelter model has no reference result to check it against."
        )
        fluxes = _("Upward is positive. The defaults describe Europe; zeros mean neutral air.")
        return [
            (None, {"fields": ["station"], "description": about}),
            (_("Roughness"), {"fields": [*(["roughness"] if editing else []), "roughness_reach"]}),
            (_("Terrain maps"), {"fields": ["elevation_map", "cover_map"]}),
            (
                _("Heat flux (W/m²)"),
                {"fields": FLUXES, "description": fluxes, "classes": ["collapse"]},
            ),
        ]

    def save_model(self, request: HttpRequest, obj: Surroundings, form: Any, change: bool) -> None:
        if "roughness" in form.changed_data:
            obj.station.roughness = form.cleaned_data["roughness"]
            obj.station.save(update_fields=["roughness"])
        super().save_model(request, obj, form, change)
        request.surveyed_station = obj.station  # type: ignore[attr-defined]

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        listed, *others = super().get_deleted_objects(objs, request)
        text = gettext("The roughness length of %(station)s: %(length)g m")
        rough = (each.station for each in objs if each.station.roughness is not None)
        listed += [text % {"station": s, "length": s.roughness} for s in rough]
        maps = WindMap.objects.filter(station__in=[each.station_id for each in objs])
        return [*listed, *(f"{capfirst(one._meta.verbose_name)}: {one}" for one in maps)], *others

    def changeform_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        """Say what the method makes of the entry, after its transaction, since maps are slow."""
        response = super().changeform_view(request, *args, **kwargs)
        if station := getattr(request, "surveyed_station", None):
            survey = survey_of(station, surroundings_of(station))
            if survey.refusal:
                messages.error(request, format_message(survey.refusal))
            else:
                for warning in survey.exposures[measuring_height(station)].warnings:
                    messages.warning(request, format_message(warning))
        return response


class WorkAdmin(Admin):
    list_filter = ["state"]
    list_select_related = ["station"]
    readonly_fields = ["state", "reason"]

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        super().save_model(request, obj, form, change)
        jobs.submit(obj)

    @admin.display(description=_("error"))
    def reason(self, job: CandidateSite | WindMap) -> str:
        return job.error_text


@admin.register(CandidateSite)
class CandidateSiteAdmin(WorkAdmin):
    form = CandidateSiteForm
    list_display = ["name", "station", "latitude", "longitude", "state", "reason"]
    search_fields = ["name", "station__name", "station__name_fa"]

    def view_on_site(self, site: CandidateSite) -> str:
        return reverse("candidate_site", args=[site.pk])


@admin.register(WindMap)
class WindMapAdmin(WorkAdmin):
    form = WindMapForm
    list_display = ["station", "height", "radius", "nodes", "state", "reason"]

    def view_on_site(self, wind_map: WindMap) -> str:
        return reverse("wind_map", args=[wind_map.pk])
