"""The flagged readings of one station after another, to be confirmed or cleared."""

from django import forms
from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from stations.admin.base import page, require
from stations.admin.choices import StationChoice, usual_station
from stations.entry import browsing, editing
from stations.models import Observation, Station
from windsite.core.formats import digits

PAGE_SIZE = 20
Review = Observation.Review


class ReviewChoice(StationChoice):
    decision = forms.TypedChoiceField(label=_("Decision"), choices=Review.choices, coerce=int)
    after = forms.DateTimeField(required=False, widget=forms.HiddenInput)


def review(request: HttpRequest) -> HttpResponse:
    first = request.GET.get("station") or _station_after(0, Review.NONE) or usual_station(request)
    choice = ReviewChoice({"decision": Review.NONE.value, **request.GET.dict(), "station": first})
    title = gettext("Review flagged readings")
    if not choice.is_valid():
        return page(request, Observation, "observation/review", title, choice=choice)
    station, decision, after = (choice.cleaned_data[n] for n in ("station", "decision", "after"))
    if request.method == "POST":
        require(request, "stations.change_observation")
        _decide(request, station)
        return redirect(request.get_full_path())
    listed = browsing.under_review(decision).filter(station=station).order_by("time")
    readings = list((listed.filter(time__gt=after) if after else listed)[: PAGE_SIZE + 1])
    return page(
        request,
        Observation,
        "observation/review",
        title,
        choice=choice,
        station=station,
        decision=decision,
        decisions=Review.choices,
        settings=browsing.settings_of(station, readings[:PAGE_SIZE]),
        goes_on_after=readings[PAGE_SIZE - 1].time if len(readings) > PAGE_SIZE else None,
        next_station=_station_after(station.pk, decision),
    )


def _station_after(pk: int, decision: int) -> int | None:
    later = browsing.under_review(decision).filter(station__gt=pk).order_by("station_id", "time")
    return later.values_list("station", flat=True).first()


def _decide(request: HttpRequest, station: Station) -> None:
    named = (name.removeprefix("seen-") for name in request.POST if name.startswith("seen-"))
    readings = station.observations.filter(
        pk__in=[int(pk) for pk in named if pk.isdecimal() and len(pk) < 18]
    )
    # One that has changed since it was shown is not what the person decided on.
    unchanged = [r for r in readings if request.POST[f"seen-{r.pk}"] == r.fingerprint]
    # Nor may it undo a decision that someone else has made since.
    unchanged = [
        r for r in unchanged if request.POST.get(f"was-{r.pk}", str(r.review)) == str(r.review)
    ]
    saved = 0
    with transaction.atomic():
        for decision in Review.values:
            chosen = [r for r in unchanged if request.POST.get(f"decision-{r.pk}") == str(decision)]
            saved += editing.review(chosen, decision, request.user)
    messages.success(request, digits(gettext("Decisions saved: %(n)d.") % {"n": saved}))
    cleared = (r for r in unchanged if request.POST.get(f"decision-{r.pk}") == str(Review.CLEARED))
    if any(reading.is_impossible for reading in cleared):
        text = gettext("An impossible speed cannot be cleared as real. Correct it instead.")
        messages.warning(request, text)
    if len(unchanged) < len(readings):
        messages.warning(request, gettext("Some readings changed meanwhile. Look at them again."))
