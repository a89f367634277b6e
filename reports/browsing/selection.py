"""The height, period and profile that a reader has chosen. They live in the page's address."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import Any

import jdatetime
from django import forms
from django.core.exceptions import BadRequest
from django.http import HttpRequest
from django.utils.http import urlencode
from django.utils.translation import gettext as _

from analysis import results
from analysis.wind.power_curves import PowerCurve
from analysis.wind.profiles import HIGHEST_HEIGHT, LOWEST_HEIGHT, RECOMMENDED, Profile
from analysis.wind.results import Assessment
from reports.browsing.what_if import Place, trial_name, tried_in
from reports.formatting import formats, labels
from stations.forms import DayField
from stations.models import Station
from stations.readers.files.numbers import parse_number
from stations.readers.files.text import clean
from stations.readers.times.dates import JALALI_YEARS
from windsite.core.messages import Message


@dataclass(frozen=True)
class Selection:
    """A reader's choice of profile, height and period. None leaves the station's own."""

    profile: Profile | None = None
    height: float | None = None
    start: date | None = None
    end: date | None = None
    tried: tuple[tuple[str, str], ...] = ()  # what was typed into a `WhatIfForm`

    @staticmethod
    def of(request: HttpRequest) -> "Selection":
        """Read the selection of a download. A page uses the form, so as to show what is wrong."""
        form = SelectionForm(request.GET)
        if not form.is_valid():
            raise BadRequest(form.errors.as_text())
        return form.selection()

    def assess(self, station: Station, turbine: PowerCurve | None = None) -> Assessment:
        chosen = self.profile, self.start, self.end, self.height
        return results.assessment_for(station, *chosen, with_hindsight=True, turbine=turbine)

    def place(self, station: Station, assessment: Assessment) -> Place | None:
        """Return the place at which to try other figures, or None if it has nothing to cost."""
        if not (assessment.yields and assessment.assumptions):
            return None
        return Place(
            assessment.yields,
            assessment.assumptions,
            lambda curve: self.assess(station, curve).best_yield,
            provisional=bool(assessment.verdict and assessment.verdict.provisional),
        )

    @property
    def untried(self) -> "Selection":
        return replace(self, tried=())

    def parameters(self) -> dict[str, str]:
        chosen = {
            "profile": self.profile and self.profile.key,
            "height": self.height and f"{self.height:g}",
            "from": self.start,
            "to": self.end,
        }
        return {name: str(value) for name, value in chosen.items() if value} | dict(self.tried)

    def query(self, **others: Any) -> str:
        """The end of an address that keeps this selection."""
        parameters = urlencode({**others, **self.parameters()}, doseq=True)
        return f"?{parameters}" if parameters else ""

    def file_name(self, subject: str, profile: Profile) -> str:
        """Says what the figures are, since a file is parted from the page that did."""
        height = f"{profile.assessment_height:g}m"
        parts = subject, profile.key, height, self.period_name(), trial_name(self.tried)
        return " ".join(filter(None, parts))

    def period_name(self) -> str:
        """Return the period for a file's name. One end alone says which it is."""
        if self.start and self.end:
            return f"{self.start} {self.end}"
        return f"from {self.start}" if self.start else f"to {self.end}" if self.end else ""

    def heights(self, profile: Profile, **others: Any) -> list[tuple[float, str]]:
        """The heights to offer, each with the query that switches to it."""
        offered = sorted({*RECOMMENDED.heights, *profile.heights, profile.assessment_height})
        return [(height, replace(self, height=height).query(**others)) for height in offered]

    def years(self, years: Iterable[int]) -> list[tuple[int, str]]:
        """Each year with the query that narrows the period to it."""
        return [(y, replace(self, start=date(y, 1, 1), end=date(y, 12, 31)).query()) for y in years]


class PeriodEnd(DayField):
    def __init__(self, last: bool) -> None:
        super().__init__(last, required=False)


class SelectionForm(forms.Form):
    profile = forms.CharField(required=False)
    height = forms.CharField(required=False)
    to = PeriodEnd(last=True)

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        self.fields["from"] = PeriodEnd(last=False)  # a keyword, so it cannot be declared

    def clean_profile(self) -> Profile | None:
        if not (key := self.cleaned_data["profile"]):
            return None
        if profile := next((each for each in self.profiles if each.key == key), None):
            return profile
        problem = _("There is no profile “%(name)s”. Choose one from the list.")
        raise forms.ValidationError(problem % {"name": key[:40]})

    def clean_height(self) -> float | None:
        if not (text := clean(self.cleaned_data["height"])):
            return None
        if LOWEST_HEIGHT <= (height := parse_number(text)) <= HIGHEST_HEIGHT:
            return round(height, 2)
        limits = {"low": formats.plain(LOWEST_HEIGHT), "high": formats.plain(HIGHEST_HEIGHT)}
        raise forms.ValidationError(_("Give a height from %(low)s to %(high)s m.") % limits)

    def clean(self) -> None:
        start, end = self.cleaned_data.get("from"), self.cleaned_data.get("to")
        if start and end and end < start:
            raise forms.ValidationError(_("The period ends before it starts. Swap the two dates."))

    def selection(self) -> Selection:
        """Return the selection of the fields that are valid."""
        profile, height, start, end = map(
            self.cleaned_data.get, ("profile", "height", "from", "to")
        )
        return Selection(profile, height, start, end, tried_in(self.data))

    @cached_property
    def profiles(self) -> list[Profile]:
        return results.available_profiles()

    def choices(self) -> list[tuple[str, str]]:
        return [(key, labels.profile(key)) for key in results.profile_keys()]

    def typed(self) -> dict[str, str]:
        """The period for its two boxes, in the reader's calendar. A mistake stays as it was."""
        texts = {}
        for name in ("from", "to"):
            day = self.cleaned_data.get(name)
            if day and formats.is_persian():
                jalali = jdatetime.date.fromgregorian(date=day)
                if jalali.year in JALALI_YEARS:
                    day = formats.digits(jalali.strftime("%Y/%m/%d"))
            texts[name] = str(day or self.data.get(name, ""))
        return texts

    def problems(self) -> list[str]:
        return [str(problem) for problems in self.errors.values() for problem in problems]


def unread(named: Mapping[str, Assessment]) -> list[tuple[str, Message | None]]:
    """The stations that have no readings in a chosen period, each with what it does have."""
    return [
        (name, each.no_verdict)
        for name, each in named.items()
        if each.source == "none" and (each.profile.start or each.profile.end)
    ]


def station_ids(request: HttpRequest) -> list[int]:
    """Return the stations that the address names, in its order and without repeats."""
    texts = request.GET.getlist("station")[:100]
    return list(dict.fromkeys(int(text) for text in texts if text.isdecimal() and len(text) < 18))
