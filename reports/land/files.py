"""A screening as files: the best zones and the mast sites for a GIS, and the eligible land."""

from pathlib import Path
from typing import Any

from django.conf import settings
from django.utils.translation import gettext as _

from analysis.command_output.land import site_json, zone_json
from analysis.land.pricing import PricedLand
from reports.exports.places import Place, to_geojson, to_kml
from reports.land import sentences

MOST_OUTLINES = 200  # zones; the workbook lists them all, each with a position
MEDIA_TYPES = {
    "geojson": "application/geo+json",
    "kml": "application/vnd.google-earth.kml+xml",
    "tif": "image/tiff",
}
NAMES = ("zones.geojson", "zones.kml", "mast-sites.geojson", "mast-sites.kml", "eligible.tif")


def content(name: str, priced: PricedLand, raster: Path) -> bytes:
    """Return the file of one of NAMES."""
    from analysis.land import ground

    if name == "eligible.tif":
        tags = {"NOT_CHECKED": ",".join(priced.land.not_checked)}
        return ground.eligible_geotiff(raster, priced.land, tags)
    places = zone_places(priced, raster) if name.startswith("zones") else site_places(priced)
    return (to_kml if name.endswith("kml") else to_geojson)(places).encode()


def zone_places(priced: PricedLand, raster: Path, most: int = MOST_OUTLINES) -> list[Place]:
    from analysis.land import ground

    best = priced.zones[:most]
    outlines = ground.outlines(raster, [one.zone for one in best]) if best else []
    return [
        Place(sentences.zone_name(one), outline, zone_json(one) | _about(priced))
        for one, outline in zip(best, outlines, strict=True)
    ]


def site_places(priced: PricedLand) -> list[Place]:
    from shapely import Point

    return [
        Place(
            _("Mast site %(number)s") % {"number": sentences.plain(number)},
            Point(site.zone.zone.longitude, site.zone.zone.latitude),
            site_json(site) | {"reasons": sentences.reasons(site, priced)} | _about(priced),
        )
        for number, site in enumerate(priced.mast_sites, 1)
    ]


def _about(priced: PricedLand) -> dict[str, Any]:
    """Return what must travel with every feature, since a file outlives its page."""
    return {
        "currency": priced.assumptions.currency,
        "not_checked": ", ".join(priced.land.not_checked),
        "synthetic": settings.WINDSITE_DEMO,
    }
