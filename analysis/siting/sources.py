"""A station as the source of the wind elsewhere."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from analysis.atlas import caveats
from analysis.atlas.climate import Climate
from analysis.atlas.exposure import OPEN_GROUND, Exposure
from analysis.atlas.transform import RegionalWind
from analysis.models.siting import StandardWind
from analysis.serialization import from_json
from analysis.siting.surveys import Survey, surroundings_of, survey_of
from analysis.wind.distributions import ASSUMED_LATITUDE
from analysis.wind.prediction import Figures, Measured
from analysis.wind.results import Assessment
from stations.models import Station
from stations.records import Floats
from windsite.core.messages import Message

STANDARD_HEIGHT = 40  # m over OPEN_GROUND, as in the Kermanshah study


@dataclass(frozen=True)
class Source:
    """The station whose wind is carried to other places.

    Only `refusal`, `measured` and `basis` mean anything where there is a refusal.
    """

    measured: Measured
    survey: Survey
    basis: str  # a StandardWind.Basis
    latitude: float
    entered_elevation: float | None

    @classmethod
    def of(cls, station: Station, assessment: Assessment) -> Self | None:
        """Make the source from an assessment, or return None if that has no verdict."""
        measured = Measured.of(assessment)
        return cls.measuring(station, measured) if measured else None

    @classmethod
    def measuring(cls, station: Station, measured: Measured) -> Self:
        """Make the source from measured wind, in the station's present surroundings."""
        surroundings = surroundings_of(station)
        survey = survey_of(station, surroundings)
        if survey.refusal:
            basis = StandardWind.Basis.UNUSABLE
        elif surroundings:
            basis = StandardWind.Basis.DESCRIBED
        else:
            basis = (
                StandardWind.Basis.ROUGHNESS if station.roughness else StandardWind.Basis.ASSUMED
            )
        latitude = ASSUMED_LATITUDE if station.latitude is None else station.latitude
        return cls(measured, survey, basis.value, latitude, station.elevation)

    @classmethod
    def stored(cls, station_id: int) -> Self | None:
        """Return the source as of the station's last recomputation."""
        rows = StandardWind.objects.filter(station=station_id)
        stored_source = rows.values_list("source", flat=True).first()
        return None if stored_source is None else from_json(cls, stored_source)

    @property
    def refusal(self) -> Message | None:
        return self.survey.refusal

    @property
    def is_described(self) -> bool:
        return self.basis in (StandardWind.Basis.DESCRIBED, StandardWind.Basis.UNUSABLE)

    @property
    def exposure(self) -> Exposure:
        """Return the station's exposure at the anemometer."""
        exposures = self.survey.exposures
        return exposures[min(exposures, key=lambda height: abs(height - self.measured.height))]

    @property
    def elevation(self) -> float | None:
        return self.exposure.elevation if self.entered_elevation is None else self.entered_elevation

    @property
    def warnings(self) -> list[Message]:
        effect = caveats.about_effect(self.exposure_effect or 0)
        return [*effect, *self.exposure.warnings, *self.measured.warnings]

    @cached_property
    def exposure_effect(self) -> float | None:
        """The mean speed at the anemometer against that over open ground, less 1."""
        if self.basis == StandardWind.Basis.ASSUMED:
            return None
        in_the_open = self.over_open_ground(self.measured.height)
        return float(self.measured.climate.mean_speed / in_the_open.mean_speed) - 1

    @cached_property
    def wind(self) -> RegionalWind:
        return self.measured.regional(self.exposure, self.latitude)

    def over_open_ground(self, height: float = STANDARD_HEIGHT) -> Climate:
        return self.wind.at(Exposure.flat(OPEN_GROUND).at(height))

    def density_at(self, elevation: ArrayLike | None) -> Floats:
        """Return the air density in kg/m³. None and NaN mean the station's own elevation."""
        return self.measured.density_at(np.array(elevation, float), self.elevation)

    def figures_at(self, height: float) -> Figures:
        """Return the wind above the station, at one of the recommended profile's heights."""
        climate = self.wind.at(self.survey.exposures[height].at(height))
        return Figures.of(climate, height, float(self.density_at(None)))
