"""The wind-atlas method against WAsP and against measurements. Each case gives its errors by name.

Relative errors are in per cent. `data` is the folder of the atlas's reference data.
"""

from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.path import Path as Outline

from analysis.atlas.climate import SECTORS, Climate
from analysis.atlas.drag import WATER
from analysis.atlas.exposure import Exposure, Place
from analysis.atlas.frame import Frame, in_degrees, named_crs
from analysis.atlas.generalised import Generalised, generalise, parse_gwc, parse_lib
from analysis.atlas.grid import Grid
from analysis.atlas.ground import Zone, roses
from analysis.atlas.on_files import parse_histogram
from analysis.atlas.rasters import MapFile
from analysis.atlas.stability import HeatFluxes
from analysis.atlas.survey import COVER_REACH, Landscape, survey_surroundings
from analysis.atlas.terrain import Flow, faded, ruggedness
from analysis.atlas.text import read_small
from analysis.atlas.transform import regional_wind
from stations.records import Floats

Errors = dict[str, float]
USUAL, NEUTRAL = HeatFluxes(), HeatFluxes(0, 0, 0, 0)
CANELA_LATITUDE = -31.49
ASKERVEIN_REFERENCE = (74300, 20980)
ASKERVEIN_TOP = (75383, 23737)


def rms(errors: Floats) -> float:
    return float(np.sqrt(np.mean(np.square(errors))))


def worst(errors: Floats) -> float:
    return float(np.max(np.abs(errors)))


def climate_errors(ours: Climate, theirs: Climate) -> Errors:
    return {
        "speed": 100 * worst(ours.mean_speed / theirs.mean_speed - 1),
        "power": 100 * worst(ours.mean_cube / theirs.mean_cube - 1),
    }


def esri_grid(path: Path) -> Grid:
    """In the file's own coordinates, which are those of the reference results."""
    header = {
        name: float(value) for name, value in map(str.split, path.read_text().split("\n")[:6])
    }
    cell = header["cellsize"]
    values = np.loadtxt(path, skiprows=6)[::-1]
    return Grid(values, header["xllcorner"] + cell / 2, header["yllcorner"] + cell / 2, cell)


@cache
def drag_law(data: Path, name: str) -> Errors:
    """A file's whole table from its entry for 0.03 m and 10 m."""
    text, fluxes = read_small(data / name), USUAL
    if name.endswith(".gwc"):  # Waspdale states no latitude, and has its own flux over water
        theirs, fluxes = replace(parse_gwc(text), latitude=55.7), HeatFluxes(water_mean=15)
    else:
        theirs = parse_lib(text)
    assert theirs.latitude is not None
    wind = regional_wind(
        theirs.entry(0.03, 10), Exposure.flat(0.03).at(10), theirs.latitude, fluxes
    )
    ours = generalise(wind, "", None, theirs.roughnesses, theirs.heights).table
    low = np.array(theirs.heights) <= 100
    return {
        **climate_errors(ours[:, low], theirs.table[:, low]),
        "speed_200": climate_errors(ours, theirs.table)["speed"],
    }


@cache
def _wasp_grids(data: Path) -> dict[str, Floats]:
    with np.load(data / "parque_ficticio/wasp_linear_70m.npz") as arrays:
        return dict(arrays)


def _nodes(wasp: dict[str, Floats], every: int) -> tuple[Floats, Floats]:
    x, y = np.meshgrid(wasp["x"][::every].astype(float), wasp["y"][::every].astype(float))
    return x.ravel(), y.ravel()


def _by_node(values: Floats, every: int) -> Floats:
    return values[:, ::every, ::every].reshape(SECTORS, -1).T


@cache
def canela_terrain(data: Path) -> Errors:
    wasp, elevation = _wasp_grids(data), esri_grid(data / "parque_ficticio/elevation_50m.asc")
    factor, turning = Flow(faded(elevation), 70, 0.1).by_sector(*_nodes(wasp, 1), SECTORS)
    off = factor - _by_node(wasp["orographic_speedup"], 1)
    index = ruggedness(elevation, *_nodes(wasp, 4), SECTORS).mean(axis=1)
    return {
        "factor": rms(off),
        "factor_95": float(np.quantile(np.abs(off), 0.95)),
        "turning": rms(turning - _by_node(wasp["orographic_turn_deg"], 1)),
        "ruggedness": 100 * rms(index - wasp["rix"][::4, ::4].ravel()),
    }


