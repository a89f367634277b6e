"""The analysis's background work. Imports wait, so that commands start without SciPy."""

from django.utils.translation import gettext_lazy as _

from analysis import recompute
from analysis.models import Recomputation
from analysis.models.farms import FarmProject
from analysis.models.land import LandLayer, Screening
from analysis.models.outlook import OutlookRun
from analysis.models.siting import CandidateSite, WindMap
from windsite.core import jobs
from windsite.core.messages import Refusal

jobs.worker(Recomputation)(recompute.recompute)
jobs.periodic(seconds=10, title=_("Finding out-of-date figures"))(recompute.request_stale)


@jobs.worker(OutlookRun)
def run_outlook(run: OutlookRun) -> None:
    from analysis.outlook.work import compute  # here, so that start-up does not pay for SciPy

    compute(run)


@jobs.worker(CandidateSite)
def survey_site(site: CandidateSite) -> None:
    from analysis.siting import sites

    if refusal := sites.survey_site(site).refusal:
        raise Refusal(refusal.template, **refusal.values)


@jobs.worker(WindMap)
def make_map(wind_map: WindMap) -> None:
    from analysis.siting import maps

    maps.make_map(wind_map)


@jobs.worker(LandLayer)
def read_layer(layer: LandLayer) -> None:
    from analysis.screening import reading

    reading.read_layer(layer)


@jobs.worker(Screening)
def screen_province(screening: Screening) -> None:
    from analysis.screening import provinces

    provinces.make_screening(screening)


@jobs.periodic(seconds=15, title=_("Finding provinces to screen again"))
def request_screenings() -> None:
    if LandLayer.objects.exists() or Screening.objects.exists():
        from analysis.screening import provinces

        provinces.request_outdated()


@jobs.worker(FarmProject)
def compute_project(project: FarmProject) -> None:
    from analysis.projects import computing

    computing.compute(project)


@jobs.periodic(seconds=15, title=_("Finding out-of-date farm projects"))
def request_projects() -> None:
    if FarmProject.objects.exists():
        from analysis.projects import computing

        computing.request_due()
