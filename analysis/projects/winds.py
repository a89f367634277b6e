"""The wind of a project's place, and what the ground does to it at each turbine."""

from abc import ABC, abstractmethod
from dataclasses import replace

import numpy as np

from analysis.atlas.maps import sector_scales
from analysis.atlas.survey import Landscape
from analysis.farms.energy import farm_yield, matching_factor
from analysis.farms.layout import FAR_KM, FARTHEST_KM, Layout, Position, to_metres
from analysis.farms.station_wind import station_wind
from analysis.farms.wind import FarmWind, weibull_wind
from analysis.land import ground
from analysis.models.farms import FarmProject
from analysis.projects.land import zone_at
from analysis.projects.plans import curve_of, origin_of
from analysis.screening.stored import ProvinceLand
from analysis.siting import sites
from analysis.siting.landscapes import landscape_of
from analysis.siting.sources import Source
from analysis.siting.surveys import surroundings_of
from analysis.stored.assessor import Assessor, site_of
from analysis.wind.profiles import RECOMMENDED
from analysis.wind.uncertainty import Evidence, uncertainty
from stations.quality.neighbours import distance_km
from stations.records import Floats
from windsite.core.messages import Message, Refusal, message

# The Global Wind Atlas's mean absolute error is 11% of the speed, and σ is 1.25 times that.
MAP_UNCERTAINTY = 0.14
MAP_YEARS = 10  # that such a map describes
SAME_WIND = message("No terrain map describes the ground, so every turbine is given the same wind.")


def wind_of(project: FarmProject) -> "PlaceWind":
    kind = AtZone if project.zone_province_id else AtSite if project.site else AtStation
    return kind(project)


class PlaceWind(ABC):
    """The wind of a project's place. It starts as the station's, at the turbine's hub."""

    def __init__(self, project: FarmProject) -> None:
        self.station, self.curve = project.wind_station, curve_of(project)
        self.origin, assessor = origin_of(project), Assessor(project.wind_station)
        wind = station_wind(
            self.station.name,
            assessor.mast or assessor.measurements,
            site_of(self.station),
            self.curve,
            assessor.decisions,
            reference=assessor.reference,
            counted=assessor.counted(RECOMMENDED),
        )
        self.wind, self.credits = replace(wind, position=self.station.position), assessor.credits

    @abstractmethod
    def at(self, layout: Layout) -> tuple[FarmWind, Floats | None]:
        """Return the wind, and the factors of its speeds as [turbine, sector]."""


class AtStation(PlaceWind):
    """Where the atlas has maps, a turbine's speeds are the station's times their ratio there."""

    def __init__(self, project: FarmProject) -> None:
        super().__init__(project)
        self.source = Source.stored(self.station.pk)
        self.surroundings = surroundings_of(self.station)

    def landscape(self) -> Landscape:
        return landscape_of(self.station, self.surroundings)

    def at(self, layout: Layout) -> tuple[FarmWind, Floats | None]:
        wind, source = self.wind, self.source
        if not (source and not source.refusal and self.surroundings and self.surroundings.has_maps):
            return _noted(wind, SAME_WIND), None
        places = np.array([self.origin, *(layout.positions or ())])
        x, y = to_metres(places, self.station.position or self.origin).T
        scales = sector_scales(source.wind, self.landscape(), self.curve.hub_height, x, y)
        if np.isnan(scales[0]).all():
            return _noted(wind, SAME_WIND), None
        if unmapped := int(np.isnan(scales[1:]).all(axis=1).sum()):
            caveat = message(
                "%(count)d of the turbines are beyond the terrain maps, or over %(km)d km away, so "
                "they are given the wind of the place itself.",
                count=unmapped,
                km=FAR_KM,
            )
            wind = replace(wind, caveats=(*wind.caveats, caveat))
        note = message("The wind atlas gives each turbine its own speeds, from the terrain maps.")
        return _noted(wind, note), np.nan_to_num(scales[1:] / scales[0], nan=1)


