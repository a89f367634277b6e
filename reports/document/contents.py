"""What a report holds, before it has a language or a form. Needs no database."""

from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Any

from analysis.economics.assumptions import Assumptions
from analysis.wind.inspection import Divergence
from analysis.wind.profiles import Profile
from analysis.wind.results import Assessment
from reports.comparing.order import by_power
from reports.formatting.labels import report_month
from reports.models import Office, Report
from reports.scope import StudyPeriod
from stations.models import Province, Station


@dataclass(frozen=True)
class Chapter:
    """A station's part. One assessed from a file alone has a label and no `Station`."""

    assessment: Assessment
    station: Station | None = None
    label: str = ""
    failed: bool = False  # by a fault of ours, and not for want of data
    closed: bool = False
    # What waits for staff, in the national report: the months of some steps, and the base period.
    waiting_steps: tuple[str, ...] = ()
    base_period_waits: bool = False
    divergence: Divergence | None = None  # from its neighbours, where that calls for inspection

    def __str__(self) -> str:
        return self.name

    @property
    def name(self) -> str:
        return str(self.station or self.label)

    @property
    def code(self) -> str:
        return self.station.code if self.station else self.label

    @property
    def has_figures(self) -> bool:
        """A record of means has a trend to show. One that is all calm, or very short, has none."""
        trend = self.assessment.trend
        return bool(self.assessment.verdict or (trend and any(dict(trend.series).values())))


@dataclass(frozen=True)
class Document:
    chapters: list[Chapter]
    profile: Profile
    issued_at: datetime
    # The rest belongs to a report that is issued.
    province: Province | None = None
    month: date | None = None
    office: Office | None = None
    outlines: list[Any] = field(default_factory=list)  # the provinces' GeoJSON
    revision: int = 1
    replaces: Report | None = None  # the revision before this one
    last_issue: Report | None = None  # the newest of an earlier month
    study: StudyPeriod | None = None  # in place of a month
    national: bool = False
    full: bool = False  # a month's, with every chapter and appendix

    @property
    def is_brief(self) -> bool:
        """Whether it is a monthly issue, which has one page for each station."""
        return bool(self.month and not (self.full or self.national))

    @property
    def has_data(self) -> bool:
        return any(each.failed or each.assessment.source != "none" for each in self.chapters)

    @property
    def period(self) -> str:
        return str(self.study or (report_month(self.month) if self.month else ""))

    @property
    def assumptions(self) -> Assumptions | None:
        """Return the cost assumptions that its yields are priced by, if it has any."""
        priced = (each.assessment for each in self.chapters if each.assessment.yields)
        return next((assessment.assumptions for assessment in priced), None)

    @property
    def ranked(self) -> list[Chapter]:
        """The most power first; then those with no verdict, the closed, and those with nothing."""
        return sorted(
            self.chapters,
            key=lambda c: (not c.has_figures, c.closed, by_power(c.assessment.verdict, c.code)),
        )
