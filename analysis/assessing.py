"""Gathering what the pipeline needs about a stored station."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property

import numpy as np

from analysis import siting
from analysis.models.steps import DirectionStep, Step
from analysis.models.turbines import active_curves
from analysis.wind.inputs import Decision, DirectionDecision, Site, StepDecision
from analysis.wind.pipeline import assess
from analysis.wind.power_curves import PowerCurve
from analysis.wind.profiles import Profile
from analysis.wind.results import Assessment
from stations.checks import checked_record
from stations.credits import credits_for
from stations.models import Station
from stations.neighbours import neighbours_of
from stations.records import Measurements, Record
from stations.stored import summary_of
from stations.zones import standard_offset
from windsite.core.messages import Message


@dataclass
class Assessor:
    """Reads and checks a station's data once, for any number of profiles."""

    station: Station
    end: date | None = None  # later readings are not even checked against
    store_flags: bool = False

    def assess(self, profile: Profile, turbine: PowerCurve | None = None) -> Assessment:
        """With one turbine in place of the catalogue, if it is given."""
        result = assess(
            self.measurements,
            site_of(self.station, profile),
            profile,
            [turbine] if turbine else active_curves(),
            self.decisions,
            lambda: self.neighbours,
        )
        result.notes += self.credits
        return result

    @cached_property
    def credits(self) -> list[Message]:
        return credits_for(self.station.upload_parts.all())

    @cached_property
    def measurements(self) -> Measurements:
        """Readings if any has a speed. Summaries stand in only for a station without them."""
        record = checked_record(self.station, self.end, store=self.store_flags)
        return (np.isnan(record.speed).all() and summary_of(self.station)) or record

    @cached_property
    def decisions(self) -> list[Decision]:
        steps = Step.objects.filter(station=self.station).exclude(decision="", cause="")
        turns = DirectionStep.objects.filter(station=self.station).exclude(decision="")
        return [
            *(StepDecision(s.last_month_before, s.decision, recorded=bool(s.cause)) for s in steps),
            *(DirectionDecision(t.last_month_before, t.degrees, t.decision) for t in turns),
        ]

    @cached_property
    def neighbours(self) -> dict[str, Record]:
        # Checked afresh, since their stored flags depend on who was recomputed first.
        return {
            other.name: checked_record(other, self.end, store=False)
            for other in reversed(neighbours_of(self.station))  # of namesakes, the nearest stays
        }


def site_of(station: Station, profile: Profile | None = None) -> Site:
    """Its surroundings are dear to work out, so they come only for a profile that uses them."""
    by_atlas = profile is not None and profile.height_law == "atlas"
    return Site(
        anemometer_height=station.anemometer_height,
        elevation=station.elevation,
        latitude=station.latitude,
        roughness=station.roughness,
        shear_exponent=station.shear_exponent,
        utc_offset=standard_offset(station.timezone),
        exposure=siting.exposure_of(station) if by_atlas else None,
    )
