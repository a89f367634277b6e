"""A mast's logger and sensors, and the choice of another station as a reference."""

from typing import Any

from django.contrib import admin
from django.db import models
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from stations.admin.base import Admin, TypedFields
from stations.forms import MomentField
from stations.models import Block, Mast, ReferenceStation, Sensor, SensorSetting

STATION_NAMES = ["station__name", "station__name_fa", "station__code"]


class OfOneStation(Admin):
    """A row stays with its station, so that a slip cannot move it to another."""

    list_select_related = ["station"]
    search_fields = STATION_NAMES

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        return ["station"] if obj else []


@admin.register(Mast)
class MastAdmin(OfOneStation):
    fields = ["station", "utc_offset", "stamps_at_end"]
    list_display = ["station", "utc_offset", "stamps_at_end"]


class Settings(TypedFields, admin.StackedInline[SensorSetting, Sensor]):
    model = SensorSetting
    extra = 0
    min_num = 1
    fields = [
        ("start", "end"),
        ("mean", "std", "max"),
        ("logger_slope", "logger_offset"),
        ("slope", "offset"),
    ]

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **options: Any) -> Any:
        if isinstance(db_field, models.DateTimeField):
            return MomentField(label=db_field.verbose_name.capitalize(), required=False)
        return super().formfield_for_dbfield(db_field, request, **options)


@admin.register(Sensor)
class SensorAdmin(OfOneStation):
    fields = ["station", "name", "kind", "height", "bearing", "in_use", "columns"]
    list_display = ["name", "station", "kind", "height", "bearing", "in_use"]
    list_filter = [("station", admin.RelatedOnlyFieldListFilter), "kind"]
    inlines = [Settings]

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        return [*super().get_readonly_fields(request, obj), "columns"]

    def get_form(self, request: HttpRequest, obj: Any = None, *args: Any, **options: Any) -> Any:
        class Distinct(super().get_form(request, obj, *args, **options)):  # type: ignore[misc]
            def clean_name(self) -> str:
                """Django leaves the constraint unchecked where the station is not in the form."""
                name = self.cleaned_data["name"]
                if obj and obj.station.sensors.exclude(pk=obj.pk).filter(name=name).exists():
                    self.add_error("name", _("The mast has a sensor of this name already."))
                return name

        return Distinct

    @admin.display(description=_("columns of the newest file"))
    def columns(self, sensor: Sensor) -> str:
        blocks = Block.objects.filter(station=sensor.station_id or 0, kind="mast").order_by("-last")
        return " · ".join(blocks.values_list("names", flat=True).first() or ["–"])


@admin.register(ReferenceStation)
class ReferenceStationAdmin(OfOneStation):
    fields = ["station", "reference"]
    list_display = ["station", "reference"]
    list_select_related = ["station", "reference"]
