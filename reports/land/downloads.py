"""A province's screening for the map and as files."""

import numpy as np
from django import forms
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.urls import reverse
from django.utils.cache import patch_cache_control
from django.utils.translation import gettext as _
from django.views.decorators.gzip import gzip_page

from analysis.models.farms import zone_place
from analysis.screening.stored import ProvinceLand, rasters
from reports.browsing.responses import A_YEAR, chart_response, table_response
from reports.exports.files import download
from reports.exports.places import to_geojson
from reports.exports.spreadsheets import workbook_response
from reports.land import files, pictures, sentences, tables
from reports.tables.base import Column, Table
from reports.tables.economics import assumption_tables
from stations.records import Floats

PAINTS = {"wind": pictures.wind_pixels, "exclusions": pictures.exclusion_pixels}
DEEPEST_ZOOM = 20


class PointForm(forms.Form):
    latitude = forms.FloatField(min_value=-90, max_value=90)
    longitude = forms.FloatField(min_value=-180, max_value=180)


def stored(pk: int) -> ProvinceLand:
    shown = ProvinceLand.of(pk)
    if shown is None or not shown.raster.is_file():
        raise Http404
    return shown


def tile(request: HttpRequest, pk: int, key: str, z: int, x: int, y: int) -> HttpResponse:
    screened = next(rasters(province=pk), None)
    if key not in PAINTS or screened is None:
        raise Http404
    return tile_response(request, PAINTS[key](*screened, *tile_places(z, x, y)))


def tile_places(z: int, x: int, y: int) -> tuple[Floats, Floats]:
    if z > DEEPEST_ZOOM or max(x, y) >= 2**z:
        raise Http404
    return pictures.tile_places(z, x, y)


def tile_response(request: HttpRequest, pixels: np.ndarray) -> HttpResponse:
    response = HttpResponse(pictures.png(pixels), content_type="image/png")
    patch_cache_control(response, private=True, max_age=A_YEAR if "v" in request.GET else 0)
    return response


@gzip_page
def shapes(request: HttpRequest, pk: int, key: str) -> HttpResponse:
    """Return the best zones or the mast sites for the map. A click on a zone goes to `point`."""
    shown = stored(pk)
    if key == "zones":
        places = files.zone_places(shown.priced, shown.raster, pictures.OUTLINED)
        places = [one._replace(name="", properties={}) for one in places]
    elif key == "masts":
        places = files.site_places(shown.priced)
        places = [
            one._replace(name=f"{one.name}. {one.properties['reasons']}", properties={})
            for one in places
        ]
    else:
        raise Http404
    return HttpResponse(to_geojson(places), content_type=files.MEDIA_TYPES["geojson"])


def point(request: HttpRequest, pk: int) -> HttpResponse:
    """Say why the ground at a point is in or out."""
    from analysis.land import ground

    shown, form = stored(pk), PointForm(request.GET)
    if not form.is_valid():
        return JsonResponse({"lines": [_("Give a latitude and a longitude.")]}, status=400)
    at, priced = (form.cleaned_data["latitude"], form.cleaned_data["longitude"]), shown.priced
    (found,) = ground.points(shown.raster, priced.land.exclusions, [at])
    ranked = next((one for one in priced.zones if one.zone.number == found.zone), None)
    said: dict[str, object] = {
        "lines": [*sentences.why(found, ranked, priced), sentences.position(*at)]
    }
    if ranked and request.user.has_perm("analysis.add_farmproject"):
        address = reverse("add_farm", query={"place": zone_place(pk, *at)})
        said["link"] = {"text": _("Plan a wind farm"), "url": address}
    return JsonResponse(said)


def table(request: HttpRequest, pk: int, key: str) -> HttpResponse:
    shown = stored(pk)
    return table_response(tables.all_tables(shown.priced, shown.comparisons), key, _name(shown))


def chart(request: HttpRequest, pk: int, key: str, kind: str) -> HttpResponse:
    shown = stored(pk)
    subject = [str(shown.row.province), sentences.not_checked(shown.priced.land)]
    charts = pictures.charts(shown.priced, shown.raster)
    return chart_response(request, charts, key, kind, _name(shown), subject)


def workbook(request: HttpRequest, pk: int) -> HttpResponse:
    shown = stored(pk)
    said = [
        *sentences.answer(shown.priced),
        sentences.disagreement(shown.comparisons),
        *sentences.assumed(shown.priced, shown.rule_set),
    ]
    about = Table(str(shown.row.province), [Column(_("Where to build"))], [[text] for text in said])
    sheets = {"about": about, **tables.all_tables(shown.priced, shown.comparisons)}
    return workbook_response(sheets | assumption_tables(shown.priced.assumptions), _name(shown))


def file(request: HttpRequest, pk: int, name: str) -> HttpResponse:
    if name not in files.NAMES:
        raise Http404
    shown, (stem, extension) = stored(pk), name.split(".")
    content = files.content(name, shown.priced, shown.raster)
    return download(content, files.MEDIA_TYPES[extension], f"{_name(shown)} {stem}", extension)


def _name(shown: ProvinceLand) -> str:
    outdated = "" if shown.row.state == shown.row.State.DONE else " out of date"
    return f"{shown.row.province.name} land{outdated}"
