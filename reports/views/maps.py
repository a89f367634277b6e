"""The map on a page, drawn once for what it shows."""

import hashlib
from collections.abc import Sequence
from pathlib import Path

from django.core.cache import cache
from django.db.models import TextField
from django.db.models.functions import Cast, Length
from django.urls import reverse
from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import get_language

from reports.charts import map as drawing
from stations.models import Province

KEPT_SECONDS = 7 * 24 * 3600
EDITION = hashlib.sha256(Path(drawing.__file__).read_bytes()).hexdigest()

# A station's id, name, latitude, longitude and class.
Place = tuple[int, str, float | None, float | None, str | None]


def map_of(places: Sequence[Place], focus: int | None = None, query: str = "") -> SafeString:
    """Fitted to the province `focus`, if any. Each marker links to its station, with `query`."""
    outlines = Province.objects.filter(boundary__isnull=False).order_by("pk")
    # A boundary's length tells that it has changed, without the cost of parsing it.
    lengths = list(outlines.values_list("pk", Length(Cast("boundary", TextField()))))
    shown = repr((EDITION, get_language(), places, focus, query, lengths))
    key = f"map:{hashlib.sha256(shown.encode()).hexdigest()}"
    if (svg := cache.get(key)) is None:
        boundaries = dict(outlines.values_list("pk", "boundary"))
        markers = [
            drawing.Marker(*shape, url=reverse("station", args=[pk]) + query)
            for pk, *shape in places
        ]
        svg = drawing.station_map(markers, boundaries.values(), boundaries.get(focus or 0))
        cache.set(key, str(svg), KEPT_SECONDS)
    return mark_safe(svg)
