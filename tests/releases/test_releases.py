"""Both promises, against what each release wrote. `freeze.py` makes a release's folder."""

import hashlib
import html
import json
import re
from pathlib import Path
from urllib.parse import urljoin, urlsplit
from zipfile import ZipFile

import pytest
from django.apps import apps

from analysis.models import Step
from analysis.models.outlook import OutlookRun
from analysis.models.siting import CandidateSite
from analysis.models.turbines import Turbine
from analysis.recompute import request_stale, stale_stations
from analysis.results import assessment_for
from reports.models import Report
from stations.models import Station
from tests.releases.outputs import json_keys, printed
from tests.users import logged_in, user_in

pytestmark = pytest.mark.django_db(transaction=True)
RELEASES = sorted(Path(__file__).parent.glob("format_*"))
GROWING = ("auth_permission", "auth_group_permissions", "django_content_type")
ADDED = {
    "format_1": {"analysis_turbine": 3, "analysis_profile": 1},
    "format_2": {},
}  # by migrations
RENAMED = {"windsite_trouble": "windsite_incident", "reports_typesetting": "reports_pdfjob"}
CHANGELOG = Path(__file__).parents[2] / "CHANGELOG.md"


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def release(request):
    printed("restore", request.param / "backup.zip", "--replace")
    return request.param


def crawl(client):
    """Opens one address of every kind that the site links to, and gives those kinds."""
    waiting, seen = ["/"], {"/"}
    while waiting:
        address = waiting.pop()
        response = client.get(address, follow=True)
        assert response.status_code == 200, address
        is_page = not response.streaming and "text/html" in response["Content-Type"]
        for link in re.findall(r'(?:href|src)="([^"#]+)', response.text if is_page else ""):
            found = urljoin(address, html.unescape(link))
            kind = re.sub(r"\d+", "N", urlsplit(found).path)
            if (
                found.startswith("/")
                and not re.match(r"/static/|.*\.png", kind)
                and kind not in seen
            ):
                seen.add(kind)
                waiting.append(found)
    return seen


def test_a_releases_backup_is_whole_and_shows_on_every_page(release, run_jobs, no_drawing):
    with ZipFile(release / "backup.zip") as backup:
        rows = json.loads(backup.read("manifest.json"))["rows"]
    tables = {model._meta.db_table: model for model in apps.get_models(include_auto_created=True)}
    for name in set(rows) - set(GROWING):
        count = tables[RENAMED.get(name, name)]._base_manager.count()
        assert count == rows[name] + ADDED[release.name].get(name, 0), name
    classes = dict(Turbine.objects.values_list("name", "iec_class"))
    assert (classes["Vestas V112-3075"], classes["Enercon E-126-4200"]) == ("II", "I")
    assert "ODbL 1.0" in Turbine.objects.get(name="Vestas V112-3075").source
    client = logged_in(user_in("administrator"))
    pages = {"/stations/N/", "/provinces/N/", "/atlas/sites/N/", "/atlas/maps/N/", "/outlook/N/"}
    assert pages | {"/reports/N/", "/admin/analysis/step/N/change/"} <= crawl(client)

    request_stale()
    run_jobs()
    assert not stale_stations().exists()
    assert pages <= crawl(client)
    assert Station.objects.get(code="A").result.readings == 6 * 365 * 4
    assert Step.objects.get(cause="move").note == "A note"
    assert {CandidateSite.objects.get().state, OutlookRun.objects.get().state} == {"done"}
    for file in (file for one in Report.objects.all() for file in (one.html, one.pdf)):
        # They are named by their content.
        assert hashlib.sha256(Path(file.path).read_bytes()).hexdigest() == Path(file.name).stem


def test_no_json_key_of_a_release_is_lost(release, run_jobs):
    request_stale()
    run_jobs()
    lost = set((release / "json_keys.txt").read_text().splitlines()) - json_keys()
    announced = re.findall(r"^\| `([\w.]+)`.* (?:is|are) gone \|", CHANGELOG.read_text(), re.M)
    assert {key for key in lost if not any(f".{name}" in key for name in announced)} == set()


def test_a_mast_a_cost_set_and_a_study_open_as_they_were(run_jobs):
    printed("restore", RELEASES[1] / "backup.zip", "--replace")
    request_stale()
    run_jobs()
    mast = assessment_for(Station.objects.get(code="M1"))
    assert mast.observed.mean_speed == pytest.approx(5.1853368)  # as the release found
    prices = assessment_for(Station.objects.get(code="A")).assumptions
    assert (prices.currency, prices.terms.price, prices.terms.rate) == ("EUR", 70, 0.08)
    assert Report.objects.exclude(study="").get().study == "2004-01-01_2005-12-31_"
