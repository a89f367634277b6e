import os
from pathlib import Path

import pytest
from django.contrib import admin
from django.utils import timezone
from hypothesis import settings as hypothesis_settings

from tests.users import logged_in, user_in
from windsite.core.pango import install_line, is_installed

hypothesis_settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
hypothesis_settings.load_profile("seeded")

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """With WINDSITE_TEST_ALL=1, as in CI, a test that lacks something fails instead of skipping."""
    return _unskipped((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return _unskipped((yield))


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if {"db", "transactional_db"} & set(item.fixturenames) or item.get_closest_marker(
            "django_db"
        ):
            item.add_marker("database")


def _unskipped(report):
    if report.skipped and os.environ.get("WINDSITE_TEST_ALL") and not hasattr(report, "wasxfail"):
        report.outcome, report.longrepr = "failed", report.longrepr[2]
    return report


@pytest.fixture(scope="session")
def shared():
    """The folder of third-party data and published tables, beside the checkout."""
    if not (SHARED / "data").is_dir():
        pytest.skip("the reference data (../shared) are not beside this checkout")
    return SHARED


@pytest.fixture(scope="session")
def pango():
    """For tests that write a PDF."""
    if not is_installed():
        pytest.skip(f"PDFs need Pango: {install_line()}")


@pytest.fixture(scope="session", autouse=True)
def admin_pages():
    """The site registers these with its routes, which not every test loads."""
    admin.autodiscover()


@pytest.fixture(autouse=True)
def home(settings, tmp_path):
    """Each test keeps its stored files, locks and cache to itself."""
    settings.WINDSITE_HOME = tmp_path / "home"
    settings.MEDIA_ROOT = settings.WINDSITE_HOME / "files"
    settings.CACHES = {
        name: {**settings.CACHES[name], "LOCATION": settings.WINDSITE_HOME / folder}
        for name, folder in (("default", "cache"), ("shared", "run/shared"))
    }
    settings.WINDSITE_HOME.mkdir()
    return settings.WINDSITE_HOME


@pytest.fixture
def run_jobs(db):
    """Call it to do, in this process, all the work that a worker would."""
    from windsite.core import jobs

    def due_at_once():
        for model in jobs.workers():
            fresh = model.objects.filter(state=model.State.WAITING, attempts=0)
            fresh.filter(not_before__gt=timezone.now()).update(not_before=timezone.now())
        return jobs.due_jobs()

    def run():
        while due := due_at_once():
            for job in due:
                jobs.run_if_due(job)

    return run


@pytest.fixture
def viewer(db):
    return user_in("viewer")


@pytest.fixture
def data_entry(db):
    return user_in("data entry")


@pytest.fixture
def administrator(db):
    return user_in("administrator")


@pytest.fixture
def viewer_client(viewer):
    return logged_in(viewer)


@pytest.fixture
def data_entry_client(data_entry):
    return logged_in(data_entry)


@pytest.fixture
def administrator_client(administrator):
    return logged_in(administrator)


def pytest_make_parametrize_id(val, argname):
    """Packed files hold the time, and parallel workers must agree on every test's name."""
    return argname if isinstance(val, bytes) else None


@pytest.fixture
def no_drawing(monkeypatch):
    """Charts and PDFs take seconds, and have tests of their own."""
    from reports.charts.base import Chart
    from reports.document import pdf
    from reports.publishing import issuing

    monkeypatch.setattr(Chart, "_cached", lambda chart, kind: b"<svg/>")
    monkeypatch.setattr(issuing, "has_pango", lambda: True)
    monkeypatch.setattr(pdf, "has_pango", lambda: True)
    monkeypatch.setattr(issuing, "to_pdf", lambda html: b"%PDF-" + html.encode())
