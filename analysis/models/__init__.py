from analysis.models import atlas, costs, farms, land, outlook, siting, turbines
from analysis.models.profiles import Profile, ProvinceProfile
from analysis.models.results import (
    Fit,
    Indicator,
    Recomputation,
    Result,
    ResultDetails,
    Trend,
    TurbineYield,
)
from analysis.models.steps import BasePeriod, DirectionStep, Step
