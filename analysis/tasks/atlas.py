"""Surveying candidate sites and making wind maps. The science loads only when a job runs."""

from analysis.models.siting import CandidateSite, WindMap
from windsite.core.jobs import worker
from windsite.core.messages import Refusal


@worker(CandidateSite)
def survey_site(site: CandidateSite) -> None:
    from analysis.siting import sites

    if refusal := sites.survey_site(site).refusal:
        raise Refusal(refusal.template, **refusal.values)


@worker(WindMap)
def make_map(wind_map: WindMap) -> None:
    from analysis.siting import maps

    maps.make_map(wind_map)
