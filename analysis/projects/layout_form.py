"""Changing a project's positions and boundary, on the map or from files."""

from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated, Any, TypeVar

import shapely
from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from pydantic import Field

from analysis.farms.reading import read_boundary, read_layout
from analysis.farms.rows import rows
from analysis.farms.wakes import diameter_of
from analysis.models.farms import FarmProject
from analysis.projects import plans
from analysis.serialization import from_json
from stations.forms import GuardedForm, form_field
from windsite.core.messages import Refusal
from windsite.core.translation import refusals_as_errors

T = TypeVar("T")
Arrangement = FarmProject.Arrangement
LARGEST_FILE = 20 * 2**20
MOST_CORNERS = 20_000
LONGEST_NAME = 40
PostedPosition = tuple[
    Annotated[str, Field(max_length=LONGEST_NAME, pattern=r"^[^\x00]*$")],
    Annotated[float, Field(ge=-90, le=90)],
    Annotated[float, Field(ge=-180, le=180)],
]
BOUNDARY_SLACK = 1  # m, for a position that was rounded


class LayoutForm(GuardedForm):
    """Its buttons give the `arrangement`, and the map writes `positions` and `boundary`."""

    positions_file = forms.FileField(
        label=gettext_lazy("File of positions"),
        required=False,
        help_text=gettext_lazy(
            "A GIS file of points, or a table with the columns latitude and longitude. Columns "
            "east and north are metres from the project's place, unless a system is given."
        ),
    )
    boundary_file = forms.FileField(
        label=gettext_lazy("File of the boundary"),
        required=False,
        help_text=gettext_lazy("A GIS file of areas, or a table of the corners in order."),
    )
    crs = forms.CharField(
        label=gettext_lazy("Coordinate system"),
        required=False,
        max_length=40,
        help_text=gettext_lazy("An EPSG code, if the file does not state its own."),
    )
    SAVED = ["arrangement", "spacing", "positions", "boundary", "size", "unit", "laid_out"]

    class Meta:
        model = FarmProject
        fields = ["arrangement", "spacing", "positions", "boundary"]
        widgets = {"positions": forms.HiddenInput, "boundary": forms.HiddenInput}
        formfield_callback = form_field

    def stored_state(self) -> object:
        return forms.model_to_dict(self.instance, self.SAVED)

    def clean_positions(self) -> list[plans.NamedPosition]:
        try:
            return from_json(list[PostedPosition], self.cleaned_data["positions"] or [])
        except ValueError:
            raise forms.ValidationError(_("The positions cannot be read.")) from None

    def clean_boundary(self) -> Any:
        if not self.cleaned_data["boundary"]:
            return None
        area = shapely.from_geojson(self.data["boundary"], on_invalid="ignore")
        if area is None or shapely.get_dimensions(area) != 2 or not area.is_valid or area.is_empty:
            raise forms.ValidationError(
                _("The boundary's sides cross, or enclose no land. Draw it again.")
            )
        return area.__geo_interface__

    def clean(self) -> Any:
        values, project = self.cleaned_data, self.instance
        if self.errors:
            return values
        super().clean()
        with refusals_as_errors():
            origin = plans.origin_of(project)
        if upload := values["positions_file"]:
            with refusals_as_errors("positions_file"):
                values["positions"] = self._uploaded_positions(upload, origin)
        if upload := values["boundary_file"]:
            with refusals_as_errors("boundary_file"):
                area = self._read(read_boundary, upload).placed_at(origin).in_degrees
                values["boundary"] = shapely.simplify(area, 1e-7).__geo_interface__
        is_given = values["arrangement"] == Arrangement.GIVEN
        was_counted = len(project.positions)
        if is_given or (values["positions"] and len(values["positions"]) != was_counted):
            project.size, project.unit = len(values["positions"]), project.Unit.TURBINES
        project.boundary, project.spacing = values["boundary"], values["spacing"]
        given = values["positions"] if is_given else None
        # Here and not in the worker, so that a refusal leaves the stored layout as it was.
        with refusals_as_errors():
            plans.check(project, given)
            _check_boundary(project, given)
        if not is_given:  # until the worker has made new ones
            values["positions"] = project.positions
        project.laid_out = ""
        return values

    def _uploaded_positions(self, upload: UploadedFile, origin: Any) -> list[plans.NamedPosition]:
        if self.cleaned_data["arrangement"] != Arrangement.GIVEN:
            raise Refusal("To use a file of positions, press “Keep these positions”.")
        layout = self._read(read_layout, upload)
        if len(set(layout.models)) > 1:
            raise Refusal("The file names several models of turbine, and a project has one.")
        positions = plans.positions_of(layout.placed_at(origin))
        return [(name[:LONGEST_NAME], *place) for name, *place in positions]  # type: ignore[misc]

    def _read(self, reader: Callable[[Path, str, str], T], upload: UploadedFile) -> T:
        if (upload.size or 0) > LARGEST_FILE:
            raise Refusal("The file is over the limit of %(limit)d MB.", limit=LARGEST_FILE >> 20)
        with TemporaryDirectory() as folder:
            path = Path(folder, "upload")
            path.write_bytes(upload.read())
            return reader(path, upload.name or "", self.cleaned_data["crs"])


def _check_boundary(project: FarmProject, given: list[plans.NamedPosition] | None) -> None:
    """Refuse a boundary that lacks the `given` turbines, or else room for as many as are wanted."""
    if (boundary := plans.boundary_of(project)) is None:
        return
    if shapely.get_num_coordinates(shapely.geometry.shape(project.boundary)) > MOST_CORNERS:
        raise Refusal("The boundary has over %(most)d corners. Simplify it.", most=MOST_CORNERS)
    if given is None:
        diameter = diameter_of(plans.curve_of(project))
        rows(plans.count_of(project), diameter, 0, boundary.area, least=project.spacing)
        return
    layout = plans.layout_of(given, plans.origin_of(project))
    outside = shapely.distance(boundary.area, shapely.points(layout.points)) > BOUNDARY_SLACK
    if outside.any():
        raise Refusal(
            "Turbine %(name)s is outside the boundary. Move it, clear the boundary, or have the "
            "farm laid out again.",
            name=layout.labels[outside.argmax()],
        )