class AtSite(AtStation):
    """The station's readings, given the site's Weibull k and each sector's A.

    A last small factor makes a lone turbine's yield the one on the site's own page.
    """

    def __init__(self, project: FarmProject) -> None:
        super().__init__(project)
        assert project.site
        self.site, source, wind, hub = project.site, self.source, self.wind, self.curve.hub_height
        if source is None:
            raise Refusal("The station has no assessed wind yet. The site gets one once it has.")
        if source.refusal:
            raise Refusal(source.refusal.template, **source.refusal.values)
        survey = sites.survey_at(self.site, hub)
        predicted = sites.predict(self.site, survey, source, [self.curve])
        (own,), climate = predicted.yields, source.wind.at(survey.exposures[hub].at(hub))
        air = predicted.air_density / wind.air_density
        wind = replace(
            wind,
            source=message(
                "the wind atlas at %(site)s, from %(source)s",
                site=self.site.name,
                source=wind.source,
            ),
            air_density=predicted.air_density,
            readings=wind.readings and replace(wind.readings, air=air * wind.readings.air),
            uncertainty=own.uncertainty,
            position=self.origin,
            caveats=(*wind.caveats, *predicted.warnings),
            notes=(),  # which tell of a height law that the atlas has replaced
        )
        measured = source.measured.climate
        (k, scale), (own_k, own_scale) = measured.combined(), climate.combined()
        exponent, at_hub = float(k / own_k), float(scale) / wind.speed_up(source.measured.height)
        wind = wind.stretched(float(own_scale) / at_hub**exponent, exponent)
        ratios = (climate.scale / own_scale) / (measured.scale / scale) ** exponent
        factors = np.nan_to_num(ratios, nan=1)
        self.factors = factors * matching_factor(self.curve, wind, factors, own.gross_energy)
        self.wind = wind

    def landscape(self) -> Landscape:
        return sites.landscape_around(self.site, self.surroundings)

    def at(self, layout: Layout) -> tuple[FarmWind, Floats | None]:
        wind, factors = super().at(layout)
        return wind, self.factors * (np.ones((len(layout), 1)) if factors is None else factors)


class AtZone(PlaceWind):
    """The zone's Weibull distribution, with the station's directions and its loss to heat."""

    def __init__(self, project: FarmProject) -> None:
        self.land: ProvinceLand
        self.land, self.zone = zone_at(project.zone_province_id or 0, origin_of(project))
        super().__init__(project)
        zone, land, rose = self.zone, self.land.priced.land, self.wind
        source = message(
            "the wind map at %(height)g m, with the directions of %(name)s",
            height=land.height,
            name=self.station.name,
        )
        evidence = Evidence(MAP_YEARS, np.array([]), measurement=MAP_UNCERTAINTY)
        spread = uncertainty(evidence, land.height, self.curve.hub_height)
        wind = weibull_wind(
            source, land.height, zone.scale, zone.shape, rose, zone.air_density, spread
        )
        note = message(
            "The wind is that of %(files)s, and each turbine has the map's speed at its own "
            "position. Nothing has measured it: put up a mast before committing money.",
            files=", ".join(land.wind_files),
        )
        self.wind = replace(
            wind,
            position=self.origin,
            heat_loss=farm_yield(Layout.of([0, 0]), self.curve, rose).heat_loss,
            caveats=(note, *_on_borrowing(self.origin, rose.position)),
            notes=tuple(land.notes),
        )

    def at(self, layout: Layout) -> tuple[FarmWind, Floats | None]:
        land = self.land.priced.land
        points = ground.points(self.land.raster, land.exclusions, layout.positions or [])
        speeds = np.array([point.mean_speed or np.nan for point in points])
        if np.isnan(speeds).any():
            raise Refusal(
                "The wind map has no data at turbine %(name)s. Move or remove it.",
                name=layout.labels[np.isnan(speeds).argmax()],
            )
        return self.wind, np.outer(speeds / self.zone.mean_speed, np.ones(self.wind.sectors))


def _noted(wind: FarmWind, note: Message) -> FarmWind:
    return replace(wind, notes=(*wind.notes, note))


def _on_borrowing(zone: Position, station: Position | None) -> list[Message]:
    km = distance_km(zone, station) if station else 0
    if km > FARTHEST_KM:
        raise Refusal(
            "The station that gives the directions is %(km)d km from the zone, and the limit is "
            "%(most)d km. Choose a nearer one.",
            km=round(km),
            most=FARTHEST_KM,
        )
    caveat = message(
        "The directions and the heat are those of a station %(km)d km away, so the rows may not "
        "face the wind here.",
        km=round(km),
    )
    return [caveat] if km > FAR_KM else []
