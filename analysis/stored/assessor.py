"""Gathering what the pipeline needs about a stored station."""

from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from functools import cached_property

import numpy as np

from analysis import siting
from analysis.masts.survey import Surveyed, survey
from analysis.models.steps import BasePeriod, DirectionStep, Step
from analysis.models.turbines import active_curves
from analysis.wind.corrected import is_corrected
from analysis.wind.counting import Counted, count
from analysis.wind.history import Background
from analysis.wind.inputs import (
    BaseDecision,
    Decision,
    DirectionDecision,
    Reference,
    Site,
    StepDecision,
)
from analysis.wind.pipeline import comparison_profile, conclude, set_beside, step_corrected
from analysis.wind.power_curves import PowerCurve
from analysis.wind.profiles import RECOMMENDED, Profile
from analysis.wind.results import Assessment
from stations.checks import checked_record
from stations.credits import credits_for
from stations.masts.blocks import logged_of
from stations.masts.describing import description_of, is_mast
from stations.masts.periods import spans_of
from stations.models import ReferenceStation, Station
from stations.neighbours import neighbours_of
from stations.quality.neighbours import distance_km
from stations.readers.times.dates import standard_offset
from stations.records import Measurements, Record
from stations.stored import summary_of
from windsite.core.messages import Message

Key = tuple[Profile, tuple[Decision, ...]]


@dataclass
class Assessor:
    """Reads and checks a station's data once, for any number of profiles."""

    station: Station
    end: date | None = None  # later readings are not even checked against
    store_flags: bool = False
    _counts: dict[Key, Counted] = field(default_factory=dict, init=False)
    _results: dict[Key, Assessment] = field(default_factory=dict, init=False)

    def assess(self, profile: Profile, turbine: PowerCurve | None = None) -> Assessment:
        """Assess the station, with one turbine in place of the catalogue, if it is given."""
        curves = [turbine] if turbine else active_curves()
        result = conclude(self.counted(profile), profile, curves)
        if turbine is None:
            self._results[self._key(profile)] = result
        if ours := comparison_profile(result):
            known = self._results.get(self._key(ours))
            set_beside(result, known or conclude(self.counted(ours), ours, curves))
        result.notes += self.credits
        return result

    def counted(self, profile: Profile) -> Counted:
        if (key := self._key(profile.counting)) not in self._counts:
            self._counts[key] = self._count(profile)
        return self._counts[key]

    def _count(self, profile: Profile, part: tuple[Record, Background] | None = None) -> Counted:
        measurements, background = part or (self.mast or self.measurements, None)
        return count(
            measurements,
            site_of(self.station, profile),
            profile,
            self.decisions,
            lambda: self.neighbours,
            reference=self.reference if is_corrected(profile) else None,
            background=background,
        )

    def _key(self, profile: Profile) -> Key:
        """With the decisions, since a caller may put others in their place."""
        return profile, tuple(self.decisions)

    @cached_property
    def credits(self) -> list[Message]:
        return credits_for(self.station.upload_parts.all())

    @cached_property
    def measurements(self) -> Measurements:
        """Readings if any has a speed. Summaries stand in only for a station without them."""
        if self.mast:
            return self.mast.record
        record = checked_record(self.station, self.end, store=self.store_flags)
        return (np.isnan(record.speed).all() and summary_of(self.station)) or record

    @cached_property
    def mast(self) -> Surveyed | None:
        if not is_mast(self.station.pk):
            return None
        described = description_of(self.station)
        ahead = described.utc_offset or 0
        used = {
            c for one in described.sensors if one.in_use for s in one.settings for c in s.columns
        }
        end = None
        if self.end:
            end = datetime.combine(self.end, time()) + timedelta(days=1, hours=ahead)
        logged = logged_of(self.station.pk, "mast", described, end=end, only=used)
        spans = [
            span for span in spans_of(self.station.cleaning.all()) if not end or span.start < end
        ]
        return survey(logged, described, spans) if len(logged) else None

    @cached_property
    def reference(self) -> Reference | None:
        """The station that was chosen, with its accepted steps corrected, or else the series."""
        if choice := ReferenceStation.objects.filter(station=self.station).first():
            other = Assessor(choice.reference, self.end)
            record = other.measurements
            if not isinstance(record, Record):
                record = Record.of(np.array([], "datetime64[s]"), np.array([]))
            record = step_corrected(record, RECOMMENDED, other.decisions)
            return Reference(other.station.name, record, self._distance(other.station.position))
        blocks = self.station.blocks.filter(kind="reference").order_by("upload", "first")
        if not (
            about := blocks.values_list("upload__name", "height", "latitude", "longitude").first()
        ):
            return None
        from stations.readers.masts.gathering import as_record  # which needs pandas

        name, height, latitude, longitude = about
        place = None if latitude is None or longitude is None else (latitude, longitude)
        record = as_record(logged_of(self.station.pk, "reference"))
        return Reference(name.split(".")[0], record, self._distance(place), height, place)

    def _distance(self, place: tuple[float, float] | None) -> float | None:
        own = self.station.position
        return distance_km(own, place) if own and place else None

    @cached_property
    def decisions(self) -> list[Decision]:
        steps = Step.objects.filter(station=self.station).exclude(decision="", cause="")
        turns = DirectionStep.objects.filter(station=self.station).exclude(decision="")
        chosen = BasePeriod.objects.filter(station=self.station).exclude(decision="")
        return [
            *(BaseDecision(b.decision, b.first_month, b.last_month) for b in chosen),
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
    """Describe a station for the pipeline.

    Its surroundings are slow to work out, so they come only for a profile that uses them.
    """
    by_atlas = profile is not None and profile.height_law == "atlas"
    return Site(
        anemometer_height=station.anemometer_height,
        elevation=station.elevation,
        latitude=station.latitude,
        roughness=station.roughness,
        shear_exponent=station.shear_exponent,
        utc_offset=standard_offset(station.timezone),
        exposure=siting.exposure_of(station) if by_atlas else None,
        height_assumed=station.height_assumed,
    )
