"""What the site's map shows. `windsite/static/site/map.js` draws it with Leaflet."""

import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import asdict
from functools import lru_cache, partial
from typing import Any, NamedTuple, Self

import numpy as np
from django.conf import settings
from django.core.serializers.json import DjangoJSONEncoder
from django.db.models import TextField
from django.db.models.functions import Cast, Length
from django.urls import reverse
from django.utils.html import json_script
from django.utils.safestring import SafeString
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from analysis.wind.costs import Match
from analysis.wind.profiles import Profile
from analysis.wind.results import Verdict
from reports.comparing.ranking import Entry
from reports.comparing.standings import Standing
from reports.formatting import formats, labels, money
from reports.sentences import caveats
from reports.studies import Layer, all_studies
from stations import outlines
from stations.models import Province
from windsite.core.formats import in_one_language
from windsite.core.version import __version__

PLACES = 3  # decimals of a degree, which is about 100 m
# Escaped, a Persian letter would take six bytes.
ENCODER: Any = partial(DjangoJSONEncoder, ensure_ascii=False)


class Marker(NamedTuple):
    """A station on the map. It is hashable, so that its texts can be cached."""

    pk: int
    name: str
    latitude: float | None
    longitude: float | None
    match: Match | None
    closed: bool
    provisional: bool = False
    resource_class: str | None = None
    power_density: float | None = None
    operating_hours: float | None = None
    caveat_kinds: tuple[str, ...] = ()
    years: tuple[str, str] | None = None  # of the base period

    @classmethod
    def of_entry(cls, entry: Entry) -> Self:
        place = entry.pk, entry.name, entry.latitude, entry.longitude
        return cls(*place, entry.match, bool(entry.closed), *_figures(entry))

    @classmethod
    def of_standing(cls, standing: Standing, match: Match | None) -> Self:
        station = standing.station
        place = station.pk, standing.name, station.latitude, station.longitude
        figures = _figures(standing.verdict) if standing.verdict else ()
        return cls(*place, match, bool(standing.closed), *figures)


def _figures(of: Entry | Verdict) -> tuple[Any, ...]:
    years = of.base_period and (of.base_period.first[:4], of.base_period.last[:4])
    figures = of.resource_class, of.power_density, of.operating_hours
    return bool(of.provisional), *figures, tuple(of.caveat_kinds), years


def map_of(
    markers: Iterable[Marker], profile: Profile, province: int | None = None, query: str = ""
) -> SafeString:
    """Return the map's data as a script element, or nothing if there is nothing to show.

    The map is fitted to the `province`, if any. Earlier stations are named first, and each links
    to its page with `query`.
    """
    placed = tuple(m for m in markers if m.latitude is not None and m.longitude is not None)
    layers = [one for study in all_studies() for one in study.map_layers(province)]
    if not (placed or (province and layers)):
        return SafeString()
    stations = _stations(placed, profile, query, get_language())
    return map_data(layers, stations=stations, focus=province and _focus(province, placed))


def map_data(layers: Sequence[Layer], **shown: Any) -> SafeString:
    """Return a map's data as a script element. It is fitted to `stations`, `focus` or `bounds`."""
    version = f"?v={outlines_version()}"
    data = {
        "stations": [],
        "countries": reverse("map_outlines", args=["countries"]) + f"?v={__version__}",
        "provinces": reverse("map_outlines", args=["provinces"]) + version,
        "tiles": {"url": settings.WINDSITE_TILE_URL, "credit": settings.WINDSITE_TILE_ATTRIBUTION},
        "layers": [asdict(layer) for layer in layers],
    }
    return json_script(data | shown, "map-data", ENCODER)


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


def _focus(province: int, markers: Sequence[Marker]) -> dict[str, Any] | None:
    row = Province.objects.filter(pk=province).values_list("name", "boundary").first()
    points = [(marker.longitude, marker.latitude) for marker in markers]
    outline = row and outlines.of_province(*row, points)
    return geometry(outline) if outline else None


@lru_cache(maxsize=32)
@in_one_language()
def _stations(
    markers: tuple[Marker, ...], profile: Profile, query: str, _language: str
) -> list[dict[str, Any]]:
    return [
        {
            "position": (marker.latitude, marker.longitude),
            "url": reverse("station", args=[marker.pk]) + query,
            "class": marker.resource_class or "none",
            "texts": {key: text for key, text in _texts(marker, profile).items() if text},
        }
        for marker in markers
    ]


def _texts(marker: Marker, profile: Profile) -> dict[str, str | bool | None]:
    """Return a popup's texts, by the `data-text` names of `site/parts/map.html`."""
    texts: dict[str, str | bool | None] = {
        "name": marker.name,
        "class": str(labels.CLASSES.get(marker.resource_class or "") or _("no verdict")),
        "provisional": marker.provisional and _("provisional"),
        "closed": marker.closed and _("closed"),
        "caveats": caveats.named(marker.caveat_kinds),
    }
    if marker.resource_class:
        texts["power"] = formats.power(marker.power_density, profile)
        texts["hours"] = formats.hours(marker.operating_hours, profile)
        texts["years"] = labels.years(*marker.years) if marker.years else None
    if match := marker.match:
        texts["advice"] = str(labels.ADVICE[match.prospect])
        texts["turbine"] = match.turbine
        texts["weak"] = match.below_class and _("turbine too weak")
        texts["factor"] = formats.capacity_factor(match.capacity_factor)
        if match.is_worth_costing:
            texts["cost"] = money.money(match.cost_p50, match.currency)
            texts["indicative"] = match.indicative and _("indicative")
    return texts
