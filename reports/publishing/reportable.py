"""Which months a province can have a report for."""

from datetime import date

from reports import months
from stations.models import Province
from windsite.core.messages import Refusal

MOST_YEARS_BACK = 50  # where no dated reading says when the record begins


def has_begun(province: Province, month: date) -> bool:
    starts: list[date] = []
    for station in province.stations.all():
        times = station.observations.order_by("time").values_list("time", flat=True)
        starts += [time.date() for time in times[:1]]
        logged = station.blocks.filter(kind="mast").order_by("first")
        starts += [time.date() for time in logged.values_list("first", flat=True)[:1]]
        starts += station.means.order_by("start").values_list("start", flat=True)[:1]
    if not starts or province.stations.filter(frequency_tables__isnull=False).exists():
        starts.append(months.shifted(months.current(), -12 * MOST_YEARS_BACK))
    return min(starts) <= months.last_day(month)


def refuse_month_before_data(province: Province, month: date) -> None:
    """Such a report would be empty, and an issued one stays for good."""
    if not has_begun(province, month):
        raise Refusal(
            "%(province)s has no data for %(asked)s or before. Check the year.",
            province=str(province),
            asked=f"{month:%Y-%m}",
        )
