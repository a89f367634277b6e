"""Screening land: a made-up province by the command, and Aachen beside atlite."""

import json
import os
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks import measure

SISTAN_KM2 = 181_000
SETBACKS = {"towns": 1000, "airports": 5000, "protected": 1000, "lakes": 400, "roads": 200}
OURS = (sys.executable, "-m", "benchmarks.land")


def province() -> None:
    small, large = (_screened(share) for share in (0.1, 1))
    size = f"a made-up province of {large['km2']:,.0f} km² with five layers"
    measure.figure(f"Screening {size}, CPU", f"{large['cpu']:.0f} s", "< 120 s", large["cpu"] < 120)
    measure.memory("that screening", large["mb"], 1000)
    measure.as_long("The same, CPU", large["cpu"], small["cpu"], "a tenth of the area", 12)


def aachen(farms: Path, atlite_python: str) -> None:
    from scripts.validation.land_cases import MAIN_ROADS

    script, folder = Path(__file__).with_name("with_atlite.py"), farms / "aachen"
    commands = (atlite_python, script, folder, MAIN_ROADS), (*OURS, "aachen", folder)
    # By turns, since each takes well under a second and the machine's pace drifts.
    turns = [[measure.medians(*command) for command in commands] for _turn in range(5)]
    (theirs, their_km2), (ours, km2) = np.median(turns, axis=0)
    assert abs(km2 / their_km2 - 1) < 0.15  # atlite draws a raster's setback as a diamond
    measure.as_long("Screening Aachen from its files, CPU", ours, theirs, "atlite", 1)


def _screened(share: float) -> dict[str, float]:
    with TemporaryDirectory() as temporary:
        # In a process of its own, since a child's peak memory starts from its parent's.
        subprocess.run([*OURS, "write", temporary, str(share)], check=True)
        folder = Path(temporary)
        command = [sys.executable, "-m", "windsite", "land", "--json"]
        command += ["--region", "region.geojson", "--wind", *map(str, folder.glob("XXX_*"))]
        command += ["--elevation-map", "elevation.tif", "--grid", "synthetic_grid.geojson"]
        command += ["--roads", "synthetic_roads.geojson"]
        for name, metres in SETBACKS.items():
            command += ["--exclude", f"synthetic_{name}.geojson", str(metres)]
        with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE) as process:
            printed = json.load(process.stdout)
            _pid, _status, usage = os.wait4(process.pid, 0)
    assert printed["eligible_km2"] > 0.3 * printed["region_km2"] and not printed["not_checked"]
    cpu, megabytes = usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e6
    return {"cpu": cpu, "mb": megabytes, "km2": printed["region_km2"]}


def _write(folder: Path, share: float) -> None:
    """Write an oval province, 250 m wind maps, 90 m elevation, and a village for each 25 km²."""
    import shapely
    from shapely import affinity

    from analysis.fitting import weibull
    from windsite.synthetic_layers import hills, write_features, write_raster

    across, down = np.sqrt(share) * np.array([1.86, 2.85])
    region = affinity.scale(shapely.Point(61, 28).buffer(1, quad_segs=200), across, down)
    (folder / "region.geojson").write_text(shapely.to_geojson(region))
    bounds = region.buffer(0.1).bounds
    speed = (6.6 + hills(bounds, 0.0025, {0.8: 1.1, 0.1: 0.6, 0.02: 0.3}, seed=1)).clip(2)
    shape = (2 + hills(bounds, 0.0025, {0.5: 0.2}, seed=2)).clip(1.2)
    rasters = {
        "wind-speed": speed,
        "combined-Weibull-A": weibull.scale_from_mean(shape, speed).astype(np.float32),
        "combined-Weibull-k": shape,
        "air-density": 1.08 + hills(bounds, 0.0025, {0.3: 0.03}, seed=3),
    }
    for name, values in rasters.items():
        write_raster(folder / f"XXX_{name}_100m.tif", values, bounds)
    ground = 1200 + hills(bounds, 1 / 1200, {0.3: 300, 0.015: 110}, seed=4)
    write_raster(folder / "elevation.tif", ground.astype(np.int16), bounds)
    write_features(folder, bounds, round(0.04 * share * SISTAN_KM2 * 4 / np.pi), seed=5)


def _aachen(folder: Path) -> None:
    from scripts.validation.land_cases import aachen, even_wind

    with TemporaryDirectory() as scratch:
        even_wind(Path(scratch))
        started = time.process_time()
        land = aachen(folder, Path(scratch), case=4)
        print(time.process_time() - started, land.eligible_km2)


if __name__ == "__main__":
    work, path, *share = sys.argv[1:]
    _write(Path(path), float(*share)) if work == "write" else _aachen(Path(path))
