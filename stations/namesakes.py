"""Telling apart stations that have one name."""

from collections import Counter
from collections.abc import Sequence


def distinct_names(stations: Sequence[tuple[str, str]]) -> list[str]:
    """From each one's name and code. Only namesakes show their codes."""
    uses = Counter(name for name, _code in stations)
    return [name if uses[name] == 1 else f"{name} ({code})" for name, code in stations]
