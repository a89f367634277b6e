"""Where the method fails, said for the case at hand."""

from collections.abc import Sequence

import numpy as np

from analysis.atlas.drag import LOWEST_LATITUDE
from analysis.atlas.exposure import Exposure
from analysis.atlas.grid import Grid, offsets
from analysis.atlas.shelter import NEAREST, Obstacle
from analysis.atlas.stability import HIGHEST
from analysis.atlas.terrain import STEEP
from analysis.atlas.transform import edges_cross
from stations.records import Floats
from windsite.core.messages import Message, Refusal, message

RUGGED = 0.05  # of the ruggedness index, or of its difference between two places
NEAR_SLOPES = 500  # m
SOUND_FACTORS = (0.5, 2)
LARGE_EFFECT = 0.25
FAR = 20_000  # m between a station and a site
FARTHEST = 200_000
ELEVATION_MISMATCH = 50  # m between a typed elevation and the map's
ELEVATION_GAP = 300  # m between a station and a site


def about_latitude(latitude: float) -> list[Message]:
    """Near the equator, where the drag law has no basis."""
    if abs(latitude) >= LOWEST_LATITUDE:
        return []
    return [
        message(
            "At latitude %(latitude).1f° the drag law has no physical basis, and %(lowest)d° was "
            "used instead. Check that the latitude is right.",
            latitude=latitude,
            lowest=LOWEST_LATITUDE,
        )
    ]


def about_position(latitude: float, longitude: float) -> list[Message]:
    """Warn of a position that is too coarse for reading its surroundings from maps."""
    degrees = np.array([latitude, longitude])
    if not any(
        np.abs(degrees * steps - np.rint(degrees * steps)).max() < 4e-3 for steps in (100, 60)
    ):
        return []
    return [
        message(
            "The position seems rounded, and may be a kilometre out. The maps may then describe "
            "another place: give it to four decimals."
        )
    ]


def about_slopes(elevation: Grid, x: float, y: float, ruggedness: float) -> list[Message]:
    """Steep ground around a point (m), on which the flow separates."""
    if ruggedness > RUGGED:
        return [
            message(
                "The ground is steep (ruggedness index %(index).0f%%). The terrain model "
                "overstates the wind on crests there, and much more on lee slopes.",
                index=100 * ruggedness,
            )
        ]
    distances = np.arange(0, NEAR_SLOPES + 1, 50)
    east, north = offsets(np.arange(0, 360, 10)[:, None], distances)
    steepest = float(np.abs(np.diff(elevation.at(x + east, y + north))).max() / distances[1])
    if steepest <= STEEP:
        return []
    return [
        message(
            "A slope of %(slope).0f%% lies within %(reach)d m. The flow separates behind such "
            "slopes, where the terrain model overstates the wind.",
            slope=100 * steepest,
            reach=NEAR_SLOPES,
        )
    ]


def about_factors(exposure: Exposure, height: float, near_roughness: Floats) -> list[Message]:
    """Speed factors too large for models of small corrections."""
    caveats = []
    lowest, highest = float(exposure.speed_factor.min()), float(exposure.speed_factor.max())
    if lowest < SOUND_FACTORS[0] or highest > SOUND_FACTORS[1]:
        caveats.append(
            message(
                "The surroundings multiply the speed by %(lowest).2f to %(highest).2f, by sector. "
                "The models are made for small corrections, so do not rely on the result.",
                lowest=lowest,
                highest=highest,
            )
        )
    if edges_cross(np.array(exposure.turning)):
        caveats.append(
            message("The terrain turns the wind more than the model can follow. It was limited.")
        )
    if height < 10 * near_roughness.max():
        caveats.append(
            message(
                "A height of %(height)g m is among the trees or roofs that a roughness of "
                "%(roughness).2f m stands for. The wind profile does not hold so low.",
                height=height,
                roughness=float(near_roughness.max()),
            )
        )
    return caveats


def about_effect(effect: float) -> list[Message]:
    """`effect` is the relative change that a station's surroundings make in its mean speed."""
    if abs(effect) <= LARGE_EFFECT:
        return []
    return [
        message(
            "The surroundings change the mean speed by %(effect)+.0f%%. So large a correction is "
            "only as good as their description, and it is cubed in the power.",
            effect=100 * effect,
        )
    ]


