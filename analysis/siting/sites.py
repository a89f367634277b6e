"""Candidate sites: a worker surveys the ground once, and the wind follows from the station's."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from analysis.atlas import caveats
from analysis.atlas.climate import Climate
from analysis.atlas.exposure import Exposure
from analysis.atlas.stability import HIGHEST
from analysis.atlas.tables import ROUGHEST
from analysis.economics.assumptions import INDICATIVE, Assumptions
from analysis.models.atlas import Surroundings
from analysis.models.costs import assumptions_for
from analysis.models.siting import CandidateSite
from analysis.models.turbines import active_curves
from analysis.serialization import from_json, key_of, to_json
from analysis.siting.sources import Source
from analysis.siting.surveys import Survey, entered, station_key, surroundings_of
from analysis.wind.costs import Match, best_match
from analysis.wind.power_curves import PowerCurve
from analysis.wind.prediction import Figures, transfer_uncertainty, yields
from analysis.wind.profiles import RECOMMENDED
from analysis.wind.results import TurbineYield
from stations.models import Station
from windsite.core import jobs
from windsite.core.messages import Message, Refusal, message

if TYPE_CHECKING:
    from analysis.atlas.survey import Landscape

ASSESSED_AT = float(RECOMMENDED.assessment_height)


@dataclass(frozen=True)
class Prediction:
    """A candidate site's wind, at the recommended profile's heights and thresholds."""

    assessed: Figures
    heights: list[Figures]
    climate: Climate  # these two are at the assessment height
    exposure: Exposure
    elevation: float | None
    air_density: float
    distance: float  # km from the station
    transfer_uncertainty: float
    yields: list[TurbineYield]
    warnings: list[Message]
    assumptions: Assumptions = INDICATIVE  # that the yields are priced by

    @property
    def best_yield(self) -> TurbineYield | None:
        return next((one for one in self.yields if one.best), None)

    @property
    def match(self) -> Match | None:
        return best_match(self.yields, self.assumptions)


@dataclass(frozen=True)
class Outcome:
    """A candidate site's prediction or refusal. With neither, the site waits for a worker."""

    site: CandidateSite
    prediction: Prediction | None = None
    refusal: Message | None = None


def outcomes(
    sites: Sequence[CandidateSite], source: Source | None, wait: bool = False
) -> list[Outcome]:
    """Return the outcomes of one station's sites. `wait` surveys those that still need it."""
    if source is None or source.refusal:
        no_wind = message("The station has no assessed wind yet. The site gets one once it has.")
        return [Outcome(site, refusal=source.refusal if source else no_wind) for site in sites]
    results, curves = [], active_curves() if sites else []
    assumptions = assumptions_for(sites[0].station.province_id) if sites else INDICATIVE
    for site in sites:
        survey = kept_survey(site, source, curves) or (survey_site(site) if wait else None)
        if survey is None or survey.refusal:
            results.append(Outcome(site, refusal=survey.refusal if survey else None))
        else:
            results.append(Outcome(site, predict(site, survey, source, curves, assumptions)))
    return results


def request_outdated(station: Station, source: Source | None) -> None:
    if source is None or not (sites := list(station.candidate_sites.all())):
        return
    curves = active_curves()
    for site in sites:
        if kept_survey(site, source, curves) is None:
            jobs.submit(site)


def kept_survey(site: CandidateSite, source: Source, curves: Sequence[PowerCurve]) -> Survey | None:
    """Return a site's stored survey, or None if the site, surroundings or turbines have changed."""
    if site.survey and site.survey["key"] == _key(site, source.survey.key, curves):
        return from_json(Survey, site.survey)
    return None


def survey_site(site: CandidateSite) -> Survey:
    """Read the maps around a site, and keep the answer."""
    surroundings, curves = surroundings_of(site.station), active_curves()
    key = _key(site, station_key(site.station, surroundings), curves)
    try:
        survey = _survey(key, site, surroundings, _heights(curves))
    except Refusal as refusal:
        survey = Survey(key, refusal=refusal.message)
    site.survey = to_json(survey)
    CandidateSite.objects.filter(pk=site.pk).update(survey=site.survey)
    return survey


def survey_at(site: CandidateSite, height: float) -> Survey:
    """Survey a site at one more height than the recommended profile's, and keep nothing."""
    heights = sorted({float(each) for each in (*RECOMMENDED.heights, height)})
    return _survey("", site, surroundings_of(site.station), heights)


def landscape_around(site: CandidateSite, surroundings: Surroundings | None) -> "Landscape":
    """Return the station's landscape, with the site's own roughness."""
    from analysis.siting.landscapes import landscape_of

    landscape = landscape_of(site.station, surroundings)
    return landscape.with_roughness(site.roughness, site.roughness_reach, *position_of(site))


