"""Small files that declare much are refused, by a process whose memory and time are capped."""

import json
import os
import subprocess
import sys

import netCDF4
import numpy as np
import pytest

from tests.stations.readers.samples import zipped

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux caps memory")
READ = """
import resource, sys
from pathlib import Path
resource.setrlimit(resource.RLIMIT_DATA, (700 * 10**6,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (20, 20))
from stations.readers import read
from stations.readers.masts.task43 import read_task43
from windsite.core.messages import Refusal
path = Path(sys.argv[1])
try:
    read_task43(path) if path.suffix == ".json" else list(read(path).batches)
except Refusal as refusal:
    print(refusal)
"""


def refusal_of(path):
    assert path.stat().st_size < 5 * 10**6
    one_thread = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    command = [sys.executable, "-c", READ, path]
    return subprocess.run(
        command, env=one_thread, capture_output=True, text=True, check=True
    ).stdout


def empty_series(path, steps, variables=1):
    with netCDF4.Dataset(path, "w") as file:
        file.createDimension("time", steps)
        time = file.createVariable("time", "i4", ("time",), zlib=True)
        time.units, time[:] = "minutes since 2000-01-01", np.arange(steps)
        for number in range(variables):
            speed = file.createVariable(f"ws{number}", "f4", ("time",), zlib=True)
            speed.units, speed.standard_name = "m s-1", "wind_speed"
    return path


@pytest.mark.parametrize(("steps", "variables"), [(9_900_000, 1), (900_000, 20)])
def test_a_netcdf_file_of_empty_steps(tmp_path, steps, variables):
    said = refusal_of(empty_series(tmp_path / "a.nc", steps, variables))
    assert "at most 1000000 time steps and 8000000 values" in said


def test_an_archive_of_netcdf_files_that_are_each_within_the_limit(tmp_path):
    one = empty_series(tmp_path / "a.nc", 100_000, 20).read_bytes()
    (tmp_path / "a.zip").write_bytes(zipped({f"{number}.nc": one for number in range(100)}))
    assert "over 8000000 cells in all" in refusal_of(tmp_path / "a.zip")


def task43(path, locations):
    path.write_text(json.dumps({"measurement_location": locations}, separators=(",", ":")))
    return path


def test_a_task_43_file_of_empty_locations(tmp_path):
    assert "several places" in refusal_of(task43(tmp_path / "a.json", [{}] * 1_600_000))


def test_a_task_43_file_whose_dates_multiply_into_settings(tmp_path):
    def dated(month):
        return [{"date_from": f"{1900 + n}-{month:02}-01T00:00:00"} for n in range(100)]

    column = {"column_name": [{"column_name": "ws", "statistic_type_id": "avg"}]}
    point = {
        "measurement_type_id": "wind_speed",
        "height_m": 40,
        "logger_measurement_config": [dated(1)[0] | column] * 100,
        "mounting_arrangement": dated(2),
        "sensor": dated(3),
    }
    place = {"name": "M", "measurement_point": [point | {"name": f"A{n}"} for n in range(5)]}
    assert "at most 2000 dated settings" in refusal_of(task43(tmp_path / "a.json", [place]))
