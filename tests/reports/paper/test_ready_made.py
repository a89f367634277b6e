"""Charts placed ready-made, against WeasyPrint's own reading of the same SVG."""

import io
import shutil
import subprocess

import numpy as np
import pytest
from django.utils import translation
from PIL import Image, ImageFilter

from reports.charts.screen import screen_charts
from reports.charts.station import station_charts
from reports.paper.pdf import to_pdf
from reports.paper.pdf_drawing import drawing_of

needs_poppler = pytest.mark.skipif(not shutil.which("pdftoppm"), reason="needs Poppler's pdftoppm")


def pixels(pdf):
    """A little blurred, since edges fall on other pixels."""
    command = ["pdftoppm", "-r", "100", "-png", "-singlefile", "-"]
    picture = Image.open(io.BytesIO(subprocess.check_output(command, input=pdf)))
    return np.array(picture.filter(ImageFilter.BoxBlur(1)), int)


@needs_poppler
@pytest.mark.parametrize(
    ("language", "keys"),
    [("en", "rose day trend coverage"), ("fa", "months duration month_by_hour monthly_roses")],
)
def test_they_look_as_weasyprint_draws_them(pango, long_assessment, language, keys):
    from weasyprint import HTML

    with translation.override(language):
        charts = station_charts(long_assessment) | screen_charts(long_assessment)
    shown = [charts[key].chart for key in keys.split()]
    assert all(drawing_of(chart.svg().encode()) for chart in shown)
    html = f'<body dir="{"rtl" if language == "fa" else "ltr"}">' + "".join(
        f'<img src="{chart.data_uri()}" style="display: block; max-width: 130mm">'
        for chart in shown
    )
    ours, theirs = pixels(to_pdf(html)), pixels(HTML(string=html).write_pdf())
    inked = (theirs < 200).any(axis=2).sum()
    assert inked > 10_000
    assert (abs(ours - theirs) > 60).any(axis=2).sum() < 0.002 * inked


def test_what_it_does_not_know_is_left_to_weasyprint(long_assessment):
    half_transparent = screen_charts(long_assessment)["maxima"].chart.svg()
    assert "opacity" in half_transparent
    assert drawing_of(half_transparent.encode()) is None
    assert drawing_of(b'<svg xmlns="http://www.w3.org/2000/svg"><circle r="1"/></svg>') is None
