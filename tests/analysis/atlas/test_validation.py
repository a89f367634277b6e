"""Against WAsP, the Global Wind Atlas, and measurements at Askervein and Høvsøre."""

import pytest

from scripts.validation import atlas

LIMITED = [check for check in atlas.CHECKS if check.limit]


@pytest.mark.parametrize("check", LIMITED, ids=[check.what for check in LIMITED])
def test_the_error_is_within_its_limit(check, shared):
    assert 0 <= check.error(shared) <= check.limit


def test_the_page_gives_the_lee_sides_error(shared):
    page = atlas.section(shared)
    (lee,) = (line for line in page.splitlines() if "Line A, lee side" in line)
    assert float(lee.split("|")[2]) == pytest.approx(0.51, abs=0.03)  # as a prototype found
