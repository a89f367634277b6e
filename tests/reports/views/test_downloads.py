import csv
import io
import re

import numpy as np
import openpyxl
import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from PIL import Image

from analysis.recompute import recompute_now
from reports.charts.base import Chart
from reports.exports.spreadsheets import csv_response, workbook_response
from reports.tables.base import Column, Table, figure
from stations import versions
from stations.models import Station
from tests.reports.made_up import add_station, readings
from tests.reports.reading import links_of, text_of

FORMULAS = ["=1+1", "+1", "-A1", "@SUM(A1)", "\t=1", " =1", "＝1", "a;=1", "http://example.org"]


def rows_of(response):
    return list(csv.reader(io.StringIO(response.getvalue().decode("utf-8-sig"))))


def book_of(response):
    return openpyxl.load_workbook(io.BytesIO(response.content))


def test_text_stays_text_and_numbers_stay_numbers():
    table = Table("=title", [Column("=name"), figure("z")], [[text, -0.25] for text in FORMULAS])
    heading, *rows = rows_of(csv_response(table, "table"))
    assert heading == ["'=name", "z"]
    assert [text for text, _ in rows] == [
        *(f"'{f}" for f in FORMULAS[:4]),
        "'\t'=1",
        "' =1",
        "'＝1",
        "a;'=1",
        FORMULAS[-1],
    ]
    assert {number for _, number in rows} == {"-0.25"}

    sheet = book_of(workbook_response({"table": table}, "table"))["table"]
    assert list(sheet.iter_rows(min_row=5, values_only=True)) == [(f, -0.25) for f in FORMULAS]
    assert not [cell for row in sheet for cell in row if cell.data_type == "f" or cell.hyperlink]


@pytest.mark.parametrize("language", ["en", "fa"])
def test_a_table_is_the_same_in_its_csv_and_in_the_workbook(viewer_client, windy, language):
    viewer_client.cookies["django_language"] = language
    base = f"/stations/{windy.pk}/"
    book = book_of(viewer_client.get(f"{base}workbook.xlsx?height=10"))
    assert book.sheetnames[0] == "about"
    assert set(viewer_client.get(base).context["tables"]) - set(book.sheetnames) == {"method"}
    assert bool(book["heights"].sheet_view.rightToLeft) == (language == "fa")

    response = viewer_client.get(f"{base}tables/months.csv?height=10")
    assert response["Content-Disposition"].endswith('"40001-zabol-recommended-10m-months.csv"')
    heading, *months = rows_of(response)
    sheet_heading, *sheet_months = book["months"].iter_rows(min_row=4, values_only=True)
    assert heading[: len(sheet_heading)] == list(sheet_heading)
    figures = np.array([row[2 : len(sheet_heading)] for row in months], float)
    assert figures == pytest.approx(np.array([row[2:] for row in sheet_months]))
    january = readings(7)["speed"][: 31 * 8]
    assert figures[0, 0] == pytest.approx(0.5 * 1.225 * np.mean(january**3), rel=0.01)


def test_a_file_says_when_it_is_stale_or_synthetic(viewer_client, province, windy, settings):
    versions.touch([windy.pk])
    settings.WINDSITE_DEMO = True
    for address in (f"/stations/{windy.pk}/", f"/provinces/{province.pk}/"):
        assert "synthetic" in text_of(viewer_client.get(address))
        response = viewer_client.get(f"{address}workbook.xlsx")
        about = str(list(book_of(response)["about"].values))
        assert "have changed since" in about
        assert "synthetic" in about
        assert "synthetic" in response["Content-Disposition"]
    heading, row = rows_of(viewer_client.get(f"/provinces/{province.pk}/tables/ranking.csv"))
    assert (row[0], row[heading.index("Caveat")]) == ("Zabol", "out of date")


def test_every_download_says_what_its_figures_are(viewer_client, province, windy, quiet):
    chosen = "profile=sistan&height=80&from=2020-02-01&to=2020-03-31"
    pages = {
        f"/stations/{windy.pk}/?{chosen}": "months",
        f"/provinces/{province.pk}/?{chosen}": "power_by_month",
        f"/compare/?station={windy.pk}&station={quiet.pk}&{chosen}": "verdicts",
    }
    for address, key in pages.items():
        page = viewer_client.get(address)
        (table,) = links_of(page, f"tables/{key}.csv")
        said = dict(zip(*rows_of(viewer_client.get(table))[:2], strict=True))
        assert said["Period of the data"] == "2020-02-01/2020-03-31"
        assert said["Profile"] == "Sistan and Baluchestan study"
        assert "80 m" in said["Table"]
        assert "W/m²" in " ".join([*said, said["Table"]])
        assert "provisional" in said.values()

        book = book_of(viewer_client.get(links_of(page, "workbook")[0]))
        assert set(page.context["tables"]) - set(book.sheetnames) <= {"method"}
        assert book[key]["A3"].value.startswith("1 February 2020 – 31 March 2020 | Sistan")
        # matplotlib keeps each text as a comment beside its outlines.
        chart = viewer_client.get(links_of(page, r"svg\?.*download")[0]).text
        assert re.search("31 March 2020.*Sistan and Baluchestan study.*provisional", chart, re.S)


