import io
import re
from datetime import date

import numpy as np
import pytest
from django.contrib.auth.models import User
from django.core.management import CommandError, call_command
from scipy.stats import weibull_min

from reports.models import Office, Report
from reports.publishing.orders import fulfil
from stations.models import Station
from tests.cases import CASES
from tests.reports.reading import words
from windsite import synthetic
from windsite.management.commands import demo

pytestmark = pytest.mark.usefixtures("no_drawing")
STEM = "sistan-and-baluchestan-2024-03"


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


def run(*arguments):
    printed = io.StringIO()
    call_command(*map(str, arguments), stdout=printed)
    return printed.getvalue()


def names(folder):
    return sorted(path.name for path in folder.iterdir())


def test_by_default_it_writes_every_provinces_past_month(station, out, mailoutbox):
    station.province.subscribers.create(address="planner@example.org")
    printed = run("report", "--out", out)
    assert names(out) == [f"{STEM}-en.html", f"{STEM}-en.pdf"]
    assert str(out / f"{STEM}-en.pdf") in printed
    assert mailoutbox == []


def test_it_takes_a_language_a_profile_and_persian_spellings(station, out):
    options = ["--month", "۲۰۲۴-۰۳", "--lang", "fa", "--profile", "sistan", "--out", out]
    run("report", "سیستان و بلوچستان", *options)
    assert names(out) == [f"{STEM}-sistan-fa.html", f"{STEM}-sistan-fa.pdf"]


def test_asking_again_makes_a_revision_only_if_the_report_would_differ(station, out, clock):
    run("report", "--out", out)
    clock(2024, 4, 25)
    run("report", "--out", out)
    assert Report.objects.count() == 1
    Office(name="Regional Met Office").save()
    run("report", "--out", out)
    run("report", "--out", out)
    assert "Regional Met Office" in words(Report.objects.exclude(revision=1).get())
    assert f"{STEM}-en-r2.pdf" in names(out)


@pytest.mark.parametrize(
    ("arguments", "cure"),
    [
        (["Atlantis"], "Choose from: Sistan and Baluchestan"),
        (["--month", "April"], "like 2024-04"),
        (["--month", "2024-13"], "like 2024-04"),
        (["--month", "1603-01"], "not a month"),
        (["--month", "2024-05"], "Choose 2024-04 or an earlier month"),
        (["--profile", "hopeful"], "recommended"),
    ],
)
def test_bad_arguments_are_refused_with_the_cure(station, out, arguments, cure):
    with pytest.raises(CommandError, match=cure):
        run("report", *arguments, "--out", out)
    assert not out.exists()


def test_a_file_in_place_of_the_folder_is_refused_before_the_work(station, out):
    out.touch()
    with pytest.raises(CommandError, match="Give --out a folder"):
        run("report", "--out", out)
    assert not Report.objects.exists()


def test_a_province_with_no_data_gets_a_report_that_says_so(province, out):
    run("report", province.name, "--out", out)
    text = words(Report.objects.get())
    assert "No station has enough data for a verdict" in text
    assert "The province has no stations." in text


@pytest.mark.parametrize("finisher", ["worker", "command", "schedule"])
def test_html_alone_does_not_wait_for_the_pdf_which_follows_in_the_same_revision(
    station, out, run_jobs, mailoutbox, finisher
):
    for _again in range(2):
        run("report", "--html", "--out", out)
    report = Report.objects.get()
    assert (names(out), bool(report.pdf)) == ([f"{STEM}-en.html"], False)
    if finisher == "worker":
        run_jobs()
    elif finisher == "command":
        run("report", "--out", out)
        assert f"{STEM}-en.pdf" in names(out)
    else:
        station.province.subscribers.create(address="planner@example.org")
        order = station.province.report_orders.create(month=report.month, scheduled=True)
        fulfil(order)
        assert Report.objects.get().pdf
        run_jobs()
        assert mailoutbox[0].attachments[0][0] == f"{STEM}-en.pdf"
    with Report.objects.get().pdf.open() as pdf:
        assert pdf.read() == b"%PDF-" + (out / f"{STEM}-en.html").read_bytes()


def test_without_pango_the_html_is_written_and_the_install_line_given(station, out, no_pango):
    with pytest.raises(CommandError, match=r"Only the HTML.*Install it with: .*pango"):
        run("report", "--out", out)
    run("report", "--html", "--out", out)
    assert names(out) == [f"{STEM}-en.html"]
    assert Report.objects.get().file_name == f"{STEM}-en.html"


def test_the_demo_makes_marked_reports_and_a_login_then_serves(
    db, clock, settings, out, monkeypatch
):
    settings.WINDSITE_DEMO, served = True, []
    monkeypatch.setattr(demo, "YEARS", 0)
    monkeypatch.setattr(demo, "call_command", lambda name, **options: served.append(name))
    first = run("demo", "--out", out, "--no-serve")
    assert served == []
    second = run("demo", "--out", out)
    old, new = (re.search(r"Password: (\S+)", printed)[1] for printed in (first, second))
    assert old != new
    assert User.objects.get(username="demo").check_password(new)
    assert served == ["serve"]
    assert names(out) == [
        f"synthetic-{stem}-{language}.{kind}"
        for stem in ("national-2024-03", STEM)
        for language in ("en", "fa")
        for kind in ("html", "pdf")
    ]
    for report in Report.objects.all():
        assert len(report.figures) == 9
        assert "synthetic" in words(report)


@pytest.mark.parametrize("marked_as_demo", [False, True])
def test_the_demo_keeps_out_of_real_data(station, settings, marked_as_demo):
    settings.WINDSITE_DEMO = marked_as_demo
    with pytest.raises(CommandError, match="not the demo's own home"):
        run("demo", "--no-serve")
    assert (Station.objects.count(), User.objects.count()) == (1, 0)


@pytest.mark.parametrize("climate", synthetic.SISTAN, ids=lambda climate: climate.name)
def test_a_synthetic_record_follows_its_published_law(climate):
    speed = synthetic.draw_record(climate, 2020, date(2023, 12, 31), seed=3).speed
    speed = speed[speed < synthetic.MISTYPED_SPEED]
    k, _origin, c = weibull_min.fit(speed[speed > 0], floc=0)
    assert (k, c) == pytest.approx((climate.k, climate.c), rel=0.02)
    assert np.mean(speed == 0) == pytest.approx(climate.calm_share, abs=0.01)


def test_the_demos_laws_are_the_published_ones():
    rows = [
        line.split(",") for line in (CASES / "published/sistan_stations.csv").read_text().split()
    ]
    published = {row[0]: [float(row[i]) for i in (2, 3, 6)] for row in rows if row[1] == "10"}
    assert {each.name: [each.k, each.c, each.mean_speed] for each in synthetic.SISTAN} == published
