"""The map on a page, drawn once for what it shows."""

from collections.abc import Iterable
from functools import lru_cache

from django.db.models import TextField
from django.db.models.functions import Cast, Length
from django.urls import reverse
from django.utils.html import format_html
from django.utils.safestring import SafeString
from django.utils.translation import get_language

from reports.charts.map import PHONE_SIZE, SIZE, Marker, station_map
from stations.models import Province

# A station's id, name, latitude, longitude and class.
Place = tuple[int, str, float | None, float | None, str | None]


def map_of(places: Iterable[Place], focus: int | None = None, query: str = "") -> SafeString:
    """Fitted to the province `focus`, if any. Each marker links to its station, with `query`."""
    # A boundary's length tells that it has changed, without the cost of parsing it.
    lengths = Province.objects.values_list("pk", Length(Cast("boundary", TextField())))
    return _drawn(tuple(places), focus, query, (get_language(), *lengths))


@lru_cache(maxsize=64)
def _drawn(places: tuple[Place, ...], focus: int | None, query: str, _state: object) -> SafeString:
    boundaries = dict(Province.objects.values_list("pk", "boundary"))
    markers = [
        Marker(name, latitude, longitude, resource_class, reverse("station", args=[pk]) + query)
        for pk, name, latitude, longitude, resource_class in places
    ]
    own = boundaries.values(), boundaries.get(focus or 0)
    # A phone has a drawing of its own, so that its names stay large enough to tap.
    wide, narrow = (
        station_map(markers, *own, size=size, one_province=bool(focus))
        for size in (SIZE, PHONE_SIZE)
    )
    return wide and format_html(
        '<div class="wide">{}</div><div class="narrow">{}</div>', wide, narrow
    )
