"""A report's news: the month against its normal, records broken, and the stations to inspect."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property

from django.utils.text import Truncator
from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from analysis import months
from analysis.wind.normals import MonthAgainstNormal, MonthlyRecord
from reports.charts.map import Marker
from reports.charts.month import departure_colour, last_twelve_months
from reports.charts.station import Captioned
from reports.comparing.country import typical
from reports.document.answer import map_of
from reports.document.contents import Chapter, Document
from reports.formatting import formats
from reports.inspections import Inspection, inspections
from reports.sentences import month as sentences
from reports.studies import all_studies
from reports.tables.base import Table
from reports.tables.report import month_against_normal

MAP_SIDE = 80  # mm


@dataclass
class MonthNews:
    """The month at the stations that still report. Each figure for them all is their median."""

    document: Document
    named: dict[str, Chapter]
    month: date

    def __post_init__(self) -> None:
        self.named = {name: one for name, one in self.named.items() if not one.closed}
        jalali = months.is_jalali(self.month)
        self._records = {
            name: MonthlyRecord(one.assessment, jalali) for name, one in self.named.items()
        }

    @property
    def is_open(self) -> bool:
        return self.document.issued_at.date() <= months.last_day(self.month)

    @cached_property
    def stations(self) -> dict[str, MonthAgainstNormal]:
        return {name: one.against_normal(self.month) for name, one in self._records.items()}

    @cached_property
    def energy_index(self) -> float | None:
        index = self._index(self.month)
        return None if index is None else 100 * index

    @cached_property
    def summary(self) -> str:
        text = sentences.summary(self.month, self.stations)
        if self.energy_index is None:
            return text
        energy = _("The typical station's wind held %(share)s of its normal energy.")
        return f"{text} {energy % {'share': formats.percent(self.energy_index / 100)}}"

    @cached_property
    def chart(self) -> Captioned | None:
        shown = [months.shifted(self.month, back) for back in range(-11, 1)]
        indices = [(month, self._index(month)) for month in shown]
        if all(index is None for _month, index in indices):
            return None
        return Captioned(
            last_twelve_months(indices),
            _("Wind energy in the last twelve months, at the median station"),
        )

    @cached_property
    def map(self) -> str:
        def marker(name: str, _chapter: Chapter) -> Marker:
            departure = self.stations[name].departure
            label = Truncator(name).chars(16)
            if departure is None:
                return Marker(label, None, None, None)
            label += f" {formats.signed_percent(departure)}"
            return Marker(label, None, None, None, colour=departure_colour(departure))

        # The largest departures are named first.
        order = sorted(self.named, key=lambda name: -abs(self.stations[name].departure or 0))
        if all(one.departure is None for one in self.stations.values()):
            return ""
        return map_of(self.document, {name: self.named[name] for name in order}, MAP_SIDE, marker)

    @property
    def table(self) -> Table:
        return month_against_normal([*self.stations.items()], self.month)

    @cached_property
    def records(self) -> list[str]:
        """Describe the records that were broken, except by an instrument that is in doubt."""
        trusted = [name for name in self.named if name not in dict(self.to_inspect)]
        broken = {name: self._records[name].broken_record(self.month) for name in trusted}
        return [sentences.broken(name, record) for name, record in broken.items() if record]

    @cached_property
    def of_studies(self) -> list[tuple[StrOrPromise, list[str]]]:
        """List each study's title and news, where it has any."""
        if (province := self.document.province) is None:
            return []
        news = ((study.title, study.month_news(province, self.month)) for study in all_studies())
        return [(title, texts) for title, texts in news if texts]

    @cached_property
    def to_inspect(self) -> list[tuple[str, list[Inspection]]]:
        """List the stations to inspect, those furthest from their neighbours first."""
        ordered = sorted(
            self.named.items(),
            key=lambda each: -abs(each[1].divergence.share if each[1].divergence else 0),
        )
        reasons = (
            (name, inspections(one.assessment, one.divergence, self.month)) for name, one in ordered
        )
        return [(name, own) for name, own in reasons if own]

    def _index(self, month: date) -> float | None:
        return typical(one.against_normal(month).energy_index for one in self._records.values())
