"""Write docs/validation.md: python -m scripts.validation REFERENCE_FOLDER"""

import argparse
from pathlib import Path

from scripts.validation import (
    atlas,
    base_period,
    downscaling,
    homogeneity,
    masts,
    published,
    quality,
    records,
    studies,
    towers,
)

PAGE = Path(__file__).resolve().parents[2] / "docs/validation.md"
OPENING = """# Validation

Windsite's figures beside published ones, other programs' and measurements. This command computes
them all and writes the page. Its argument is the folder of reference data, which belong to third
parties and are not in the repository.

    python -m scripts.validation ../shared

The tests hold the same figures to the same limits. [Methods](methods.md) has the formulas."""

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
    )
    sections = [OPENING, *(topic.section(folder).strip() for topic in topics)]
    PAGE.write_text("\n\n".join(sections) + "\n", encoding="utf-8")
