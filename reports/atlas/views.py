"""Pages and forms for candidate sites and wind maps."""

from functools import partial
from typing import Any

from django.contrib import messages
from django.contrib.auth.decorators import permission_required
from django.core.exceptions import NON_FIELD_ERRORS
from django.db import transaction
from django.forms import ModelForm
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from analysis.models import Result
from analysis.models.siting import CandidateSite, WindMap
from analysis.siting import sites
from analysis.siting.forms import CandidateSiteForm, WindMapForm
from analysis.siting.sources import Source
from reports.atlas import tables
from reports.atlas.sections import shown_map
from reports.browsing.economics import Economics
from reports.browsing.responses import pictures, with_addresses
from reports.browsing.selection import Selection
from reports.browsing.what_if import Place, tried_in
from reports.sentences.economics import energy_and_cost
from reports.tables import turbines
from reports.tables.base import Table
from stations.models import Station
from windsite.core import jobs
from windsite.core.locks import exclusive


def needs(permission: str) -> Any:
    return permission_required(f"analysis.{permission}", raise_exception=True)


def site_tables(prediction: sites.Prediction) -> dict[str, Table]:
    return {
        "heights": tables.site_heights(prediction),
        "turbines": tables.site_turbines(prediction),
        "suitability": turbines.suitability(prediction.yields),
        "sectors": tables.site_sectors(prediction),
    }


def site_economics(
    request: HttpRequest, outcome: sites.Outcome, source: Source | None
) -> Economics:
    if not (source and (prediction := outcome.prediction)):
        return Economics()
    yield_of = partial(sites.yield_at, outcome.site, source)
    provisional = Result.objects.filter(station=outcome.site.station_id, provisional=True).exists()
    heights = sites.surveyed_heights()
    place = Place(prediction.yields, prediction.assumptions, yield_of, heights, provisional)
    return Economics.of(place, request.GET)


def candidate_site(request: HttpRequest, pk: int) -> HttpResponse:
    site = get_object_or_404(CandidateSite.objects.select_related("station"), pk=pk)
    source = Source.stored(site.station_id)
    (outcome,) = sites.outcomes([site], source)
    prediction, economics = outcome.prediction, site_economics(request, outcome, source)
    shown = (site_tables(prediction) if prediction else {}) | economics.tables
    tried = Selection(tried=tried_in(request.GET))
    context = {
        "economics": economics,
        "best_match": energy_and_cost(prediction.match if prediction else None),
        "charts": pictures(economics.charts, "candidate_site_chart", [pk], tried),
        "site": site,
        "station": site.station,
        "source": source,
        "outcome": outcome,
        "tables": with_addresses(shown, "candidate_site_table", [pk], tried.query()),
        "waiting": not (outcome.prediction or outcome.refusal) and site.state != site.State.FAILED,
    }
    return render(request, "atlas/site.html", context, status=400 if economics.problems else 200)


@needs("add_candidatesite")
def add_site(request: HttpRequest, pk: int) -> HttpResponse:
    station = get_object_or_404(Station, pk=pk)
    form = CandidateSiteForm(request.POST or None, initial={"station": station})
    # In turn, so that a second click finds what the first has made, and leads there.
    with exclusive(f"sites:{pk}", wait=True):
        if form.is_bound and form.errors.keys() == {"name"} and (made := _made_already(form)):
            return redirect("candidate_site", made.pk)
        return _site_form(request, form, station, _("Add a candidate site"))


def _made_already(form: CandidateSiteForm) -> CandidateSite | None:
    name = form.fields["name"].to_python(form.data.get("name"))
    return CandidateSite.objects.filter(**form.cleaned_data, name=name).first()


@needs("change_candidatesite")
def change_site(request: HttpRequest, pk: int) -> HttpResponse:
    site = get_object_or_404(CandidateSite, pk=pk)
    form = CandidateSiteForm(request.POST or None, instance=site)
    return _site_form(request, form, site.station, _("Change the candidate site"))


@require_POST
@needs("delete_candidatesite")
def delete_site(request: HttpRequest, pk: int) -> HttpResponse:
    site = get_object_or_404(CandidateSite, pk=pk)
    if project := site.farm_projects.first():
        text = _("The farm project %(name)s uses this site, so it was not deleted.")
        messages.error(request, text % {"name": project})
        return redirect("candidate_site", pk)
    return _deleted(site)


def wind_map(request: HttpRequest, pk: int) -> HttpResponse:
    row = get_object_or_404(WindMap.objects.select_related("station"), pk=pk)
    context: dict[str, Any] = {"row": row, "station": row.station}
    context["waiting"] = row.state in jobs.UNFINISHED
    if row.file:
        candidates = list(row.station.candidate_sites.all())
        context["map"] = shown_map(row, Source.stored(row.station_id), candidates)
    return render(request, "atlas/map.html", context)


@needs("add_windmap")
def add_map(request: HttpRequest, pk: int) -> HttpResponse:
    station = get_object_or_404(Station, pk=pk)
    form = WindMapForm(request.POST or None, initial={"station": station})
    if form.is_valid():
        return redirect("wind_map", _submitted(form).pk)
    if form.has_error(NON_FIELD_ERRORS, "unique_together"):
        messages.info(request, _("This map has been made already."))
        return redirect("wind_map", WindMap.objects.get(**form.cleaned_data).pk)
    return _form_page(request, form, station, _("Make a wind map"))


@require_POST
@needs("delete_windmap")
def delete_map(request: HttpRequest, pk: int) -> HttpResponse:
    return _deleted(get_object_or_404(WindMap, pk=pk))


def _site_form(
    request: HttpRequest, form: CandidateSiteForm, station: Station, title: str
) -> HttpResponse:
    if form.is_valid():
        return redirect("candidate_site", _submitted(form).pk)
    return _form_page(request, form, station, title)


def _form_page(
    request: HttpRequest, form: ModelForm[Any], station: Station, title: str
) -> HttpResponse:
    return render(request, "atlas/form.html", {"form": form, "station": station, "title": title})


@transaction.atomic
def _submitted(form: ModelForm[Any]) -> CandidateSite | WindMap:
    job = form.save()
    jobs.submit(job)
    return job


def _deleted(row: CandidateSite | WindMap) -> HttpResponse:
    row.delete()
    return redirect("station", row.station_id)
