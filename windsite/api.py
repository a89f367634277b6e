"""The functions of `import windsite`. They need no database and no settings, and store nothing."""

import os
from collections.abc import Mapping, Sequence
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from analysis import files, mast_files
from analysis.command_output import farm, land
from analysis.economics import appraisal
from analysis.economics.terms import Terms
from analysis.farms import on_files as farms
from analysis.files import FileStation, Paths
from analysis.fitting import estimators
from analysis.fitting.counts import Columns
from analysis.land import rules as land_rules
from analysis.land.rules import Rules
from analysis.turbines.catalogue import built_in
from analysis.wind.inputs import SITE_LIMITS, Site
from analysis.wind.profiles import PROFILES, Profile
from stations.quantities import ASSESSED
from stations.readers.options import OPTIONS, ReadingOptions
from stations.readers.times.dates import days_of, standard_offset
from stations.records import Record
from windsite.core.messages import Refusal, refusals_for_python
from windsite.result import Result, Summary

Data: TypeAlias = Paths | pd.DataFrame
File: TypeAlias = str | os.PathLike[str]
Day = date | str | int | None
LIMITS = SITE_LIMITS | land_rules.LIMITS | farms.FARM_LIMITS | {"least_quality": (0, 100)}


def assess(data: Data, **options: Any) -> Result:
    """Assess one station's readings. It takes the arguments of `assess_stations`."""
    results = assess_stations(data, **options)
    if len(results) > 1:
        raise Refusal(
            "The data are of %(count)d stations. Choose one with the argument `station`, or use "
            "assess_stations().",
            count=len(results),
        )
    return next(iter(results.values()))


@refusals_for_python()
def assess_stations(
    data: Data,
    *,
    elevation: float | None = None,
    profile: str | Profile = "recommended",
    start: Day = None,
    end: Day = None,
    height: float | None = None,
    roughness: float | None = None,
    shear: float | None = None,
    latitude: float | None = None,
    qc: bool = True,
    **reading: Any,
) -> dict[str, Result]:
    """Assess every station in a file, several files or a DataFrame, and return them by name."""
    _check(elevation=elevation, height=height, roughness=roughness, shear=shear, latitude=latitude)
    first, last = _days(start)[0], _days(end)[1]
    if first and last and first > last:
        raise Refusal("The period ends before it starts.")
    if not isinstance(profile, Profile):
        profile = PROFILES[_one_of("profile", profile, list(PROFILES))]
    chosen = profile.within(first, last).at_height(height)
    site = Site(
        elevation=elevation,
        latitude=latitude,
        roughness=roughness,
        shear_exponent=shear,
        utc_offset=_offset(),
    )
    stations = _stations(data, reading, qc)
    return {
        name: Result.of(name, station, files.assess_station(name, stations, site, chosen))
        for name, station in stations.items()
    }


@refusals_for_python()
def assess_mast(
    data: Paths,
    *,
    metadata: Path | str | None = None,
    cleaning: Path | str | None = None,
    reference: Paths | None = None,
    height: float | None = None,
    elevation: float | None = None,
    latitude: float | None = None,
    longitude: float | None = None,
    stamps: str | None = None,
    least_quality: float | None = None,
    **reading: Any,
) -> Result:
    """Clean a mast's files, measure its shear, correct it to the long term and assess it."""
    given = {"latitude": latitude, "longitude": longitude, "least_quality": least_quality}
    _check(height=height, elevation=elevation, **given)
    stamps = stamps and _one_of("stamps", stamps, ["start", "end"])
    described = mast_files.describe_mast(metadata, elevation, stamps, **given)
    mast = mast_files.read_mast(data, _reading_options(reading), described)
    assessed = mast_files.assess_mast(mast, cleaning, reference, elevation, height)
    return Result.of(mast.description.name, *assessed)


@refusals_for_python()
def read(data: Data, *, qc: bool = True, **reading: Any) -> pd.DataFrame:
    """Return readings as a table in UTC, m/s, degrees, °C and hPa, with the checks' findings."""
    frames = []
    for name, station in _stations(data, reading, qc).items():
        if not isinstance(record := station.measurements, Record):
            raise Refusal(
                "%(station)s has means or a frequency table, but no readings.", station=name
            )
        columns = {column: getattr(record, column) for column in ASSESSED}
        time = pd.DatetimeIndex(record.time, tz="UTC", name="time")
        frames.append(pd.DataFrame({"station": name, **columns, "usable": record.usable}, time))
    return pd.concat(frames)


def fit_weibull(speeds: Any, method: str = "maximum_likelihood") -> tuple[float, float]:
    """Fit a Weibull distribution to the speeds above 0, in m/s, and return its k and c."""
    speeds = np.asarray(speeds, float)
    binned = Columns.of(np.append(speeds[np.isfinite(speeds) & (speeds > 0)], 0))  # never empty
    counts = binned.counts(binned.count()).windy
    k, c = estimators.fit(_one_of("method", method, list(estimators.ESTIMATORS)), counts)
    if np.isnan(k[0]):
        raise Refusal(
            "No Weibull distribution fits. It takes at least %(count)d speeds above 0, of "
            "%(values)d different values.",
            count=estimators.FEWEST_READINGS,
            values=estimators.FEWEST_SPEEDS,
        )
    return float(k[0]), float(c[0])