def about_obstacles(
    obstacles: Sequence[Obstacle], x: float, y: float, height: float, shelter: Floats
) -> list[Message]:
    """Obstacles too near, or shelter too deep, for the shelter model."""
    caveats = []
    for number, obstacle in enumerate(obstacles, 1):
        distance = obstacle.nearest(x, y)
        if distance < NEAREST * obstacle.height and height <= 3 * obstacle.height:
            caveats.append(
                message(
                    "Obstacle %(number)d is %(distance).0f m away, under five times its height. "
                    "The shelter model does not hold so near, and its sectors are unreliable.",
                    number=number,
                    distance=distance,
                )
            )
    if shelter.min() < 0.995:
        caveats.append(
            message("The shelter model has not been checked against any measurement or program.")
        )
    return caveats


def about_idle_obstacles(obstacles: Sequence[Obstacle], height: float) -> list[Message]:
    """Warn of obstacles that an anemometer at this height feels only as roughness."""
    return [
        message(
            "Obstacle %(number)d is too far or too low to act as one. Count it in the roughness "
            "instead, and never in both.",
            number=number,
        )
        for number, obstacle in enumerate(obstacles, 1)
        if obstacle.nearest(0, 0) > 50 * obstacle.height or height > 3 * obstacle.height
    ]


def about_map(mean_speed: Floats, ruggedness_difference: Floats) -> list[Message]:
    """The difference is in points of per cent."""
    caveats = []
    if doubtful := float(np.mean(np.abs(ruggedness_difference) > 100 * RUGGED)):
        caveats.append(
            message(
                "Over %(share).0f%% of the map the ruggedness differs from the station's by more "
                "than %(points).0f points. The wind is likely overstated where the ground is more "
                "rugged, and understated where it is less.",
                share=max(100 * doubtful, 1),
                points=100 * RUGGED,
            )
        )
    if np.isnan(mean_speed).any():
        caveats.append(message("The map is blank where the terrain maps end or have no data."))
    return caveats


def about_elevation(typed: float | None, exposure: Exposure) -> list[Message]:
    """An entered elevation (m) far from the map's, which points to a wrong position."""
    mapped = exposure.elevation
    if typed is None or mapped is None or abs(typed - mapped) <= ELEVATION_MISMATCH:
        return []
    return [
        message(
            "The elevation is entered as %(typed).0f m, but the map has %(mapped).0f m there. "
            "Check the position: the terrain's effect depends on it.",
            typed=typed,
            mapped=mapped,
        )
    ]


def check_reach(height: float) -> None:
    """Refuse a height, in m, above the method's."""
    if not 0 < height <= HIGHEST:
        raise Refusal(
            "The wind-atlas method holds from the ground up to %(highest)d m, not at %(height)g m.",
            highest=HIGHEST,
            height=height,
        )


def check_distance(distance: float) -> None:
    """Refuse a site too far from its station, in m."""
    if not distance <= FARTHEST:
        raise Refusal(
            "The site is more than %(farthest)d km from the station. Check its latitude and "
            "longitude, or choose a nearer station.",
            farthest=FARTHEST // 1000,
        )


def about_prediction(
    station: Exposure, site: Exposure, distance: float, rise: float
) -> list[Message]:
    """Return what weakens carrying the wind to a site `rise` metres higher than the station."""
    caveats = []
    if distance > FAR:
        caveats.append(
            message(
                "The site is %(distance).0f km from the station. The method assumes that both have "
                "the same wind aloft, which is doubtful beyond %(far)d km.",
                distance=distance / 1000,
                far=FAR // 1000,
            )
        )
    if abs(rise) > ELEVATION_GAP:
        caveats.append(
            message(
                "The site and the station differ by %(rise).0f m in elevation. Valley and slope "
                "winds, of which the method knows nothing, may differ between them.",
                rise=abs(rise),
            )
        )
    if station.mean_ruggedness is None or site.mean_ruggedness is None:
        caveats.append(
            message(
                "With no elevation map, the ground at the station or the site is taken as flat."
            )
        )
    elif (difference := site.mean_ruggedness - station.mean_ruggedness) > RUGGED:
        caveats.append(
            message(
                "The site is more rugged than the station by %(points).0f points, so its wind is "
                "likely overstated.",
                points=100 * difference,
            )
        )
    elif difference < -RUGGED:
        caveats.append(
            message(
                "The site is less rugged than the station by %(points).0f points, so its wind is "
                "likely understated.",
                points=-100 * difference,
            )
        )
    return caveats
