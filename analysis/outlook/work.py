"""Reading an uploaded set, and doing a run."""

from collections.abc import Sequence
from pathlib import Path

from django.utils import timezone

from analysis.downscaling.daily import Daily
from analysis.downscaling.inputs import read_predictors, read_wind
from analysis.downscaling.inputs.description import ClimateFileOptions
from analysis.downscaling.methods import Run
from analysis.downscaling.study import Runs, check_runs, downscale
from analysis.models.outlook import ClimateSet, OutlookRun
from analysis.outlook.runs import to_json
from analysis.results import profile_for
from analysis.stored.assessor import Assessor, site_of
from stations.models import Station
from windsite.core.messages import Refusal

READING_SHARE = 0.1  # of a run's progress


def read_set(climate_set: ClimateSet, path: Path, station: Station | None = None) -> Daily:
    """Read a set of climate data at a station. Without a station, a grid is only checked."""
    position = None
    if station and station.latitude is not None and station.longitude is not None:
        position = (station.latitude, station.longitude)
    described = ClimateFileOptions(
        name=Path(climate_set.file.name or "").name,
        start=climate_set.start,
        calendar=climate_set.calendar or None,
        part=climate_set.part,
        variable=climate_set.variable or None,
        position=position,
        any_cell=station is None,
    )
    reader = read_wind if climate_set.kind == ClimateSet.Kind.WIND else read_predictors
    return reader(path, described)


def check_sets(
    reanalysis: ClimateSet | None, historical: ClimateSet | None, scenarios: Sequence[ClimateSet]
) -> None:
    check_runs(bool(reanalysis), bool(historical), len(scenarios))
    kind = ClimateSet.Kind.PREDICTORS if reanalysis else ClimateSet.Kind.WIND
    for one in filter(None, [reanalysis, historical, *scenarios]):
        if one.kind != kind:
            raise Refusal(
                "“%(name)s” has the wrong content for this run. With a reanalysis every set must "
                "hold predictors, and without one the model's wind.",
                name=one.name,
            )
    for one in scenarios:
        if historical and one.climate_model.casefold() != historical.climate_model.casefold():
            raise Refusal(
                "“%(scenario)s” and “%(historical)s” are from different climate models, so their "
                "difference is not a change of climate. Choose runs of one model.",
                scenario=one.name,
                historical=historical.name,
            )


def compute(run: OutlookRun) -> None:
    run.report_progress(0)
    # The station is loaded before its readings, so the version recorded is never the newer.
    station, scenarios = run.station, list(run.scenarios.all())
    check_sets(run.reanalysis, run.historical, scenarios)

    def read(one: ClimateSet) -> Run:
        return Run(one.name, read_set(one, Path(one.file.path), station))

    runs = Runs(
        reanalysis=read(run.reanalysis) if run.reanalysis else None,
        historical=read(run.historical) if run.historical else None,
        scenarios=[read(one) for one in scenarios],
    )
    run.report_progress(READING_SHARE)
    profile = run.profile.settings if run.profile else profile_for(station.province_id)
    stored = Assessor(station)
    outlook = downscale(
        stored.measurements,
        runs,
        run.read_settings(),
        site_of(station, profile),
        profile,
        stored.decisions,
        lambda share: run.report_progress(READING_SHARE + (1 - READING_SHARE) * share),
    )
    OutlookRun.objects.filter(pk=run.pk).update(
        result=to_json(outlook),
        projects=bool(outlook.scenarios),
        computed_at=timezone.now(),
        station_version=station.version,
    )
