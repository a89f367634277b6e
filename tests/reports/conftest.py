import pytest

from reports import issuing, pdf
from reports.charts.base import Chart


@pytest.fixture
def no_drawing(monkeypatch):
    """Charts and PDFs take seconds, and have tests of their own."""
    monkeypatch.setattr(Chart, "_kept", lambda chart, kind: b"<svg/>")
    monkeypatch.setattr(issuing, "has_pango", lambda: True)
    monkeypatch.setattr(pdf, "has_pango", lambda: True)
    monkeypatch.setattr(issuing, "to_pdf", lambda html: b"%PDF-" + html.encode())
