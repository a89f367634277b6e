"""What a report covers: its province, where None is the whole country, and its period."""

from dataclasses import dataclass
from datetime import date
from typing import Self

from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext as _

from reports.formatting import formats
from stations.models import Province, Station


def name_of(province: Province | None) -> str:
    return str(province) if province else _("The whole country")


def stations_of(province: Province | None) -> QuerySet[Station]:
    return province.stations.all() if province else Station.objects.all()


def page_of(province_id: int | None) -> str:
    return reverse("province", args=[province_id]) if province_id else reverse("national_reports")


@dataclass(frozen=True)
class StudyPeriod:
    """The period and height of a report that stands apart from the monthly series."""

    start: date | None
    end: date
    height: float | None = None

    @classmethod
    def of(cls, key: str) -> Self:
        start, end, height = key.split("_")
        first = date.fromisoformat(start) if start else None
        return cls(first, date.fromisoformat(end), float(height) if height else None)

    @property
    def key(self) -> str:
        """Return the period as a `Report` stores it."""
        return f"{self.start or ''}_{self.end}_{f'{self.height:g}' if self.height else ''}"

    @property
    def options(self) -> list[str]:
        """Return the options of `windsite report` that ask for it."""
        given = {
            "--from": self.start,
            "--to": self.end,
            "--height": self.height and f"{self.height:g}",
        }
        return [str(word) for pair in given.items() if pair[1] for word in pair]

    @property
    def slug(self) -> str:
        parts = self.start, "to", self.end, self.height and f"{self.height:g}m".replace(".", "_")
        return "-".join(str(part) for part in parts if part)

    def __str__(self) -> str:
        days = {"first": formats.day(self.start), "last": formats.day(self.end)}
        period = (_("%(first)s to %(last)s") if self.start else _("Up to %(last)s")) % days
        height = _("%(height)s m") % {"height": formats.plain(self.height)}
        return f"{period}{formats.comma()}{height}" if self.height else period
