"""Downloads: their names, and what each says of where its figures came from."""

from dataclasses import dataclass
from datetime import date
from typing import Self

from django.conf import settings
from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.utils.http import content_disposition_header
from django.utils.text import slugify
from django.utils.translation import gettext as _

from analysis.wind.profiles import Profile
from analysis.wind.results import Assessment, BasePeriod
from reports.formatting import formats, labels

LONGEST_NAME = 200


def download(content: str | bytes, media_type: str, name: str, extension: str) -> HttpResponse:
    response = HttpResponse(content, content_type=media_type)
    name_file(response, name, extension)
    return response


def name_file(response: HttpResponseBase, name: str, extension: str, attach: bool = True) -> None:
    # A file outlives the page that said that it is synthetic.
    name = f"synthetic {name}" if settings.WINDSITE_DEMO else name
    stem = slugify(name.replace(".", "_"), allow_unicode=True)[:LONGEST_NAME] or "windsite"
    disposition = content_disposition_header(attach, f"{stem}.{extension}")
    response["Content-Disposition"] = disposition or ""


@dataclass(frozen=True)
class Provenance:
    profile: Profile
    first: date | None = None  # None is as far as each record goes
    last: date | None = None
    provisional: bool = False  # of all the figures. In a table of stations, each row has its own
    base_period: BasePeriod | None = None  # where it is not all of those days

    @classmethod
    def of(cls, assessment: Assessment) -> Self:
        first, last = (at and at.date() for at in (assessment.first, assessment.last))
        verdict, base = assessment.verdict, assessment.base_period
        shorter = base if base and not base.is_whole else None
        return cls(assessment.profile, first, last, bool(verdict and verdict.provisional), shorter)

    @classmethod
    def of_many(cls, profile: Profile) -> Self:
        return cls(profile, profile.start, profile.end)

    @property
    def period(self) -> str:
        """Return the period for a spreadsheet, in ISO 8601, where “..” is an open end."""
        if not (self.first or self.last):
            if self.profile.has_base_period:
                return _("each station's base period")
            return _("each station's whole record")
        return f"{self.first or '..'}/{self.last or '..'}"

    def columns(self) -> dict[str, str]:
        by_heading = {
            _("Period of the data"): self.period,
            _("Profile"): labels.profile(self.profile.key),
        }
        if base := self.base_period:
            by_heading[_("Base period")] = f"{base.first}/{base.last}"
        return by_heading | ({_("Provisional"): _("provisional")} if self.provisional else {})

    def words(self) -> list[str]:
        """Return the provenance as words for a heading."""
        days = " – ".join(formats.day(day) if day else "…" for day in (self.first, self.last))
        period = days if self.first or self.last else self.period
        words = [period, labels.profile(self.profile.key)]
        if self.base_period:
            words.append(
                _("base period %(years)s") % {"years": labels.base_period(self.base_period)}
            )
        return words + [_("provisional")] * self.provisional
