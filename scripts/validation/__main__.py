"""Write docs/validation.md: python -m scripts.validation REFERENCE_FOLDER"""

import argparse
from pathlib import Path

from scripts.validation import (
    atlas,
    base_period,
    downscaling,
    farms,
    homogeneity,
    land,
    masts,
    published,
    quality,
    records,
    studies,
    towers,
)

PAGE = Path(__file__).resolve().parents[2] / "docs/validation.md"
OPENING = """# Validation

This page compares Windsite's figures with published results, with the results of other \
programs, and with measurements.
The command below computes all the figures and writes this page. Its argument is the folder of \
reference data. Those
data belong to third parties, and are not in the repository.

    python -m scripts.validation REFERENCE_FOLDER

In the tables, "Limit" is the largest difference that is accepted, and the test suite checks the \
same figures against
the same limits. [Methods](methods.md) gives the formulas, and explains terms such as profile, \
verdict and base period."""

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds published/ and data/")
    folder = parser.parse_args().folder
    topics = (
        published,
        records,
        base_period,
        towers,
        studies,
        quality,
        homogeneity,
        masts,
        atlas,
        downscaling,
        land,
        farms,
    )
    sections = [OPENING, *(topic.section(folder).strip() for topic in topics)]
    PAGE.write_text("\n\n".join(sections) + "\n", encoding="utf-8")
