"""Real PDFs, read back."""

import io
import re
import threading
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, HTTPServer
from unittest.mock import patch

import pytest
from PIL import Image
from pypdf import PdfReader

from analysis.economics.assumptions import INDICATIVE, Size
from analysis.files import read_stations
from analysis.turbines.catalogue import built_in
from analysis.wind.costs import with_costs
from analysis.wind.inputs import Site
from analysis.wind.pipeline import assess
from analysis.wind.profiles import PROFILES
from reports.charts.base import Chart, data_uri
from reports.document import rendering
from reports.document.contents import Chapter, Document
from reports.document.pdf import to_pdf
from reports.publishing.assessment import standalone_pdf
from stations.models import Station
from tests.reports.documents import APRIL, assessed, html_of, needs_pango
from windsite.core.messages import Refusal

A4 = (595.3, 841.9)


def chapters_of(reader):
    """The page of each main bookmark, from 1."""
    marks = [mark for mark in reader.outline if not isinstance(mark, list)]
    return {mark.title: reader.get_destination_page_number(mark) + 1 for mark in marks}


def fonts_of(reader):
    return {
        str(font.get_object()["/BaseFont"]).split("+")[1]
        for page in reader.pages
        for font in page["/Resources"]["/Font"].values()
    }


@needs_pango
def test_a_report_laid_out_in_parts_reads_as_one(long_assessment, settings, monkeypatch):
    monkeypatch.setattr("reports.document.pdf_parts.HEAVIEST_PART", 700)
    settings.WINDSITE_DEMO = True
    html = html_of({"Zabol": long_assessment, "Khash": assessed(None)}, month=APRIL, full=True)
    reader = PdfReader(io.BytesIO(to_pdf(html)))
    pages, chapters = [page.extract_text() for page in reader.pages], chapters_of(reader)

    assert list(chapters.values())[:4] == [2, 3, 4, 5]  # answer, contents, month, Zabol
    assert chapters["Khash"] - chapters["Zabol"] == 3
    for title in ("The answer", "Zabol", "Method and data", "Appendix: year by year"):
        assert re.search(rf"{title}\s*{chapters[title]}\n", pages[2])
    for number, text in enumerate(pages[1:], 2):
        assert re.search(rf"(^|\s){number}\s*$", text)
        assert "Wind-energy assessment | Zabol and Khash | April 2024" in text
    assert all("synthetic" in text for text in pages)
    for kind in ("Table", "Figure"):
        numbers = [int(number) for number in re.findall(rf"{kind} (\d+)\.", "".join(pages))]
        assert numbers == list(
            range(1, html.count("</caption>" if kind == "Table" else "</figure>") + 1)
        )

    linked = [note.get_object()["/Dest"][0] for note in reader.pages[1]["/Annots"]]
    assert linked[0] == reader.pages[chapters["Zabol"] - 1].indirect_reference
    assert [float(side) for side in reader.pages[-1].mediabox[2:]] == pytest.approx(A4, abs=0.1)
    assert fonts_of(reader) == {"Report-Vazirmatn", "Report-Vazirmatn-Bold"}
    assert not any(page.images for page in reader.pages)  # the charts are vectors


@needs_pango
def test_a_crowded_persian_station_keeps_to_three_pages_with_no_database(long_record):
    crowded = assessed(long_record[::2], PROFILES["ardabil"])
    crowded.caveats += crowded.caveats
    reader = PdfReader(io.BytesIO(standalone_pdf({"زابل": crowded}, "fa")))
    chapters = chapters_of(reader)
    assert chapters["روش و داده‌ها"] - chapters["زابل"] == 3
    assert fonts_of(reader) == {"Report-Vazirmatn", "Report-Vazirmatn-Bold"}


@needs_pango
@pytest.mark.country
def test_zabol_with_its_steps_and_return_speeds_keeps_to_three_pages(shared):
    (zabol,) = read_stations(list((shared / "data/iran/observations").glob("40829*"))).values()
    result = assess(zabol.measurements, Site(elevation=489), turbines=built_in())
    assert result.steps and result.extremes.return_speeds and result.yields
    chapters = chapters_of(PdfReader(io.BytesIO(standalone_pdf({"Zabol": result}, "en"))))
    assert chapters["Method and data"] - chapters["Zabol"] == 3


@needs_pango
@pytest.mark.parametrize("language", ["en", "fa"])
@pytest.mark.parametrize(("count", "profile"), [(6, "recommended"), (14, "yazd")])
def test_the_answer_keeps_to_its_pages_and_loses_no_station(long_record, count, profile, language):
    found = assessed(long_record[::2], PROFILES[profile])
    sizes = (Size(0, 1.2e9, 4e7),)
    found = with_costs(found, replace(INDICATIVE, currency="IRR", sizes=sizes, name="W" * 60))
    places = [Station(code=str(n), name=f"Station of the plain {n}") for n in range(count)]
    for n, place in enumerate(places):
        place.latitude, place.longitude = 30 + n, 60 + n / 4
    chapters = [Chapter(found, place) for place in places]
    document = Document(chapters, found.profile, found.last, month=APRIL)
    with patch.object(Chart, "data_uri", blank_picture):
        html = rendering.to_html(document, language)
    answer = html[: html.index('<section id="month"')]
    pages = PdfReader(io.BytesIO(to_pdf(answer))).pages
    assert answer.count('href="#station-') == count and 'class="map' in answer
    assert len(pages) <= (1 if count < 8 else 2)


def blank_picture(chart):
    size = f'width="{chart.width}mm" height="{chart.height}mm"'
    drawing = f'<svg xmlns="http://www.w3.org/2000/svg" {size}/>'
    return data_uri(drawing.encode(), "image/svg+xml")


@needs_pango
def test_no_file_and_no_host_is_opened(tmp_path):
    asked = []

    class Recorder(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_error(404)

    Image.new("RGB", (4, 4)).save(tmp_path / "private.png")
    with HTTPServer(("127.0.0.1", 0), Recorder) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        sources = [(tmp_path / "private.png").as_uri(), f"http://127.0.0.1:{server.server_port}/"]
        made = to_pdf("".join(f'<img src="{source}">' for source in sources))
        server.shutdown()
    assert asked == []
    assert not PdfReader(io.BytesIO(made)).pages[0].images


def test_without_pango_a_pdf_request_gets_the_install_line(no_pango):
    with pytest.raises(Refusal, match=r"Install it with: .*pango"):
        standalone_pdf({"Khash": assessed(None)}, "en")