@cache
def canela_roughness(data: Path) -> Errors:
    wasp, cell = _wasp_grids(data), 50
    x, y = _nodes(wasp, 4)
    size = [int((np.ptp(axis) + 2 * COVER_REACH) / cell) + 1 for axis in (y, x)]
    like = Grid(np.empty(size), x.min() - COVER_REACH, y.min() - COVER_REACH, cell)
    # The map's first line is its coast, from north to south. It is continued both ways.
    words = (data / "parque_ficticio/canela.map").read_text("latin-1").split("\n", 4)[4].split()
    coast = np.array(words[4 : 4 + 2 * int(words[3])], float).reshape(-1, 2)
    far = 1e8
    shore = Outline([(far, far), (coast[0, 0], far), *coast, (coast[-1, 0], 0), (far, 0)])
    cells = np.stack(np.broadcast_arrays(*like.coordinates()), axis=-1).reshape(-1, 2)
    land = shore.contains_points(cells).reshape(size)
    layers = (np.log(np.where(land, 0.1, WATER)), land.astype(float))
    rose = roses(*(replace(like, values=layer) for layer in layers), x, y, SECTORS)
    theirs = _by_node(wasp["roughness_speedup"], 4)
    ratio = rose.effective_roughness / _by_node(wasp["effective_z0"], 4)
    return {
        "factor": rms((rose.speed_factor(70) - theirs)[theirs < 0.999]),
        "effective": rms(np.log(ratio[:, [240 // 30, 270 // 30]])),
    }


@cache
def canela_climates(data: Path) -> Errors:
    """With WAsP's own site factors, so that the transformation alone is tested."""
    folder = data / "parque_ficticio"
    places, theirs = {}, {}
    for name, rows in pd.read_csv(folder / "sites_cfd.csv").groupby("site"):
        factors = rows[["effective_z0_m", "land_fraction", "terrain_speedup", "terrain_turn_deg"]]
        places[name] = Place(rows["height_m"].iloc[0], *factors.to_numpy().T)
        theirs[name] = rows[["frequency", "weibull_A", "weibull_k"]].to_numpy().T
    mast = places.pop("Cerro")
    predicted = Climate(*np.stack([theirs[name] for name in places], axis=1))
    observed, _ = parse_histogram(read_small(folder / "cerro.tab")).fitted()
    lib = parse_lib(read_small(folder / "cerro.lib"))
    from_mast = regional_wind(observed, mast, CANELA_LATITUDE, USUAL)
    from_lib = regional_wind(lib.entry(0.1, 50), Exposure.flat(0.1).at(50), CANELA_LATITUDE, USUAL)
    ours: Generalised = generalise(from_mast, "")
    found = {"lib": climate_errors(ours.table, lib.table)}
    for start, wind in (("mast", from_mast), ("lib_sites", from_lib)):
        sites = [vars(wind.at(place)).values() for place in places.values()]
        found[start] = climate_errors(Climate(*map(np.array, zip(*sites, strict=True))), predicted)
    shares = ours.entry(0.03, 50).frequency - lib.entry(0.03, 50).frequency
    return {
        "frequency": 100 * worst(shares),
        **{f"{start}_{name}": off for start, both in found.items() for name, off in both.items()},
    }


@cache
def one_change(data: Path) -> Errors:
    rows = pd.read_csv(data / "reference_values/roughness_change_10m.csv")
    ours = []
    for distance, inner, outer, height, _theirs in rows.to_numpy():
        zones = (Zone(outer), Zone(inner, end=distance))
        ours.append(
            survey_surroundings(Landscape(Frame(55, 8), zones), [height])[0].roughness_factor[0]
        )
    off, near = (ours - rows["speedup"]).to_numpy(), rows["distance_m"] == 500
    unchanged = rows["speedup"] == 1  # where WAsP ignores the change
    return {
        "far": worst(off[~near]),
        "near": worst(off[near & ~unchanged]),
        "ignored": worst(off[unchanged]),
    }


@cache
def askervein(data: Path) -> Errors:
    """Speed-ups against the reference mast, in a wind from 210°."""
    folder = data / "askervein"
    terrain = faded(esri_grid(folder / "elevation_20m.asc"))

    def speed_up(height: float, points: Floats) -> Floats:
        x, y = np.vstack([points, ASKERVEIN_REFERENCE]).T
        factor = Flow(terrain, height, 0.03).at(x, y, np.array([210.0]))[0][:, 0]
        return factor[:-1] / factor[-1] - 1

    masts = pd.read_csv(folder / "speedup_10m_tu03a.csv")
    off = speed_up(10, masts[["x_m", "y_m"]].to_numpy()) - masts["fractional_speedup"].to_numpy()
    lee = masts["nominal_distance_m"] > 0
    tower = pd.read_csv(folder / "original/RS-HT_TU03A_50m_tower.csv", skiprows=1, index_col="DZ")
    measured = (tower["HT_SPEED"] / tower["RS_SPEED"] - 1).dropna()
    profile = {z: speed_up(z, np.array([ASKERVEIN_TOP]))[0] - up for z, up in measured.items()}
    found = {
        "top": worst(off[masts["mast"] == "HT 10 m t"]),
        "crest": rms(off[masts["line"] == "B"]),
        "profile": max(abs(error) for height, error in profile.items() if height >= 8),
        "profile_3": abs(profile[3]),
        "lee_highest": float(off[lee & (masts["line"] != "B")].max()),
        "lee_lowest": float(off[lee & (masts["line"] != "B")].min()),
    }
    for line in ("A", "AA"):
        on_line = masts["line"] == line
        found[f"upwind_{line}"] = rms(off[on_line & ~lee])
        found[f"lee_{line}"] = rms(off[on_line & lee])
        found[f"whole_{line}"] = rms(off[on_line])
    return found


@cache
def hovsore(data: Path) -> Errors:
    """Mean speeds between heights of one mast, from its roughness map, over level ground."""
    folder, heights = data / "hovsore", (10, 40, 60, 80, 100)
    masts = {z: parse_histogram(read_small(folder / f"hoevsoere_{z}.tab")) for z in heights}
    frame = Frame(*in_degrees(masts[10].east, masts[10].north, named_crs(masts[10].crs)))
    landscape = Landscape(frame, cover_map=MapFile(folder / "rough.tif", masts[10].crs))
    places = {
        z: one.at(z)
        for z, one in zip(heights, survey_surroundings(landscape, heights), strict=True)
    }
    found = {}
    for start in (10, 40):
        for name, fluxes in (("from", USUAL), ("neutral_from", NEUTRAL)):
            wind = regional_wind(masts[start].fitted()[0], places[start], frame.latitude, fluxes)
            above = [z for z in heights if z > start]
            ratios = np.array([wind.at(places[z]).mean_speed / masts[z].mean_speed for z in above])
            found[f"{name}_{start}"] = 100 * worst(ratios - 1)
    return found
