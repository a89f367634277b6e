"""The pages on which the office keeps its layers, and follows the provinces' screenings."""

import json
from pathlib import Path
from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.core.files import File
from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.gzip import gzip_page
from django.views.decorators.http import require_POST

from analysis.models.land import LandLayer
from analysis.models.siting import WindMap
from analysis.screening.forms import LayerForm, UploadForm
from analysis.screening.layers import receive, understood
from analysis.screening.stored import ProvinceLand
from analysis.siting.maps import has_file
from reports.atlas.views import needs
from reports.browsing.map import map_data
from reports.browsing.responses import table_response
from reports.formatting import formats
from reports.land import layers, pictures, sentences, tables
from reports.land.downloads import tile_places, tile_response
from stations.models import Province
from windsite.core import jobs
from windsite.core.translation import translated, with_labels


def overview(request: HttpRequest) -> HttpResponse:
    from analysis.screening.provinces import is_within_reach, region_of, status_of

    form = UploadForm(request.POST, request.FILES) if request.method == "POST" else UploadForm()
    if form.is_bound and not request.user.has_perm("analysis.add_landlayer"):
        raise PermissionDenied
    if form.is_valid():
        _receive(request, form.cleaned_data["files"], kind=form.cleaned_data["kind"])
        return redirect("land")
    listed = [_about(one) for one in LandLayer.objects.all()]
    areas = [*filter(None, map(region_of, Province.objects.all()))] if listed else []
    for one in listed:
        is_near = (is_within_reach(one["row"], one["found"], area) for area in areas)
        one["is_astray"] = one["found"] and areas and not any(is_near)
    statuses = status_of(Province.objects.all()) if listed else []
    lands = ProvinceLand.all()
    has = {kind for one in listed if one["is_used"] for kind in one["kinds"]}
    wanted = [kind for kind in LandLayer.Kind if kind not in ("osm", "other", "land_cover")]
    context = {
        "form": form,
        "layers": listed,
        "missing": formats.listed([str(sentences.CHECKS[k]) for k in wanted if k not in has]),
        "statuses": [one for one in statuses if one.is_waiting or one.error],
        "no_outline": formats.listed(
            [str(one.province) for one in statuses if not one.has_outline]
        ),
        "has_provinces": bool(statuses),
        "ranking": tables.provinces(lands) if lands else None,
        "waiting": any(one["waiting"] for one in listed) or any(s.is_waiting for s in statuses),
    }
    return render(request, "land/overview.html", context, status=400 if form.errors else 200)


def ranking(request: HttpRequest) -> HttpResponse:
    return table_response({"provinces": tables.provinces(ProvinceLand.all())}, "provinces", "land")


def layer(request: HttpRequest, pk: int) -> HttpResponse:
    from analysis.screening.provinces import is_within_reach, region_of

    row = get_object_or_404(LandLayer, pk=pk)
    form = LayerForm(request.POST or None, instance=LandLayer.objects.get(pk=pk))
    if form.is_bound and not request.user.has_perm("analysis.change_landlayer"):
        raise PermissionDenied
    if form.is_valid():
        with transaction.atomic():
            form.instance.save(update_fields=form.Meta.fields)
            if set(form.changed_data) - {"name", "active", "setback", "seen"} or row.error:
                jobs.submit(form.instance)
        return redirect("land_layer", pk)
    context: dict[str, Any] = {**_about(row), "form": form}
    if (found := context["found"]) and not context["waiting"]:
        west, south, east, north = found.bounds
        bounds = [(south, west), (north, east)]
        context["map"] = map_data([layers.on_the_map(row, found)], bounds=bounds, closest=11)
        near = (p for p in Province.objects.all() if is_within_reach(row, found, region_of(p)))
        context["reached"] = formats.listed([str(province) for province in near])
        context["all"] = sum(map(sum, found.counts.values()))
    return render(request, "land/layer.html", context, status=400 if form.errors else 200)


@require_POST
@needs("delete_landlayer")
def delete_layer(request: HttpRequest, pk: int) -> HttpResponse:
    LandLayer.objects.filter(pk=pk).delete()  # a second click finds nothing, and that is fine
    return redirect("land")


@require_POST
@needs("add_landlayer")
def use_wind_map(request: HttpRequest, pk: int) -> HttpResponse:
    """Make a layer of a copy of one of our own wind maps."""
    wind_map = get_object_or_404(WindMap, pk=pk)
    if not has_file(wind_map):
        raise Http404
    name = f"{wind_map.station.name} {wind_map.height:.0f} m".replace(".", " ").replace("/", " ")
    with wind_map.file.open() as content:
        _receive(request, [File(content, f"{name}.tif")], kind=LandLayer.Kind.WIND)
    return redirect("land")


@gzip_page
def layer_shapes(request: HttpRequest, pk: int) -> HttpResponse:
    drawn = json.loads(_file(get_object_or_404(LandLayer, pk=pk).preview).read_bytes())
    for feature in drawn["features"]:
        feature["properties"]["style"] = {"color": layers.COLOURS[feature["properties"]["kind"]]}
    return JsonResponse(drawn, content_type="application/geo+json")


def layer_tile(request: HttpRequest, pk: int, z: int, x: int, y: int) -> HttpResponse:
    from analysis.land.ground import sampled

    row = get_object_or_404(LandLayer, pk=pk, preview="")
    shades = sampled(_file(row.prepared), 1, *tile_places(z, x, y))
    return tile_response(request, pictures.coloured(shades, layers.colours(row)))


def _file(stored: Any) -> Path:
    if not (stored and Path(stored.path).is_file()):
        raise Http404
    return Path(stored.path)


def _receive(request: HttpRequest, files: list[File[Any]], kind: str) -> None:
    _new, known = receive(files, kind=kind)
    if known:
        names = formats.listed([one.name for one in known])
        messages.info(
            request, _("These are among the layers already: %(names)s.") % {"names": names}
        )


def _about(row: LandLayer) -> dict[str, Any]:
    found = understood(row) if row.state == row.State.DONE else None
    return {
        "row": row,
        "file": Path(str(row.file.name)).name,
        "found": found,
        "described": layers.described(row, found) if found else [],
        "error": translated(row.error, with_labels),
        "waiting": row.state in jobs.UNFINISHED,
        "is_used": bool(found and row.active),
        "kinds": [row.kind, *(found.counts if found else ())],
    }
