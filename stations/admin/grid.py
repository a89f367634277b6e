"""The page on which a day or a month of a register is typed."""

from urllib.parse import urlencode

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from stations.admin.base import page
from stations.admin.choices import PeriodField, StationChoice, usual_station
from stations.entry import editing
from stations.entry.register import Period, Register
from stations.entry.typed import Notation
from stations.models import Observation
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
    station, period = asked["station"], asked["period"]
    register = Register(station, period, asked["hours"], Notation(asked["unit"], asked["step"]))

    # Names every choice, so that what is saved cannot depend on what another tab has chosen since.
    def address(period: Period) -> str:
        query = {"station": station.pk, "period": digits(period), **habits}
        return f"{request.path}?{urlencode(query)}"

    doubts = []
    if request.method == "POST":
        typed = {name: request.POST.get(name, "") for name in request.POST}
        shown = QueryDict(typed.get("shown", ""))
        entries = register.fill(typed, {name: shown.get(name, "") for name in shown})
        is_fit = not register.faults and "redraw" not in typed
        doubts = register.doubts(entries) if is_fit and "sure" not in typed else []
        if is_fit and not doubts:
            saved = editing.enter(station, entries, request.user)
            messages.success(request, digits(gettext("Readings saved: %(n)d.") % {"n": saved}))
            return redirect(address(period.following if "next" in typed else period))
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
        doubts=doubts,
        here=address(period),
        previous=address(period.previous),
        following=address(period.following),
    )


def _heads(register: Register) -> list[str]:
    """The notation stands over every column, since a slip in it spoils the whole page."""
    unit = gettext("knots") if register.notation.unit == "kt" else gettext("m/s")
    angle = "°" if register.notation.degrees_a_step == 1 else digits("10°")
    if register.period.is_month:
        return [angle, unit]
    wind = {gettext("direction"): angle, gettext("speed"): unit, gettext("gust"): unit}
    named = [f"{quantity} ({measure})" for quantity, measure in wind.items()]
    return named + [Observation.label(name) for name in register.quantities[len(wind) :]]
