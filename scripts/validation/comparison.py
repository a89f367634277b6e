"""One of our figures beside the one that it should equal."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from scripts.validation.markdown import table


@dataclass(frozen=True)
class Comparison:
    what: str
    ours: float
    theirs: float
    limit: float
    relative: bool = True

    @classmethod
    def worst_of(
        cls, what: str, ours: ArrayLike, theirs: ArrayLike, limit: float, relative: bool = True
    ) -> "Comparison":
        """The cell of a column that agrees least. One that is not a number is the worst."""
        pairs = list(zip(np.ravel(ours), np.ravel(theirs), strict=True))
        cells = (cls(f"{what}, worst of {len(pairs)}", *pair, limit, relative) for pair in pairs)
        return max(cells, key=lambda cell: np.nan_to_num(abs(cell.error), nan=np.inf))

    @property
    def error(self) -> float:
        return self.ours / self.theirs - 1 if self.relative else self.ours - self.theirs

    @property
    def holds(self) -> bool:
        return abs(self.error) <= self.limit


def comparison_table(comparisons: Iterable[Comparison], theirs: str = "Published") -> str:
    rows = [
        (
            one.what,
            f"{one.ours:.5g}",
            f"{one.theirs:.5g}",
            f"{one.error:+.3%}" if one.relative else f"{one.error:+.3f}",
            f"{100 * one.limit:g}%" if one.relative else f"{one.limit:g}",
        )
        for one in comparisons
    ]
    return table(["Figure", "Windsite", theirs, "Difference", "Limit"], rows)
