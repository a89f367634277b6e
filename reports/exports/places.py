"""Named points and areas as GeoJSON and KML, with the same keys in every language."""

import json
from collections.abc import Sequence
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, SubElement, tostring

PLACES = 6  # decimals of a degree, which is about 10 cm
ORANGE, SHADE = "ff1b55c8", "401b55c8"  # KML writes a colour as aabbggrr


class Place(NamedTuple):
    name: str
    shape: Any  # a shapely point or area, in longitude and latitude
    properties: dict[str, Any]


def to_geojson(places: Sequence[Place]) -> str:
    features = [
        {
            "type": "Feature",
            "geometry": _tidy(place.shape).__geo_interface__,
            "properties": {"name": place.name, **place.properties},
        }
        for place in places
    ]
    return json.dumps({"type": "FeatureCollection", "features": features}, ensure_ascii=False)


def to_kml(places: Sequence[Place]) -> str:
    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = SubElement(root, "Document")
    style = SubElement(document, "Style", id="area")
    for part, colour in (("LineStyle", ORANGE), ("PolyStyle", SHADE)):
        _nested(style, part, "color").text = colour
    for place in places:
        placemark = SubElement(document, "Placemark")
        SubElement(placemark, "name").text = _text(place.name)
        SubElement(placemark, "styleUrl").text = "#area"
        data = SubElement(placemark, "ExtendedData")
        for key, value in place.properties.items():
            SubElement(SubElement(data, "Data", name=key), "value").text = _text(value)
        _add_shape(placemark, _tidy(place.shape))
    return tostring(root, "unicode", xml_declaration=False).join(['<?xml version="1.0"?>\n', "\n"])


def _tidy(shape: Any) -> Any:
    """Round a shape, and turn its outer rings anticlockwise, as both formats ask."""
    import shapely

    return shapely.orient_polygons(shapely.transform(shape, lambda at: at.round(PLACES)))


def _add_shape(placemark: Element, shape: Any) -> None:
    def corners(element: Element, line: Any) -> None:
        SubElement(element, "coordinates").text = " ".join(f"{x},{y}" for x, y in line.coords)

    if shape.geom_type == "Point":
        return corners(SubElement(placemark, "Point"), shape)
    several = SubElement(placemark, "MultiGeometry")
    for part in getattr(shape, "geoms", [shape]):
        polygon = SubElement(several, "Polygon")
        corners(_nested(polygon, "outerBoundaryIs", "LinearRing"), part.exterior)
        for hole in part.interiors:
            corners(_nested(polygon, "innerBoundaryIs", "LinearRing"), hole)
    return None


def _nested(parent: Element, outer: str, inner: str) -> Element:
    return SubElement(SubElement(parent, outer), inner)


def _text(value: object) -> str:
    """Return a value as text. Google Earth shows it as HTML, so it may hold no tag."""
    text = "" if value is None else str(value).replace("<", "‹").replace(">", "›")
    return "".join(letter for letter in text if letter >= " ")
