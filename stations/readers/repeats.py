"""Which of a station's rows stands, where a file has several for one instant."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from windsite.core.messages import Message, message

SAME_SPEED = 0.05  # m/s


@dataclass
class Repeats:
    """Is shown rows, and can then say what became of those that repeat an instant."""

    corrected: int = 0
    disagreeing: int = 0
    first_disagreeing: np.datetime64 | None = None

    def standing(self, rows: Any) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """The rows' places in time order, and for each the place of the row that stands for it.

        That is the latest correction with a speed, or else the first row with one.
        """
        time, speed, direction, correction = (
            np.asarray(rows[name]) for name in ("time", "speed", "direction", "correction")
        )
        lateness = np.where(correction > 0, -np.arange(len(time)), 0)
        order = np.lexsort((lateness, -correction, np.isnan(speed), time))
        is_first = np.append(True, time[order][1:] != time[order][:-1])[: len(order)]
        stands = order[is_first][np.cumsum(is_first) - 1]

        lost, kept = order[~is_first], stands[~is_first]
        differs = (np.abs(speed[lost] - speed[kept]) > SAME_SPEED) | (
            (direction[lost] - direction[kept]) % 360 > 0
        )
        self.corrected += int((differs & (correction[kept] > 0)).sum())
        if len(clashes := time[lost[differs & (correction[kept] == 0)]]):
            self.first_disagreeing = self.first_disagreeing or clashes[0]
            self.disagreeing += len(clashes)
        return order, stands

    @property
    def notes(self) -> list[Message]:
        if not self.corrected:
            return []
        return [message("Reports replaced by their corrections: %(count)d.", count=self.corrected)]

    @property
    def warnings(self) -> list[Message]:
        if not self.disagreeing:
            return []
        return [
            message(
                "Rows that repeat a time with another speed or direction: %(count)d, the first at "
                "%(time)s UTC. The first of each was used; remove those that are wrong.",
                count=self.disagreeing,
                time=str(self.first_disagreeing)[:16].replace("T", " "),
            )
        ]
