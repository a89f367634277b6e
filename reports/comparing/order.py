"""How stations are put in order and told apart, wherever several are shown."""

from collections.abc import Sequence
from typing import Protocol, TypeVar

from stations.readers.files.text import distinct_names


class Coded(Protocol):
    @property
    def code(self) -> str: ...


Named = TypeVar("Named", bound=Coded)


def by_power(figures: object, code: str) -> tuple[bool, float, str]:
    """A sort key: the most power first, those with no figure last, and equals by their codes.

    `figures` is None, or anything with a `power_density`.
    """
    power_density = getattr(figures, "power_density", None)
    return power_density is None, -(power_density or 0), code


def by_distinct_name(stations: Sequence[Named]) -> dict[str, Named]:
    names = distinct_names([(str(one), one.code) for one in stations])
    return dict(zip(names, stations, strict=True))
