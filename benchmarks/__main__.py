"""Measure every row of docs/performance.md: python -m benchmarks --postgres URL --iran FOLDER"""

import argparse
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks import country, daily_files, farms, land, masts, measure, one_machine, science, year

PARTS = (
    "science",
    "real",
    "loading",
    "growth",
    "daily",
    "masts",
    "land",
    "farms",
    "year",
    "country",
)


def _folder(name: str) -> Path:
    return Path(name).resolve()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--postgres", metavar="URL", help="a server where it may create databases")
    parser.add_argument("--iran", type=_folder, metavar="FOLDER", help="the real readings")
    parser.add_argument("--mast", type=_folder, metavar="FOLDER", help="brightwind's demo mast")
    parser.add_argument("--brightwind", metavar="PYTHON", help="an interpreter that has it")
    parser.add_argument("--farms", type=_folder, metavar="FOLDER", help="the land and farm cases")
    parser.add_argument("--atlite", metavar="PYTHON", help="an interpreter that has it")
    parser.add_argument("--pywake", metavar="PYTHON", help="an interpreter that has it")
    parser.add_argument("--stations", type=int, default=400, help="in the country (400)")
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS)
    asked = parser.parse_args()
    databases = [None, asked.postgres] if asked.postgres else [None]

    measure.heading()
    if "science" in asked.only:
        science.likelihood()
        science.sectors()
    if "real" in asked.only:
        if asked.iran:
            one_machine.real_data(asked.iran)
        else:
            measure.figure("The real readings", "not measured: give --iran")
    for name, part in (("loading", one_machine.loading), ("growth", one_machine.growth)):
        for database in databases if name in asked.only else ():
            part(database)
    if "daily" in asked.only:
        with TemporaryDirectory() as folder:
            daily_files.daily_files(Path(folder))
    if "masts" in asked.only:
        if asked.mast and asked.brightwind:
            masts.demo(asked.mast, asked.brightwind)
        else:
            measure.figure("The demo mast", "not measured: give --mast and --brightwind")
        masts.growth()
        masts.cleaning_page()
    if "land" in asked.only:
        land.province()
        if asked.farms and asked.atlite:
            land.aachen(asked.farms, asked.atlite)
        else:
            measure.figure("Aachen", "not measured: give --farms and --atlite")
    if "farms" in asked.only:
        farms.laying_out()
        if asked.farms and asked.pywake:
            farms.horns_rev(asked.farms.parents[1], asked.pywake)
        else:
            measure.figure("Horns Rev", "not measured: give --farms and --pywake")
    if "year" in asked.only:
        year.year()
    if "country" in asked.only:
        if asked.postgres:
            country.country(asked.postgres, asked.stations)
        else:
            measure.figure("The country", "not measured: give --postgres")
