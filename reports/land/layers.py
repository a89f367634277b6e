"""The list of the office's layers, and what was understood of each."""

from itertools import pairwise
from pathlib import Path

import numpy as np
from django.urls import reverse
from django.utils.translation import gettext as _

from analysis.land.rules import QUANTITIES
from analysis.models.land import LandLayer
from analysis.screening.layers import Understood
from reports.charts import palette
from reports.formatting import formats
from reports.formatting.formats import number
from reports.land.pictures import EXCLUDED
from reports.studies import Layer, tile_url

Kind = LandLayer.Kind
COLOURS = {
    Kind.SETTLEMENTS: "#d55e00",
    Kind.AIRPORTS: "#cc79a7",
    Kind.PROTECTED: "#009e73",
    Kind.WATER: "#0072b2",
    Kind.ROADS: "#1c2530",
    Kind.GRID: "#e69f00",
    Kind.FARMS: "#172f6e",
    Kind.OTHER: "#5b6673",
}


def described(layer: LandLayer, found: Understood) -> list[str]:
    """Say what was understood of a layer."""
    if found.counts:
        return [
            f"{Kind(kind).label}: {_counted(counts)}"
            if layer.kind == Kind.OSM
            else _counted(counts)
            for kind, counts in found.counts.items()
        ]
    cells = _("cells of %(size)s m") % {"size": number(found.cell)}
    if layer.kind == Kind.LAND_COVER:
        return [cells]
    places = _places(found)
    span = formats.span(found.low, found.high, places)
    if layer.kind == Kind.ELEVATION:
        return [" ".join([span, _("m")]), cells]
    quantity = _("%(quantity)s at %(height)s m") % {
        "quantity": formats.format_message(QUANTITIES[found.quantity]),
        "height": formats.plain(found.height),
    }
    return [quantity, span, cells]


def colours(layer: LandLayer) -> tuple[str, ...]:
    return ("#f6f7f6",) * 5 + (EXCLUDED,) if layer.kind == Kind.LAND_COVER else palette.RAMP


def on_the_map(layer: LandLayer, found: Understood) -> Layer:
    version = f"?v={Path(str(layer.prepared.name)).name}"
    if found.counts:
        legend = [(COLOURS[Kind(kind)], str(Kind(kind).label)) for kind in found.counts]
        url = reverse("land_layer_shapes", args=[layer.pk]) + version
        return Layer(layer.name, url, {"weight": 1.5}, True, legend)
    legend = [(EXCLUDED, _("ruled out"))]
    if layer.kind != Kind.LAND_COVER:
        edges = np.linspace(found.low or 0, found.high or 0, len(palette.RAMP) + 1)
        spans = [formats.span(*pair, _places(found)) for pair in pairwise(edges.tolist())]
        legend = list(zip(palette.RAMP, spans, strict=True))[-1 if found.low == found.high else 0 :]
    return Layer(
        layer.name, tile_url("land_layer_tile", layer.pk) + version, {"opacity": 0.8}, True, legend
    )


def _places(found: Understood) -> int:
    return 0 if (found.high or 0) > 50 else 1 if (found.high or 0) > 4 else 2


def _counted(counts: tuple[int, int, int]) -> str:
    texts = _("points: %(count)s"), _("lines: %(count)s"), _("areas: %(count)s")
    pairs = zip(texts, counts, strict=True)
    return formats.comma().join(text % {"count": number(count)} for text, count in pairs if count)
