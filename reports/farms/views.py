"""The pages on which staff plan wind farms."""

from dataclasses import replace
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from analysis.models.farms import FarmProject, projects
from analysis.projects.stored import Planned, planned
from reports.atlas.views import needs
from reports.browsing.map import map_data
from reports.browsing.responses import pictures, table_response, with_addresses
from reports.browsing.selection import Selection
from reports.farms import charts, document, tables
from reports.farms.downloads import project_or_404
from reports.formatting import formats
from reports.land.sections import LandStudy
from windsite.core.locks import exclusive
from windsite.core.translation import translated, with_labels

AROUND = 0.01  # degrees of the map beside a project's place
SAVING = "farm projects"  # the lock under which a form is checked and stored


def overview(request: HttpRequest) -> HttpResponse:
    listed = planned(projects())
    context = {"projects": listed, "table": tables.compared(listed) if listed else None}
    return render(request, "farms/overview.html", context)


def compare(request: HttpRequest) -> HttpResponse:
    asked = dict.fromkeys(request.GET.getlist("project"))
    known = {str(pk) for pk in FarmProject.objects.values_list("pk", flat=True)}
    ids = [int(pk) for pk in asked if pk in known]
    rows = projects().in_bulk(ids[: tables.MOST_COMPARED])
    chosen = planned(rows[pk] for pk in ids if pk in rows)
    if "csv" in request.GET:
        return table_response({"compared": tables.compared(chosen)}, "compared", "farms")
    context = {
        "too_many": len(ids) > tables.MOST_COMPARED,
        "table": tables.side_by_side(tables.compared(chosen)) if chosen else None,
        "is_outdated": any(one.is_waiting and one.result for one in chosen),
        "drawn": [
            (
                one.row,
                pictures(charts.all_charts(one.result), "farm_chart", [one.row.pk], Selection()),
            )
            for one in chosen
            if one.result
        ],
    }
    return render(request, "farms/compare.html", context)


def project(request: HttpRequest, pk: int) -> HttpResponse:
    shown = project_or_404(pk)
    row = shown.row
    context: dict[str, Any] = {
        "row": row,
        "waiting": shown.is_waiting,
        "error": translated(row.error, with_labels),
    }
    if shown.result:
        context |= document.parts(shown.result) | {"map": _map(row, _popups(shown))}
        context["tables"] = with_addresses(context["tables"], "farm_table", [pk])
        context["charts"] = pictures(context["charts"], "farm_chart", [pk], Selection())
    return render(request, "farms/project.html", context)


@needs("add_farmproject")
def add(request: HttpRequest) -> HttpResponse:
    with exclusive(SAVING, wait=True):
        return _described(request, FarmProject(), _("Plan a wind farm"))


@needs("change_farmproject")
def change(request: HttpRequest, pk: int) -> HttpResponse:
    with exclusive(SAVING, wait=True):
        return _described(request, get_object_or_404(FarmProject, pk=pk), _("Change the project"))


@needs("change_farmproject")
def layout(request: HttpRequest, pk: int) -> HttpResponse:
    from analysis.projects.computing import save_change
    from analysis.projects.layout_form import LayoutForm

    with exclusive(SAVING, wait=True):
        row = get_object_or_404(projects(), pk=pk)
        given = (request.POST, request.FILES) if request.method == "POST" else ()
        # A copy, because a refused form leaves its values on its row.
        form = LayoutForm(*given, instance=projects().get(pk=pk))
        if form.is_valid():
            save_change(form.instance, form.SAVED)
            return redirect("farm", pk)
    context = {"row": row, "form": form, "map": row.origin and _map(row, [], editing=True)}
    return render(request, "farms/layout.html", context, status=400 if form.errors else 200)


@require_POST
@needs("delete_farmproject")
def delete(request: HttpRequest, pk: int) -> HttpResponse:
    FarmProject.objects.filter(pk=pk).delete()  # a second click finds nothing, and that is fine
    return redirect("farms")


def _described(request: HttpRequest, row: FarmProject, title: str) -> HttpResponse:
    from analysis.projects.computing import save_change
    from analysis.projects.forms import PLACE, ProjectForm

    initial = {} if row.pk else {"place": request.GET.get("place", "")}
    form = ProjectForm(request.POST or None, instance=row, initial=initial)
    if form.is_valid():
        save_change(form.instance, [*form.Meta.fields, *PLACE])
        return redirect("farm", form.instance.pk)
    if not row.pk and (made := form.made_already()):
        return redirect("farm", made.pk)
    context = {"form": form, "title": title}
    return render(request, "farms/form.html", context, status=400 if form.errors else 200)


def _popups(shown: Planned) -> list[list[str]]:
    assert shown.result
    net = shown.result.net
    text = _("%(energy)s MWh a year at P50. Wakes take %(loss)s.")
    return [
        [
            _("Turbine %(name)s") % {"name": formats.digits(one.name)},
            text
            % {
                "energy": formats.energy(net.net_of(one)),
                "loss": formats.percent(one.wake_loss, 1),
            },
        ]
        for one in net.farm.turbines
    ]


def _map(row: FarmProject, popups: list[list[str]], editing: bool = False) -> SafeString:
    """`windsite/static/site/farm.js` draws the farm, over the wind and the exclusions."""
    layers = [one for one in LandStudy().map_layers(row.province_id) if one.is_tiled]
    layers[:1] = [replace(wind, style={"opacity": 0.3}) for wind in layers[:1]]
    if editing:  # where a click has other work to do
        layers = [replace(one, explains="") for one in layers]
    places = [place for _name, *place in row.positions] or [row.origin]
    corners = [(north + side, east + side) for north, east in places for side in (-AROUND, AROUND)]
    farm = {
        "positions": row.positions,
        "boundary": row.boundary,
        "popups": popups,
        "place": None if row.zone_province_id else (str(row.site or row.station), row.origin),
        "diameter": row.turbine.rotor_diameter or 0,
    }
    return map_data(layers, bounds=corners, closest=15, deepest=17, farm=farm)
