import re

import numpy as np
import pytest

from reports.charts.map import Marker, station_map
from reports.charts.projection import Projection, rings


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