def appraise(
    *,
    capital: float,
    energy: float,
    running_cost: float,
    rate: float,
    years: int,
    price: float | None = None,
    **terms: Any,
) -> appraisal.Appraisal:
    """Work out a project's cost of energy and, with a price, its value and payback."""
    project = appraisal.Project(capital, energy, running_cost)
    return appraisal.appraise(project, Terms(rate, years, price, **terms))


@refusals_for_python()
def screen_land(
    region: File,
    wind: Paths,
    *,
    elevation_map: Paths = (),
    exclude: Mapping[File, float] | None = None,
    grid: File | None = None,
    roads: File | None = None,
    osm: File | None = None,
    turbine: File | None = None,
    losses: float | None = None,
    crs: str = "",
    **rules: float,
) -> Summary:
    """Find a region's developable land, its zones by cost, and sites for masts."""
    from analysis.land.on_files import read_layers, screen_files  # GDAL is slow to load

    _check(losses=losses)
    chosen = Rules(**rules)  # type: ignore[arg-type]
    _check(**rules)
    maps = _listed(wind), _listed(elevation_map), list((exclude or {}).items())
    layers = read_layers(region, *maps, grid, roads, osm, chosen, crs)
    with TemporaryDirectory() as scratch:
        priced = screen_files(layers, turbine, losses, Path(scratch, "land.tif"))
    return Summary(land.land_json(priced), land.summary_lines(priced))


@refusals_for_python()
def assess_farm(
    wind: Paths,
    turbine: File | Sequence[File],
    *,
    layout: File | None = None,
    boundary: File | None = None,
    count: int | None = None,
    spacing: float | None = None,
    crs: str = "",
    hub_height: float | None = None,
    rotor_diameter: float | None = None,
    cut_out: float | None = None,
    air_density: float | None = None,
    losses: float | None = None,
    elevation: float | None = None,
    roughness: float | None = None,
    shear: float | None = None,
    qc: bool = True,
    **reading: Any,
) -> Summary:
    """Work out a farm's wakes and yield, at given positions or at the best within a boundary."""
    numbers = {"hub_height": hub_height, "rotor_diameter": rotor_diameter, "cut_out": cut_out}
    numbers |= {"spacing": spacing, "air_density": air_density, "losses": losses}
    _check(elevation=elevation, roughness=roughness, shear=shear, **numbers)
    site = Site(
        elevation=elevation, roughness=roughness, shear_exponent=shear, utc_offset=_offset()
    )
    given: dict[str, Any] = {
        "reading": _reading_options(reading),
        "site": site,
        "crs": crs,
        **numbers,
    }
    result = farms.assess_farm(wind, turbine, layout, boundary, count, checked=qc, **given)
    return Summary(farm.farm_json(result), farm.summary_lines(result.net))


def turbines() -> pd.DataFrame:
    """Return the built-in turbines, with their ratings, sizes and power curves."""
    return pd.DataFrame(built_in()).set_index("name")


def _offset() -> float:
    return standard_offset(os.environ.get("WINDSITE_TIMEZONE") or "Asia/Tehran")


def _listed(paths: Paths) -> list[File]:
    return [paths] if isinstance(paths, str | os.PathLike) else list(paths)


def _stations(data: Data, reading: dict[str, Any], qc: bool) -> dict[str, FileStation]:
    if isinstance(data, pd.DataFrame):
        return files.read_table(data, _reading_options(reading), qc)
    return files.read_stations(data, _reading_options(reading), qc)


def _reading_options(given: dict[str, Any]) -> ReadingOptions:
    if unknown := given.keys() - (OPTIONS.keys() - {"holds"}):
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    if given.get("station") is not None:
        given = given | {"station": str(given["station"])}  # a WMO number is often given as one
    return ReadingOptions(**given)


def _check(**numbers: float | None) -> None:
    for name, value in numbers.items():
        low, high = LIMITS[name]
        if value is not None and not low <= value <= high:
            raise Refusal(
                "%(option)s must be from %(low)g to %(high)g.", option=name, low=low, high=high
            )


def _one_of(name: str, value: str, known: Sequence[str]) -> str:
    if value not in known:
        raise Refusal("%(option)s must be one of %(known)s.", option=name, known=", ".join(known))
    return value


def _days(day: Day) -> tuple[date | None, date | None]:
    """Return the first and the last day of a year, a month or a day."""
    try:
        return (
            days_of(f"{day:%Y-%m-%d}" if isinstance(day, date) else str(day))
            if day
            else (None, None)
        )
    except ValueError:
        raise Refusal(
            "“%(day)s” is not a year, a month or a day. Write it like 2005-01-31.", day=str(day)
        ) from None
