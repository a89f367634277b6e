"""The outlines under the site's map."""

import json
from collections.abc import Iterable
from functools import cache

from django.http import Http404, HttpRequest, HttpResponse
from django.utils.cache import patch_cache_control
from django.views.decorators.gzip import gzip_page

from reports.browsing.map import geometry, province_outlines
from reports.browsing.responses import A_YEAR
from stations import outlines as shipped


@gzip_page
def outlines(request: HttpRequest, key: str) -> HttpResponse:
    """Return the countries or the provinces. With a version in the address, browsers keep them."""
    if key not in ("countries", "provinces"):
        raise Http404
    content = _countries() if key == "countries" else _geojson(province_outlines())
    response = HttpResponse(content, content_type="application/geo+json")
    patch_cache_control(response, private=True, max_age=A_YEAR if "v" in request.GET else 0)
    return response


@cache
def _countries() -> str:
    return _geojson(shipped.countries())


def _geojson(some: Iterable[shipped.Outline]) -> str:
    features = [{"type": "Feature", "properties": {}, "geometry": geometry(one)} for one in some]
    return json.dumps({"type": "FeatureCollection", "features": features}, separators=(",", ":"))
