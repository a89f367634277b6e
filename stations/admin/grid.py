"""The page on which a day or a month of a register is typed."""

from collections.abc import Callable
from typing import Any
from urllib.parse import urlencode

from django import forms
from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from stations.admin.base import page
from stations.admin.choices import PeriodField, StationChoice, usual_station
from stations.entry import editing
from stations.entry.editing import Values
from stations.entry.register import Period, Register
from stations.entry.typed import Notation
from stations.masts.describing import is_mast
from stations.models import Observation
from stations.versions import lock_readings
from windsite.core.formats import digits, is_persian

HABITS = {"unit": "m/s", "step": 1, "hours": 3}  # until the user has chosen others


class GridChoice(StationChoice):
    period = PeriodField(label=_("Day or month"))
    unit = forms.ChoiceField(label=_("Speeds in"), choices=[("m/s", _("m/s")), ("kt", _("knots"))])
    step = forms.TypedChoiceField(
        label=_("Directions in"),
        coerce=int,
        choices=[(1, _("degrees")), (10, _("tens of degrees"))],
    )
    hours = forms.TypedChoiceField(
        label=_("Readings"), coerce=int, choices=[(3, _("every three hours")), (1, _("hourly"))]
    )


def grid(request: HttpRequest) -> HttpResponse:
    today = Period(timezone.now().date(), is_jalali=is_persian())
    usual = {"station": usual_station(request), "period": digits(today)}
    choice = GridChoice(usual | request.session.get("grid", HABITS) | request.GET.dict())
    title = gettext("Enter by hand")
    if not choice.is_valid():
        return page(request, Observation, "observation/grid", title, choice=choice)
    asked = choice.cleaned_data
    habits = {name: asked[name] for name in HABITS}
    if habits != request.session.get("grid", HABITS):
        request.session["grid"] = habits
    station = asked["station"]
    if is_mast(station.pk):
        choice.add_error(
            "station", _("This is a mast, whose readings come from its logger's files.")
        )
        return page(request, Observation, "observation/grid", title, choice=choice)

    # Names every choice, so that what is saved cannot depend on what another tab has chosen since.
    def address(period: Period) -> str:
        query = {"station": station.pk, "period": digits(period), **habits}
        return f"{request.path}?{urlencode(query)}"

    def register_of(period: Period) -> Register:
        return Register(station, period, asked["hours"], Notation(asked["unit"], asked["step"]))

    if request.method == "POST":
        with transaction.atomic():
            lock_readings([station.pk])  # so that nobody saves between the comparing and the saving
            posted = _Posted(request, register_of(asked["period"]))
            if posted.take(register_of):
                period = posted.register.period
                return redirect(address(period.following if "next" in request.POST else period))
        register, context = posted.register, posted.context
        choice = GridChoice(choice.data | {"period": digits(register.period)})  # type: ignore[operator]
    else:
        register, context = register_of(asked["period"]), {}
    period = register.period
    cells = (cell for slot in register.slots for cell in slot.cells)
    return page(
        request,
        Observation,
        "observation/grid",
        title,
        choice=choice,
        station=station,
        register=register,
        lines=[(period.number_of(line[0].time.date()), line) for line in register.lines],
        shown=urlencode({cell.name: cell.shown for cell in cells if cell.shown}),
        heads=_heads(register),
        here=address(period),
        previous=address(period.previous),
        following=address(period.following),
        **context,
    )


class _Posted:
    """A page of the register as it was sent, and what to show if it cannot be saved."""

    def __init__(self, request: HttpRequest, register: Register) -> None:
        self.request, self.register = request, register
        self.typed = {name: request.POST.get(name, "") for name in request.POST}
        shown = QueryDict(self.typed.get("shown", ""))
        self.shown = {name: shown.get(name, "") for name in shown}
        self.context: dict[str, Any] = {"touched": self.typed.get("touched", "")}

    def take(self, register_of: Callable[[Period], Register]) -> bool:
        """Save it if nothing speaks against that, and say whether it was."""
        register, typed = self.register, self.typed
        entries = register.fill(typed, self.shown, self._shown_in())
        if "box" in typed and (boxed := Period.parse(typed["box"])) != register.period:
            self._move(register_of(boxed) if boxed else None)
            return False
        if register.faults or "redraw" in typed:
            return False
        if doubts := [] if "sure" in typed else register.doubts(entries):
            self.context["doubts"] = doubts
            return False
        saved = editing.enter(register.station, entries, self.request.user)
        messages.success(self.request, digits(gettext("Readings saved: %(n)d.") % {"n": saved}))
        if lapsed := sum(_lapses(slot.reading, entries.get(slot.time)) for slot in register.slots):
            text = gettext("Decisions that lapsed because their speed was changed: %(n)d.")
            messages.warning(self.request, digits(text % {"n": lapsed}))
        return True

    def _shown_in(self) -> Notation | None:
        unit, _, step = self.typed.get("notation", "").partition(" ")
        if unit in ("m/s", "kt") and step in ("1", "10"):
            return Notation(unit, int(step))
        return self.register.notation if "shown" in self.typed else None

    def _move(self, other: Register | None) -> None:
        """The date was changed without pressing Show, so the typing is meant for that date."""
        touched = self.context["touched"].split()
        cells = (cell for slot in self.register.slots for cell in slot.cells)
        own = {c.name: c.text for c in cells if c.text != c.shown or c.name in touched}
        moved = other.moved_from(self.register.period, own) if other else None
        if other is None or moved is None:
            self.context["unfit_date"] = self.typed["box"] or "–"
            return
        other.fill(moved, {cell.name: cell.shown for slot in other.slots for cell in slot.cells})
        self.register, self.context = other, {"is_moved": True, "touched": " ".join(moved)}


def _lapses(reading: Observation, typed: Values | None) -> bool:
    return bool(reading.review and typed and typed.get("speed", reading.speed) != reading.speed)


def _heads(register: Register) -> list[str]:
    """The notation stands over every column, since a slip in it spoils the whole page."""
    unit = gettext("knots") if register.notation.unit == "kt" else gettext("m/s")
    angle = "°" if register.notation.degrees_a_step == 1 else digits("10°")
    if register.period.is_month:
        return [angle, unit]
    wind = {gettext("direction"): angle, gettext("speed"): unit, gettext("gust"): unit}
    named = [f"{quantity} ({measure})" for quantity, measure in wind.items()]
    return named + [Observation.label(name) for name in register.quantities[len(wind) :]]
