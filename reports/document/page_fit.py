"""How much of the answer's one page is left for its map and its chart. Lengths are mm."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil
from typing import Self

# Of report.css, and a little on the safe side.
PAGE, HEADING, CAPTION, HOW_SURE = 262, 12, 9, 36
LARGEST_MAP, SMALLEST_MAP, LARGEST_CHART = 90, 45, 56


@dataclass(frozen=True)
class PageFit:
    """A figure that has no room goes to the chapter that compares the stations."""

    map_side: int
    chart_height: int
    has_map: bool
    has_chart: bool

    @classmethod
    def beside(
        cls, answer: Sequence[str], warning: str, briefs: Sequence[str], rows: int, judged: int
    ) -> Self:
        """Work out the room that the page's sentences and its ranked `rows` leave."""
        lede, *others = answer
        used = HEADING + _text(lede, 64, 6.7) + _text(" ".join(others), 125, 4.55)
        used += _text(warning, 105, 4.55) + 4 * bool(warning)
        used += max((8 + _text(brief, 60, 4.2) for brief in briefs), default=0)
        used += 16 + 5.3 * rows + 3.5 * (rows - judged) + (24 + 4.1 * judged) * bool(judged)
        left, must_stay = int(PAGE - used), judged < 2
        has_map = must_stay or left - CAPTION >= SMALLEST_MAP
        has_chart = must_stay or left - CAPTION - HOW_SURE >= 20 + 3 * judged
        return cls(
            max(min(left - CAPTION, LARGEST_MAP), SMALLEST_MAP) if has_map else LARGEST_MAP,
            max(min(left - CAPTION - HOW_SURE, LARGEST_CHART), 24) if has_chart else LARGEST_CHART,
            has_map,
            has_chart,
        )

    @property
    def chart_width(self) -> int:
        return 173 - self.map_side


def _text(text: str, letters_a_line: int, line: float) -> float:
    return ceil(len(text) / letters_a_line) * line + 2 if text else 0
