"""What the site's map shows. `windsite/static/site/map.js` draws it with Leaflet."""

import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import asdict
from functools import partial
from typing import Any

import numpy as np
from django.conf import settings
from django.core.serializers.json import DjangoJSONEncoder
from django.db.models import TextField
from django.db.models.functions import Cast, Length
from django.urls import reverse
from django.utils.html import json_script
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from analysis.wind.profiles import Profile
from reports.comparing.ranking import Entry
from reports.formatting import formats, labels, money
from reports.sentences import caveats
from reports.studies import all_studies
from stations import outlines
from stations.models import Province
from windsite.core.formats import in_one_language
from windsite.core.version import __version__

PLACES = 3  # decimals of a degree, which is about 100 m
# Escaped, a Persian letter would take six bytes.
ENCODER: Any = partial(DjangoJSONEncoder, ensure_ascii=False)


def map_of(
    entries: Iterable[Entry], profile: Profile, province: int | None = None, query: str = ""
) -> SafeString:
    """Return the map's data as a script element, or nothing if no station has a position.

    The map is fitted to the `province`, if any. Earlier stations are named first, and each links
    to its page with `query`.
    """
    placed = [e for e in entries if e.latitude is not None and e.longitude is not None]
    if not placed:
        return SafeString()
    version = f"?v={outlines_version()}"
    data = {
        "stations": _markers(placed, profile, query),
        "countries": reverse("map_outlines", args=["countries"]) + f"?v={__version__}",
        "provinces": reverse("map_outlines", args=["provinces"]) + version,
        "focus": _focus(province, placed) if province else None,
        "tiles": {"url": settings.WINDSITE_TILE_URL, "credit": settings.WINDSITE_TILE_ATTRIBUTION},
        "layers": [asdict(one) for study in all_studies() for one in study.map_layers(province)],
    }
    return json_script(data, "map-data", ENCODER)


def outlines_version() -> str:
    """Return a text that changes with the provinces' outlines."""
    # A boundary's length tells that it has changed, without the cost of parsing it.
    lengths = Province.objects.values_list("pk", Length(Cast("boundary", TextField())))
    return hashlib.sha256(repr((__version__, *lengths)).encode()).hexdigest()[:12]


def province_outlines() -> list[outlines.Outline]:
    """Return the office's own outlines, and the shipped ones of the other provinces."""
    boundaries = Province.objects.values_list("boundary", flat=True)
    own = [rings for boundary in boundaries if (rings := list(outlines.rings(boundary)))]
    return [*outlines.beside(own), *own]


def geometry(outline: outlines.Outline) -> dict[str, Any]:
    """Return an outline as GeoJSON. A ring inside another is drawn as a hole."""
    # Unwrapped, a ring that crosses the date line is not drawn across the whole map.
    rings = (np.column_stack([np.unwrap(r[:, 0], period=360), r[:, 1]]) for r in outline)
    return {"type": "MultiPolygon", "coordinates": [[r.round(PLACES).tolist()] for r in rings]}


def _focus(province: int, entries: Sequence[Entry]) -> dict[str, Any] | None:
    """Return the province's own outline, or else the shipped one that holds its stations."""
    boundary = Province.objects.filter(pk=province).values_list("boundary", flat=True).first()
    points = np.array([(entry.longitude, entry.latitude) for entry in entries], float)
    outline = list(outlines.rings(boundary)) or outlines.home_of(points, outlines.provinces())
    return geometry(outline) if outline else None


@in_one_language()
def _markers(
    entries: Sequence[Entry], profile: Profile, query: str
) -> list[dict[str, Any]]:
    return [
        {
            "position": (entry.latitude, entry.longitude),
            "url": reverse("station", args=[entry.pk]) + query,
            "class": entry.resource_class or "none",
            "texts": {key: text for key, text in _texts(entry, profile).items() if text},
        }
        for entry in entries
    ]


def _texts(entry: Entry, profile: Profile) -> dict[str, str | bool | None]:
    """Return a popup's texts, by the `data-text` names of `site/parts/map.html`."""
    texts = {
        "name": entry.name,
        "class": str(labels.CLASSES.get(entry.resource_class or "") or _("no verdict")),
        "provisional": entry.provisional and _("provisional"),
        "closed": bool(entry.closed) and _("closed"),
        "caveats": caveats.named(entry.caveat_kinds),
    }
    if entry.resource_class:
        texts["power"] = formats.power(entry.power_density, profile)
        texts["hours"] = formats.hours(entry.operating_hours, profile)
        texts["years"] = labels.base_period(entry.base_period) if entry.base_period else None
    if match := entry.match:
        texts["advice"] = str(labels.ADVICE[match.prospect])
        texts["turbine"] = match.turbine
        texts["weak"] = match.below_class and _("turbine too weak")
        texts["factor"] = formats.capacity_factor(match.capacity_factor)
        if match.is_worth_costing:
            texts["cost"] = money.money(match.cost_p50, match.currency)
            texts["indicative"] = match.indicative and _("indicative")
    return texts
