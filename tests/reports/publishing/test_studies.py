"""Reports on a chosen period or height."""

import re

import pandas as pd
import pytest
from django.core.management import CommandError

from reports.models import Report
from tests.reports.documents import store, windy
from tests.reports.publishing.test_commands import names, run
from tests.reports.reading import words

pytestmark = pytest.mark.usefixtures("no_drawing")


def test_it_names_its_period_and_holds_only_those_readings(station, tmp_path):
    period = "--from", "2024-03-10", "--to", "1403/01/12", "--height", "80"
    run("report", *period, "--out", tmp_path / "out")
    stem = "sistan-and-baluchestan-2024-03-10-to-2024-03-31-80m-en"
    assert names(tmp_path / "out") == [f"{stem}.html", f"{stem}.pdf"]
    report = Report.objects.get()
    assert report.figures["40829"]["readings"] == 8 * 22
    said = words(report)
    assert "Sistan and Baluchestan 10 March 2024 to 31 March 2024, 80 m Data up to" in said
    assert "--from 2024-03-10 --to 2024-03-31 --height 80" in said
    for part in ("class at 80 m", "Linearised Weibull plot", "in 8 sectors", "in 16 sectors"):
        assert part in said


def test_the_monthly_series_does_not_see_it(station, clock, tick, tmp_path, mailoutbox):
    station.province.subscribers.create(address="planner@example.org")
    for last in ("2024-03", "2024-04"):
        run("report", "--from", "2024-03-10", "--to", last, "--out", tmp_path)
    clock(2024, 5, 5)
    tick()
    monthly = Report.objects.get(study="")
    assert (monthly.revision, len(mailoutbox)) == (1, 1)
    assert "This is the first issue." in words(monthly)


def test_late_readings_make_a_revision_when_it_is_asked_for_again(station, tmp_path):
    def ask():
        run("report", "--from", "2024-02", "--to", "2024-03", "--out", tmp_path)

    ask()
    ask()
    store(station, windy("2024-02-01", "2024-02-29"))
    ask()
    assert [one.revision for one in Report.objects.all()] == [2, 1]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--from", "2010", "--to", "2012"], "Zabol: .* The record has the years 2024"),
        (["--from", "2024-04", "--to", "2024-03"], "Swap the two dates"),
        (["--from", "2024-04"], "starts after 2024-03-31"),
        (["--to", "2024-03", "--month", "2024-03"], "not both"),
        (["--to", "2042"], "Choose 2024-04 or an earlier month"),
        (["--from", "last spring"], "Write it as 2015"),
        (["--height", "5000"], "from 2 to 300 m"),
    ],
)
def test_a_slip_issues_nothing(station, tmp_path, arguments, cause):
    with pytest.raises(CommandError, match=cause):
        run("report", *arguments, "--out", tmp_path)
    assert not Report.objects.exists()


@pytest.mark.country
def test_the_sistan_study_is_printed_again_from_raw_readings(shared, db, tmp_path):
    folder = shared / "data/iran"
    run("load_stations", folder / "stations.csv")
    run("ingest", *(next(folder.glob(f"observations/{code}_*")) for code in (40856, 40878, 40879)))
    period = "--from", "2005-01-01", "--to", "2014-12-31"
    run("report", "Sistan and Baluchestan", "--profile", "sistan", *period, "--out", tmp_path)
    html = next(tmp_path.glob("*.html")).read_text()
    published = pd.read_csv(shared / "published/sistan_stations.csv", index_col=[0, 1])
    for name in ("Zahedan", "Iranshahr", "Saravan"):
        said = words("<body>" + html.split(f'data-short="{name}"')[1])
        table = said.split("The wind at each height")[1]
        for height in (10, 50):
            row = re.search(rf" {height} (?:poor|fair) ((?:[\d.,]+ ){{11}})", table)[1].split()
            k, c, mean, share = (float(row[place]) for place in (2, 3, 9, 10))
            theirs = published.loc[name, height]
            assert k == pytest.approx(theirs.k, rel=0.02)
            assert [c, mean] == pytest.approx([theirs.c, theirs.observed_mean], rel=0.01)
            if height == 10:  # docs/validation.md says why the study's shares at 50 m differ
                assert share == 100 * theirs.share_3_25
