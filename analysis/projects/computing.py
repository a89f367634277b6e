"""Keeping projects current: when a run is owed, and making it."""

from collections.abc import Iterable
from dataclasses import replace

from django.db import transaction
from django.db.models import F

from analysis.farms.energy import farm_yield
from analysis.models.farms import FarmProject, projects
from analysis.models.land import Screening
from analysis.projects import land, plans
from analysis.projects.arranging import lay_out
from analysis.projects.stored import Computed, inputs_key, land_key
from analysis.projects.winds import wind_of
from analysis.recompute import recompute_now
from analysis.serialization import to_json
from stations.models import Station
from windsite.core import jobs
from windsite.core.messages import Message, Refusal, message

NAMED_TURBINES = 12


def request_outdated(rows: Iterable[FarmProject]) -> None:
    """Ask for a run of each of these projects whose inputs have changed."""
    of_land = land_key()
    for project in rows:
        if project.asked != (key := inputs_key(project, of_land)):
            with transaction.atomic():
                FarmProject.objects.filter(pk=project.pk).update(asked=key)
                jobs.submit(project)


def request_due() -> None:
    """Ask for every outdated project, but not during screenings: each would outdate them again."""
    screening = Screening.objects.filter(state__in=jobs.UNFINISHED, error__isnull=True)
    if not screening.exists():
        request_outdated(projects().defer("result"))


def compute_now(province: int | None) -> None:
    """Bring a province's projects up to date in this process, as a report needs."""
    request_outdated(projects(province).defer("result"))
    for project in projects(province).filter(state__in=jobs.UNFINISHED):
        jobs.run_now(project)
        jobs.raise_if_the_machines(project)


@transaction.atomic
def save_change(project: FarmProject, fields: Iterable[str]) -> None:
    """Store a person's change. Figures of the farm as it was are withdrawn."""
    project.save(update_fields=list(fields) if project.pk else None)
    row = FarmProject.objects.filter(pk=project.pk)
    stored = projects().get(pk=project.pk)
    needs_layout = stored.arrangement != stored.Arrangement.GIVEN and not stored.laid_out
    if needs_layout or stored.error or stored.asked != inputs_key(stored, land_key()):
        row.update(revision=F("revision") + 1, asked="", made="", result=None)
        request_outdated(projects().filter(pk=project.pk))


def compute(job: FarmProject) -> None:
    """Lay a project out if it needs that, and store its yield. If that is refused, it has none."""
    recompute_now(Station.objects.filter(pk=job.wind_station.pk))  # a site's wind is stored there
    if (project := projects().filter(pk=job.pk).first()) is None:
        return
    # The key is taken before the data, so a change during the run leaves the project outdated.
    key = inputs_key(project, land_key())
    row = FarmProject.objects.filter(pk=project.pk, revision=project.revision)
    if project.made == key:
        return
    project.report_progress(0)
    try:
        computed = _computed(project)
    except Refusal:
        row.update(made="", result=None)
        raise
    laid_out = {"positions": project.positions, "laid_out": project.laid_out}
    row.update(made=key, result=to_json(computed), **laid_out)


def _computed(project: FarmProject) -> Computed:
    place, laid_out = wind_of(project), plans.layout_key(project)
    if project.arrangement != project.Arrangement.GIVEN and project.laid_out != laid_out:
        project.positions = plans.positions_of(lay_out(project, place.wind))
        project.laid_out = laid_out
    layout = plans.layout_of(project.positions, place.origin)
    wind, factors = place.at(layout)
    farm = farm_yield(layout, place.curve, wind, factors)
    farm = replace(farm, notes=(*farm.notes, *place.credits))
    if (ruled_out := land.ineligible(layout)) is None:
        farm = replace(farm, notes=(*farm.notes, message("The land here has not been screened.")))
    elif ruled_out:
        farm = replace(farm, caveats=(_on_ineligible(ruled_out), *farm.caveats))
    return Computed(farm, land.km_to("grid", layout), land.km_to("roads", layout))


def _on_ineligible(names: list[str]) -> Message:
    return message(
        "These turbines are not on land that passes the siting rules: %(names)s.",
        names=", ".join(names[:NAMED_TURBINES]) + " …" * (len(names) > NAMED_TURBINES),
    )
