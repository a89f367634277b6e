"""A page of a station's register: a cell for each value of a day or a month, to be typed over."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, timedelta
from typing import Self

import jdatetime
import numpy as np
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from stations.entry.editing import Values, values_of
from stations.entry.typed import CELLS, Notation
from stations.ingest import units
from stations.ingest.rows import FILE_ROW
from stations.models import Observation, Station
from stations.quantities import QUANTITIES
from stations.readers.files.text import clean
from stations.readers.times.dates import JALALI_YEARS, calendar_date, date_parts, written_date
from windsite.core.messages import Message, Refusal, message

QUANTITY_NAMES = {name: _(quantity.label.template) for name, quantity in QUANTITIES.items()}
DAY = timedelta(days=1)
ENOUGH_DIRECTIONS = 4  # to tell that they were typed in tens of degrees


@dataclass(frozen=True)
class Period:
    """A UTC day, or a month of either calendar."""

    first: date
    is_month: bool = False
    is_jalali: bool = False

    @classmethod
    def parse(cls, text: str) -> Self | None:
        """The year must come first or the month be named, so that nothing is guessed."""
        parts, written = date_parts(text), written_date(text, "ymd")
        first = calendar_date(*written) if written else None
        if not (written and first and any(len(part) == 4 for part in parts)):
            return None
        return cls(first, len(parts) == 2, written[0] in JALALI_YEARS)

    def __str__(self) -> str:
        first = self._in_calendar(self.first)
        text = f"{first.year}-{first.month:02}" + ("" if self.is_month else f"-{first.day:02}")
        return text.replace("-", "/") if self.is_jalali else text

    @property
    def days(self) -> list[date]:
        days = (self.first + n * DAY for n in range(31 if self.is_month else 1))
        month = self._in_calendar(self.first).month
        return [day for day in days if self._in_calendar(day).month == month]

    @property
    def following(self) -> Self:
        return type(self)(self.days[-1] + DAY, self.is_month, self.is_jalali)

    @property
    def previous(self) -> Self:
        back = self._in_calendar(self.first - DAY).day if self.is_month else 1
        return type(self)(self.first - back * DAY, self.is_month, self.is_jalali)

    def number_of(self, day: date) -> int:
        return self._in_calendar(day).day

    def _in_calendar(self, day: date) -> date | jdatetime.date:
        return jdatetime.date.fromgregorian(date=day) if self.is_jalali else day


@dataclass
class Cell:
    name: str  # of its field in the form
    quantity: str
    shown: str  # what is stored
    text: str
    fault: Message | None = None

    @property
    def label(self) -> str:
        return str(QUANTITY_NAMES[self.quantity])


@dataclass
class Slot:
    time: datetime
    reading: Observation
    cells: list[Cell] = field(default_factory=list)


class Register:
    def __init__(self, station: Station, period: Period, hours: int, notation: Notation) -> None:
        self.station, self.period, self.notation = station, period, notation
        self.quantities = CELLS[:2] if period.is_month else CELLS
        start = datetime.combine(period.first, datetime.min.time(), UTC)
        times = [start + timedelta(hours=n) for n in range(0, 24 * len(period.days), hours)]
        readings = station.observations.filter(
            time__gte=start, time__lt=start + len(period.days) * DAY
        )
        # A day also shows the readings that lie between its hours.
        readings = readings.filter(time__in=times) if period.is_month else readings
        stored = {reading.time: reading for reading in readings}
        self.slots = [
            self._slot(time, stored.get(time) or Observation())
            for time in sorted({*times, *stored})
        ]

    @property
    def lines(self) -> list[list[Slot]]:
        """A line a day for a month, and a line a reading for a day."""
        width = len(self.slots) // len(self.period.days) if self.period.is_month else 1
        return [self.slots[start : start + width] for start in range(0, len(self.slots), width)]

    @property
    def faults(self) -> list[tuple[Slot, Cell]]:
        return [(slot, cell) for slot in self.slots for cell in slot.cells if cell.fault]

    def fill(
        self, typed: Mapping[str, str], shown: Mapping[str, str], shown_in: Notation | None = None
    ) -> dict[datetime, Values]:
        """The values of the cells that differ from what was shown. Look at `faults` next.

        Others are never written, so rounding for display and others' changes since do no harm.
        Given the notation that was shown, a cell that someone else has changed too is a fault.
        """
        entries = {}
        for slot in self.slots:
            for cell in slot.cells:
                if cell.name in typed and clean(typed[cell.name]) != shown.get(cell.name, ""):
                    cell.text = clean(typed[cell.name])
            if changed := {c.quantity: c.text for c in slot.cells if c.text != c.shown}:
                stored = values_of(slot.reading)
                entries[slot.time], faults = self.notation.read(changed, stored)
                if shown_in:
                    before = {cell.quantity: shown.get(cell.name, "") for cell in slot.cells}
                    faults = shown_in.clashes(before, entries[slot.time], stored) | faults
                if slot.time > timezone.now() and any(changed.values()):
                    faults = dict.fromkeys(changed, Refusal("This hour has not come yet."))
                for cell in slot.cells:
                    cell.fault = faults[cell.quantity].message if cell.quantity in faults else None
        return entries

    def moved_from(self, other: Period, typed: Mapping[str, str]) -> dict[str, str] | None:
        """Cells typed on another period's page, named for this one. None if some have no place."""
        shift = self.period.first - other.first
        places = {
            _name(cell.quantity, slot.time - shift): cell.name
            for slot in self.slots
            for cell in slot.cells
        }
        fits = other.is_month == self.period.is_month and typed.keys() <= places.keys()
        return {places[name]: text for name, text in typed.items()} if fits else None

    def doubts(self, entries: Mapping[datetime, Values]) -> list[Message]:
        """Signs that the page was typed in another notation than the one chosen."""
        rows = np.zeros(len(entries), FILE_ROW)
        rows["time"] = [time.replace(tzinfo=None) for time in entries]
        rows["speed"] = [values.get("speed") for values in entries.values()]
        sample = [units.Sample.of(self.station.pk, [rows])] if entries else []
        warnings = units.warnings(sample, self.notation.unit)
        directions = [values["direction"] for values in entries.values() if values.get("direction")]
        if (
            len(directions) >= ENOUGH_DIRECTIONS
            and max(directions) <= 36
            and any(direction % 10 for direction in directions)
        ):
            warnings.append(message("The directions look like tens of degrees. Check the choice."))
        return warnings

    def _slot(self, time: datetime, reading: Observation) -> Slot:
        texts = self.notation.texts(values_of(reading))
        cells = [
            Cell(_name(name, time), name, texts[name], texts[name]) for name in self.quantities
        ]
        return Slot(time, reading, cells)


def _name(quantity: str, time: datetime) -> str:
    return f"{quantity}-{time:%Y%m%d%H%M%S}"
