"""What a station's energy would cost, and the assumptions behind that."""

from typing import Any

from django.http import HttpRequest
from django.utils.translation import gettext as _
from ninja import Field, Query, Router, Schema
from ninja.errors import HttpError

from analysis.command_output.appraisal import as_json
from analysis.economics.assumptions import Assumptions, Swing
from analysis.models import Result
from analysis.models.costs import CostSet
from analysis.wind.results import TurbineYield
from reports.api.common import Text, station_coded
from reports.api.stations import AssessmentQuery
from reports.browsing.what_if import WhatIfForm
from windsite.core.translation import translated

router = Router(tags=["economics"])


class WhatIfQuery(AssessmentQuery):
    turbine: Text | None = Field(None, description="By default, the best match.")
    hub: Text | None = Field(None, description="m")
    price: Text | None = Field(None, description="Of a MWh, in the province's currency.")
    capital: Text | None = Field(None, description="Of a kW.")
    running_cost: Text | None = Field(None, description="Of a kW, a year.")
    rate: Text | None = Field(None, description="Per cent.")
    years: Text | None = None
    losses: Text | None = Field(None, description="Per cent.")


class EconomicsOut(Schema):
    station: str
    stale: bool
    provisional: bool | None = None
    no_cost: str | None = Field(None, description="Why the rest is null.")
    assumptions: Assumptions | None = Field(None, description="Rates and losses are fractions.")
    turbine: TurbineYield | None = None
    capital: float | None = None
    running_cost: float | None = None
    p50: dict[str, Any] | None = Field(None, description="As `windsite economics --json` prints.")
    p90: dict[str, Any] | None = None
    swings: list[Swing] = Field([], description="What moves the cost of a MWh, the most first.")


@router.get("/cost-assumptions", response=list[Assumptions])
def list_cost_assumptions(request: HttpRequest) -> list[Assumptions]:
    """Every set. Rates and losses are fractions."""
    rows = CostSet.objects.prefetch_related("sizes", "losses", "later_prices")
    return [row.assumptions for row in rows]


@router.get("/economics/{path:code}", response=EconomicsOut)
def get_economics(request: HttpRequest, code: Text, query: Query[WhatIfQuery]) -> Any:
    """Whether a turbine pays at a station: by its province's assumptions, or those given."""
    station, selection = station_coded(code), query.selection()
    assessment, result = selection.assess(station), Result.objects.filter(station=station).first()
    answer = {"station": station.code, "stale": result is not None and result.is_stale}
    if not (assessment.verdict and (place := selection.place(station, assessment))):
        reason = translated(assessment.no_verdict) or _("No turbine is in use.")
        return answer | {"no_cost": reason}
    form = WhatIfForm(query.dict(), place)
    if not form.is_valid():
        raise HttpError(422, " ".join(form.problems()))
    if (case := form.case) is None:
        return answer | {"no_cost": _("This turbine would make no energy here.")}
    appraisals = {"p50": as_json(case.p50), "p90": case.p90 and as_json(case.p90)}
    return answer | vars(case) | appraisals | {"provisional": assessment.verdict.provisional}
