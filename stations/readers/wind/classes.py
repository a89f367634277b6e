"""Speed classes as a table gives them, turned into classes of one width."""

import numpy as np

from stations.records import Floats
from windsite.core.messages import Message, Refusal, message

FASTEST = 150.0  # m/s
WIDEST = 3.1  # m/s, or 6 knots: in a wider class the power depends on where the speeds lie
NARROWEST = 0.01  # m/s


def even_classes(
    lows: Floats, highs: Floats, counts: Floats, notes: list[Message]
) -> tuple[Floats, float, Floats]:
    """Centres, their common width, and counts[..., class], from rising edges in m/s."""
    widths = highs - lows
    if (widths < NARROWEST).any() or (lows[1:] < highs[:-1] - 1e-6).any() or highs[-1] > FASTEST:
        raise Refusal(
            "The speed classes overlap, repeat or pass %(fastest)d m/s. Give each class once, "
            "for one station and period.",
            fastest=FASTEST,
        )
    if widths[np.atleast_2d(counts).any(axis=0)].max(initial=0) > WIDEST:
        raise Refusal(
            "Some classes are too wide to give the wind's power. Use classes of 3 m/s or less."
        )
    width = float(widths[-1])
    is_even = np.isclose(widths, width, rtol=0.02) | ((lows == 0) & (widths < width))
    if is_even.all():
        return np.round((lows + highs) / 2, 6), round(width, 6), counts
    width = float(widths.min())
    edges = lows[0] + width * np.arange(np.ceil((highs[-1] - lows[0]) / width - 1e-6) + 1)
    below = np.clip((edges - lows[:, None]) / widths[:, None], 0, 1)
    notes.append(
        message("The classes differ in width, so each one's count was spread evenly over it.")
    )
    return np.round(edges[1:] - width / 2, 6), round(width, 6), counts @ np.diff(below)
