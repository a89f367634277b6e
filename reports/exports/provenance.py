"""What a download says of its figures, since it is parted from the page that did."""

from dataclasses import dataclass
from datetime import date
from typing import Self

from django.utils.translation import gettext as _

from analysis.wind.profiles import Profile
from analysis.wind.results import Assessment, BasePeriod
from reports.wording import formats, labels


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
        """For a spreadsheet, in ISO 8601, where “..” is an open end."""
        if not (self.first or self.last):
            if self.profile.has_base_period:
                return _("each station's base period")
            return _("each station's whole record")
        return f"{self.first or '..'}/{self.last or '..'}"

    def columns(self) -> dict[str, str]:
        found = {
            _("Period of the data"): self.period,
            _("Profile"): labels.profile(self.profile.key),
        }
        if base := self.base_period:
            found[_("Base period")] = f"{base.first}/{base.last}"
        return found | ({_("Provisional"): _("provisional")} if self.provisional else {})

    def words(self) -> list[str]:
        """For a heading."""
        days = " – ".join(formats.day(day) if day else "…" for day in (self.first, self.last))
        period = days if self.first or self.last else self.period
        words = [period, labels.profile(self.profile.key)]
        if self.base_period:
            words.append(
                _("base period %(years)s") % {"years": labels.base_period(self.base_period)}
            )
        return words + [_("provisional")] * self.provisional
