"""Timing, and printing what was found as lines of a Markdown table."""

import subprocess
import time
from collections.abc import Callable
from statistics import median


def seconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def typical(work: Callable[[], object], times: int = 5) -> float:
    """The median, after one run that warms the caches."""
    work()
    return median(seconds(work) for _ in range(times))


def medians(*command: object) -> list[float]:
    """Return the medians, over three runs, of the numbers that a command prints."""
    arguments = list(map(str, command))
    runs = [subprocess.run(arguments, check=True, capture_output=True).stdout for _ in range(3)]
    return [median(map(float, each)) for each in zip(*map(bytes.split, runs), strict=True)]


def heading() -> None:
    _line("Work", "Windsite", "Beside", "Ratio", "Goal", "Met")
    _line(*["---"] * 6)


def faster(work: str, ours: float, theirs: float, beside: str, goal: float) -> None:
    ratio = theirs / ours
    other = f"{duration(theirs)}, {beside}"
    _line(work, duration(ours), other, f"{ratio:.3g}× faster", f"≥ {goal:g}", _met(ratio >= goal))


def as_long(work: str, ours: float, theirs: float, beside: str, goal: float) -> None:
    ratio = ours / theirs
    other = f"{duration(theirs)}, {beside}"
    _line(work, duration(ours), other, f"{ratio:.2f}× as long", f"≤ {goal:g}", _met(ratio <= goal))


def figure(work: str, value: str, goal: str = "", met: bool | None = None) -> None:
    _line(work, value, "", "", goal, "" if met is None else _met(met))


def memory(work: str, megabytes: float, limit: int) -> None:
    figure(f"Peak memory, {work}", f"{megabytes:.0f} MB", f"< {limit:,} MB", megabytes < limit)


def duration(value: float) -> str:
    return (
        f"{1000 * value:.3g} ms"
        if value < 0.9995
        else f"{value:.3g} s"
        if value < 100
        else f"{value:.0f} s"
    )


def _met(met: bool) -> str:
    return "yes" if met else "**no**"


def _line(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)
