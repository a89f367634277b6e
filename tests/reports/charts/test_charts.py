import io
from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from django.utils import translation
from matplotlib.figure import Figure
from PIL import Image

from reports.charts import base, roses
from reports.charts.base import chart
from reports.charts.station import station_charts
from reports.formatting import formats

painted = []


@chart(30, 20)
def sample(figure, words):
    painted.append((words, translation.get_language()))
    figure.text(0.1, 0.5, words)


def test_a_chart_is_drawn_once_for_its_data_size_and_language():
    painted.clear()
    for language in ("en", "fa", "en", "fa"):
        with translation.override(language):
            sample("a").svg()
    sample("b").svg()
    replace(sample("b"), width=40).svg()
    sample("b").svg()
    assert painted == [("a", "en"), ("a", "fa"), ("b", "en"), ("b", "en")]


def test_persian_letters_are_joined_outlines():
    def glyphs(words):
        svg = sample(words).svg()
        assert "<text" not in svg
        return svg.count('<path id="Vazirmatn')

    # One letter takes a different shape at the start, in the middle and at the end of a word.
    assert (glyphs("ب"), glyphs("ببب")) == (1, 3)


def pixels(drawn):
    return np.asarray(Image.open(io.BytesIO(drawn._draw("png"))).convert("L"), int)


def test_bars_as_one_shape_are_matplotlibs_bars(monkeypatch):
    @chart(40, 30)
    def barred(figure, draw):
        draw(figure.subplots(), [1, 2, 5], [3, -1, 2], 0.7, facecolor="red", snap=False)

    monkeypatch.setattr(base, "PNG_DPI", 100)
    theirs = pixels(barred(lambda axes, *data, **style: axes.bar(*data, **style)))
    assert np.abs(pixels(barred(base.bars)) - theirs).max() <= 2


def test_a_petal_points_to_where_the_wind_comes_from():
    roses.energy_rose.__wrapped__(figure := Figure(), [0, 90, 180, 270], [0, 0.7, 0.3, 0])
    east, north = figure.axes[0].patches[-1].get_path().vertices.T
    assert (east.max(), north.min()) == pytest.approx((0.7, -0.7 * np.sin(0.86 * np.pi / 4)))
    assert east.min() == pytest.approx(-0.3 * np.sin(0.86 * np.pi / 4))
    (letter,) = (text for text in figure.axes[0].texts if text.get_text() == "E")
    assert letter.xy == pytest.approx((1.05 * 0.7, 0))


def test_a_name_is_never_read_as_a_formula():
    assert sample(r"$\nonsense{$").svg()


def test_the_trend_chart_marks_the_steps_that_stand_and_shades_the_base_period(long_assessment):
    (step,) = long_assessment.steps
    steps = [
        replace(step, verdict="possible"),
        replace(step, verdict="?", unresolved=False),
        replace(step, decision="dismissed", unresolved=False),
    ]
    _trend, drawn, shaded = station_charts(replace(long_assessment, steps=steps))[
        "trend"
    ].chart.data
    assert drawn == steps[:1]
    assert shaded == ("2021-01-01", "2024-04-30")


@pytest.mark.parametrize(
    ("function", "arguments", "english", "persian"),
    [
        (formats.number, (1234.56, 1), "1,234.6", "۱٬۲۳۴٫۶"),
        (formats.number, (-0.25, 2), "−0.25", "\u200e−۰٫۲۵"),
        (formats.number, (-0.001, 1), "0.0", "۰٫۰"),
        (formats.number, (float("nan"),), "–", "–"),
        (formats.percent, (None,), "–", "–"),
        (formats.signed_percent, (0.123,), "+12%", "\u200e+۱۲٪"),
        (formats.p_value, (1e-9,), "< 0.001", "\u200e< ۰٫۰۰۱\u200e"),
        (formats.day, (date(2025, 3, 20),), "20 March 2025", "۳۰ اسفند ۱۴۰۳"),
        (formats.month_year, ("2008-01",), "January 2008", "ژانویه ۲۰۰۸"),
        (formats.clock, (3.5,), "03:30", "۰۳:۳۰"),
        (formats.digits, ("V47 at 50",), "V47 at 50", "V47 at ۵۰"),
    ],
)
def test_numbers_and_dates_in_each_language(function, arguments, english, persian):
    assert function(*arguments) == english
    with translation.override("fa"):
        assert function(*arguments) == persian