def test_a_time_of_day_is_exported_as_one(viewer_client, windy):
    _heading, first, *_others = rows_of(viewer_client.get(f"/stations/{windy.pk}/tables/hours.csv"))
    assert first[:2] == ["00:30", "21:00"]


def test_checked_readings_keep_their_values_and_flags(viewer_client, db):
    columns = readings(5, days=3)
    columns["speed"][9] = 999
    station = add_station('a"/\r\nb', columns)
    response = viewer_client.get(f"/stations/{station.pk}/readings.csv?from=2020-1-2&to=2020-1-2")
    name = "40001-a-b-readings-2020-01-02-2020-01-02.csv"
    assert response["Content-Disposition"] == f'attachment; filename="{name}"'
    _heading, *rows = rows_of(response)
    assert [float(row[1]) for row in rows] == columns["speed"][8:16].tolist()
    assert (rows[1][0], *rows[1][-2:]) == ("2020-01-02T03:00:00Z", "speed_range", "0")
    assert [row[-1] for row in rows].count("1") == 7


def test_the_tab_file_holds_the_wind_of_all_hours(viewer_client, windy):
    lines = viewer_client.get(f"/stations/{windy.pk}/climate.tab").text.splitlines()
    assert lines[1:3] == ["31.0000 61.5000 10", "12 1.0 0.0"]
    sectors, table = np.array(lines[3].split(), float), np.loadtxt(lines[4:])
    edges, per_mille = table[:, 0], table[:, 1:]
    assert sectors.sum() == pytest.approx(100, abs=0.01)
    assert per_mille[:, sectors > 0].sum(axis=0) == pytest.approx(1000, abs=0.1)
    assert sectors.argmax() == 11  # 330°
    centres = (edges + np.r_[0, edges[:-1]]) / 2
    shares, speed = per_mille @ sectors / 1e5, readings(7)["speed"]
    assert shares[0] == pytest.approx(np.mean(speed < 0.5), abs=0.003)
    assert shares @ centres**3 == pytest.approx(np.mean(speed**3), rel=0.015)


def test_no_tab_file_without_directions(viewer_client, windy):
    response = viewer_client.get(f"/stations/{windy.pk}/climate.tab?from=2030")
    assert response.status_code == 400
    assert "needs readings with directions" in text_of(response)


def test_geojson_has_longitude_first_and_keeps_unplaced_stations(viewer_client, province, windy):
    Station.objects.create(code="2", name="Nowhere", province=province)
    for address in ("/stations.geojson", f"/provinces/{province.pk}/stations.geojson"):
        placed, unplaced = viewer_client.get(address).json()["features"]
        assert placed["geometry"] == {"type": "Point", "coordinates": [61.5, 31]}
        assert placed["properties"]["power_density"] == windy.result.power_density
        assert (unplaced["geometry"], unplaced["properties"]["resource_class"]) == (None, None)
    assert [row[0] for row in rows_of(viewer_client.get("/ranking.csv?q=now"))[1:]] == ["Nowhere"]


def test_every_chart_downloads(viewer_client, windy):
    page = viewer_client.get(f"/stations/{windy.pk}/")
    for address in links_of(page, r"\.svg\?download"):
        assert b"<svg" in viewer_client.get(address).content, address
    response = viewer_client.get(page.context["charts"]["rose"].png)
    assert Image.open(io.BytesIO(response.content)).format == "PNG"
    assert response["Content-Disposition"].startswith("attachment")
    for missing in ("charts/rose.gif", "charts/other.svg", "tables/other.csv"):
        assert viewer_client.get(f"/stations/{windy.pk}/{missing}").status_code == 404


def test_a_chart_is_drawn_once_for_its_data(viewer_client, windy, monkeypatch):
    drawn, draw = [], Chart._draw
    monkeypatch.setattr(Chart, "_draw", lambda *args: drawn.append(1) or draw(*args))

    def address():
        return viewer_client.get(f"/stations/{windy.pk}/").context["charts"]["series"].source

    first = address()
    assert "max-age=31536000" in viewer_client.get(first)["Cache-Control"]
    with CaptureQueriesContext(connection) as made:
        viewer_client.get(first)
    assert not [query for query in made if "stations_observation" in query["sql"]]
    assert len(drawn) == 1

    versions.touch([windy.pk])
    assert address() != first
    assert "max-age=0" in viewer_client.get(first)["Cache-Control"]
    assert len(drawn) == 2


def test_a_chart_follows_a_recomputation(viewer_client, windy):
    def drawn():
        return viewer_client.get(f"/stations/{windy.pk}/charts/heights.svg").text

    assert "(great)" in drawn()
    windy.anemometer_height = 100
    windy.save()
    recompute_now([windy])
    assert "(great)" not in drawn()
