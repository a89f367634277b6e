import json
import re

import numpy as np
import pytest

from reports.charts.map import LAND, Marker, labelled, station_map
from reports.charts.projection import Projection
from stations import outlines
from stations.outlines import rings
from tests.reports.made_up import SQUARE


def positions(svg):
    return np.array(re.findall(r"translate\((\S+) (\S+)\)", svg), float)[::-1]


def test_north_is_up_and_distances_are_true():
    # At 60° north a degree of longitude is half a degree of latitude.
    view = Projection.around(np.array([[10.0, 59], [14, 61]]), 500)
    centre, east, north = view.pixels(np.array([[12.0, 60], [14, 60], [12, 61]]))
    assert (east - centre)[0] == pytest.approx((centre - north)[1])
    assert north[1] < centre[1]


def test_a_map_may_straddle_the_date_line():
    west, east = positions(
        station_map([Marker("A", -17, 179, "poor"), Marker("B", -17, -179, None)])
    )
    assert 0 < west[0] < east[0] < 520


def test_classes_differ_in_shape_as_well_as_colour():
    markers = [Marker(name, 30, 50, name) for name in ("poor", "fair", "good", "great")]
    drawn = re.findall(r'scale\(1\)" d="([^"]+)" fill="([^"]+)"', station_map(markers))
    assert [len(set(looks)) for looks in zip(*drawn, strict=True)] == [4, 4]


@pytest.mark.parametrize("outline", [None, "Iran", [], {"coordinates": [[[1, 2], [3], "x"]]}])
def test_a_malformed_outline_is_left_out(outline):
    assert list(rings(outline)) == []
    assert len(positions(station_map([Marker("A", 30, 50, "fair")], [outline], outline))) == 1


def test_no_position_gives_no_map():
    assert station_map([Marker("A", None, 50, "fair")]) == ""


def province_drawn(svg):
    """The corners of the outline in focus, in pixels."""
    path = re.search(r'<path d="([^"]+)" fill="#ffffff"[^>]*stroke="#5b6673"', svg)
    return path and np.array(re.findall(r"[\d.-]+", path[1]), float).reshape(-1, 2)


def test_the_shipped_provinces_hold_the_national_list_of_stations(shared):
    listed = json.loads((shared / "data/iran/national_stations.geojson").read_text())["features"]
    points = np.array([each["geometry"]["coordinates"][:2] for each in listed])
    held = np.array([outlines.holds(one, points) for one in outlines.provinces()])
    assert held.any(axis=1).sum() == 31
    assert held.any(axis=0).mean() > 0.95  # the rest are on islands and shores
    assert held.sum(axis=0).max() == 1


def test_a_province_is_found_by_its_stations_and_an_offices_own_outline_wins():
    markers = [Marker("Zahedan", 29.47, 60.9, "fair"), Marker("Chabahar", 25.28, 60.65, "poor")]
    shipped = station_map(markers, one_province=True)
    corners, (zahedan, chabahar) = province_drawn(shipped), positions(shipped)
    # Sistan and Baluchestan reaches from 25.06° to 31.48° north.
    degree = (chabahar - zahedan)[1] / (29.47 - 25.28)
    assert np.ptp(corners[:, 1]) / degree == pytest.approx(6.42, abs=0.1)
    assert len(province_drawn(station_map(markers, [SQUARE], SQUARE, one_province=True))) == 4


def test_outside_iran_there_are_coasts_and_no_province():
    drawn = station_map([Marker("Dublin", 53.4, -6.2, "good")], one_province=True)
    assert province_drawn(drawn) is None
    assert f'fill="{LAND}"' in drawn


def test_in_a_huddle_only_the_names_that_fit_are_placed_each_beside_its_marker():
    pixels = np.vstack([[40, 200], 150 + np.random.default_rng(1).uniform(0, 25, (14, 2))])
    placed = labelled(["Tehran Mehrabad"] * 15, pixels, 7, (330, 330))
    boxes, at = (
        np.array([one for one, box in zip(side, placed, strict=True) if box])
        for side in (placed, pixels)
    )
    assert placed[0] and 2 < len(boxes) < 10
    overlaps = (boxes[:, None, :2] < boxes[:, 2:]) & (boxes[:, :2] < boxes[:, None, 2:])
    assert (overlaps.all(axis=2) == np.eye(len(boxes))).all()
    assert np.hypot(*(at - at.clip(boxes[:, :2], boxes[:, 2:])).T).max() < 12


@pytest.mark.parametrize(("latitude", "longitude"), [(33, 66), (34.3, 47.2), (49, 17), (0, 24)])
def test_far_from_the_sea_the_frame_is_land_to_its_corners(latitude, longitude):
    drawn = station_map(
        [Marker("A", latitude + 0.5, longitude, None), Marker("B", latitude, longitude, None)]
    )
    width, height = map(float, re.search(r'viewBox="0 0 (\S+) (\S+)"', drawn).groups())
    path = re.search(rf'<path d="([^"]+)" fill="{LAND}"', drawn)[1]
    land = [np.array(ring[:-1].split(), float).reshape(-1, 2) for ring in path.split("M")[1:]]
    corners = np.array([(x, y) for x in (5, width - 5) for y in (5, height - 5)])
    assert outlines.holds(land, corners).all()
