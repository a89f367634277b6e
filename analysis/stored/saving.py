"""Replacing a station's stored results, in one transaction."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np
from django.db import transaction
from django.db.models import CharField
from django.utils import timezone

from analysis import models
from analysis.closed import last_reading
from analysis.models.results import Figure
from analysis.serialization import pack
from analysis.stored.inspection import departures_to_store
from analysis.wind import results
from analysis.wind.profiles import METHOD_VERSION
from analysis.wind.results import Assessment, Period
from analysis.wind.steps import SAME_STEP_MONTHS, months_between
from stations.models import Station
from stations.versions import lock_readings
from windsite.core import bulk

HEADLINE = ("mean_speed", "power_density", "operating_hours", "feasible", "provisional")
TESTED = ("verdict", "ratio", "statistic", "critical")


def store(
    station: Station,
    assessment: Assessment,
    recommended: Assessment,
    decisive: Collection[str] = (),
) -> None:
    """`station.version` is the one read before its data. An older run never overwrites a newer.

    `recommended` is the same station under that profile, and may be the same object. `decisive` has
    the months of the steps that wait for a decision.
    """
    packed, departures = pack(assessment), departures_to_store(recommended)
    with transaction.atomic():
        lock_readings([station.pk])
        if models.Result.objects.filter(station=station, version__gt=station.version).exists():
            return
        headline = _headline(station, assessment) | {"reported_until": last_reading([recommended])}
        result, _created = models.Result.objects.update_or_create(
            station=station, defaults=headline
        )
        models.ResultDetails(result=result, packed=packed, departures=departures).save()
        both = [assessment] if assessment is recommended else [assessment, recommended]
        _store_figures(station, both)
        _store_steps(station, recommended.steps, assessment.steps, decisive)
        _store_base_period(station, recommended)
        _store_direction_steps(station, recommended.direction_steps)


def _headline(station: Station, assessment: Assessment) -> dict[str, Any]:
    parts = {name: getattr(assessment, name) for name in ("verdict", "recommended", "no_verdict")}
    return {
        "version": station.version,
        "method": METHOD_VERSION,
        "computed_at": timezone.now(),
        "profile": assessment.profile.key,
        "source": assessment.source,
        "first": assessment.first,
        "last": assessment.last,
        "readings": assessment.quality.valid,
        "flagged": assessment.quality.flagged,
        "height": assessment.profile.assessment_height,
        "resource_class": assessment.verdict.resource_class if assessment.verdict else "",
        **{name: getattr(assessment.verdict, name, None) for name in HEADLINE},
        **{name: part and asdict(part) for name, part in parts.items()},
    }


def _store_figures(station: Station, assessments: list[Assessment]) -> None:
    for model in (models.Indicator, models.Fit, models.Trend, models.TurbineYield):
        model.objects.filter(station=station).delete()
    for one in assessments:
        periods = _periods(one)
        trends = zip(
            ["all", *(month.key for month in one.months)],
            [one.trend, *one.monthly_trends],
            strict=False,
        )
        tables: dict[type[Figure], Iterable[tuple[str, Any]]] = {
            models.Indicator: ((period.key, row) for period in periods for row in period.heights),
            models.Fit: ((period.key, fit) for period in periods for fit in period.fits),
            models.Trend: ((key, trend) for key, trend in trends if trend),
            models.TurbineYield: (("all", turbine) for turbine in one.yields),
        }
        for table, rows in tables.items():
            labelled = [
                {**vars(row), "period": key, "profile": one.profile.key} for key, row in rows
            ]
            _insert(table, station, labelled)


def _periods(assessment: Assessment) -> list[Period]:
    whole = [assessment.whole] if assessment.whole else []
    return [*whole, *assessment.seasons, *assessment.months, *assessment.years]


def _insert(model: type[Figure], station: Station, rows: list[dict[str, Any]]) -> None:
    """Several hundred rows a station: model instances would cost more than the science."""
    columns = {
        field.name: np.array(
            [row[field.name] for row in rows], str if isinstance(field, CharField) else float
        )
        for field in model._meta.concrete_fields
        if field.name not in ("id", "station")
    }
    bulk.insert(model, columns, station_id=station.pk)


def _store_steps(
    station: Station,
    steps: Sequence[results.Step],
    others: Sequence[results.Step],
    decisive: Collection[str],
) -> None:
    """The recommended profile's, and those that only the province's own profile finds."""
    detected = list(steps)
    detected += [
        other
        for other in others
        if all(months_between(other, step) > SAME_STEP_MONTHS for step in steps)
    ]
    rows = models.Step.objects.filter(station=station)
    gone = rows.exclude(last_month_before__in=[step.last_month_before for step in detected])
    gone.filter(decision="", cause="", note="").delete()
    gone.update(verdict="no", ratio=None, statistic=None, critical=None, decisive=False)
    models.Step.objects.bulk_create(
        [
            models.Step(
                station=station,
                last_month_before=step.last_month_before,
                decisive=step.last_month_before in decisive,
                **{name: getattr(step, name) for name in TESTED},
            )
            for step in detected
        ],
        update_conflicts=True,
        unique_fields=["station", "last_month_before"],
        update_fields=[*TESTED, "decisive"],
    )


def _store_base_period(station: Station, recommended: Assessment) -> None:
    """Write what was found beside what staff have said. Only a choice that they have gets a row."""
    verdict, base = recommended.verdict, recommended.base_period
    is_corrected = recommended.long_term and recommended.long_term.applied
    # With years of wind and no verdict, the anemometer has died, and staff can choose other years.
    has_wind = any(year.assessed for year in recommended.years)
    has_choice = has_wind and not (recommended.mast or is_corrected)
    fields = {
        **{name: getattr(base, name, None) for name in ("first", "last", "whole_record")},
        "power_density": verdict and verdict.power_density,
        "decisive": bool(base and base.decisive),
    }
    rows = models.BasePeriod.objects.filter(station=station)
    if not has_choice:
        rows.filter(decision="", note="").delete()
    if not rows.update(**fields) and has_choice:
        models.BasePeriod.objects.bulk_create([models.BasePeriod(station=station, **fields)])


def _store_direction_steps(station: Station, steps: Sequence[results.DirectionStep]) -> None:
    """A row with a decision keeps its month and its degrees: they are what staff agreed to."""
    undecided = models.DirectionStep.objects.filter(station=station, decision="")
    detected = {step.last_month_before: round(step.degrees) for step in steps if not step.decision}
    undecided.exclude(last_month_before__in=detected).filter(note="").delete()
    for month, degrees in detected.items():
        if not undecided.filter(last_month_before=month).update(degrees=degrees):
            row = models.DirectionStep(station=station, last_month_before=month, degrees=degrees)
            models.DirectionStep.objects.bulk_create([row], ignore_conflicts=True)
