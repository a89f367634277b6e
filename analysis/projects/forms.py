"""Describing a project: its place, turbine, size and costs."""

import re
from collections.abc import Iterator
from typing import Any

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from analysis.models.costs import assumptions_for
from analysis.models.farms import FarmProject, zone_place
from analysis.models.siting import CandidateSite
from analysis.models.turbines import Turbine
from analysis.projects import plans
from analysis.projects.land import zone_at
from analysis.screening.stored import ProvinceLand, measured
from analysis.stored.best_turbine import best_matches
from analysis.wind.profiles import RECOMMENDED
from stations.forms import GuardedForm, form_field, namesake
from stations.models import Station
from stations.quality.neighbours import distance_km
from windsite.core.formats import plain
from windsite.core.messages import Refusal
from windsite.core.translation import refusals_as_errors

PLACE = ["station", "site", "zone_province", "zone_latitude", "zone_longitude"]
OFFERED_ZONES = 3  # of each province; any other is chosen on the province's map


def place_value(project: FarmProject) -> str:
    if project.zone_province_id and project.origin:
        return zone_place(project.zone_province_id, *project.origin)
    return f"site:{project.site_id}" if project.site_id else f"station:{project.station_id}"


class ProjectForm(GuardedForm):
    place = forms.ChoiceField(label=gettext_lazy("Place"))
    directions = forms.ModelChoiceField(
        Station.objects.exclude(latitude=None).exclude(longitude=None),
        label=gettext_lazy("Station for a zone's directions"),
        required=False,
        empty_label=gettext_lazy("the nearest"),
    )
    field_order = ["name", "place", "directions"]

    class Meta:
        model = FarmProject
        fields = ["name", "size", "unit", "turbine", "hub_height", "cost_set", "grid_km"]
        formfield_callback = form_field

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        project, fields = self.instance, self.fields
        if project.pk:
            self.initial["place"] = place_value(project)
            self.initial["directions"] = project.zone_province_id and project.station_id
        wanted = self.data.get("place") or self.initial.get("place") or ""
        fields["place"].choices = [("", ""), *_places(wanted, self.initial.get("place", ""))]  # type: ignore[attr-defined]
        if not wanted.startswith("zone:"):
            del fields["directions"]
        fields["turbine"].required = False
        fields["turbine"].empty_label = _("the best match")  # type: ignore[attr-defined]
        if project.arrangement == project.Arrangement.GIVEN:
            fields["size"].disabled = fields["unit"].disabled = True
            fields["size"].help_text = _("Staff gave the positions. Change them to change this.")

    def stored_state(self) -> object:
        return forms.model_to_dict(self.instance, [*self.Meta.fields, *PLACE])

    def clean(self) -> Any:
        values = self.cleaned_data
        others = FarmProject.objects.exclude(pk=self.instance.pk).only("name")
        if namesake(values.get("name", ""), others, ["name"]):
            self.add_error("name", _("There is a project of this name already."))
        if values.get("unit") == FarmProject.Unit.TURBINES and values.get("size", 0) % 1:
            self.add_error("size", _("Give a whole number of turbines."))
        if self.errors:
            return values
        super().clean()
        with refusals_as_errors():
            self._put_in_place()
            for name in self.Meta.fields:
                setattr(self.instance, name, values[name])
            is_given = self.instance.arrangement == FarmProject.Arrangement.GIVEN
            plans.check(self.instance, self.instance.positions if is_given else None)
        return values

    def made_already(self) -> FarmProject | None:
        """Return the project that an earlier click of the same form has made."""
        if not (self.is_bound and self.errors.keys() == {"name"}):
            return None
        name, values = self.fields["name"].to_python(self.data.get("name")), self.cleaned_data
        given = {key: values[key] for key in self.Meta.fields if values.get(key) is not None}
        made = FarmProject.objects.filter(name=name, revision=1, **given).first()
        return made if made and place_value(made) == values["place"] else None

    def _put_in_place(self) -> None:
        """Give the project its place, and the turbine that suits it if none was chosen."""
        project, values = self.instance, self.cleaned_data
        kind, pk, *point = values["place"].split(":")
        for name in PLACE:
            setattr(project, name, None)
        if kind == "zone":
            place = project.zone_latitude, project.zone_longitude = tuple(map(float, point))
            zone = zone_at(int(pk), place)[1]  # type: ignore[arg-type]
            project.zone_province_id = int(pk)
            project.station = values.get("directions") or _nearest_with_directions(place)
            if not values["turbine"]:
                values["turbine"] = Turbine.objects.filter(name=zone.turbine).first()
                values["hub_height"] = values["hub_height"] or zone.hub_height
        else:
            setattr(project, f"{kind}_id", int(pk))
            values["turbine"] = values["turbine"] or _best_match(project)
        if not values["turbine"]:
            raise Refusal("No turbine is known to suit this place yet. Choose one.")


def _best_match(project: FarmProject) -> Turbine | None:
    from analysis.siting.sites import outcomes
    from analysis.siting.sources import Source

    pk = project.wind_station.pk
    if project.site:
        prediction = outcomes([project.site], Source.stored(pk))[0].prediction
        match = prediction.match if prediction else None
    else:
        match = best_matches(RECOMMENDED.key, {pk: assumptions_for(project.province_id)}).get(pk)
    return Turbine.objects.filter(name=match.turbine).first() if match else None


def _nearest_with_directions(place: Any) -> Station:
    stations = measured(standard_wind__source__measured__has_directions=True)
    if not stations:
        raise Refusal("A wind map has no directions, and no station has any to lend it.")
    return min(stations, key=lambda station: distance_km(place, station.position))


def _places(*wanted: str) -> Iterator[tuple[str, list[tuple[str, str]]]]:
    """Yield the groups of choices. A `wanted` zone is among them, whatever its rank."""
    zones = {value: _("the zone that was chosen") for value in wanted if _is_zone(value)}
    for land in ProvinceLand.all():
        for one in land.priced.zones[:OFFERED_ZONES]:
            value = zone_place(land.row.province_id, one.zone.latitude, one.zone.longitude)
            zones[value] = f"{land.row.province}: " + _("Zone %(rank)s") % {"rank": plain(one.rank)}
    sites = CandidateSite.objects.select_related("station").defer("survey")
    groups = {
        _("Candidate sites"): [(f"site:{one.pk}", f"{one} ({one.station})") for one in sites],
        _("Stations and masts"): [
            (f"station:{one.pk}", f"{one} ({one.code})") for one in Station.objects.order_by("name")
        ],
        _("Zones"): list(zones.items()),
    }
    yield from ((title, choices) for title, choices in groups.items() if choices)


def _is_zone(value: str) -> bool:
    return bool(re.fullmatch(r"zone:\d{1,9}:-?[0-8]?\d\.\d{5}:-?1?\d?\d\.\d{5}", value))
