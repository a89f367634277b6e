"""Laying a project out: within its boundary, and on eligible land where that is known."""

from contextlib import suppress
from math import sqrt

import shapely

from analysis.farms.layout import FAR_KM, Layout
from analysis.farms.optimiser import CLEARANCE, best_layout
from analysis.farms.rows import ACROSS, ALONG, rows
from analysis.farms.wakes import diameter_of
from analysis.farms.wind import FarmWind
from analysis.models.farms import FarmProject
from analysis.projects.land import eligible_near
from analysis.projects.plans import boundary_of, count_of, curve_of, origin_of
from stations.records import Floats
from windsite.core.messages import Refusal


def lay_out(project: FarmProject, wind: FarmWind) -> Layout:
    """Return rows or the best layout, which with no boundary keeps to the rows' own ground."""
    origin, curve, count = origin_of(project), curve_of(project), count_of(project)
    diameter, boundary = diameter_of(curve), boundary_of(project)
    is_best = project.arrangement == project.Arrangement.BEST

    def in_rows(area: shapely.Geometry | None) -> Floats:
        least = project.spacing + CLEARANCE / diameter
        near = None if boundary else (0, 0)
        return rows(count, diameter, wind.prevailing, area, least=least, near=near)

    if boundary:
        area, points = boundary.area, in_rows(boundary.area)
        reach = area
    else:
        area, points = None, in_rows(None)
        needed = diameter * sqrt(count * max(ACROSS * ALONG, project.spacing**2))
        reach = shapely.Point(0, 0).buffer(max(needed, 1000 * FAR_KM * 0.95))
    if (eligible := eligible_near(origin, reach)) is not None:
        # Rows that have no room there stay where they are, and the result says so.
        with suppress(Refusal):
            stand = shapely.contains_xy(eligible, *points.T).all()
            points, area = points if stand else in_rows(eligible), eligible
        if is_best and area is not eligible:
            raise Refusal(
                "The eligible land here is %(area).1f km², which has no room for %(count)d "
                "turbines %(spacing).0f m apart. Ask for fewer, or draw a boundary elsewhere.",
                area=eligible.area / 1e6,
                count=count,
                spacing=project.spacing * diameter,
            )
    if is_best:
        if not boundary:
            around = shapely.multipoints(points).convex_hull.buffer(project.spacing * diameter / 2)
            area = around if area is None else around & area
        points = best_layout(
            count, curve, wind, area, project.spacing, progress=project.report_progress
        )
    return Layout.of(points, origin)
