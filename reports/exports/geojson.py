"""Stations and their figures as GeoJSON, with the same keys in every language."""

import json
from collections.abc import Container, Mapping
from typing import Any

from django.conf import settings
from django.http import HttpResponse

from reports.comparing.standings import is_stale
from reports.exports.files import download
from reports.tables.base import attributes
from stations.models import Station

FIGURES = "resource_class power_density mean_speed operating_hours provisional caveat_kinds"


def geojson_response(
    figures: Mapping[int, object],
    closed: Container[int],
    profile: str,
    height: float,
    name: str,
    period: str | None = None,
) -> HttpResponse:
    """`figures` has, by station id, None or anything with the attributes in FIGURES.

    With no `period`, they are of each station's base period, or of its whole record.
    """
    stations = Station.objects.select_related("province", "result").defer("province__boundary")
    by_id = stations.in_bulk(list(figures))
    shared = {
        "profile": profile,
        "height": height,
        "synthetic": settings.WINDSITE_DEMO,
        "period": period,
    }
    features = [
        _feature(by_id[pk], figures[pk], shared | {"closed": pk in closed})
        for pk in figures
        if pk in by_id
    ]
    text = json.dumps({"type": "FeatureCollection", "features": features}, ensure_ascii=False)
    return download(text, "application/geo+json", name, "geojson")


def _feature(station: Station, figures: object, shared: dict[str, Any]) -> dict[str, Any]:
    base = getattr(figures, "base_period", None)
    position = [station.longitude, station.latitude]
    return {
        "type": "Feature",
        "geometry": None if None in position else {"type": "Point", "coordinates": position},
        "properties": {
            "code": station.code,
            "name": station.name,
            "name_fa": station.name_fa,
            "province": station.province.name if station.province else None,
            "elevation": station.elevation,
            **shared,
            **dict(zip(FIGURES.split(), attributes(figures, FIGURES), strict=True)),
            "base_period": base and f"{base.first}/{base.last}",
            "out_of_date": is_stale(station),
        },
    }