def yield_at(site: CandidateSite, source: Source, curve: PowerCurve) -> TurbineYield | None:
    """Return a turbine's yield at one of the `surveyed_heights`, or None before the survey."""
    survey = kept_survey(site, source, active_curves())
    own_yields = (
        predict(site, survey, source, [curve]).yields if survey and not survey.refusal else []
    )
    return own_yields[0] if own_yields else None


def surveyed_heights() -> list[float]:
    return _heights(active_curves())


def position_of(site: CandidateSite) -> tuple[float, float]:
    """Metres east and north of the station. Refuses a site that it cannot serve."""
    from analysis.siting.landscapes import frame_of

    x, y = frame_of(site.station).position(site.latitude, site.longitude)
    caveats.check_distance(math.hypot(x, y))
    return x, y


def check_place(site: CandidateSite) -> None:
    """Refuses a site that is too far from its station, or outside the station's maps."""
    from analysis.atlas.frame import Frame
    from analysis.atlas.layers import check_serves
    from analysis.siting.landscapes import map_file

    position_of(site)
    surroundings, frame = surroundings_of(site.station), Frame(site.latitude, site.longitude)
    for raster in (surroundings.elevation_map, surroundings.cover_map) if surroundings else ():
        if raster:
            check_serves(map_file(raster), frame, elevation=raster.kind == raster.Kind.ELEVATION)


def predict(
    site: CandidateSite,
    survey: Survey,
    source: Source,
    curves: Sequence[PowerCurve],
    assumptions: Assumptions = INDICATIVE,
) -> Prediction:
    """Predict a site's wind and yields. Neither the survey nor the source may hold a refusal."""
    climates = {z: source.wind.at(exposure.at(z)) for z, exposure in survey.exposures.items()}
    exposure = survey.exposures[ASSESSED_AT]
    known = (site.elevation, exposure.elevation, source.elevation)
    elevation = next((value for value in known if value is not None), None)
    air, km = float(source.density_at(elevation)), survey.distance / 1000
    transfer = transfer_uncertainty(source.measured.climate, source.exposure, exposure, km)
    heights = {float(z): Figures.of(climates[z], z, air) for z in RECOMMENDED.heights}
    own_yields = yields(source.measured, climates, curves, air, transfer, assumptions)

    rise = 0 if elevation is None or source.elevation is None else elevation - source.elevation
    warnings = caveats.about_prediction(source.exposure, exposure, survey.distance, rise)
    warnings += caveats.about_elevation(site.elevation, exposure)
    # Each kind once, and for the assessment height where it applies there.
    at_heights = [survey.exposures[z] for z in (*sorted(survey.exposures), ASSESSED_AT)]
    warnings += {one.template: one for each in at_heights for one in each.warnings}.values()
    if elevation is None and source.measured.air_density is None:
        warnings.append(message("No elevation is known, so the air has its sea-level density."))
    if len(own_yields) < len(curves):
        warnings.append(
            message(
                "Turbines with a hub below %(lowest)d m or above %(highest)d m are left out.",
                lowest=2 * ROUGHEST,
                highest=HIGHEST,
            )
        )
    return Prediction(
        heights[ASSESSED_AT],
        list(heights.values()),
        climates[ASSESSED_AT],
        exposure,
        elevation,
        air,
        km,
        transfer,
        own_yields,
        warnings,
        assumptions,
    )


def _heights(curves: Sequence[PowerCurve]) -> list[float]:
    hubs = (curve.hub_height for curve in curves if 2 * ROUGHEST <= curve.hub_height <= HIGHEST)
    return sorted({float(height) for height in (*RECOMMENDED.heights, *hubs)})


def _key(site: CandidateSite, of_station: str, curves: Sequence[PowerCurve]) -> str:
    return key_of(of_station, entered(site), _heights(curves))


def _survey(
    key: str, site: CandidateSite, surroundings: Surroundings | None, heights: list[float]
) -> Survey:
    from analysis.atlas.survey import survey_surroundings

    x, y = position_of(site)
    landscape = landscape_around(site, surroundings)
    borrowed = site.roughness is None and landscape.cover_map is None and bool(x or y)
    exposures = survey_surroundings(landscape, heights, x, y)
    if borrowed:
        note = message(
            "The site has no roughness of its own and there is no land-cover map, so the ground "
            "that was entered for the station is taken to extend to it."
        )
        exposures = [one.warned(note) for one in exposures]
    return Survey(key, dict(zip(heights, exposures, strict=True)), distance=math.hypot(x, y))
