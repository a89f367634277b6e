"""Which months a province can have a report for."""

from collections.abc import Iterable, Iterator
from datetime import date
from typing import TYPE_CHECKING

from analysis.months import last_day, shifted, written
from reports import months, scope
from reports.scope import StudyPeriod
from stations.models import Province
from windsite.core.messages import Refusal

if TYPE_CHECKING:
    from reports.document.contents import Document

MOST_YEARS_BACK = 50  # where no dated reading says when the record begins


def has_begun(province: Province | None, month: date) -> bool:
    starts: list[date] = []
    for station in scope.stations_of(province):
        times = station.observations.order_by("time").values_list("time", flat=True)
        starts += [time.date() for time in times[:1]]
        logged = station.blocks.filter(kind="mast").order_by("first")
        starts += [time.date() for time in logged.values_list("first", flat=True)[:1]]
        starts += station.means.order_by("start").values_list("start", flat=True)[:1]
        if starts and min(starts) <= last_day(month):
            return True
    if not starts or scope.stations_of(province).filter(frequency_tables__isnull=False).exists():
        starts.append(shifted(months.current(), -12 * MOST_YEARS_BACK))
    return min(starts) <= last_day(month)


def refuse_month_before_data(province: Province | None, month: date) -> None:
    """Refuse a month before the first reading, whose empty report would stay for good."""
    if not has_begun(province, month):
        raise Refusal(
            "%(province)s has no data for %(asked)s or before. Check the year.",
            province=scope.name_of(province),
            asked=written(month),
        )


def study_of(
    start: date | None, end: date | None, height: float | None, month: date
) -> StudyPeriod | None:
    """Return the study that these choices ask for, if any. By default it ends with the month."""
    if not (start or end or height):
        return None
    study = StudyPeriod(start, end or last_day(month), height)
    months.parse(f"{study.end:%Y-%m}" if end else written(month))  # refuses one that has not begun
    if study.start and study.start > study.end:
        raise Refusal(
            "The period starts after %(end)s, where it ends. Give its last day too.",
            end=str(study.end),
        )
    return study


def with_readings(studies: Iterable["Document"], every: bool) -> Iterator["Document"]:
    """Yield the studies that have data in their period.

    Refuses if none has, or one lacks them that must.
    """
    empty, has_any = None, False
    for study in studies:
        if study.has_data:
            has_any = True
            yield study
        else:
            empty = study
            if every:
                break
    if empty and (every or not has_any):
        causes = [f" {each.name}: {each.assessment.no_verdict}" for each in empty.chapters[:3]]
        raise Refusal(
            "%(province)s has no data for that period.%(causes)s",
            province=scope.name_of(empty.province),
            causes="".join(causes),
        )
